from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from analysis.evidence.figures import figures_for, figures_of
from analysis.scoring.assessment import assess
from analysis.watch.rule import levels
from analysis.watch.watchlist import watchlist
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures
from data.issuers.issuer import BalanceSheet, Issuer
from data.notices import Kind, Notice
from data.portfolio.holdings import Holdings, Position, Thresholds
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk

DAYS = business_days(781, "2021-01-01")  # to 2023-12-29
END = date(2023, 12, 29)


def test_a_level_is_left_only_under_half_its_threshold():
    pds = [0.007, 0.01, 0.006, np.nan, 0.05, 0.026, 0.024, 0.005, 0.0049, 0.009]
    assert " ".join(levels(pds, Thresholds())) == (
        "clear watch watch watch alert alert watch watch clear clear"
    )


def wandering(seed):
    """An issuer whose risk comes and goes."""
    random = np.random.default_rng(seed)
    volatility = 0.045 * np.exp(0.5 * np.sin(np.arange(781) / 90 + 6 * random.random()))
    caps = 1000 * np.exp(np.cumsum(volatility * random.standard_normal(781)))
    return make_issuer(f"W{seed}", values=caps, dates=DAYS, debt=float(np.median(caps)))


def by_walking_forward(issuer, day, thresholds):
    """Every month end from the first full window, with no shortcut."""
    ends = [*pd.date_range(DAYS[251], day, freq="ME", inclusive="left").date, day]
    found = figures_for([assess(issuer, Settings(as_of=end)) for end in ends])
    level, entered = 0, None
    for end, figures in zip(ends, found, strict=True):
        probability = figures.pd_at(1.0).value
        reached = sum(probability >= each for each in vars(thresholds).values())
        kept = sum(probability >= each / 2 for each in vars(thresholds).values())
        level = max(reached, min(level, kept))
        entered = (entered or end) if level else None
    return ("clear", "watch", "alert")[level], entered, probability


def in_doubt_if_clear(level, issuer, day):
    return "unknown" if level == "clear" and assess(issuer, Settings(as_of=day)).warnings else level


def test_going_back_only_as_far_as_needed_changes_nothing():
    thresholds, since = Thresholds(0.01, 0.04), date(2023, 3, 31)
    book = Book(tuple(map(wandering, range(14))), thresholds=thresholds)
    table = watchlist(book, since).table.set_index("issuer")
    held_by_the_past = 0
    for issuer in book.issuers:
        level, entered, probability = by_walking_forward(issuer, END, thresholds)
        row = table.loc[issuer.name]
        assert row["level"] == in_doubt_if_clear(level, issuer, END)
        assert (row["flagged_since"], row["empirical_pd"]) == (entered, pytest.approx(probability))
        before, _, _ = by_walking_forward(issuer, since, thresholds)
        assert row["level_before"] == in_doubt_if_clear(before, issuer, since)
        held_by_the_past += level != levels([probability], thresholds)[0]
    assert held_by_the_past
    assert {"new", "left"} <= set(table["change"])


def test_a_level_that_was_touched_between_two_month_ends_is_not_left():
    caps, since = 1000 * np.exp(0.02 * np.sin(np.arange(781))), DAYS[-12].item()
    caps[-16:-8] *= [0.97, 0.94, 0.91, 0.88, 0.85, 0.88, 0.92, 0.96]
    issuer = make_issuer("A", values=caps, dates=DAYS, debt=9e3)
    then, now = (figures_of(issuer, Settings(as_of=d)).pd_at(1.0).value for d in (since, END))
    assert then / 2 < now < then
    book = Book((issuer,), thresholds=Thresholds((then + now) / 2, 0.9))
    (found,) = watchlist(book, since).table.itertuples()
    assert (found.level_before, found.change) == ("clear", "")

    met = replace(book, packs=(PastPack(since, since, "", {"A": ReportedFigures("watch", then)}),))
    (found,) = watchlist(met).table.itertuples()
    assert found.change == "left"
    assert found.reason.startswith("it was over the threshold only between two month ends")


