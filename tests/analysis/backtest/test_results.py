"""The empirical PD in a backtest, and the tables that it is judged by, worked out by hand."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit

from analysis.backtest.accuracy import accuracy
from analysis.backtest.forecasts import SCORE, make_forecasts
from analysis.backtest.results import Results, with_empirical
from data.books.book import Book
from data.issuers.issuer import BalanceSheet
from data.reference.evidence import shipped
from data.settings import Settings
from tests.builders import business_days, make_issuer


def test_the_empirical_pd_follows_each_forecasts_horizon_and_default_point():
    points = {"A": "total", "B": "liabilities"}
    sheets = (BalanceSheet(date(2020, 6, 30), 2000, 3000, total_liabilities=8000),)
    fields = {"dates": business_days(1100, "2020-01-01"), "debt": None, "balance_sheets": sheets}
    issuers = (
        make_issuer(name, 0, 1100, default_point=to, **fields) for name, to in points.items()
    )
    book = Book(tuple(issuers), Settings(("negig",)))
    made = make_forecasts(book, [date(2020, 12, 31)], [1.0, 2.0, 3.0], with_score=True)
    found = with_empirical(made.table).set_index(["issuer", "model", "horizon"])["pd"]
    for name, point in points.items():
        score = logit(found[name, "negig", 1.0])
        rates = shipped()[point].default_rates
        survives = [
            1 - low - (high - low) * expit(a + b * score)
            for (a, b), (low, high) in zip(rates.years, rates.limits, strict=True)
        ]
        empirical = [found[name, "empirical", horizon] for horizon in (1.0, 2.0, 3.0)]
        assert empirical == pytest.approx(1 - np.cumprod(survives))


def one_year_forecasts(issuers, pds, default_dates, model):
    default_dates = pd.to_datetime(default_dates)
    return pd.DataFrame(
        {
            "issuer": issuers,
            "date": pd.Timestamp("2020-01-01") + pd.to_timedelta(range(len(pds)), "min"),
            "model": model,
            "horizon": 1.0,
            "pd": pds,
            "default_date": default_dates,
            "defaulted": default_dates < "2021-01-01",
            "default_point": "total",
            "debt": 1.0,
            "market_cap": 1.0,
            "size": 1.0,
        }
    )


def test_ties_at_the_floor_rank_by_the_score():
    scores = one_year_forecasts(
        list("ABC"), [1e-9, 1e-8, 1e-7], ["NaT", "NaT", "2020-07-01"], SCORE
    )
    table = with_empirical(scores)
    assert table["pd"].nunique() == 1
    assert accuracy(table)["accuracy_ratio"].tolist() == [1]


def test_no_defaulter_is_counted_among_the_survivors():
    # The last one defaults too, but after the horizon.
    defaults = ["NaT", "NaT", "NaT", "2020-07-01", "2020-08-01", "2022-01-01"]
    table = one_year_forecasts(
        list("ABCDEF"), [0.01, 0.02, 0.03, 0.5, 0.6, 0.7], defaults, "merton"
    )
    results = Results.of(table, pd.DataFrame({"model": ["merton"], "months": [3], "pd": [0.5]}))
    assert results.paths["survivors"].tolist() == [0.02]
    assert results.accuracy.loc[0, ["defaults", "defaulted_issuers"]].tolist() == [2, 2]
    assert results.buckets["defaults"].tolist() == [0, 0, 2]
    assert results.splits["defaults"].tolist() == [2, 2]
