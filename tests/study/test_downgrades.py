"""The study of rating pressure: that it measures the watchlist's rule, and counts as it says."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from analysis.backtest import study_findings
from analysis.evidence import wording
from analysis.watch.watchlist import watchlist
from data.books.book import Book
from data.books.editing import set_settings
from data.reference.evidence.tables import (
    AFTER_THE_CRASH,
    ALL_BORROWERS,
    ALL_SETS,
    BEFORE_THE_CRASH,
    BELOW_INVESTMENT_GRADE,
    INVESTMENT_GRADE,
    LARGE_BORROWERS,
    downgrade_results,
    other_years_results,
)
from data.settings import Settings
from study.books import on_total_debt, read_book
from study.downgrades import measures, sample_of
from study.rated_months import downgrades_in, month_ends, rated_months, read_actions, with_ratings
from tests.builders import business_days, make_issuer

DAYS = business_days(781, "2021-01-01")
# It falls by half, and then recovers, so that its pressure passes both limits in both directions.
CAPS = 3000 * np.interp(np.arange(781), [0, 300, 400, 780], [1, 1, 0.5, 1.6])
CAPS *= np.exp(0.01 * np.sin(np.arange(781) ** 2))


def actions_from(tmp_path, text):
    (tmp_path / "actions.csv").write_text(text)
    return read_actions(tmp_path / "actions.csv")


def rated_book(tmp_path, rows=slice(None)):
    actions = actions_from(
        tmp_path, "issuer,date,rating,previous,action\nA,2023-02-10,BB+,BBB-,downgrade\n"
    )
    money = {"currency": "USD", "unit": "millions", "debt": 2000.0}
    issuer = make_issuer("A", values=CAPS[rows], dates=DAYS[rows], **money)
    return with_ratings(Book((issuer,)), actions)


def assert_equal_to_the_watchlist(book, months):
    for day, ours in months.groupby("date"):
        table = watchlist(set_settings(as_of=day.date())(book)).table.set_index("issuer")
        theirs = table.loc[ours["issuer"]]
        assert ours["pressure"].tolist() == pytest.approx(theirs["rating_pressure"].tolist())
        assert ours["flagged"].tolist() == theirs["under_pressure"].astype(bool).tolist()


def test_the_studys_flag_is_the_watchlists(tmp_path):
    book = rated_book(tmp_path)
    months = rated_months(book, month_ends(date(2022, 1, 1), date(2024, 11, 30)))
    between_limits = months[months["pressure"].between(1.5, 2.5)]
    assert set(between_limits["flagged"]) == {True, False}
    assert months["notch"].tolist() == [10] * 13 + [11] * 10
    assert_equal_to_the_watchlist(book, months)


def test_it_is_the_watchlists_on_real_firms_too(shared):
    actions = read_actions(shared / "data/eu_ratings/ratings.csv")
    book = with_ratings(on_total_debt(read_book(shared / "data", "eu_ratings")), actions)
    book = replace(book, issuers=book.issuers[:20])
    months = rated_months(book, [date(2010, 6, 30), date(2016, 12, 31)])
    assert set(months["flagged"]) == {True, False}
    assert_equal_to_the_watchlist(book, months)


def test_no_window_spans_a_gap_and_a_month_needs_a_quote(tmp_path):
    book = rated_book(tmp_path, np.r_[0:300, 330:700])  # none in March 2022, or after 2023-09-07
    months = rated_months(book, month_ends(date(2022, 1, 1), date(2024, 11, 30)))
    expected = ["2022-01", "2022-02", "2023-03", "2023-04", "2023-05", "2023-06", "2023-07"]
    assert months["date"].dt.strftime("%Y-%m").tolist() == [*expected, "2023-08"]


def test_only_dates_with_a_full_year_of_outcomes_count():
    assert month_ends(date(2022, 9, 15), date(2023, 11, 29)) == [
        date(2022, 9, 30),
        date(2022, 10, 31),
    ]


def test_the_counts_by_hand(tmp_path):
    actions = actions_from(
        tmp_path,
        "issuer,date,rating,action,doubtful\n"
        "A,2019-01-01,Baa3,first,False\n"
        "A,2021-01-31,Ba1,downgrade,False\n"  # a year to the day after January
        "A,2021-02-15,Ba2,downgrade,False\n"  # starts below investment grade
        "B,2019-01-01,A1,first,False\n"
        "B,2020-02-29,A2,downgrade,False\n"  # already known at the end of February
        "C,2019-01-01,A1,first,False\n"
        "C,2020-06-01,A2,downgrade,True\n"
        "C,2021-03-01,A3,downgrade,False\n",  # over a year after February
    )
    january, february = pd.Timestamp("2020-01-31"), pd.Timestamp("2020-02-29")
    months = pd.DataFrame(
        [
            ("A", january, 10, 3.0, True, 0.1),
            ("A", february, 10, 1.0, False, 0.2),
            ("B", january, 5, 2.0, False, -0.5),
            ("B", february, 6, 0.0, False, 0.3),
            ("C", january, 5, 2.6, True, -0.4),
            ("C", february, 5, -1.0, False, 0.4),
            ("D", january, 11, 9.0, True, -0.9),
        ],
        columns=["issuer", "date", "notch", "pressure", "flagged", "share_return"],
    )
    sample = sample_of(months, downgrades_in(actions), INVESTMENT_GRADE)
    assert sample.months["downgraded"].tolist() == [True, True, True, False, False, False]
    assert sample.downgrades["flagged_by_fall"].tolist() == [False, True]
    expected = {
        "firms": 3,
        "downgrades": 2,
        "accuracy_ratio": 2 * 7 / 9 - 1,
        "fall_accuracy_ratio": 2 * 7 / 9 - 1,
        "flagged": 2 / 6,
        "caught": 1,
        "caught_by_fall": 1,
        "fallen_angels": 1,
        "fallen_angels_caught": 1,
        "rate_if_flagged": 1 / 2,
        "rate_if_not": 2 / 4,
    }
    found = measures(sample)
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_the_shipped_figures_bear_out_what_the_pages_say_of_rating_pressure():
    found = downgrade_results(INVESTMENT_GRADE)
    pooled, below = found.loc[ALL_SETS], downgrade_results(BELOW_INVESTMENT_GRADE).loc[ALL_SETS]
    assert (found["accuracy_ratio"] >= 0.4).all()
    assert (found["accuracy_ratio"] > found["fall_accuracy_ratio"]).all()
    assert pooled["caught"] >= 0.6 * pooled["downgrades"]
    assert pooled["flagged"] <= 0.25
    assert pooled["caught"] < pooled["caught_by_fall"]
    assert below["accuracy_ratio"] < below["fall_accuracy_ratio"] + 0.02
    said = study_findings.against_targets()
    assert "2006-20” flagged" in said
    assert "2012-17” caught only" in said


@pytest.mark.parametrize("borrowers", [ALL_BORROWERS, LARGE_BORROWERS])
def test_the_shipped_figures_bear_out_what_the_pages_say_of_2020(borrowers):
    found = other_years_results(borrowers)
    times = found["expected_defaults"] / found["defaults"]
    least, most = wording.level_errors()
    assert least <= times[BEFORE_THE_CRASH] < 0.6
    assert 1.5 < times[AFTER_THE_CRASH] <= most
    before = found.loc[BEFORE_THE_CRASH]
    is_above_the_range = before["defaults"] > before["expected_defaults_high"]
    assert is_above_the_range == (borrowers == LARGE_BORROWERS)
    assert (found["accuracy_ratio"] > 0.85).all()
    assert f"{least:.1f} to {most:.1f} times" in wording.caveat(Settings())
