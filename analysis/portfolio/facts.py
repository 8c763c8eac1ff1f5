"""What one firm's own rows, and the book's record of it, say about its credit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from analysis.evidence.outside import is_financial
from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.issuers.ratings import Rating, rating_on
from data.portfolio.firms import firm_codes
from data.portfolio.holdings import Override, Position
from data.portfolio.names import normalised
from data.reference.ratings import worst_of

from .conversion import Conversion


@dataclass(frozen=True)
class Facts:
    """A firm's own facts. `override` is the analyst's, or else the PD in the holdings."""

    sector: str
    is_financial: bool
    rating: str
    defaulted: bool
    override: Override | None
    limit: float | None


class FactReader:
    """Reads firms' facts in one book. Ratings and default dates are as of `day`."""

    def __init__(self, book: Book, conversion: Conversion, day: date) -> None:
        self._book, self._conversion, self._day = book, conversion, day
        self._issuer_names = set(book.names)

    def of_issuer(self, issuer: Issuer, own: Sequence[Position]) -> Facts:
        """The book's sector and rating come before those of the issuer's `own` positions."""
        sector = issuer.sector or self.main_sector(own)
        has_failed = issuer.default_date is not None and issuer.default_date <= self._day
        rating = rating_on(issuer, self._day)
        return Facts(
            sector,
            is_financial(sector, issuer.title),
            rating.text if rating.is_given else rating_of(own),
            has_failed or rating.is_default or any(each.shows_default for each in own),
            self._override(issuer.name, own),
            self._limit(own),
        )

    def of_other_firm(self, name: str, positions: Sequence[Position]) -> Facts:
        sector = self.main_sector(positions)
        return Facts(
            sector,
            is_financial(sector, name),
            rating_of(positions),
            any(each.shows_default for each in positions),
            self._override(name, positions),
            self._limit(positions),
        )

    def main_sector(self, positions: Sequence[Position]) -> str:
        """Returns the sector in which most is lent, or "" if no position has one."""
        lent = defaultdict[str, float](float)
        for position in positions:
            if position.sector:
                lent[position.sector] += self._conversion.amount_of(position)
        return max(lent, key=lent.__getitem__, default="")

    def _override(self, name: str, positions: Sequence[Position]) -> Override | None:
        # An override may have been set under another of the firm's names, before they were joined.
        others = [each.name for each in positions if each.name not in self._issuer_names]
        for candidate in (name, *others):
            if candidate in self._book.overrides:
                return self._book.overrides[candidate]
        pd = _only({each.pd: each for each in positions if each.pd is not None}, "PD")
        if pd is None:
            return None
        return Override(pd, f"Given in {self._book.holdings.source or 'the positions'}")

    def _limit(self, positions: Sequence[Position]) -> float | None:
        factors, limits = self._conversion.factors, {}
        for position in positions:
            if position.limit is not None:
                limits[position.limit * factors[position.currency]] = position
        return _only(limits, "limit")


def rating_of(positions: Sequence[Position]) -> str:
    """Returns the worst rating of the senior positions or, if none has one, of the others."""
    # Agencies notch subordinated debt down for its loss, which the LGD counts already.
    rated = [each for each in positions if Rating(each.rating).is_given]
    senior = [each for each in rated if each.seniority == "senior"]
    return worst_of([each.rating for each in senior or rated]) if rated else ""


def _only(given: dict[float, Position], what: str) -> float | None:
    """Returns the one value that a firm's positions give, and refuses two."""
    if len(given) > 1:
        one, other, *_ = given.values()
        raise InputError(
            f"{one} and {other} are one borrower{_why_one(one, other)}, with different {what}s.",
            f'Give the borrower one {what} in the file, or give that column the field "ignore".',
            choice="columns",
        )
    return next(iter(given), None)


def _why_one(one: Position, other: Position) -> str:
    shared = firm_codes([one]) & firm_codes([other])
    if shared and not normalised(one.name).may_be(normalised(other.name)):
        return f" by their {min(shared).scheme.upper()}"
    return ""
