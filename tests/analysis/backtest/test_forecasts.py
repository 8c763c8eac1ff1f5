from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from analysis.backtest.forecasts import before_default, make_forecasts
from analysis.backtest.timing import forecast_dates
from data.books.book import Book
from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import BalanceSheet
from data.notices import Kind
from data.settings import Settings
from engine import Merton, calibrate
from tests.builders import business_days, make_issuer

DAYS = business_days(1043, "2020-01-01")  # to 2023-12-29
LIVE = make_issuer("Live", rows=len(DAYS), dates=DAYS)
DATES = [date(2021, 6, 30), date(2021, 12, 31), date(2022, 6, 30)]


def until(issuer, last, **fields):
    kept = issuer.history.dates <= pd.Timestamp(last).to_datetime64()
    return replace(issuer, history=History(DAYS[kept], issuer.history.values[kept]), **fields)


def book_of(*issuers, **settings):
    return Book((LIVE, *issuers), Settings(("merton",), **settings))


def outcomes(issuer, horizon=1.0, **settings):
    table = make_forecasts(book_of(issuer, **settings), DATES, [horizon]).table
    return table[table["issuer"] == issuer.name]["defaulted"].tolist()


def test_dates_run_from_the_first_year_of_rows_to_the_last_outcome():
    assert forecast_dates(book_of(), 1, every_months=6) == [
        date(2020, 12, 31), date(2021, 6, 30), date(2021, 12, 31), date(2022, 6, 30)
    ]  # fmt: skip
    assert forecast_dates(book_of(), 1, date(2021, 2, 28), date(2021, 9, 1)) == [
        date(2021, 2, 28), date(2021, 5, 31), date(2021, 8, 31)
    ]  # fmt: skip
    with pytest.raises(InputError, match="outcomes end on 2023-12-29"):
        forecast_dates(book_of(), 3)


@pytest.mark.parametrize(
    ("default", "expected"),
    [
        (date(2022, 6, 30), [True, True]),  # on the first one's last day, and on the third's date
        (date(2022, 7, 1), [False, True, True]),
        (date(2021, 6, 30), []),
        (None, [False] * 3),
    ],
)
def test_a_default_counts_to_the_horizon_and_no_forecast_follows_it(default, expected):
    assert outcomes(replace(LIVE, name="X", default_date=default)) == expected


def test_another_exit_is_a_survivor_and_has_no_later_forecast():
    assert outcomes(until(LIVE, "2021-12-17", name="X")) == [False]


def test_a_week_of_holidays_costs_no_forecast_beside_an_issuer_that_trades():
    is_open = ~np.isin(DAYS, business_days(6, "2021-12-24"))
    abroad = make_issuer("X", values=LIVE.history.values[is_open], dates=DAYS[is_open])
    assert outcomes(abroad) == [False] * 3


def test_dates_follow_the_calendar_and_not_the_oldest_history():
    older = make_issuer("X", dates=business_days(300, "2019-11-01"))
    assert forecast_dates(book_of(older), 1)[:2] == [date(2020, 12, 31), date(2021, 3, 31)]


def test_a_horizon_past_the_outcomes_is_left_out_even_if_the_default_is_known():
    failed = replace(LIVE, name="X", default_date=date(2022, 9, 1))
    assert outcomes(failed, horizon=2.0) == [True]
    assert outcomes(failed, as_of=date(2023, 1, 1)) == [False, True]


def test_a_forecast_rests_on_the_rows_and_the_sheet_that_were_public():
    sheets = (
        BalanceSheet(date(2020, 12, 31), 1000, published=date(2021, 7, 1)),
        BalanceSheet(date(2021, 9, 30), 3000, published=date(2022, 1, 3)),
    )
    made = make_forecasts(book_of(replace(LIVE, name="X", debt=None, balance_sheets=sheets)), DATES)
    rows = made.table[made.table["issuer"] == "X"]
    assert rows["debt"].tolist() == [1000, 3000]
    assert made.left_out == {Kind.NO_PUBLIC_DEBT: 1}
    window = until(LIVE, DATES[1]).history.values[-252:]
    assert rows["pd"].iloc[0] == pytest.approx(
        calibrate(Merton, window, 1000).default_probability()
    )


def test_a_path_counts_back_from_the_default():
    failed = until(LIVE, "2022-06-14", name="X", default_date=date(2022, 6, 15))
    path = before_default(book_of(failed), 1.0).set_index("months")["pd"]
    assert path.index.tolist() == [18, 15, 12, 9, 6, 3, 1]  # before that, under a year of rows
    window = until(LIVE, "2022-03-15").history.values[-252:]
    assert path[3] == pytest.approx(calibrate(Merton, window, 1500).default_probability())


def warnings_of(issuer, **settings):
    dated = replace(
        LIVE, debt=None, balance_sheets=tuple(BalanceSheet(d, 900, published=d) for d in DATES)
    )
    book = Book((dated, issuer(dated)), Settings(("merton",), **settings))
    return {(each.kind, each.subject) for each in make_forecasts(book, DATES).warnings}


def test_doubts_about_the_data_are_said():
    values = LIVE.history.values.copy()
    values[150] *= 2  # in the first forecast's window alone
    assert warnings_of(lambda i: replace(i, name="X")) == set()
    assert warnings_of(lambda i: replace(i, name="X", history=History(DAYS, values))) == {
        (Kind.BAD_TICK, "X")
    }
    assert warnings_of(lambda i: replace(i, name="X", debt=900.0)) == {(Kind.LOOK_AHEAD, "")}
    assert warnings_of(lambda i: replace(i, name="X", default_date=date(1991, 1, 1))) == {
        (Kind.DEFAULT_DATE, "X")
    }
    assert warnings_of(lambda i: replace(i, name="X", default_date=date(2025, 1, 1))) == {
        (Kind.DEFAULT_DATE, "")
    }


def test_outcomes_cannot_end_in_the_future():
    with pytest.raises(InputError, match="default date of X, 2203-01-01, is in the future"):
        forecast_dates(book_of(replace(LIVE, name="X", default_date=date(2203, 1, 1))), 1)


def test_weekly_rows_have_forecasts_after_a_year():
    weekly = make_issuer(values=LIVE.history.values[::5], dates=DAYS[::5])
    book = Book((weekly,), Settings(("merton",)))
    dates = forecast_dates(book, 1)
    assert dates[0] == date(2020, 12, 31)
    assert len(make_forecasts(book, dates).table) == len(dates)
