"""Empirical PDs for outcomes that their curves were not fitted on.

Folds of issuers test the ranking. They cannot test the level: they share their dates, so any
curve expects about as many defaults as there were. Only later dates can.
"""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from analysis.evidence.default_rates import (
    FEWEST_DEFAULTS,
    HORIZONS,
    empirical_pd,
    fit_default_rates,
    years_later,
)
from analysis.evidence.regression import folds_by_issuer
from analysis.wording.formats import EMPIRICAL
from data.errors import InputError
from data.reference.evidence import DefaultRates

from .statistics import places

_PD_BANDS = (0.01, 0.1)


def on_other_issuers(scores: pd.DataFrame, end: date, year_errors: Sequence[float]) -> pd.DataFrame:
    """Each forecast's empirical PD at each horizon, by curves fitted without its issuer."""
    folds, parts = folds_by_issuer(scores["issuer"]), []
    for fold in np.unique(folds):
        rates = fit_default_rates(scores[folds != fold], end, year_errors, FEWEST_DEFAULTS // 2)
        floors = dict(zip(HORIZONS, empirical_pd(rates, 0).value[0], strict=True))
        for rows in _forecasts(rates, scores[folds == fold], end):
            parts.append(rows.assign(floor=rows["horizon"].map(floors)))
    found = pd.concat(parts, ignore_index=True)
    # Each fold has its own floor, which would otherwise rank the safest issuers by their fold.
    return found.assign(risk=places(found["pd"] - found["floor"], found["score"]))


def on_later_dates(scores: pd.DataFrame, end: date, year_errors: Sequence[float]) -> pd.DataFrame:
    """Twice a year, a fit on the outcomes known by then forecasts that date and all later ones.

    `fitted_on` is the fit's date, and `past_rate` the one rate for all that was known on it.
    """
    days, parts = scores["date"], []
    is_second_half = days.dt.month > 6
    last_of_each_half_year = days.groupby([days.dt.year, is_second_half]).max()
    for day in last_of_each_half_year:
        try:
            rates = fit_default_rates(scores[days < day], day.date(), year_errors)
        except InputError:
            continue  # too few defaults were known by then
        known = pd.concat(_forecasts(rates, scores[days < day], day.date()))
        past = known.groupby("horizon")["defaulted"].mean()
        for rows in _forecasts(rates, scores[days >= day], end):
            parts.append(rows.assign(fitted_on=day, past_rate=rows["horizon"].map(past)))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def level_by_date(later: pd.DataFrame) -> pd.DataFrame:
    """Totals for each fit, later date and band of PD: under 1%, to 10%, and over."""
    banded = later.assign(band=np.searchsorted(_PD_BANDS, later["pd"], side="right"))
    totals = banded.groupby(["horizon", "fitted_on", "date", "band"]).agg(
        forecasts=("pd", "size"),
        defaults=("defaulted", "sum"),
        expected=("pd", "sum"),
        low=("low", "sum"),
        high=("high", "sum"),
        by_past_rate=("past_rate", "sum"),
    )
    return totals.reset_index().astype({"fitted_on": str, "date": str})


def by_newest_fit(later: pd.DataFrame) -> pd.DataFrame:
    """Each forecast once, as someone who refitted twice a year would have made it."""
    newest = later.groupby(["horizon", "date"])["fitted_on"].transform("max")
    return later[later["fitted_on"] == newest]


def _forecasts(rates: DefaultRates, scores: pd.DataFrame, end: date) -> Iterator[pd.DataFrame]:
    """For each horizon, the empirical PDs of the scores whose outcomes are known by `end`."""
    value, low, high = empirical_pd(rates, scores["pd"])
    for year, horizon in enumerate(HORIZONS[: len(rates.years)]):
        until = years_later(scores["date"], horizon)
        rows = scores.assign(
            model=EMPIRICAL,
            horizon=horizon,
            score=scores["pd"],
            pd=value[:, year],
            low=low[:, year],
            high=high[:, year],
            defaulted=scores["default_date"] <= until,
        )
        yield rows[until <= pd.Timestamp(end)]