def row(issuer, scenario=None, **settings):
    others = (make_issuer("Other", rows=781, dates=DAYS),)
    table = watchlist(Book((issuer, *others), Settings(**settings)), None, scenario).table
    return table.set_index("issuer").loc[issuer.name]


@pytest.mark.parametrize("since", [date(2023, 6, 30), date(2023, 12, 15)])
def test_a_list_without_trends_has_fewer_points_and_the_same_reasons(since):
    book = Book(issuers=tuple(map(wandering, range(30))))
    full, quick = watchlist(book, since).table, watchlist(book, since, with_trends=False).table
    assert quick["year"].map(len).sum() < full["year"].map(len).sum()
    columns = ["issuer", "level", "level_before", "flagged_since", "change", "reason"]
    pd.testing.assert_frame_equal(quick[columns], full[columns])


SOUND = make_issuer("A", rows=781, dates=DAYS, debt=10.0)


def test_a_crash_is_new_with_its_size_as_the_reason():
    caps = 1000 + 5 * np.sin(np.arange(781))
    caps[-12:] *= np.geomspace(0.88, 0.2, 12)
    found = row(make_issuer("A", values=caps, dates=DAYS, debt=5000.0))
    assert (found["level_before"], found["change"], found["flagged_since"]) == ("clear", "new", END)
    assert found["reason"].startswith("market cap down 80% since")
    assert len(found["year"]) == 13


@pytest.mark.parametrize(
    ("issuer", "level", "reason"),
    [
        (SOUND, "clear", "PD under 1%"),
        (Issuer("A"), "unknown", "no equity history"),
        (replace(SOUND, debt=None), "unknown", "No debt"),
        (make_issuer("A", rows=700, dates=DAYS[:700]), "unknown", f"no prices since {DAYS[699]}"),
        (replace(SOUND, default_date=date(2023, 12, 5)), "alert", "defaulted on 2023-12-05"),
    ],
    ids=range(5),
)
def test_only_a_sound_issuer_with_sound_data_is_clear(issuer, level, reason):
    found = row(issuer)
    assert found["level"] == level
    assert reason in found["reason"]


@pytest.mark.parametrize(
    ("fields", "before", "doubt"),
    [
        ({"notes": (Notice(Kind.UNIT, "Pence?"),)}, "unknown", "Unit in doubt"),
        ({"values": np.pad(random_walk(1, 771), (0, 10), "edge")}, "clear", "Stale prices"),
        ({"values": np.pad(random_walk(1, 740), (0, 41), "edge")}, "unknown", "Stale prices"),
    ],
    ids=["always", "lately", "for two months"],
)
def test_a_doubt_is_judged_on_both_dates_and_stands_apart_from_the_reason(fields, before, doubt):
    found = row(make_issuer("A", rows=781, dates=DAYS, debt=100.0, **fields))
    assert (found["level_before"], found["level"], found["change"]) == (before, "unknown", "")
    assert (found["reason"], found["data_to_check"]) == ("would be clear but for its data", doubt)


def test_data_in_doubt_takes_nobody_off_the_list():
    def change(issuer):
        met = PastPack(day := date(2023, 11, 30), day, "", {"A": ReportedFigures("watch", 0.02)})
        return watchlist(Book((issuer,), packs=(met,))).table["change"][0]

    assert change(SOUND) == "left"
    assert change(replace(SOUND, notes=(Notice(Kind.UNIT, "Pence?"),))) == "lost"


def test_with_no_history_beyond_the_window_the_level_alone_decides():
    issuer = wandering(0)
    first = DAYS[251].item()
    probability = figures_of(issuer, Settings(as_of=first)).pd_at(1.0).value
    book = Book((issuer,), Settings(as_of=first), thresholds=Thresholds(1.01 * probability, 0.9))
    (found,) = watchlist(book).table.itertuples()
    assert (found.level, found.level_before) in (("clear", "unknown"), ("unknown", "unknown"))


def test_a_scenario_moves_today_and_not_the_past():
    found = row(replace(SOUND, debt=3000.0), Scenario(equity_shock=-0.9, volatility_shock=3))
    assert (found["level_before"], found["change"]) == ("clear", "new")
    assert found["reason"].startswith("the scenario moves its PD from 0.")


