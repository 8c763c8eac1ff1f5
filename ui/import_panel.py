"""Issuers from files or pasted cells: see how each table was read, correct it, then import."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from jumpcredit.analysis import formats
from jumpcredit.data.book_file import is_book
from jumpcredit.data.errors import InputError
from jumpcredit.data.issuer import BalanceSheet, Issuer
from jumpcredit.data.reading import (
    ENCODINGS,
    ChoiceNeeded,
    Details,
    Merged,
    Overrides,
    Reading,
    Table,
    merge,
    read_file,
    template,
)

from . import state, text, widgets
from .charts import base

_DRAFTS, _ROUND, _IMPORTED = "import drafts", "import round", "import outcome"
_CONTENTS = {"market_cap": "Market caps", "price": "Share prices", "issuers": "Debt and details"}
_WORDS = {
    "day-first": "Day first",
    "month-first": "Month first",
    "year-first": "Year first",
    ".": "Point: 1,234.5",
    ",": "Comma: 1.234,5",
    **_CONTENTS,
}
_QUESTIONS = {
    "date_order": "Date order",
    "decimal_mark": "Decimal mark",
    "value_column": "Value column",
    "date_column": "Date column",
    "encoding": "Encoding",
}
_MOST_MESSAGES, _MOST_LINES, _MOST_CHOICES = 4, 3, 300


@dataclass
class Draft:
    """A file on its way in, with the user's choices. It is read again only when they change."""

    key: str
    name: str
    content: bytes
    overrides: Overrides = field(default_factory=Overrides)
    outcome: Reading | InputError | None = None

    def read(self) -> Reading | InputError:
        if is_book(self.content):
            return InputError(f"{self.name} is a saved book. Open it on the Book tab.")
        if self.outcome is None:
            try:
                with st.spinner(text.markdown(f"Reading {self.name}")):
                    self.outcome = read_file(self.name, self.content, self.overrides)
            except InputError as error:
                # The traceback would keep the whole table in memory.
                self.outcome = error.with_traceback(None)
        return self.outcome

    def choose(self, sheet: str, override: str, value: Any) -> None:
        changes = {override: value}
        if override == "contents":
            role, kind = ("issuers", None) if value == "issuers" else ("history", value)
            changes = {"role": role, "value_kind": kind}
        if override == "encoding":
            self.overrides = replace(self.overrides, **changes)
        else:
            sheets = dict(self.overrides.per_sheet)
            sheets[sheet] = replace(sheets.get(sheet, Overrides()), **changes)
            self.overrides = replace(self.overrides, per_sheet=tuple(sheets.items()))
        self.outcome = None

    def reset(self) -> None:
        self.overrides, self.outcome = Overrides(), None


def show() -> None:
    drafts = _drafts()
    outcomes = [draft.read() for draft in drafts]
    for draft, outcome in zip(drafts, outcomes, strict=True):
        if isinstance(outcome, InputError):
            _ask(draft, outcome)
    readings = [outcome for outcome in outcomes if isinstance(outcome, Reading)]
    if readings:
        _offer(readings, complete=len(readings) == len(drafts))
    for draft, outcome in zip(drafts, outcomes, strict=True):
        if isinstance(outcome, Reading):
            _account(draft, outcome, leads=outcome is readings[0])
    # The last import is old news once anything else, such as an undo, has changed the issuers.
    imported: Merged | None = st.session_state.get(_IMPORTED)
    if not drafts and imported and imported.issuers == state.book().issuers:
        st.success(text.markdown(f"Imported {formats.listing(_changed(imported))}."))


