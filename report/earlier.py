"""The portfolio as it stood on the date that the agenda compares today with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from analysis.portfolio.losses import Portfolio, portfolio_of
from analysis.portfolio.pds import DEFAULTED, NOT_COVERED
from data.books.book import Book
from data.books.past_packs import PastPack, Totals
from data.issuers.issuer import Issuer
from data.issuers.ratings import rating_on
from data.portfolio.holdings import Position
from data.reference.notches import DEFAULT, notch_of


@dataclass(frozen=True)
class EarlierPortfolio:
    """The earlier totals, and the titles of the borrowers whose defaults bear on the comparison.

    `totals` is None if the last pack had no positions. A borrower is among the `undated_defaults`
    if a position or a rating says that it is in default, and nothing says since when.
    """

    totals: Totals | None = None
    defaulted_since: Sequence[str] = ()
    undated_defaults: Sequence[str] = ()


def totals_of(portfolio: Portfolio, confidences: Sequence[float]) -> Totals:
    """Sum up the portfolio under its leading source of PDs."""
    losses = portfolio.lead
    totals = Totals(
        currency=portfolio.borrowers.currency,
        unit=portfolio.borrowers.unit,
        source=losses.source,
        exposure=losses.exposure(),
        uncovered=losses.exposure(NOT_COVERED),
    )
    if not losses.has_pds:
        return totals
    shortfalls = tuple((each, losses.tail(each).es) for each in confidences)
    return replace(totals, expected_loss=losses.expected_loss, shortfalls=shortfalls)


def as_reported(meeting: PastPack, book: Book, today: Portfolio) -> EarlierPortfolio:
    """Take the earlier portfolio from the pack of that meeting."""
    reported = meeting.reported(book.names)
    defaulted_since = []
    for borrower in today.lead.having(DEFAULTED).itertuples():
        figures = reported.get(borrower.issuer) if borrower.in_book else None
        if figures and figures.exposure and not figures.defaulted:
            defaulted_since.append(borrower.title)
    return EarlierPortfolio(meeting.totals, defaulted_since)


def worked_out(
    day: date, book: Book, today: Portfolio, confidences: Sequence[float]
) -> EarlierPortfolio:
    """Value today's positions as of an earlier day, for which the book remembers no pack."""
    earlier = portfolio_of(_book_as_of(day, book, today), [today.lead.source])
    already_in_default = set(earlier.lead.having(DEFAULTED)["issuer"])
    dated = {each.name for each in book.issuers if _has_dated_default(each, day)}
    defaulted_since, undated = [], []
    for borrower in today.lead.having(DEFAULTED).itertuples():
        if borrower.issuer not in already_in_default:
            defaulted_since.append(borrower.title)
        elif borrower.group not in dated:
            undated.append(borrower.title)
    return EarlierPortfolio(totals_of(earlier, confidences), defaulted_since, undated)


def _book_as_of(day: date, book: Book, today: Portfolio) -> Book:
    """Set the book back to an earlier day, in the currency of today's portfolio.

    A position's default flag and a lone rating of D carry no date. If the issuer has a dated
    default between that day and today, they are taken to stem from it, and so did not hold yet.
    A subsidiary's default is its own, and stays.
    """
    last_day = book.dated_settings.as_of or date.today()

    def has_defaulted_since(issuer: Issuer | None) -> bool:
        if issuer is None or _has_dated_default(issuer, day):
            return False
        return _has_dated_default(issuer, last_day)

    sound_then: set[Position] = set()
    for party in today.borrowers.parties:
        if has_defaulted_since(party.issuer) and not party.is_subsidiary:
            sound_then.update(party.positions)

    positions = []
    for position in book.holdings.positions:
        if position in sound_then:
            position = replace(position, defaulted=False, rating=_unless_default(position.rating))
        positions.append(position)
    issuers = []
    for issuer in book.issuers:
        if has_defaulted_since(issuer):
            issuer = replace(issuer, rating=_unless_default(issuer.rating))
        issuers.append(issuer)

    return replace(
        book,
        issuers=tuple(issuers),
        settings=replace(book.settings, as_of=day),
        holdings=replace(book.holdings, positions=tuple(positions)),
        losses=replace(book.losses, currency=today.borrowers.currency),
    )


def _has_dated_default(issuer: Issuer, day: date) -> bool:
    """Say whether the issuer's default date or its dated ratings put it in default by that day."""
    if issuer.default_date and issuer.default_date <= day:
        return True
    has_undated_rating = bool(issuer.rating)
    return not has_undated_rating and rating_on(issuer, day).is_default


def _unless_default(rating: str) -> str:
    return "" if notch_of(rating) == DEFAULT else rating
