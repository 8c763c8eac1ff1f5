"""The book as an editable table."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from jumpcredit.analysis import formats
from jumpcredit.analysis.assessment import assess
from jumpcredit.data.editing import edited
from jumpcredit.data.errors import InputError
from jumpcredit.data.issuer import Issuer

from .. import amount_cells, state, tables, text, widgets

Cells = dict[str, Any]

_TEXT_FIELDS = {"Issuer": "name", "Currency": "currency", "Rating": "rating", "Sector": "sector"}
_TEXT_FIELDS |= {"Company": "company", "Unit": "unit"}
_NUMBER_FIELDS = {"Debt": "debt", "Maturity": "maturity", "Shares": "shares"}
_AMOUNTS = ("Debt", "Shares")
_STATES = {
    "ok": "Ready",
    "no_history": "Needs a history",
    "no_shares": "Needs shares",
    "no_debt": "Needs debt",
    "no_public_debt": "Debt not yet public",
    "too_short": "Too few rows",
}
_COLUMNS = {
    "State": column_config.TextColumn(width=130, help="The Data checks tab has the details"),
    "Issuer": column_config.TextColumn(pinned=True, required=True),
    "Debt": column_config.TextColumn(
        alignment="right",
        help="In the market cap's unit, before any adjustment. A typed figure replaces a dated "
        "series; clear it to go back.",
    ),
    # With limits here, the grid would quietly save the nearest one.
    "Maturity": column_config.NumberColumn(required=True, help="In years, up to 30"),
    "Shares": column_config.TextColumn(
        alignment="right", help="For a history of prices. In millions if the debt is in millions"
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
    shown = table.assign(**{column: table[column].map(amount_cells.written) for column in _AMOUNTS})
    rows = shown.astype(object).where(shown.notna(), None).to_dict("records")
    key = _grid_key(rows)
    st.data_editor(
        shown,
        key=key,
        on_change=lambda: _save(rows, st.session_state[key]["edited_rows"]),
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


def _grid_key(rows: list[Cells]) -> str:
    """A new key starts the grid afresh. It gets one when it holds an edit that the book does not,
    such as a refused or undone one, and otherwise keeps its focus and scroll position.
    """
    edition = st.session_state.get("grid edition", 0)
    pending = st.session_state.get(f"issuer grid {edition}", {}).get("edited_rows", {})
    if any(row >= len(rows) or _changes(cells, rows[row]) for row, cells in pending.items()):
        edition = st.session_state["grid edition"] = edition + 1
    return f"issuer grid {edition}"


def _changes(cells: Cells, shown: Cells) -> Cells:
    """The grid reports all its edits each time, and only those that it does not show are new."""

    def plain(column: str, value: Any) -> Any:
        return (value or "").replace(",", "") if column in _AMOUNTS else value

    return {c: value for c, value in cells.items() if plain(c, value) != plain(c, shown[c])}


def _row(issuer: Issuer) -> Cells:
    assessment = assess(issuer, state.settings())
    snapshot, history = assessment.snapshot, issuer.history
    status = _STATES.get(assessment.status, "See Data checks")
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


def _save(rows: list[Cells], edited_rows: dict[int, Cells]) -> None:
    edits = {rows[row]["Issuer"]: _changes(cells, rows[row]) for row, cells in edited_rows.items()}
    try:
        issuers = [_edited(each, edits.get(each.name, {})) for each in state.book().issuers]
    except InputError as error:
        # The top of the page is usually out of sight from here.
        st.toast(text.markdown(error), icon=":material/error:", duration="long")
        return
    pairs = list(zip(issuers, state.book().issuers, strict=True))
    changed = [new.name for new, old in pairs if new != old]
    if state.change_issuers(f"Edit {formats.listing(changed, 2)}", issuers):
        for new, old in pairs:
            if new.name != old.name:
                _follow_rename(old.name, new.name)


def _follow_rename(old: str, new: str) -> None:
    """A chosen issuer stays chosen. Lists keep the old name too, in case of an undo."""
    for key, chosen in state.book().view.items():
        if key == "issuer" and chosen == old:
            state.remember(key, new)
        elif isinstance(chosen, list) and old in chosen and new not in chosen:
            state.remember(key, [*chosen, new])


def _edited(issuer: Issuer, cells: Cells) -> Issuer:
    fields: dict[str, Any] = {}
    for column, value in cells.items():
        if column in _TEXT_FIELDS:
            fields[_TEXT_FIELDS[column]] = (value or "").strip()
        elif column in _AMOUNTS:
            fields[_NUMBER_FIELDS[column]] = amount_cells.parsed(value)
        elif value is not None:
            fields[_NUMBER_FIELDS[column]] = float(value)
    return edited(issuer, **fields)


def _remove(names: list[str]) -> None:
    kept = [each for each in state.book().issuers if each.name not in set(names)]
    state.change_issuers(f"Remove {formats.listing(names, 2)}", kept)
    st.session_state["remove"] = []
