"""The empirical PD: fitted to outcomes, and read off for a score.

Each year ahead has its own curve, fitted on the issuers that survived the years before.
The PD to a horizon adds those years up, so it always rises with the horizon.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from analysis.wording import formats
from data.errors import InputError
from data.reference.evidence import DefaultRates

from .curve import Curve, fit_curve
from .estimate import LEVEL, Array
from .regression import score_of

HORIZONS = (1.0, 2.0, 3.0)
FEWEST_DEFAULTS = 20  # issuers: ten each for the place and the slope of a curve


class EmpiricalPd(NamedTuple):
    """PDs and their ranges, with a row for each score and a column for each of `HORIZONS`."""

    value: Array
    low: Array
    high: Array


def years_later(days: pd.Series, years: float) -> pd.Series:
    """The dates so many years on. Whole months follow the calendar, so a year keeps the date."""
    months = round(12 * years)
    if abs(12 * years - months) < 1e-6:
        return days + pd.DateOffset(months=months)
    return days + pd.Timedelta(days=round(365.25 * years))


def curves_of(rates: DefaultRates) -> list[Curve]:
    limits = rates.limits or [(0.0, 1.0)] * len(rates.years)
    return [Curve(*line, *ends) for line, ends in zip(rates.years, limits, strict=True)]


def empirical_pd(rates: DefaultRates, probability: ArrayLike) -> EmpiricalPd:
    """The empirical PDs for model PDs made under the recipe. NaN past the reach of `rates`."""
    score, years = np.atleast_1d(score_of(probability)), len(rates.years)
    covariance = np.array(rates.covariance)
    width = len(covariance) // years
    found = [curve.at(score) for curve in curves_of(rates)]
    hazard = -np.log(np.column_stack([survival for survival, _ in found])).cumsum(axis=1)
    # The delta method, on the log of the hazard so that the range stays inside 0 to 100%.
    slopes = np.hstack([each[:, :width] / survival[:, None] for survival, each in found])
    error = np.empty_like(hazard)
    for year in range(years):
        used = slice(width * (year + 1))
        # One product a row, since a product of the whole matrix rounds a row by its place in it.
        weighted = (slopes[:, None, used] @ covariance[used, used])[:, 0]
        variance = (weighted * slopes[:, used]).sum(axis=1)
        error[:, year] = np.sqrt(variance.clip(0)) / hazard[:, year].clip(1e-300)
    error = np.hypot(error, rates.year_errors or 0)
    spread = np.exp(np.minimum(ndtri((1 + LEVEL) / 2) * error, 50))
    missing = np.full((len(score), len(HORIZONS) - years), np.nan)
    limits = (hazard, hazard / spread, hazard * spread)
    return EmpiricalPd(*(np.hstack((-np.expm1(-each), missing)) for each in limits))


def fit_default_rates(
    scores: pd.DataFrame, end: date, year_errors: Sequence[float], fewest: int = FEWEST_DEFAULTS
) -> DefaultRates:
    """Fits a curve for each year ahead to a table of past scores.

    `scores` has `issuer`, `date`, `default_date`, `default_point` and the recipe's `pd`.
    It uses only the outcomes known on `end`, reaches as far ahead as `year_errors` do, and stops at
    the first year ahead that has too few defaults.
    """
    codes, names = pd.factorize(scores["issuer"])
    score, at_risk = score_of(scores["pd"]), np.ones(len(scores), dtype=bool)
    curves: list[Curve] = []
    influence = []  # for each curve, how far each issuer moves its parameters
    counted = []  # for each year ahead, the issuers that defaulted in it
    for horizon in HORIZONS[: len(year_errors)]:
        until = years_later(scores["date"], horizon)
        defaulted = (scores["default_date"] <= until).to_numpy()
        at_risk &= (until <= pd.Timestamp(end)).to_numpy()
        counted.append(scores["issuer"][at_risk & defaulted].nunique())
        failed, survived = score[at_risk & defaulted], score[at_risk & ~defaulted]
        if counted[-1] < fewest or not survived.size:
            break
        if not curves and failed.mean() <= survived.mean():
            break
        curve, by_row = _curve_with_surprises(scores[at_risk], defaulted[at_risk])
        # Summed by issuer, since one issuer's forecasts are far from independent.
        by_issuer = np.zeros((len(names) + 2, len(curve)))
        np.add.at(by_issuer, np.r_[codes[at_risk], -2, -1], by_row)
        curves.append(curve)
        influence.append(by_issuer)
        at_risk &= ~defaulted
    if not curves:
        raise _no_fit(counted[0], fewest)

    joined = np.hstack(influence)
    return DefaultRates(
        years=tuple((each.intercept, each.slope) for each in curves),
        covariance=tuple(map(tuple, (joined.T @ joined).tolist())),
        resolution=0.0,
        issuers=len(names),
        defaults=counted[0],
        first=scores["date"].min().date(),
        last=scores["date"].max().date(),
        default_points=tuple(sorted(set(scores["default_point"]))),
        limits=tuple((each.floor, each.ceiling) for each in curves),
        year_errors=tuple(year_errors[: len(curves)]),
    )


def _curve_with_surprises(scores: pd.DataFrame, defaulted: np.ndarray) -> tuple[Curve, Array]:
    """The result of `fit_curve` on these rows and two more, which come last.

    Half an issuer-year is added that defaults at the best score, and half a one that survives at
    the worst. A sample with no surprise at either end would otherwise give 0 and 100%.
    """
    issuer_years = scores.groupby(["issuer", scores["date"].dt.year]).ngroups
    half_a_year = len(scores) / issuer_years / 2
    return fit_curve(
        np.r_[score_of(scores["pd"]), score_of([0, 1])],
        np.r_[defaulted, True, False],
        np.r_[np.ones(len(scores)), half_a_year, half_a_year],
    )


def _no_fit(defaults: int, fewest: int) -> InputError:
    if defaults < fewest:
        return InputError(
            f"A fit needs {fewest} issuers that defaulted within a year of a forecast, and the "
            f"book has {formats.count(defaults, 'such issuer')}.",
            "Bring more years or issuers.",
        )
    return InputError(
        "The book's defaults settle no curve: they do not rise with the score, or no issuer "
        "survived.",
        "Check the default dates, or bring more issuers.",
    )
