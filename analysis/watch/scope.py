"""Whom a committee's watchlist is about: the borrowers, or in a book with no positions, all."""

from dataclasses import dataclass, replace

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
        """Counts the borrowers that are no issuer of the book. It is "" if there are none."""
        if self.borrowers is None:
            return ""
        table = self.borrowers.table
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
        return f"{who}, with {share} of the exposure, {verbs} not watched."

    def others_sentence(self) -> str:
        """Counts the issuers to which nothing is lent. It is "" if there are none."""
        if self.others.table.empty:
            return ""
        flagged = len(self.others.at(*FLAGGED))
        others = formats.count(len(self.others.table), "other issuer")
        return f"Nothing is lent to {others} ({flagged:,} on watch or alert)."


def scope_of(watchlist: Watchlist, borrowers: Borrowers | None) -> Scope:
    table = watchlist.table
    if borrowers is None:
        return Scope(watchlist, replace(watchlist, table=table[:0]), None)
    is_borrower = borrowers.exposure_to(table["issuer"]).notna()
    ours = replace(watchlist, table=table[is_borrower], noun="borrower")
    return Scope(ours, replace(watchlist, table=table[~is_borrower]), borrowers)
