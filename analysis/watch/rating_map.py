"""The agency's rating against the market's, a point an issuer. Compare and the pack draw it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from analysis.wording import formats
from data.reference.notches import DEFAULT, LAST_INVESTMENT_GRADE

from .pressure import Pressure
from .rating_news import RatingNews

AGENCY_TITLE, MARKET_TITLE = "Agency's rating", "What the shares look like"
FLAGGED_NAME, REST_NAME = "Under rating pressure", "Not under pressure"
EDGE = LAST_INVESTMENT_GRADE + 0.5
# Radii in pixels or points. An issuer with nothing lent has the smallest.
_SMALLEST, _LARGEST, _WITHOUT_EXPOSURES = 3.0, 13.0, 5.0
_LONGEST_NAME = 24
_NAME_DISTANCES = (3, 16, 32, 52, 76, 104, 140)
_NAME_ANGLES = (180, 0, 90, 270, 135, 45, 225, 315, 160, 20, 200, 340, 110, 70, 250, 290)


class RatingPoint(NamedTuple):
    """One issuer. `agency` and `market` are notches, and `name` is empty if it is not named."""

    title: str
    name: str
    agency: float
    market: float
    radius: float
    pressure: Pressure


class Place(NamedTuple):
    """A rectangle by its centre, measured from the top left of the plot."""

    x: float
    y: float
    width: float
    height: float

    def overlaps(self, other: "Place") -> bool:
        is_level = 2 * abs(self.y - other.y) < self.height + other.height
        return is_level and 2 * abs(self.x - other.x) < self.width + other.width


@dataclass(frozen=True)
class RatingMap:
    """The `points` to be named come first. Ratings get worse to the right, and downwards."""

    points: Sequence[RatingPoint]
    has_exposures: bool

    @property
    def limits(self) -> tuple[float, float]:
        """The notches at which both axes start and end. They take in the edge of BBB-."""
        notches = [EDGE]
        for point in self.points:
            notches += [point.agency, point.market]
        return math.floor(min(notches)) - 0.9, math.ceil(max(notches)) + 0.9

    @property
    def ticks(self) -> range:
        best, worst = self.limits
        return range(max(math.ceil(best), 1), min(math.ceil(worst), DEFAULT))

    def share(self, notch: float) -> float:
        """How far along either axis a notch lies, from 0 to 1."""
        best, worst = self.limits
        return (notch - best) / (worst - best)

    def caption(self) -> str:
        sentences = ["Below the diagonal, the shares look worse than the rating."]
        sentences.append("A fall in the share price adds to the pressure.")
        if self.has_exposures:
            sentences.append("A larger point has more lent to it.")
        named = sum(bool(point.name) for point in self.points)
        if named < sum(point.pressure.is_flagged for point in self.points):
            sentences.append(f"The {named} most pressing are named.")
        return " ".join(sentences)

    def name_places(
        self, width: float, height: float, size_of: Callable[[str], tuple[float, float]]
    ) -> list[tuple[RatingPoint, Place]]:
        """Find the nearest free place for each name, in a plot of this size."""
        dots = []
        for point in self.points:
            x, y = width * self.share(point.agency), height * self.share(point.market)
            dots.append(Place(x, y, 2 * point.radius, 2 * point.radius))

        named = [point for point in self.points if point.name]
        places: list[Place] = []
        for point, dot in zip(named, dots, strict=False):
            around = _places_around(dot, *size_of(point.name))
            inside = [place for place in around if _is_inside(place, width, height)]
            clear_of_all = _first_free(inside, [*places, *dots])
            # In a crowd, a name may have to lie over the points that have none.
            place = clear_of_all or _first_free(inside, [*places, *dots[: len(named)]])
            places.append(place or dot)
        return list(zip(named, places, strict=True))


def rating_map(news: RatingNews) -> RatingMap:
    shown = news.shown
    rest = news.measured.drop(index=shown.index)
    largest = news.measured["exposure"].max()
    points = []
    for rows, is_named in ((shown, True), (rest, False)):
        for row in rows.itertuples():
            points.append(
                RatingPoint(
                    title=row.title,
                    name=formats.shortened(row.title, _LONGEST_NAME) if is_named else "",
                    agency=row.pressure.rating.notch,
                    # As in the reason, the market's rating stops at the ends of the ladder.
                    market=min(max(row.pressure.market_notch, 1), DEFAULT - 1),
                    radius=_radius(row.exposure, largest),
                    pressure=row.pressure,
                )
            )
    return RatingMap(points, has_exposures=bool(largest > 0))


def _radius(exposure: float, largest: float) -> float:
    """Returns the radius of an issuer's point on the map.

    A point's area is in proportion to its exposure, down to what can still be seen.
    """
    if not largest > 0:
        return _WITHOUT_EXPOSURES
    if not exposure > 0:
        return _SMALLEST
    return max(_LARGEST * math.sqrt(exposure / largest), _SMALLEST)


def _places_around(dot: Place, width: float, height: float) -> Iterator[Place]:
    for distance in _NAME_DISTANCES:
        reach = dot.width / 2 + distance
        for angle in map(math.radians, _NAME_ANGLES):
            x = dot.x + math.cos(angle) * (reach + width / 2)
            y = dot.y + math.sin(angle) * (reach + height / 2)
            yield Place(x, y, width, height)


def _first_free(places: Sequence[Place], taken: Sequence[Place]) -> Place | None:
    return next((place for place in places if not any(map(place.overlaps, taken))), None)


def _is_inside(place: Place, width: float, height: float) -> bool:
    fits_across = place.width / 2 <= place.x <= width - place.width / 2
    return fits_across and place.height / 2 <= place.y <= height - place.height / 2