def _drafts() -> list[Draft]:
    # A new round empties both inputs, which have no other way to be cleared.
    turn = st.session_state.get(_ROUND, 0)
    left, right = st.columns([3, 2], gap="medium")
    uploads = left.file_uploader(
        "Histories and debt: CSV, text, Excel, ods or Parquet",
        accept_multiple_files=True,
        key=f"import files {turn}",
    )
    pasted = right.text_area(
        "Or paste cells, with their headers", height=68, key=f"import paste {turn}"
    )
    left.download_button(
        "Download a template",
        template,
        "jumpcredit-template.xlsx",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    drafts = [Draft(upload.file_id, upload.name, upload.getvalue()) for upload in uploads]
    if pasted.strip():
        drafts.append(
            Draft(f"pasted {hash(pasted)}", "Pasted cells", pasted.encode(errors="replace"))
        )
    known = st.session_state.get(_DRAFTS, {})
    st.session_state[_DRAFTS] = {draft.key: known.get(draft.key, draft) for draft in drafts}
    return list(st.session_state[_DRAFTS].values())


def _ask(draft: Draft, error: InputError) -> None:
    alert = st.warning if isinstance(error, ChoiceNeeded) else st.error
    alert(text.markdown(_without_flags(str(error))))
    with widgets.row():
        control = _Controls(draft, error.sheet if isinstance(error, ChoiceNeeded) else "")
        if isinstance(error, ChoiceNeeded) and error.override == "role":
            control.select("The figures are", "contents", None, list(_CONTENTS), width=240)
        elif isinstance(error, ChoiceNeeded):
            control.select(
                _QUESTIONS[error.override], error.override, None, error.choices, width=240
            )
        _reset_button(draft)


def _without_flags(message: str) -> str:
    """The reader's remedies name the command's flags too."""
    return re.sub(r" \(--[^()]*\)", "", message)


def _reset_button(draft: Draft) -> None:
    if draft.overrides != Overrides():
        st.button("Forget my choices", key=f"import reset {draft.key}", on_click=draft.reset)


def _changed(merged: Merged) -> list[str]:
    return [*merged.added, *merged.updated]


def _offer(readings: list[Reading], complete: bool) -> None:
    """What the import would do, and the button that does it."""
    try:
        merged = merge(state.own_issuers(), readings)
    except InputError as error:
        st.error(text.markdown(error))
        return
    effects = [
        f"{verb} {formats.count(len(names), 'issuer')} ({formats.listing(names, 3)})"
        for verb, names in (("adds", merged.added), ("updates", merged.updated))
        if names
    ]
    summary = f"This {' and '.join(effects) or 'changes nothing in the book'}."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Import",
            type="primary",
            key="import",
            disabled=not (complete and effects),
            on_click=_import,
            args=(readings,),
        )
        st.markdown(
            text.markdown(summary if complete else "First settle or remove the file above.")
        )
    changed = set(_changed(merged))
    issuers = [issuer for issuer in merged.issuers if issuer.name in changed]
    warnings = [warning for reading in readings for warning in reading.warnings]
    notes = [f"{issuer.name}: {note}" for issuer in issuers for note in issuer.notes]
    _list(st.warning, [_without_flags(each) for each in (*warnings, *merged.warnings, *notes)])
    _list(st.info, _still_needed(issuers))


def _still_needed(issuers: list[Issuer]) -> list[str]:
    kinds = [(each, each.history.kind) for each in issuers if each.history and not each.shares]
    needs = {
        "Nothing says what the figures of {} are, so they count as market caps. If they are share "
        "prices, say so below.": [each for each, kind in kinds if kind == "unlabelled"],
        "Share prices need a share count. Enter it after the import for {}.": [
            each for each, kind in kinds if kind == "price"
        ],
        "Add a file with the debt, or enter it after the import, for {}.": [
            each for each in issuers if not each.debt and not each.balance_sheets
        ],
    }
    return [
        message.format(formats.listing((each.name for each in whose), 3))
        for message, whose in needs.items()
        if whose
    ]


def _list(alert: Callable[[str], object], messages: list[str]) -> None:
    lines = [text.markdown(message) for message in messages]
    if lines:
        alert("  \n".join(lines[:_MOST_MESSAGES]))
    if rest := lines[_MOST_MESSAGES:]:
        st.expander(f"{len(rest):,} more").markdown("  \n".join(rest))


def _import(readings: list[Reading]) -> None:
    # Merged afresh, as another tab may have changed the book since the preview.
    state.store().load()
    try:
        merged = merge(state.own_issuers(), readings)
    except InputError:
        return  # the preview is drawn next, and gives the cause
    label = f"Import {formats.listing((reading.name for reading in readings), 2)}"
    if _changed(merged) and state.change_issuers(label, merged.issuers):
        state.remember("issuer", _changed(merged)[0])
        st.session_state[_IMPORTED] = merged
        st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1


