"""How each table of a file was read, with a small chart."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from analysis.wording import formats
from data.issuers.issuer import BalanceSheet
from data.issuers.units import label_of
from data.reading import ENCODINGS, Details, Reading, Table
from ui import text, widgets
from ui.charts import base

from . import import_columns
from .import_draft import CONTENTS, Controls, Draft, reset_button

_MOST_LINES = 3


def show(draft: Draft, reading: Reading, leads: bool) -> None:
    tables = sorted(reading.tables, key=lambda table: table.role != "history")
    for table in tables:
        where = f"{reading.name}, sheet {table.sheet}" if len(reading.sheets) > 1 else reading.name
        # The label stays the same whatever is chosen, since a new one would close the box.
        box = st.expander(
            text.markdown(f"How {where} was read"),
            expanded=(leads and table is tables[0]) or bool(table.chosen),
            key=f"import table {draft.key} {table.sheet}",
            on_change="rerun",
        )
        if box.open:
            with box:
                _table(Controls(draft, table.sheet), table, reading)
    with widgets.row():
        if len(reading.sheets) > 1:
            _sheets(draft, reading)
        reset_button(draft)


def _sheets(draft: Draft, reading: Reading) -> None:
    read = [table.sheet for table in reading.tables]

    def save(chosen: list[str]) -> None:
        for sheet in set(chosen) ^ set(read):
            draft.choose(sheet, "role", "auto" if sheet in chosen else "skip")

    widgets.bound(
        st.multiselect,
        text.markdown(f"Sheets of {reading.name} to read"),
        key=f"import sheets {draft.key}",
        current=read,
        save=save,
        options=reading.sheets,
    )


def _table(control: Controls, table: Table, reading: Reading) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        import_columns.show(control, table.columns, table.chosen)
        with st.popover("Rows and formats", key=control.key("formats")):
            _formats(control, table, reading)
    with right:
        contents = table.value_kind if table.role == "history" else table.role
        contents = contents if contents in CONTENTS else None
        control.select(
            "The figures are", "contents", contents, list(CONTENTS), placeholder="Not said"
        )
        _preview(table, control.key("chart"))
        st.caption("  \n".join(map(text.markdown, _rows_in_words(table))))


def _formats(control: Controls, table: Table, reading: Reading) -> None:
    one, two = st.columns(2)
    with one:
        orders = ["day-first", "month-first", "year-first"]
        for label, override, current, choices in (
            ("Date order", "date_order", table.date_order, orders),
            ("Decimal mark", "decimal_mark", table.decimal_mark, [".", ","]),
            ("Encoding", "encoding", reading.encoding, ENCODINGS),
        ):
            options = {"placeholder": "Not in doubt", "disabled": current is None}
            control.select(label, override, current, choices, **options)
    with two:
        control.row_number("Header row", "header_row", table.header_row)
        if table.first_row:
            control.row_number("First row", "first_row", table.first_row)
            control.row_number("Last row", "last_row", table.last_row)


def _rows_in_words(table: Table) -> list[str]:
    issuers = formats.count(len(table.histories or table.details), "issuer")
    shape = "" if table.shape == "one issuer" else f", {table.shape}"
    dates = f", from {table.first_date} to {table.last_date}" if table.first_date else ""
    dropped = [
        f"Dropped {each.count:,}, from {each.first}: {each.reason.lower()}."
        for each in table.dropped
    ]
    used = f"{issuers}{shape}. {formats.count(table.rows_used, 'row')} used{dates}."
    if table.vendor:
        used = f"An export of {table.vendor}. {used}"
    units = {each.money.scale for each in table.histories} | {d.money.scale for d in table.details}
    if len(units) == 1 and (scale := units.pop()):
        used += f" Amounts are in {label_of(scale)}."
    if any(each.prices for each in table.histories):
        used += " Returns come from the prices, and the level from the market cap."
    return [used, *dropped] if dropped else [f"{used} None dropped."]


def _preview(table: Table, key: str) -> None:
    if not table.first_date:
        st.dataframe(_details(table.details), hide_index=True, height=230, placeholder="")
        return
    lines: list[tuple[str, Any, Any]] = [
        (each.name, each.history.dates, each.history.values)
        for each in table.histories[:_MOST_LINES]
    ] or [
        (
            each.name,
            [s.period_end for s in each.balance_sheets],
            list(map(_debt, each.balance_sheets)),
        )
        for each in table.details[:_MOST_LINES]
    ]
    titles = {
        "market_cap": "Market cap",
        "price": "Share price",
        "unlabelled": "Value",
        None: "Debt",
    }
    chart = base.figure(260, y=titles[table.value_kind], showlegend=len(lines) > 1)
    for position, (name, dates, values) in enumerate(lines):
        mode = "lines" if table.histories else "lines+markers"
        chart.add_trace(base.issuer_line(position, text.plotly(name, 16), dates, values, mode=mode))
    base.show(chart.update_traces(line_width=1.4, marker_size=3), key)


def _debt(sheet: BalanceSheet) -> float | None:
    parts = (sheet.short_term_debt or 0) + (sheet.long_term_debt or 0)
    return sheet.total_debt or parts or sheet.total_liabilities


def _details(details: Sequence[Details]) -> pd.DataFrame:
    rows = [
        {
            "Issuer": each.name,
            "Debt": each.debt or next(map(_debt, each.balance_sheets), None),
            "Shares": each.shares,
            "Maturity": each.maturity,
            "Currency": each.money.currency or None,
            "Rating": each.rating or None,
            "Sector": each.sector or None,
            "Default date": each.default_date,
        }
        for each in details
    ]
    return pd.DataFrame(rows).dropna(axis="columns", how="all")
