"""The table of borrowers and their shares, in which the analyst accepts or changes a match."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import msgspec
import pandas as pd
import streamlit as st
from streamlit import column_config

from analysis.portfolio.borrowers import borrowers_of
from analysis.portfolio.shares import Choice, Row
from analysis.wording import formats
from data.books import editing
from data.books.editing import Edit
from data.errors import InputError
from data.listings import Companies, Proposal, Share
from data.listings.download import tie
from data.listings.proposals import Basis, Proposer
from data.portfolio.matching import BY_IDENTIFIER, BY_NAME, CONFIRMED
from data.yahoo.tickers import check_ticker
from ui import state, widgets

_CHOICES, _GRID = "chosen shares", "matches"
_NAME, _EXPOSURE, _USE, _TICKER = "Borrower", "Exposure", "Use", "Ticker"
_COMPANY, _HOW, _PARENT, _COVERED = "Listed company", "Match", "Parent", "Covered"
_IN_BOOK = {
    BY_IDENTIFIER: "In book, by identifier",
    BY_NAME: "In book, by name",
    CONFIRMED: "In book",
}

Cells = Mapping[str, str | bool | None]


def choices() -> dict[str, Choice]:
    """Returns what waits for a download. It is kept with the view, so it outlasts the tab."""
    try:
        return msgspec.convert(state.view().get(_CHOICES, {}), dict[str, Choice])
    except msgspec.ValidationError:  # a view may come from any book file
        return {}


def choose(name: str, choice: Choice | None) -> None:
    kept = {other: each for other, each in choices().items() if other != name}
    if choice:
        kept[name] = choice
    state.remember(_CHOICES, msgspec.to_builtins(kept))


def save(edit: Edit, label: str) -> None:
    """Saves a match, or raises InputError."""
    # A match that gave one borrower two limits would hide this table behind the error.
    borrowers_of(edit(state.book()))
    state.store().change(edit, label)


def show(rows: Sequence[Row], exposures: Sequence[str], companies: Companies) -> None:
    book = state.book()
    table = _table(rows, exposures, formats.titles(book.issuers))
    offered = book.issuers if book.holdings.simulated else book.own_issuers
    options = dict.fromkeys([*formats.titles(offered).values(), *table[_COMPANY].dropna()])
    # A new grid scrolls to the top, so the old one stays while its edits agree with the table.
    if _edits_beyond(table):
        widgets.renew_grid(_GRID)
    st.data_editor(
        table,
        key=widgets.grid_key(_GRID),
        on_change=lambda: _apply(rows, _edits_beyond(table), companies),
        hide_index=True,
        placeholder="",
        disabled=[_NAME, _EXPOSURE, _HOW, _COVERED],
        column_config={
            _NAME: column_config.TextColumn(width=190),
            _EXPOSURE: column_config.TextColumn(alignment="right", width=85),
            _USE: column_config.CheckboxColumn(
                width=58, help="Tick a suggestion that is right, and untick a match that is wrong."
            ),
            _TICKER: column_config.TextColumn(
                width=70, help="Type Yahoo's ticker of the borrower or its parent, such as BP.L."
            ),
            _COMPANY: column_config.SelectboxColumn(
                options=list(options), width=190, help="You can choose any issuer in the book."
            ),
            _HOW: column_config.TextColumn(width=135),
            _PARENT: column_config.CheckboxColumn(
                width=76,
                help="The listed company is the borrower's parent. A subsidiary takes its parent's "
                "PD, but its own rating, limit or default never reaches the parent.",
            ),
            _COVERED: column_config.NumberColumn(
                format="%.1f%%", width=70, help="The ticked rows down to here, in all the exposure."
            ),
        },
    )


def _edits_beyond(table: pd.DataFrame) -> dict[int, Cells]:
    """Returns the grid's edited cells that differ from the table's, by row."""
    grid = st.session_state.get(widgets.grid_key(_GRID), {})
    edits: dict[int, Cells] = {}
    for number, cells in grid.get("edited_rows", {}).items():
        shown = table.iloc[number].to_dict() if number < len(table) else {}
        if changed := {name: new for name, new in cells.items() if new != shown.get(name)}:
            edits[number] = changed
    return edits


def _table(
    rows: Sequence[Row], exposures: Sequence[str], titles: Mapping[str, str]
) -> pd.DataFrame:
    whole = sum(row.exposure for row in rows) or 1.0
    covered = accumulate(row.exposure if row.counts else 0.0 for row in rows)
    return pd.DataFrame(
        {
            _NAME: [row.party.name for row in rows],
            _EXPOSURE: exposures,
            _USE: [row.counts for row in rows],
            _TICKER: [row.share.ticker if row.share else row.party.issuer_name for row in rows],
            _COMPANY: pd.Series([_company(row, titles) for row in rows], dtype=object),
            _HOW: [_how(row) for row in rows],
            _PARENT: [(row.proposal or row.party).is_subsidiary for row in rows],
            _COVERED: [100 * each / whole for each in covered],
        }
    )


def _company(row: Row, titles: Mapping[str, str]) -> str | None:
    if in_book := row.proposal.in_book if row.proposal else row.party.issuer_name:
        return titles[in_book]
    return (row.share.company or None) if row.share else None


def _how(row: Row) -> str:
    if row.proposal is None:
        return _IN_BOOK[row.party.how]
    return row.proposal.basis.value if row.share else ""


def _apply(rows: Sequence[Row], edits: Mapping[int, Cells], companies: Companies) -> None:
    """Saves the changed cells, which `edits` has by row."""
    with state.refusing():
        for number, cells in edits.items():
            row = rows[number]
            proposal = _wanted(row, cells, rows, companies)
            _take(row, proposal, is_used=bool(cells.get(_USE, _counts_after(row, cells))))
    if "problem" in st.session_state:
        state.echo_problem()


def _counts_after(row: Row, cells: Cells) -> bool:
    """To name a share is to accept it, and to clear one is to refuse it."""
    for column in (_TICKER, _COMPANY):
        if column in cells:
            return bool(str(cells[column] or "").strip())
    return row.counts


def _wanted(row: Row, cells: Cells, rows: Sequence[Row], companies: Companies) -> Proposal:
    """Returns the row's match, as the changed cells leave it."""
    book, party = state.book(), row.party
    proposer = Proposer(book, companies)
    in_book = {title: name for name, title in formats.titles(book.issuers).items()}
    proposed = {each.share.company: each.share for each in rows if each.share}
    ticker, company = str(cells.get(_TICKER) or "").strip(), str(cells.get(_COMPANY) or "")
    issuer = in_book.get(company)
    if not issuer and ticker in book.names:
        issuer = ticker
    if issuer:
        proposal = proposer.of_issuer(party, book.named([issuer])[0], Basis.TYPED)
    elif company:
        proposal = proposer.of_share(party, proposed[company], Basis.TYPED)
    elif ticker:
        proposal = proposer.of_share(party, Share(ticker.upper()), Basis.TYPED)
        if not proposal.in_book:
            check_ticker(ticker.upper())
    elif row.proposal:
        proposal = row.proposal
    else:
        proposal = Proposal(party, None, Basis.NONE, party.is_subsidiary, party.issuer_name)
    return replace(proposal, is_subsidiary=bool(cells.get(_PARENT, proposal.is_subsidiary)))


def _take(row: Row, proposal: Proposal, is_used: bool) -> None:
    name = row.party.name
    if is_used and proposal.in_book:
        save(tie([proposal], proposal.in_book), f"Match {name}")
        choose(name, None)
        return
    if is_used and not proposal.share:
        raise InputError(f"No share has been found for {name}.", "Type its ticker.")
    # The book records a refusal, so that no later download takes the match unasked.
    if row.counts and (row.party.issuer or not is_used):
        save(editing.match({name: ""}), f"Unmatch {name}")
    if proposal.share:
        choose(name, Choice(proposal.share, proposal.basis, proposal.is_subsidiary, is_used))
