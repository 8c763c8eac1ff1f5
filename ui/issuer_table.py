"""The book as an editable table."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from jumpcredit.analysis import formats
from jumpcredit.analysis.assessment import assess
from jumpcredit.data.debt import debt_scale
from jumpcredit.data.issuer import LONGEST_YEARS, SHORTEST_YEARS, Issuer

from . import state, tables, widgets
from .editing import editor

_TEXT_FIELDS = {"Issuer": "name", "Currency": "currency", "Rating": "rating", "Sector": "sector"}
_TEXT_FIELDS |= {"Company": "company", "Unit": "unit"}
_NUMBER_FIELDS = {"Debt": "debt", "Maturity": "maturity", "Shares": "shares"}
_COLUMNS = {
    "Issuer": column_config.TextColumn(pinned=True, required=True),
    "Debt": column_config.NumberColumn(
        format="localized",
        help="In the market cap's unit, before any adjustment. A typed figure replaces a dated "
        "series; clear it to go back.",
    ),
    "Maturity": column_config.NumberColumn(
        min_value=SHORTEST_YEARS, max_value=LONGEST_YEARS, required=True, help="In years"
    ),
    "Shares": column_config.NumberColumn(
        format="localized", help="Needed only when the history holds share prices"
    ),
    "Market cap": column_config.NumberColumn(format="%,.0f"),
    "Unit": column_config.SelectboxColumn(
        options=["thousands", "millions", "billions"], help="A label: it converts nothing"
    ),
}


def show() -> None:
    issuers = state.book().issuers
    if not issuers:
        st.info("The book is empty. Upload a file or download a ticker above.")
        return
    table = pd.DataFrame(map(_row, issuers)).astype(dict.fromkeys(_NUMBER_FIELDS, float))
    editor(
        table,
        "issuer table",
        lambda edits: _save(table["Issuer"].tolist(), edits["edited_rows"]),
        column_config=_COLUMNS,
        disabled=["Market cap", "History", "State"],
        height="content" if len(table) <= 25 else 600,
    )
    with widgets.row():
        names = st.multiselect("Remove issuers", state.book().names, key="remove", width=420)
        st.button("Remove", disabled=not names, on_click=_remove, args=(names,))
        tables.download(table, "issuers")


def _row(issuer: Issuer) -> dict[str, Any]:
    assessment = assess(issuer, state.settings())
    snapshot, history = assessment.snapshot, issuer.history
    status = "Ready" if snapshot else assessment.message
    if snapshot and assessment.findings:
        status = formats.count(len(assessment.findings), "warning")
    return {
        "Issuer": issuer.name,
        "Debt": snapshot.debt.reported if snapshot else issuer.debt,
        "Maturity": issuer.maturity,
        "Shares": issuer.shares,
        "Currency": issuer.currency,
        "Unit": issuer.unit or None,
        "Rating": issuer.rating,
        "Sector": issuer.sector,
        "Market cap": snapshot.market_cap if snapshot else None,
        "State": status + ", simulated" * issuer.simulated,
        "Company": issuer.company,
        "History": f"{history.first_date} to {history.last_date}" if history else "",
    }


def _save(names: list[str], edited_rows: dict[int, dict[str, Any]]) -> None:
    edits = {names[int(row)]: cells for row, cells in edited_rows.items()}
    issuers = [
        _edited(each, edits[each.name]) if each.name in edits else each
        for each in state.book().issuers
    ]
    state.change_issuers(f"Edit {formats.listing(edits, 2)}", issuers)


def _edited(issuer: Issuer, cells: dict[str, Any]) -> Issuer:
    fields: dict[str, Any] = {}
    for column, value in cells.items():
        if column in _TEXT_FIELDS:
            fields[_TEXT_FIELDS[column]] = (value or "").strip()
        elif value is not None:
            scale = debt_scale(issuer) if column == "Debt" else 1
            fields[_NUMBER_FIELDS[column]] = float(value) / scale
        elif column != "Maturity":
            fields[_NUMBER_FIELDS[column]] = None
    return replace(issuer, **fields)


def _remove(names: list[str]) -> None:
    kept = [each for each in state.book().issuers if each.name not in set(names)]
    state.change_issuers(f"Remove {formats.listing(names, 2)}", kept)
    st.session_state["remove"] = []