@dataclass
class _Controls:
    """Widgets that show how a sheet was read, and override it when changed."""

    draft: Draft
    sheet: str

    def bound(self, widget: Any, label: str, override: str, current: Any, **options: Any) -> None:
        key = f"import {override} {self.draft.key} {self.sheet}"
        save = partial(self.draft.choose, self.sheet, override)
        widgets.bound(widget, label, key=key, current=current, save=save, **options)

    def select(
        self, label: str, override: str, current: Any, choices: Sequence[str], **options: Any
    ) -> None:
        offered = list(choices[:_MOST_CHOICES])
        offered += [current] if current and current not in offered else []
        words = {} if override.endswith("column") else _WORDS
        options |= {"options": offered, "format_func": lambda choice: words.get(choice, choice)}
        self.bound(st.selectbox, label, override, current, **options)

    def row_number(self, label: str, override: str, current: int | None) -> None:
        self.bound(st.number_input, label, override, current, min_value=1, placeholder="None")


def _account(draft: Draft, reading: Reading, leads: bool) -> None:
    tables = sorted(reading.tables, key=lambda table: table.role != "history")
    for table in tables:
        where = f"{reading.name}, sheet {table.sheet}" if len(reading.sheets) > 1 else reading.name
        # The label stays the same whatever is chosen, since a new one would close the box.
        box = st.expander(
            text.markdown(f"How {where} was read"),
            expanded=leads and table is tables[0],
            key=f"import table {draft.key} {table.sheet}",
            on_change="rerun",
        )
        if box.open:
            with box:
                _table(_Controls(draft, table.sheet), table, reading)
    with widgets.row():
        if len(reading.sheets) > 1:
            _sheets(draft, reading)
        _reset_button(draft)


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


def _table(control: _Controls, table: Table, reading: Reading) -> None:
    left, right = st.columns([3, 2], gap="medium")
    one, two, three = left.columns(3)
    with one:
        contents = table.value_kind if table.role == "history" else "issuers"
        contents = contents if contents in _CONTENTS else None
        control.select(
            "The figures are", "contents", contents, list(_CONTENTS), placeholder="Not said"
        )
        control.select(
            "Date column", "date_column", table.date_column, table.columns, placeholder="None"
        )
        control.row_number("Header row", "header_row", table.header_row)
    with two:
        values = [column for column in table.columns if column != table.date_column]
        control.select(
            "Value column", "value_column", table.value_column, values, placeholder="All"
        )
        orders = ["day-first", "month-first", "year-first"]
        control.select(
            "Date order",
            "date_order",
            table.date_order,
            orders,
            placeholder="Not in doubt",
            disabled=table.date_order is None,
        )
        control.row_number("First row", "first_row", table.first_row)
    with three:
        control.select("Decimal mark", "decimal_mark", table.decimal_mark, [".", ","])
        control.select(
            "Encoding",
            "encoding",
            reading.encoding,
            ENCODINGS,
            placeholder="Not in doubt",
            disabled=reading.encoding is None,
        )
        control.row_number("Last row", "last_row", table.last_row)
    with right:
        _preview(table, f"import chart {control.draft.key} {table.sheet}")
    left.caption("  \n".join(map(text.markdown, _rows_in_words(table))))


def _rows_in_words(table: Table) -> list[str]:
    issuers = formats.count(len(table.histories or table.details), "issuer")
    shape = "" if table.shape == "one issuer" else f", {table.shape}"
    dates = f", from {table.first_date} to {table.last_date}" if table.first_date else ""
    dropped = [
        f"Dropped {each.count:,}, from {each.first}: {each.reason.lower()}."
        for each in table.dropped
    ]
    used = f"{issuers}{shape}. {formats.count(table.rows_used, 'row')} used{dates}."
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
        }
        for each in details
    ]
    return pd.DataFrame(rows).dropna(axis="columns", how="all")
