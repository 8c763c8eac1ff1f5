import math
from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

from analysis.evidence.figures import figures_for
from analysis.evidence.rating_pressure import rating_pressure
from analysis.scoring.assessment import assess
from analysis.watch.pressing import most_pressing_first
from analysis.watch.pressure import pressures_of
from analysis.watch.rating_news import RatingNews
from analysis.watch.rating_reasons import downgrade_reason, pressure_reason
from analysis.watch.watchlist import watchlist
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures
from data.books.sample import sample_book
from data.issuers.issuer import DatedRating
from data.portfolio.holdings import Holdings, Position
from data.reference.evidence import shipped
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import business_days, make_issuer

DAYS = business_days(781, "2021-01-01")  # to 2023-12-29
END = date(2023, 12, 29)
WIGGLE = np.exp(0.01 * np.sin(np.arange(781) ** 2))


def issuer_of(caps, name="A", **fields):
    fields = {"rating": "BBB-", "currency": "USD", "unit": "millions", "debt": 2000.0} | fields
    return make_issuer(name, values=caps, dates=DAYS, **fields)


def falling(by):
    """Flat, then down by this much over half a year. The ends of the last year do not wiggle."""
    wiggle = WIGGLE.copy()
    wiggle[[-252, -1]] = 1
    return 3000 * wiggle * np.r_[np.ones(651), np.geomspace(1, 1 - by, 130)]


FALLEN = issuer_of(falling(0.38))


def row(issuer, **book):
    (found,) = watchlist(Book((issuer,), **book)).table.itertuples()
    return found


@pytest.mark.parametrize(
    ("band", "notch", "share_return", "expected"),
    [
        (3, 10, 0, 2),  # BB, at notch 12, against BBB-
        (3, 10, -0.5, 3.5),
        (1, 1, 0, 2),  # AAA counts as AA-
        (2, 9, -4, 4.5),
        (2, 9, 4, -3),
    ],
)
def test_the_rule_by_hand(band, notch, share_return, expected):
    assert rating_pressure(band, notch, share_return) == pytest.approx(expected)


def by_the_manual(issuer, day, notch):
    assessment = assess(issuer, Settings(as_of=day))
    score, caps = figures_for([assessment])[0].score, assessment.snapshot.market_caps
    a, b, c = shipped()["total"].rating.coefficients
    score = max(score, 1e-6)
    band = a + b * math.log(score / (1 - score)) - c * math.log(caps[-1])
    return 3 + 3 * band - notch + 3 * min(max(math.log(caps[0] / caps[-1]), -1), 1.5)


def test_a_fallen_share_puts_a_clear_issuer_under_pressure_and_says_why():
    found = row(FALLEN)
    assert found.rating_pressure == pytest.approx(by_the_manual(FALLEN, END, 10))
    assert (found.level, found.rating, found.under_pressure) == ("clear", "BBB-", 1)
    assert pressure_reason(found.pressure).startswith("Rated BBB-, but its shares look like BB")
    assert pressure_reason(found.pressure).endswith(". Down 38% in a year.")
    assert found.pressure.is_at_edge
    assert not row(replace(FALLEN, rating="BBB")).pressure.is_at_edge


def test_the_flag_agrees_with_a_walk_through_every_month_end():
    held_on = held_off = 0
    for seed, size in product(range(4), (9e3, 2e4, 4e4)):
        caps = size * np.exp(np.cumsum(0.016 * np.random.default_rng(seed).standard_normal(781)))
        cut = DatedRating(date(2023, 10, 5), "Baa1")
        issuer = issuer_of(caps, rating="", ratings=(DatedRating(date(2020, 1, 1), "A3"), cut))
        is_on = False
        days = [*pd.date_range(DAYS[251], END, freq="ME", inclusive="left").date, END]
        figures_for([assess(issuer, Settings(as_of=day)) for day in days])  # fitted in one batch
        for day in days:
            notches = by_the_manual(issuer, day, 8 if day >= cut.day else 7)
            is_on = notches >= (1.5 if is_on else 2.5)
        found = pressures_of(Book((issuer,)))["A"]
        assert (found.notches, found.is_flagged) == (pytest.approx(notches), is_on)
        held_on += is_on and notches < 2.5
        held_off += not is_on and notches >= 1.5
    assert held_on
    assert held_off


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"rating": ""}, "1 has no rating"),
        ({"rating": "NR"}, "1 has no rating"),
        ({"rating": "Grade 4"}, "not on an agency's scale"),
        ({"unit": ""}, "1 has no size"),
    ],
)
def test_with_no_figure_it_says_what_is_missing(fields, said):
    table = most_pressing_first(watchlist(Book((replace(FALLEN, **fields),))), None)
    assert table[["rating_pressure", "under_pressure"]].isna().all(axis=None)
    assert said in RatingNews(table).what_is_missing()


