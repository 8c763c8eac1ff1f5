"""The fitted coefficients and the aggregate results of our study.

`python run.py study` writes the files in this folder. Nothing in them is typed.
"""

from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

import msgspec

from data.default_point import DefaultPoint

FOLDER = Path(__file__).parent
COEFFICIENTS = FOLDER / "coefficients.json"


@dataclass(frozen=True)
class DefaultRates:
    """How often issuers defaulted, by score.

    Each year ahead has a logistic curve, for an issuer that survived the ones before: its intercept
    and slope in `years`, and its floor and ceiling in `limits`. `covariance` is of those, year by
    year. `year_errors` are, by horizon, the standard deviation between years of the log of a rate.

    A fit from a format 2 book has neither limits nor year errors. Its rates below `resolution` are
    too small for so few issuers to have shown.
    """

    years: tuple[tuple[float, float], ...]
    covariance: tuple[tuple[float, ...], ...]
    resolution: float
    issuers: int
    defaults: int
    first: date
    last: date
    default_points: tuple[DefaultPoint, ...]
    limits: tuple[tuple[float, float], ...] = ()
    year_errors: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        years, sides = len(self.years), {len(self.covariance), *map(len, self.covariance)}
        if (
            not years
            or sides != {(4 if self.limits else 2) * years}
            or {len(self.limits), len(self.year_errors)} - {0, years}
            or not all(0 < floor <= ceiling < 1 for floor, ceiling in self.limits)
        ):
            raise ValueError("the fitted default rates are incomplete")


@dataclass(frozen=True)
class SizedLine:
    """A line in score and size, and the 5% and 95% points of its errors on unseen issuers.

    `sizes` are the 1% and 99% points of the market caps behind it, in millions of USD.
    """

    coefficients: tuple[float, float, float]
    errors: tuple[float, float]
    sizes: tuple[float, float]


@dataclass(frozen=True)
class Evidence:
    """`rating` gives a band's position from the best, and `cds` the log of a spread in bp."""

    default_rates: DefaultRates
    rating: SizedLine
    cds: SizedLine


@cache
def shipped() -> dict[DefaultPoint, Evidence]:
    """Returns the fitted evidence that comes with the product, by default point.

    A score means less the more is counted as debt, so each default point has its own.
    """
    return msgspec.json.decode(COEFFICIENTS.read_bytes(), type=dict[DefaultPoint, Evidence])
