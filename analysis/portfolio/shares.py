"""Each borrower's listed share, found or proposed, and how much of the portfolio they cover."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from analysis.portfolio import wording
from analysis.wording import formats
from data.books.book import Book
from data.listings import Companies, Proposal, Share, terminal_list
from data.listings.proposals import Basis, Proposer
from data.portfolio.matching import CONFIRMED, Party

from .borrowers import Borrowers


@dataclass(frozen=True)
class Choice:
    """A share that the analyst has typed, searched for or accepted, until it is downloaded.

    It has no `share` if a search found none.
    """

    share: Share | None
    basis: Basis
    is_subsidiary: bool = False
    is_accepted: bool = False


@dataclass(frozen=True)
class Row:
    """One firm in the holdings. It has a `proposal` unless its issuer or parent is in the book.

    It `counts` if it is in the book, or if its share is an exact match or was accepted.
    """

    party: Party
    exposure: float
    proposal: Proposal | None = None
    counts: bool = True

    @property
    def share(self) -> Share | None:
        return self.proposal.share if self.proposal else None

    @property
    def is_waiting(self) -> bool:
        """Whether the next download brings it."""
        return self.counts and self.proposal is not None

    @property
    def is_suggestion(self) -> bool:
        return not self.counts and self.share is not None


def rows_of(
    book: Book, borrowers: Borrowers, companies: Companies, choices: Mapping[str, Choice]
) -> list[Row]:
    """Returns a row for each firm, the largest first. `choices` go by the firm's name."""
    proposer, rows = Proposer(book, companies), []
    for party in borrowers.parties:
        exposure = borrowers.amount_of(party)
        if party.issuer:
            rows.append(Row(party, exposure))
            continue
        choice = choices.get(party.name)
        if choice and choice.share:
            proposal = proposer.of_share(party, choice.share, choice.basis)
            proposal = replace(proposal, is_subsidiary=choice.is_subsidiary)
            rows.append(Row(party, exposure, proposal, choice.is_accepted))
        else:
            proposal = proposer.proposal(party)
            was_refused = party.how == CONFIRMED
            rows.append(Row(party, exposure, proposal, proposal.is_exact and not was_refused))
    return sorted(rows, key=lambda row: -row.exposure)


def part(some: Sequence[Row], rows: Sequence[Row]) -> float:
    """Returns the fraction of all the rows' exposure that some of them have."""
    whole = sum(row.exposure for row in rows)
    return sum(row.exposure for row in some) / whole if whole else 0.0


def summary(rows: Sequence[Row]) -> str:
    """Says how much of the portfolio has a share, or will have after the download."""
    in_book = [row for row in rows if row.proposal is None]
    waiting = [row for row in rows if row.is_waiting]
    names = formats.count(len(rows), "name")
    if waiting:
        more = " more" if in_book else ""
        covered = _percent(part([*in_book, *waiting], rows))
        sentence = (
            f"Download the shares of {len(waiting):,}{more} of the {names} to cover {covered} of "
            "the exposure."
        )
    else:
        sentence = already_covered(rows)
    if suggested := [row for row in rows if row.is_suggestion]:
        more = _percent(part(suggested, rows))
        sentence += f" Suggestions for another {more} count only if you tick them."
    return sentence


def already_covered(rows: Sequence[Row]) -> str:
    in_book = [row for row in rows if row.proposal is None]
    names, covered = formats.count(len(rows), "name"), _percent(part(in_book, rows))
    return f"The book has {len(in_book):,} of the {names}, or {covered} of the exposure."


def _percent(fraction: float) -> str:
    """Writes a whole percentage, which is 0% or 100% only if it is none or all."""
    return wording.part(fraction).replace("<", "under ").replace(">", "over ")


def for_a_terminal(rows: Sequence[Row], borrowers: Borrowers) -> pd.DataFrame:
    """Returns the list that `terminal_list.read` takes back. A suggestion stands apart in it."""
    return pd.DataFrame([_list_row(row, borrowers) for row in rows])


def _list_row(row: Row, borrowers: Borrowers) -> dict[str, str]:
    party, share = row.party, row.share
    ticker, same_company, suggestion = "", "", ""
    if row.counts:
        ticker = share.ticker if share else party.issuer_name
        is_subsidiary = (row.proposal or party).is_subsidiary
        same_company = terminal_list.NO if is_subsidiary else terminal_list.YES
    elif share:
        suggestion = f"{share.ticker} ({share.company})"
    identifiers = dict(pair for each in party.positions for pair in each.identifiers)
    return {
        terminal_list.BORROWER: party.name,
        "Lent": borrowers.money(row.exposure),
        terminal_list.TICKER: ticker,
        terminal_list.SAME_COMPANY: same_company,
        "Suggestion": suggestion,
        "One of its bonds": identifiers.get("isin") or identifiers.get("cusip", ""),
        "LEI": identifiers.get("lei", ""),
    }
