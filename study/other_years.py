"""The one-year empirical PD around the recession of 2020, and for large borrowers."""

from datetime import date
from pathlib import Path

import pandas as pd

from analysis.backtest.forecasts import scores_on
from analysis.backtest.statistics import Outcomes, risk_of
from analysis.backtest.unseen import by_newest_fit, on_later_dates, on_other_issuers
from analysis.evidence.default_rates import empirical_pd, years_later
from analysis.evidence.estimate import Estimate
from data.reference.evidence import shipped
from data.reference.evidence.tables import (
    AFTER_THE_CRASH,
    ALL_BORROWERS,
    BEFORE_THE_CRASH,
    LARGE_BORROWERS,
    LARGE_DEBT,
    OTHER_FIRMS,
)

from . import defaults
from .books import on_total_debt, read_book

# The prices are two downloads, so on other dates the firms that failed in between are missing.
_DATES = {
    "July 2018": date(2018, 7, 18),
    BEFORE_THE_CRASH: date(2019, 12, 31),
    AFTER_THE_CRASH: date(2020, 3, 31),
}


def records(data: Path) -> pd.DataFrame:
    """A row for each sample, for all borrowers and then for the large ones."""
    samples = _around_2020(data) | _in_the_years_of_the_fit(data)
    rows = []
    for borrowers, least_debt in ((ALL_BORROWERS, 0), (LARGE_BORROWERS, LARGE_DEBT)):
        for title, forecasts in samples.items():
            found = measures(forecasts[forecasts["debt"] > least_debt])
            if title == OTHER_FIRMS:
                # Folds of firms share their dates, and so cannot test the level.
                del found["expected_defaults"], found["expected_defaults_high"]
            rows.append({"borrowers": borrowers, "sample": title, **found})
    return pd.DataFrame(rows)


def _around_2020(data: Path) -> dict[str, pd.DataFrame]:
    """Forecasts by the shipped curve, which was fitted on later years only."""
    book = on_total_debt(read_book(data, "us_2020"))
    scores = scores_on(list(_DATES.values()), book.settings, book.issuers)
    pds = empirical_pd(shipped()["total"].default_rates, scores["pd"])
    forecasts = scores.assign(
        pd=pds.value[:, 0],
        high=pds.high[:, 0],
        risk=scores["pd"],
        defaulted=scores["default_date"] <= years_later(scores["date"], 1),
    )
    return {
        title: forecasts[forecasts["date"] == pd.Timestamp(day)] for title, day in _DATES.items()
    }


def _in_the_years_of_the_fit(data: Path) -> dict[str, pd.DataFrame]:
    """Forecasts by curves that had not seen the firm, and by those that had not seen the date."""
    book = on_total_debt(read_book(data, "us_defaults"))
    scores = scores_on(defaults.dates_of(book, 1.0), book.settings, book.issuers)
    end, first_years_error = defaults.OUTCOMES_END, defaults.year_errors(data)[:1]
    later = by_newest_fit(on_later_dates(scores, end, first_years_error))
    return {
        OTHER_FIRMS: on_other_issuers(scores, end, first_years_error),
        "2023-25, fitted on earlier dates": later.assign(risk=later["score"]),
    }


def measures(forecasts: pd.DataFrame) -> dict[str, float]:
    """One row of the shipped table, by column."""
    outcomes = Outcomes.of(forecasts)
    leverage = forecasts["debt"] / forecasts["market_cap"]
    return {
        "firms": forecasts["issuer"].nunique(),
        "forecasts": len(forecasts),
        "defaults": forecasts["defaulted"].sum(),
        "defaulted_issuers": forecasts["issuer"][forecasts["defaulted"]].nunique(),
        "expected_defaults": forecasts["pd"].sum(),
        "expected_defaults_high": forecasts["high"].sum(),
        **Estimate.of(outcomes.accuracy_ratio(risk_of(forecasts))).columns("accuracy_ratio"),
        "leverage_accuracy_ratio": outcomes.accuracy_ratio(leverage.to_numpy())[0],
    }
