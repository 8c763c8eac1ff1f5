"""Which rated issuers are under rating pressure on a day."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from analysis.evidence.figures import recipe
from analysis.evidence.rating_pressure import ENTER_AT, LEAVE_UNDER, market_notch, rating_pressure
from analysis.ratings import BookRatings
from analysis.scoring.assessment import assess
from data.books.book import Book
from data.issuers.issuer import Issuer
from data.issuers.ratings import Rating
from data.reference.notches import LAST_INVESTMENT_GRADE
from data.scenario import Scenario

from .paths import Paths, Point, month_end_before, points_of

# Why an issuer has no figure. Each follows "has" or "have".
NO_RATING, OTHER_SCALE = "no rating", "a rating that is not on an agency's scale"
NO_SIZE, NO_PD, IN_DEFAULT = "no size in US dollars", "no current PD", "defaulted"


@dataclass(frozen=True)
class Pressure:
    """An issuer's rating pressure in `notches`, or else what is `missing` for one."""

    rating: Rating
    point: Point
    notches: float = math.nan
    is_flagged: bool = False
    missing: str = ""

    @property
    def market_notch(self) -> float:
        return float(market_notch(self.point.implied_band))

    @property
    def is_at_edge(self) -> bool:
        """Whether one downgrade would take the issuer below investment grade."""
        return self.rating.notch == LAST_INVESTMENT_GRADE


def pressures_of(book: Book, scenario: Scenario | None = None) -> dict[str, Pressure]:
    """Every issuer's pressure on the as-of date, for a caller that needs no watchlist."""
    settings = recipe(book.dated_settings)
    today, ratings = settings.as_of or date.today(), BookRatings(book)
    rated = [each for each in book.issuers if ratings.on(today, each).notch]
    paths = Paths(book.issuers, settings)
    points = points_of([assess(each, settings) for each in rated], scenario)
    for issuer, point in zip(rated, points, strict=True):
        paths.put(issuer.name, point._replace(day=today))
    return pressures_on(today, book.issuers, ratings, paths, lambda: None)


def pressures_on(
    day: date,
    issuers: Sequence[Issuer],
    ratings: BookRatings,
    paths: Paths,
    step_done: Callable[[], object],
) -> dict[str, Pressure]:
    """Returns each issuer's rating pressure on `day`, or the reason why it has none.

    `paths` must hold the points of `day`. It is extended into the past where that matters.
    """
    flagged = _flagged_on(day, issuers, ratings, paths, step_done)
    found = {}
    for issuer in issuers:
        rating, point = ratings.on(day, issuer), paths.at(issuer.name, day)
        if ratings.is_in_default(day, issuer):
            found[issuer.name] = Pressure(rating, point, missing=IN_DEFAULT)
        elif math.isnan(notches := _notches(rating, point)):
            found[issuer.name] = Pressure(rating, point, missing=_missing(rating, point))
        else:
            found[issuer.name] = Pressure(rating, point, notches, issuer.name in flagged)
    return found


def _flagged_on(
    day: date,
    issuers: Sequence[Issuer],
    ratings: BookRatings,
    paths: Paths,
    step_done: Callable[[], object],
) -> set[str]:
    """Returns the names of the issuers that are flagged for rating pressure on `day`.

    Between the two limits the flag stays as it was, so earlier month ends decide it.
    """
    flagged = set()
    undecided = issuers
    while undecided:
        between_limits = []
        for issuer in undecided:
            notches = _notches(ratings.on(day, issuer), paths.at(issuer.name, day))
            if notches >= ENTER_AT:
                flagged.add(issuer.name)
            elif notches >= LEAVE_UNDER:
                between_limits.append(issuer)
        undecided, day = between_limits, month_end_before(day)
        paths.fetch([(issuer.name, day) for issuer in undecided], step_done)
    return flagged


def _notches(rating: Rating, point: Point) -> float:
    if rating.notch is None:
        return math.nan
    return float(rating_pressure(point.implied_band, rating.notch, point.share_return))


def _missing(rating: Rating, point: Point) -> str:
    if not rating.is_given:
        return NO_RATING
    if rating.notch is None:
        return OTHER_SCALE
    return NO_PD if math.isnan(point.pd) else NO_SIZE
