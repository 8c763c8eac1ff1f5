"""Whom a committee's watchlist is about: the borrowers, or in a book with no positions, all."""

from dataclasses import dataclass, replace

import pandas as pd

from analysis.portfolio.borrowers import Borrowers
from analysis.portfolio.wording import part
from analysis.wording import formats

from .rule import FLAGGED
from .watchlist import Watchlist


@dataclass(frozen=True, eq=False)
class Scope:
    """`ours` is the part of the watchlist to discuss. `others` is the part with nothing lent."""

    ours: Watchlist
    others: Watchlist
    borrowers: Borrowers | None

    def unwatched_sentence(self) -> str:
        """Says which borrowers have no row of their own. It is "" if all have."""
        if self.borrowers is None:
            return ""
        table = self.borrowers.table
        return f"{self._without_shares(table)} {_defaults_with_no_row(table)}".strip()

    def _without_shares(self, table: pd.DataFrame) -> str:
        unwatched = table[table["group"] == ""]
        if unwatched.empty:
            return ""
        share = part(unwatched["exposure"].sum() / (table["exposure"].sum() or 1))
        who = formats.count(
            len(unwatched), "borrower" if self.ours.table.empty else "more borrower"
        )
        verbs = "has no share prices in the book, and is"
        if len(unwatched) > 1:
            verbs = "have no share prices in the book, and are"
        return f"{who}, with {share} of the exposure, {verbs} not monitored here."

    def others_sentence(self) -> str:
        """Counts the issuers to which nothing is lent. It is "" if there are none."""
        if self.others.table.empty:
            return ""
        flagged = len(self.others.at(*FLAGGED))
        others = formats.count(len(self.others.table), "other issuer")
        return f"Nothing is lent to {others} ({flagged:,} on watch or alert)."


def _defaults_with_no_row(borrowers: pd.DataFrame) -> str:
    """Names the subsidiaries and unmatched borrowers in default, which no issuer's level shows."""
    missed = borrowers[borrowers["defaulted"] & ~borrowers["in_book"]]
    if missed.empty:
        return ""
    names = [
        f"{each.title} (under {each.group})" if each.group else str(each.title)
        for each in missed.itertuples()
    ]
    return f"In default, with no row of their own here: {formats.listing(names, 5)}."


def scope_of(watchlist: Watchlist, borrowers: Borrowers | None) -> Scope:
    table = watchlist.table
    if borrowers is None:
        return Scope(watchlist, replace(watchlist, table=table[:0]), None)
    is_borrower = borrowers.exposure_to(table["issuer"]).notna()
    ours = replace(watchlist, table=table[is_borrower], noun="borrower")
    return Scope(ours, replace(watchlist, table=table[~is_borrower]), borrowers)
