"""The fitted coefficients and the aggregate results of our study.

`python run.py study` writes the files in this folder. Nothing in them is typed.
"""

from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

import msgspec

from data.issuers.issuer import DefaultPoint

FOLDER = Path(__file__).parent
COEFFICIENTS = FOLDER / "coefficients.json"


@dataclass(frozen=True)
class DefaultRates:
    """How often issuers defaulted, by score.

    `years` has an intercept and a slope for each year ahead: the log odds of default in that year,
    for an issuer that survived the ones before. `covariance` is of those numbers, in that order.
    Rates below `resolution` are too small for so few issuers to have shown.
    """

    years: tuple[tuple[float, float], ...]
    covariance: tuple[tuple[float, ...], ...]
    resolution: float
    issuers: int
    defaults: int
    first: date
    last: date
    default_points: tuple[DefaultPoint, ...]

    def __post_init__(self) -> None:
        if not self.years or {len(self.covariance), *map(len, self.covariance)} != {
            2 * len(self.years)
        }:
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
    """A score means less the more is counted as debt, so each default point has its own."""
    return msgspec.json.decode(COEFFICIENTS.read_bytes(), type=dict[DefaultPoint, Evidence])