def test_the_holdings_rating_serves_only_where_the_issuer_has_none():
    holdings = Holdings((Position("A", 5.0, rating="A3"),))
    assert row(FALLEN, holdings=holdings).rating == "BBB-"
    found = row(replace(FALLEN, rating="WR"), holdings=holdings)
    assert found.rating_pressure == pytest.approx(by_the_manual(FALLEN, END, 7))
    assert "Rated A3 (from the holdings)" in pressure_reason(found.pressure)


def test_a_downgrade_since_the_earlier_date_is_news_and_a_later_one_is_unseen():
    ratings = (DatedRating(date(2020, 1, 1), "BBB-"), DatedRating(date(2023, 12, 5), "BB+"))
    issuer = replace(FALLEN, rating="", ratings=ratings)
    assert downgrade_reason(row(issuer).downgrade) == (
        "Downgraded from BBB- to BB+ on 2023-12-05, which is below investment grade."
    )
    earlier = row(issuer, settings=Settings(as_of=date(2023, 12, 4)))
    assert (earlier.rating, earlier.downgrade) == ("BBB-", None)


@pytest.mark.parametrize(("then", "is_news"), [("BBB", True), ("Baa3", False), ("", False)])
def test_one_figure_is_compared_with_what_the_last_meeting_was_told(then, is_news):
    day = date(2023, 11, 30)
    met = PastPack(day, day, "", {"A": ReportedFigures("clear", 0.001, rating=then)})
    assert (row(FALLEN, packs=(met,)).downgrade is not None) == is_news


def test_a_rating_of_default_is_a_default_from_its_date():
    ratings = (DatedRating(date(2020, 1, 1), "BBB-"), DatedRating(date(2023, 12, 5), "SD"))
    issuer = replace(FALLEN, rating="", ratings=ratings)
    found = row(issuer)
    assert (found.level, found.level_before, found.change) == ("alert", "clear", "defaulted")
    assert math.isnan(found.rating_pressure)
    assert found.flagged_since == date(2023, 12, 5)
    (later,) = watchlist(Book((issuer,)), date(2023, 12, 8)).table.itertuples()
    assert (later.level_before, later.change) == ("alert", "")


def test_a_shock_to_the_share_counts_as_a_fall():
    (found,) = watchlist(Book((FALLEN,)), None, Scenario(equity_shock=-0.5)).table.itertuples()
    assert pressure_reason(found.pressure).endswith("Down 69% in a year.")


def news_of(falls, exposures):
    issuers = [
        issuer_of(falling(by), f"I{n}", rating="A" if by else "BB") for n, by in enumerate(falls)
    ]
    table = watchlist(Book(tuple(issuers))).table.sort_values("issuer")
    return RatingNews(table.assign(exposure=exposures))


def test_the_order_is_by_exposure_and_pressure_but_in_a_crash_the_worst_lead():
    usual = news_of([0.5, 0.3, 0, 0, 0], [1, 100, 500, 500, 500])
    assert list(usual.shown["issuer"]) == ["I1", "I0"]
    assert usual.headline() == "Of 5 rated issuers, 2 are under rating pressure."
    crash = news_of([0.5, 0.3, 0.4, 0, 0], [1, 100, 500, 500, 500])
    assert list(crash.shown["issuer"]) == ["I0", "I2", "I1"]
    assert "as in a crash" in crash.headline()


def test_the_sample_has_one_clear_investment_grade_issuer_under_pressure():
    table = watchlist(sample_book()).table
    flagged = table[(table["under_pressure"] == 1) & (table["level"] == "clear")]
    assert [each.is_at_edge for each in flagged["pressure"]] == [True]
