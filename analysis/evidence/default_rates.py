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
    """Each year's curve. Those of an old fit have no limits, and so run from 0 to 100%."""
    if not rates.limits:
        return [Curve(*line) for line in rates.years]
    return [Curve(*line, *ends) for line, ends in zip(rates.years, rates.limits, strict=True)]


def empirical_pd(rates: DefaultRates, probability: ArrayLike) -> EmpiricalPd:
    """The empirical PDs for model PDs made under the recipe. NaN past the reach of `rates`."""
    score = np.atleast_1d(score_of(probability))
    by_year = [curve.at(score) for curve in curves_of(rates)]
    # The hazard is minus the log of the chance of surviving to each horizon.
    hazard = -np.log(np.column_stack([survival for survival, _ in by_year])).cumsum(axis=1)
    # The range is set on the log of the hazard, so that it stays inside 0 to 100%.
    error_of_the_fit = _hazard_error(rates, by_year) / hazard.clip(1e-300)
    error = np.hypot(error_of_the_fit, rates.year_errors or 0)
    factor = np.exp(np.minimum(ndtri((1 + LEVEL) / 2) * error, 50))
    return EmpiricalPd(_pds_of(hazard), _pds_of(hazard / factor), _pds_of(hazard * factor))


def _hazard_error(rates: DefaultRates, by_year: list[tuple[Array, Array]]) -> Array:
    """The standard error of the hazard by the delta method, from each year's `Curve.at`."""
    covariance = np.array(rates.covariance)
    parameters_a_year = len(covariance) // len(by_year)
    slopes = np.hstack(
        [each[:, :parameters_a_year] / survival[:, None] for survival, each in by_year]
    )
    errors = []
    for years in range(1, len(by_year) + 1):
        used = slice(parameters_a_year * years)
        # One product a row, since a product of the whole matrix rounds a row by its place in it.
        weighted = (slopes[:, None, used] @ covariance[used, used])[:, 0]
        variance = (weighted * slopes[:, used]).sum(axis=1)
        errors.append(np.sqrt(variance.clip(0)))
    return np.column_stack(errors)


def _pds_of(hazard: Array) -> Array:
    """The PDs with a column for each of `HORIZONS`, and NaN in those that `hazard` lacks."""
    scores, years = hazard.shape
    missing = np.full((scores, len(HORIZONS) - years), np.nan)
    return np.hstack((-np.expm1(-hazard), missing))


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