def test_a_flagged_issuer_whose_prices_stop_is_a_change_and_keeps_its_date_if_it_defaults():
    caps = 1000 * np.exp(0.1 * np.sin(np.arange(740) ** 2))
    risky = make_issuer("A", values=caps, dates=DAYS[:740], debt=5e4)
    book = Book((risky, replace(SOUND, name="Other")))
    lost = watchlist(book, DAYS[739].item()).table.set_index("issuer").loc["A"]
    assert (lost["level_before"], lost["level"], lost["change"]) == ("alert", "unknown", "lost")
    failed = row(replace(risky, default_date=date(2023, 11, 10)))
    assert (failed["level"], failed["flagged_since"]) == ("alert", date(2021, 12, 31))


@pytest.mark.parametrize("position", [{"defaulted": True}, {"rating": "SD"}])
def test_a_borrower_in_default_by_its_position_is_on_alert(position):
    book = Book((SOUND,), holdings=Holdings((Position("A", 5.0, **position),)))
    (found,) = watchlist(book).table.itertuples()
    assert (found.level, found.change, found.defaulted) == ("alert", "defaulted", True)
    assert np.isnan(found.empirical_pd)
    assert "in default" in found.reason

    day = date(2023, 11, 30)
    met = PastPack(day, day, "", {"A": ReportedFigures("alert", defaulted=True)})
    assert watchlist(replace(book, packs=(met,))).table["change"][0] == ""


@pytest.mark.parametrize(("days_ago", "change"), [(75, "rising"), (105, "")])
def test_a_rise_is_measured_from_three_months_ago(days_ago, change):
    borrowed_on = END - timedelta(days_ago)
    sheets = (
        BalanceSheet(date(2020, 1, 1), 10.0),
        BalanceSheet(borrowed_on, 2e3, published=borrowed_on),
    )
    caps = 1000 * np.exp(0.06 * np.sin(np.arange(781) ** 2))
    issuer = make_issuer("A", values=caps, dates=DAYS, debt=None, balance_sheets=sheets)
    (found,) = watchlist(Book((issuer,), thresholds=Thresholds(0.8, 0.9))).table.itertuples()
    assert found.empirical_pd > 0.003
    assert found.change == change


def test_a_doubt_that_can_only_overstate_the_pd_holds_nobody_back():
    doubt = Notice(Kind.DOUBTFUL_DEBT, "Total liabilities stand in.", on_debt=True)
    sheets = (BalanceSheet(None, total_debt=100.0, total_liabilities=200.0),)
    doubted = replace(SOUND, debt=None, balance_sheets=sheets, notes=(doubt,))
    assert row(doubted)["level"] == "unknown"
    found = row(replace(doubted, default_point="liabilities"))
    assert (found["level"], found["data_to_check"]) == ("clear", "Debt in doubt")


@pytest.mark.parametrize(("place", "level"), [(-40, "clear"), (-1, "unknown")])
def test_a_bad_tick_holds_an_issuer_back_only_if_it_sets_the_market_cap(place, level):
    caps = random_walk(1, 781)
    caps[place] *= 2.3
    found = row(make_issuer("A", values=caps, dates=DAYS, debt=50.0))
    assert (found["level"], found["data_to_check"]) == (level, "Bad tick")


def test_a_reason_covers_the_time_since_the_meeting_if_the_move_fell_in_it():
    caps = 1000 + 5 * np.sin(np.arange(781))
    caps[-140:] *= np.r_[np.geomspace(1, 0.5, 20), np.full(120, 0.5)]
    caps[-12:] *= np.geomspace(0.95, 0.4, 12)
    book = Book((make_issuer("A", values=caps, dates=DAYS, debt=9e3),))
    assert watchlist(book).table["reason"][0] == "market cap down 60% since 2023-11-29"
    quiet = watchlist(book, date(2023, 12, 28)).table["reason"][0]
    assert quiet.startswith("market cap down 80% since")
