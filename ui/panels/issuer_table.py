"""The book as an editable table."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from jumpcredit.analysis import formats
from jumpcredit.analysis.assessment import assess
from jumpcredit.data.debt import debt_scale
from jumpcredit.data.errors import InputError
from jumpcredit.data.issuer import LONGEST_YEARS, SHORTEST_YEARS, Issuer

from .. import state, tables, widgets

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
    key = _grid_key(table)
    st.data_editor(
        table,
        key=key,
        on_change=lambda: _save(table["Issuer"].tolist(), st.session_state[key]["edited_rows"]),
        hide_index=True,
        placeholder="",
        column_config=_COLUMNS,
        disabled=["Market cap", "History", "State"],
        height="content" if len(table) <= 25 else 600,
    )
    with widgets.row():
        names = st.multiselect(
            "Remove issuers",
            state.book().names,
            key="remove",
            placeholder="Choose issuers",
            width=420,
        )
        st.button("Remove", disabled=not names, on_click=_remove, args=(names,))
        tables.download(table, "issuers")


def _grid_key(table: pd.DataFrame) -> str:
    """A new key starts the grid afresh. It gets one when it holds an edit that the book does not,
    such as a refused or undone one, and otherwise keeps its focus and scroll position.
    """
    edition = st.session_state.get("grid edition", 0)
    pending = st.session_state.get(f"issuer grid {edition}", {}).get("edited_rows", {})
    held = table.astype(object).where(table.notna(), None).to_dict("records")
    if any(row >= len(held) or cells.items() - held[row].items() for row, cells in pending.items()):
        edition = st.session_state["grid edition"] = edition + 1
    return f"issuer grid {edition}"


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
    edits = {names[row]: cells for row, cells in edited_rows.items()}
    try:
        issuers = [_edited(each, edits.get(each.name, {})) for each in state.book().issuers]
    except InputError as error:
        state.refuse(error)
        return
    pairs = zip(issuers, state.book().issuers, strict=True)
    changed = [new.name for new, old in pairs if new != old]
    state.change_issuers(f"Edit {formats.listing(changed, 2)}", issuers)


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
