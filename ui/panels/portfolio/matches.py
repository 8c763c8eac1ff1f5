"""Which issuer each name in the holdings is, and the suggestions that wait for the analyst."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from analysis.portfolio.borrowers import Borrowers, borrowers_of
from analysis.wording import formats
from data.books import editing
from data.books.book import Book
from data.portfolio.matching import BY_IDENTIFIER, BY_NAME, CONFIRMED, Matcher, Party
from ui import page, state, widgets

_HOW = {"": "Not matched", BY_IDENTIFIER: "By identifier", BY_NAME: "By name", CONFIRMED: "By you"}
_NAME, _ISSUER, _SAME = "Name in the holdings", "Issuer or parent", "Same company"
_SUGGESTION, _ACCEPT = "Suggestion", "Accept"


@dataclass(frozen=True)
class _Row:
    """One firm in the grid. `suggested` is the book's name of a likely issuer, or ""."""

    party: Party
    exposure: float
    suggested: str


def show(borrowers: Borrowers) -> None:
    book = state.book()
    rows, titles = _rows(book, borrowers), formats.titles(book.issuers)
    page.answer(_summary(rows))
    names, key = {title: name for name, title in titles.items()}, widgets.grid_key("matches")
    st.data_editor(
        _table(rows, titles, borrowers),
        key=key,
        on_change=lambda: _save(rows, st.session_state[key]["edited_rows"], names),
        hide_index=True,
        placeholder="",
        disabled=[_NAME, "Exposure", "How", _SUGGESTION],
        column_config={
            "Exposure": st.column_config.TextColumn(alignment="right"),
            _ISSUER: st.column_config.SelectboxColumn(
                options=list(names),
                help="A subsidiary with no PD of its own takes its parent's. Clear a wrong match.",
            ),
            _SAME: st.column_config.CheckboxColumn(
                help="Tick a name that is the issuer itself and not a subsidiary. Its PD, rating, "
                "limit and default are then the issuer's."
            ),
        },
    )


def _rows(book: Book, borrowers: Borrowers) -> list[_Row]:
    """Returns the firms that have a suggestion first, and otherwise the largest first."""
    matcher, rows = Matcher(book.issuers, book.matches), []
    for party in borrowers.parties:
        likely = None if party.how else matcher.suggestion(party)
        rows.append(_Row(party, borrowers.amount_of(party), likely.name if likely else ""))
    return sorted(rows, key=lambda row: (not row.suggested, -row.exposure))


def _summary(rows: Sequence[_Row]) -> str:
    matched = [row for row in rows if row.party.issuer]
    sentence = f"{len(matched):,} of {formats.count(len(rows), 'name')} are issuers in this book."
    if waiting := [row for row in rows if row.suggested]:
        sentence += f" {len(waiting):,} more only look like one, and count only if you accept that."
    return sentence


def _table(rows: Sequence[_Row], titles: Mapping[str, str], borrowers: Borrowers) -> pd.DataFrame:
    parties = [row.party for row in rows]
    table = pd.DataFrame(
        {
            _NAME: [party.name for party in parties],
            "Exposure": [borrowers.money(row.exposure) for row in rows],
            _ISSUER: [titles.get(party.issuer_name) for party in parties],
            "How": [_HOW[party.how] for party in parties],
        },
        dtype=object,
    )
    if any(row.suggested for row in rows):
        table[_SUGGESTION] = [titles.get(row.suggested) for row in rows]
        table[_ACCEPT] = False
    if any(party.is_subsidiary or party.how == CONFIRMED for party in parties):
        table[_SAME] = [party.issuer is not None and not party.is_subsidiary for party in parties]
    return table


def _save(
    rows: Sequence[_Row],
    edits: Mapping[int, Mapping[str, str | bool | None]],
    names: Mapping[str, str],
) -> None:
    """`edits` has the changed cells by row, and `names` the book's name for each title."""
    chosen, same = {}, {}
    for number, cells in edits.items():
        row = rows[number]
        name = row.party.name
        if _ISSUER in cells:
            chosen[name] = names.get(str(cells[_ISSUER] or ""), "")
        elif cells.get(_ACCEPT) and row.suggested:
            chosen[name] = row.suggested
        elif _SAME in cells and row.party.issuer:
            chosen[name], same[name] = row.party.issuer.name, bool(cells[_SAME])
    widgets.renew_grid("matches")

    def edit(book: Book) -> Book:
        return editing.set_same_company(same)(editing.match(chosen)(book))

    if chosen:
        with state.refusing():
            # A match that gave one borrower two limits would hide this tab behind the error.
            borrowers_of(edit(state.book()))
            state.change(edit, f"Match {formats.listing(chosen, 2)}")
        if "problem" in st.session_state:
            state.echo_problem()
