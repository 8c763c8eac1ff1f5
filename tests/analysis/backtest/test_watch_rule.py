"""The rule's record, on PD paths small enough to count by eye."""

from datetime import date

import pandas as pd
import pytest

from analysis.backtest.watch_rule import by_our_rates, monthly_scores, record
from analysis.watch.watchlist import watchlist
from data.books.editing import set_settings
from data.books.sample import sample_book
from data.portfolio.holdings import Thresholds

PATHS = {
    # Percent a month from January 2020, the default date, and the leverage.
    "Fails": ([0.1, 0.1, 2, 0.7, 6, 6], "2020-07-15", 1),
    "Surprises": ([0.1, 2, 0.1, 0.1, 0.1, 0.1], "2020-07-15", 2),
    "Flickers": ([2, 0.7, 2, 0.4, 2, 0.1], None, 3),
    "Returns late": ([2, 0.1, 0.1, 0.1, 0.1, 2], "2022-01-01", 4),
    "Safe": ([0.1] * 6, None, 9),
}


def record_to(end):
    rows = pd.concat(
        pd.DataFrame({"date": pd.date_range("2020-01", periods=6, freq="ME"), "pd": pds}).assign(
            issuer=name, default_date=pd.Timestamp(default), debt=leverage, market_cap=1
        )
        for name, (pds, default, leverage) in PATHS.items()
    )
    shuffled = rows.assign(pd=rows["pd"] / 100).sample(frac=1, random_state=0)
    return record(shuffled, end, Thresholds()).drop(columns="rule").to_dict("records")


def test_the_record_is_what_the_paths_show():
    rule, alert, plain, leverage = record_to(date(2022, 12, 31))
    assert rule == pytest.approx(
        {
            "forecasts": 30,
            "flagged": 11 / 30,
            "caught": 5 / 12,
            "default_rate": 5 / 11,
            "defaulters": 2,  # the third had no PD in its last year
            "warned": 1,
            "months_of_warning": 106 * 12 / 365.25,  # from 31 March
            "entries": 4,
            "reentries": 1 / 4,
        }
    )
    assert (alert["flagged"], alert["caught"]) == pytest.approx((2 / 30, 2 / 12))
    assert (plain["entries"], plain["reentries"]) == (6, 3 / 6)
    assert (leverage["flagged"], leverage["caught"]) == (11 / 30, 0)


def test_a_forecast_counts_only_once_its_year_is_over():
    rule = record_to(date(2021, 2, 28))[0]
    assert (rule["forecasts"], rule["flagged"]) == (10, 4 / 10)


def test_the_rule_is_tested_on_the_pds_that_the_watchlist_shows():
    day = (pd.Timestamp(sample_book().last_date) - pd.offsets.MonthEnd(2)).date()
    book = set_settings(as_of=day)(sample_book())
    tested = by_our_rates(monthly_scores(book, day)).set_index("issuer")["pd"]
    shown = watchlist(book).table.set_index("issuer")["empirical_pd"].dropna()
    assert len(shown) > 5
    assert tested.to_dict() == pytest.approx(shown.to_dict())
