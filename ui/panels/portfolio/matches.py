"""Which issuer each name in the holdings is, and the suggestions that wait for the analyst."""

from typing import Any

import pandas as pd
import streamlit as st

from analysis.portfolio.borrowers import Borrowers
from analysis.wording import formats
from data.books import editing
from data.portfolio.matching import BY_IDENTIFIER, BY_NAME, CONFIRMED, Matcher
from ui import page, state, widgets

_HOW = {"": "Not matched", BY_IDENTIFIER: "By identifier", BY_NAME: "By name", CONFIRMED: "By you"}


def show(borrowers: Borrowers) -> None:
    book = state.book()
    matcher, titles = Matcher(book.issuers, book.matches), formats.titles(book.issuers)
    rows: list[dict[str, Any]] = [
        {
            "Name in the holdings": party.name,
            "Exposure": borrowers.amount_of(party),
            "Issuer or parent": party.issuer and titles[party.issuer.name],
            "How": _HOW[party.how],
            "Suggestion": None
            if party.how
            else (like := matcher.suggestion(party)) and titles[like.name],
            "Accept": False,
        }
        for party in borrowers.parties
    ]
    rows.sort(key=lambda row: (not row["Suggestion"], -row["Exposure"]))
    matched, waiting = (
        sum(bool(row[c]) for row in rows) for c in ("Issuer or parent", "Suggestion")
    )
    page.answer(
        f"{matched:,} of {formats.count(len(rows), 'name')} are issuers in this book."
        + f" {waiting:,} more only look like one, and count only if you accept that."
        * bool(waiting)
    )
    table, key = pd.DataFrame(rows), widgets.grid_key("matches")
    if not waiting:
        table = table.drop(columns=["Suggestion", "Accept"], errors="ignore")
    names = {title: name for name, title in titles.items()}
    st.data_editor(
        table.assign(Exposure=table["Exposure"].map(borrowers.money)) if rows else table,
        key=key,
        on_change=lambda: _save(rows, st.session_state[key]["edited_rows"], names),
        hide_index=True,
        placeholder="",
        disabled=["Name in the holdings", "Exposure", "How", "Suggestion"],
        column_config={
            "Exposure": st.column_config.TextColumn(alignment="right"),
            "Issuer or parent": st.column_config.SelectboxColumn(
                options=list(names), help="A subsidiary takes its parent's PD. Clear a wrong match."
            ),
        },
    )


def _save(
    rows: list[dict[str, Any]], edits: dict[int, dict[str, Any]], names: dict[str, str]
) -> None:
    chosen = {}
    for row, cells in ((rows[number], cells) for number, cells in edits.items()):
        if "Issuer or parent" in cells or (cells.get("Accept") and row["Suggestion"]):
            title = cells.get("Issuer or parent", row["Suggestion"])
            chosen[row["Name in the holdings"]] = names.get(title, "")
    widgets.renew_grid("matches")
    if chosen:
        state.change(editing.match(chosen), f"Match {formats.listing(chosen, 2)}")
