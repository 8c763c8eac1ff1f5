"""On a given as-of date, an issuer's own figures do not depend on who else is in the book."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from analysis.backtest.forecasts import before_default, make_forecasts
from analysis.backtest.timing import forecast_dates
from analysis.pd_history import history_dates, pd_history
from analysis.ranking import rank
from analysis.scoring.scores import score
from data.books.book import Book
from data.issuers.history import History
from data.issuers.issuer import BalanceSheet, Issuer
from data.issuers.snapshot import take_snapshot
from data.settings import Settings
from tests.builders import business_days, make_curve, make_issuer

MONTH_ENDS = pd.date_range("2019-01-01", "2023-12-31", freq="ME").date
CURVE = make_curve({day: n / 1000 for n, day in enumerate(MONTH_ENDS)}, "USD")
SETTINGS = Settings(("merton",), as_of=date(2022, 12, 31), rate_curves=(CURVE,))


def drawn(random, name):
    """With its own start, end, spacing and currency, and its own holidays at the ends of months."""
    days = business_days(1040, "2019-01-01")[random.integers(300) : random.choice([900, 1040])]
    to_next_month = ((days.astype("datetime64[M]") + 1) - days).astype(int)
    days = days[to_next_month > random.choice([0, 6])][:: random.choice([1, 1, 5])]
    sheets = tuple(BalanceSheet(day, random.uniform(500, 3000)) for day in MONTH_ENDS[::3])
    fields = {"currency": random.choice(["USD", "CNY", ""]).item(), "unit": "millions"}
    fields["default_date"] = days[-1].item() if random.random() < 0.6 else None
    return make_issuer(
        name, random.integers(99), len(days), dates=days, debt=None, balance_sheets=sheets, **fields
    )


def figures(book):
    issuers, settings = book.issuers, book.settings
    ranking = rank(issuers, settings, 1.0, "merton", book.scale)
    history = pd_history(issuers, settings, 1.0, history_dates(issuers, settings, 3))
    return {
        "score": score(issuers, settings, [1.0, 5.0]),
        "ranking": ranking.drop(columns=["rank", "figures"]),
        "history": history.dropna(subset="pd"),
        "forecasts": make_forecasts(book, forecast_dates(book, 1), with_score=True, jobs=1).table,
        "before default": before_default(book, 1.0),
    }


@pytest.mark.parametrize("seed", range(3))
def test_each_issuer_has_the_figures_that_it_has_alone(seed):
    random = np.random.default_rng(seed)
    book = Book(tuple(drawn(random, name) for name in "ABC"), SETTINGS)
    together = figures(book)
    for issuer in book.issuers:
        for name, alone in figures(replace(book, issuers=(issuer,))).items():
            own = together[name][together[name]["issuer"] == issuer.name]
            assert own.to_csv(index=False) == alone.to_csv(index=False), name


def test_a_fresher_issuer_does_not_bring_a_later_balance_sheet():
    own = make_issuer("Own")
    end = own.history.last_date
    sheets = (
        BalanceSheet(end - timedelta(200), 1000),
        BalanceSheet(end - timedelta(60), 9000, published=end + timedelta(2)),
    )
    own = replace(own, debt=None, balance_sheets=sheets)
    fresher = Issuer("Fresher", History(own.history.dates + 4, own.history.values))
    book = Book((own, fresher))
    assert take_snapshot(own, book.dated_settings).debt.amount == 1000
    chosen = replace(book, settings=Settings(as_of=end + timedelta(4)))
    assert take_snapshot(own, chosen.dated_settings).debt.amount == 9000
