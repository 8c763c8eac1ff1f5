"""The empirical PD: fitted to outcomes, and read off for a score.

Each year ahead has its own logistic line, fitted on the issuers that survived the years before.
The PD to a horizon adds those years up, so it always rises with the horizon.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import expit, ndtri

from analysis.backtest.statistics import LEVEL
from analysis.backtest.timing import years_later
from analysis.wording import formats
from data.errors import InputError
from data.reference.evidence import DefaultRates

from .regression import FOLDS, Array, NoLine, fit_line, folds_by_issuer, terms

HORIZONS = (1.0, 2.0, 3.0)
# About ten events for each coefficient is the usual floor for a logistic regression.
FEWEST_DEFAULTS = 20


class EmpiricalPd(NamedTuple):
    """A row an issuer, and a column a horizon."""

    value: Array
    low: Array
    high: Array


def empirical_pd(rates: DefaultRates, probability: ArrayLike) -> EmpiricalPd:
    """`probability` is the recipe's PD. Horizons that `rates` do not reach are NaN."""
    x, years = terms(probability), len(rates.years)
    odds = x @ np.array(rates.years).T
    hazard = -np.log(expit(-odds)).cumsum(axis=1)
    # The delta method, on the log of the hazard so that the interval stays inside 0 to 100%.
    slopes = (expit(odds)[:, :, None] * x[:, None, :]).reshape(len(x), 2 * years)
    covariance, error = np.array(rates.covariance), np.empty_like(hazard)
    for year in range(years):
        used = slice(2 * year + 2)
        variance = ((slopes[:, used] @ covariance[used, used]) * slopes[:, used]).sum(axis=1)
        error[:, year] = np.sqrt(variance.clip(0)) / hazard[:, year]
    spread = np.exp(np.minimum(ndtri((1 + LEVEL) / 2) * error, 50))
    missing = np.full((len(x), len(HORIZONS) - years), np.nan)
    limits = (hazard, hazard / spread, hazard * spread)
    return EmpiricalPd(*(np.hstack((-np.expm1(-each), missing)) for each in limits))


def fit_default_rates(
    scores: pd.DataFrame, end: date, fewest: int = FEWEST_DEFAULTS
) -> DefaultRates:
    """`scores` has `issuer`, `date`, `default_date`, `default_point` and the recipe's `pd`.

    It stops at the first year ahead that has too few defaults.
    """
    codes, names = pd.factorize(scores["issuer"])
    x, lines, influence = terms(scores["pd"]), [], []
    at_risk, counted = np.ones(len(scores), dtype=bool), []
    for horizon in HORIZONS:
        until = years_later(scores["date"], horizon)
        defaulted = (scores["default_date"] <= until).to_numpy()
        at_risk &= (until <= pd.Timestamp(end)).to_numpy()
        counted.append(scores["issuer"][at_risk & defaulted].nunique())
        if counted[-1] < fewest:
            break
        try:
            line = fit_line(x[at_risk], defaulted[at_risk], logistic=True)
        except NoLine:
            break
        by_issuer = np.zeros((len(names), 2))
        np.add.at(by_issuer, codes[at_risk], line.influence)
        lines.append((float(line.coefficients[0]), float(line.coefficients[1])))
        influence.append(by_issuer)
        at_risk &= ~defaulted
    if not lines or lines[0][1] == 0:
        raise _no_fit(counted[0], fewest)

    # Summed by issuer first, since one issuer's forecasts are far from independent.
    joined = np.hstack(influence)
    issuer_years = len(
        scores.assign(year=scores["date"].dt.year).drop_duplicates(["issuer", "year"])
    )
    return DefaultRates(
        years=tuple(lines),
        covariance=tuple(map(tuple, (joined.T @ joined).tolist())),
        resolution=_rounded_up(10 / issuer_years),  # it takes about ten defaults to measure a rate
        issuers=len(names),
        defaults=counted[0],
        first=scores["date"].min().date(),
        last=scores["date"].max().date(),
        default_points=tuple(sorted(set(scores["default_point"]))),
    )


def cross_validated(scores: pd.DataFrame, end: date) -> Array:
    """Each row's empirical PDs, from rates that were fitted without its issuer."""
    years = len(fit_default_rates(scores, end).years)
    folds, found = folds_by_issuer(scores["issuer"]), np.full((len(scores), len(HORIZONS)), np.nan)
    for fold in range(FOLDS):
        rates = fit_default_rates(scores[folds != fold], end, fewest=FEWEST_DEFAULTS // 2)
        found[folds == fold, :years] = empirical_pd(rates, scores["pd"][folds == fold]).value[
            :, :years
        ]
    return found


def _no_fit(defaults: int, fewest: int) -> InputError:
    if defaults < fewest:
        return InputError(
            f"A fit needs {fewest} issuers that defaulted within a year of a forecast, and the "
            f"book has {formats.count(defaults, 'such issuer')}.",
            "Bring more years or issuers.",
        )
    return InputError(
        "The book's defaults settle no line: they do not rise with the score, or the score "
        "separates them perfectly.",
        "Check the default dates, or bring more issuers.",
    )


def _rounded_up(rate: float) -> float:
    power = 10.0 ** np.floor(np.log10(rate))
    return float(f"{next(step * power for step in (1, 2, 5, 10) if step * power >= rate):.1g}")
