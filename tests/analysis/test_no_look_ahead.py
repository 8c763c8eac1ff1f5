"""A figure on a date rests on what was known by then, and on the inputs that the docs list."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.pd_history import findings_between, pd_history
from analysis.scoring.assessment import assess
from data.books.book import Book
from data.issuers.issuer import BalanceSheet, Repair
from data.settings import Settings
from report import build_pack
from tests.builders import business_days, make_issuer, random_walk
from tests.report.reading import pages_of

ROWS = 120
DATES = business_days(ROWS)
DAYS = DATES.tolist()
CAPS = random_walk(rows=ROWS)
SETTINGS = Settings(models=("merton",), window=40)
SHEETS = (BalanceSheet(date(2022, 9, 30), 1500),)


@st.composite
def repairs(draw, first_rows):
    action = draw(st.sampled_from(["interpolate", "drop_rows", "adjust_split"]))
    first = draw(first_rows)
    last = first if action == "adjust_split" else min(first + draw(st.integers(1, 15)), ROWS - 1)
    factor = draw(st.sampled_from([0.5, 3.0])) if action == "adjust_split" else 1.0
    return Repair(action, action, DAYS[first], DAYS[last], factor)


@given(st.data(), st.integers(60, 100), st.sampled_from(["risk-neutral", "real-world"]))
def test_nothing_after_a_date_changes_a_figure_on_it(data, row, measure):
    day = DAYS[row] + timedelta(data.draw(st.integers(0, 2)))
    known = int((np.datetime64(day) >= DATES).sum())
    begun = data.draw(st.lists(repairs(st.integers(known - 12, known - 1)), max_size=3))
    later = data.draw(st.lists(repairs(st.integers(known, ROWS - 1)), max_size=2))
    missing = data.draw(st.sets(st.integers(known - 10, ROWS - 1), max_size=10))
    kept = np.delete(np.arange(ROWS), list(missing))
    caps = np.where(np.arange(ROWS) < known, CAPS, CAPS * data.draw(st.floats(0.01, 10)))
    unpublished = BalanceSheet(day - timedelta(data.draw(st.integers(-90, 44))), 9000)

    def figures(rows, sheets, accepted):
        fields = {"debt": None, "balance_sheets": sheets, "repairs": tuple(accepted)}
        issuer = make_issuer(values=caps[rows], dates=DATES[rows], **fields)
        table = pd_history([issuer], replace(SETTINGS, measure=measure), 1, [day])
        return table.drop(columns=["message", "warnings"])

    pd.testing.assert_frame_equal(
        figures(kept[kept < known], SHEETS, begun),
        figures(kept, (*SHEETS, unpublished), [*begun, *later]),
        check_exact=True,
    )


def seen_on(row, repair, caps=CAPS, **fields):
    issuer = make_issuer(values=caps, repairs=(repair,), **fields)
    return assess(issuer, replace(SETTINGS, as_of=DAYS[row]))


def test_a_move_is_spread_only_once_its_end_is_known():
    caps = CAPS.copy()
    caps[70:80], caps[80:] = caps[70], caps[70] / 4
    repair = Repair("interpolate", "Spread", DAYS[70], DAYS[80])
    assert np.array_equal(seen_on(79, repair, caps).snapshot.market_caps, caps[40:80])
    assert seen_on(80, repair, caps).snapshot.market_caps[-6] == pytest.approx(caps[70] / 2)


def test_a_dropped_row_is_never_used():
    snapshot = seen_on(80, Repair("drop_rows", "Drop", DAYS[80], DAYS[80])).snapshot
    assert (snapshot.as_of, snapshot.market_cap) == (DAYS[79], CAPS[79])
    assert seen_on(5, Repair("drop_rows", "Drop", DAYS[0], DAYS[9])).status == "too_short"


def test_a_later_share_issue_leaves_earlier_market_caps_alone_and_says_so():
    repair = Repair("adjust_split", "Triple the earlier rows", DAYS[80], DAYS[80], 3)
    before, after = seen_on(79, repair), seen_on(80, repair)
    assert before.snapshot.market_cap == CAPS[79]
    assert f"acts only from {DAYS[80]}" in str(before.warnings[0])
    assert after.snapshot.market_caps[-2:] == pytest.approx([3 * CAPS[79], CAPS[80]])
    assert not any("acts only" in warning.cause for warning in after.warnings)


def test_a_split_belongs_to_todays_share_count_and_so_acts_on_all_dates():
    repair = Repair("adjust_split", "Halve", DAYS[80], DAYS[80], 0.5)
    seen = seen_on(79, repair, np.r_[2 * CAPS[:80], CAPS[80:]], kind="price", shares=10.0)
    assert (seen.snapshot.market_cap, seen.warnings) == (pytest.approx(10 * CAPS[79]), ())


def test_a_history_is_warned_of_the_rows_that_it_rests_on_and_no_others():
    caps = CAPS.copy()
    caps[[10, 50, 110]] *= 100
    (finding,) = findings_between(make_issuer(values=caps), SETTINGS, DAYS[70], DAYS[100])
    assert f"bad tick on {DAYS[50]}" in finding.cause


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"debt_adjustment": -200}, "Today's debt adjustment of −200 serves all dates."),
        ({"debt": 900}, "Today's one debt figure serves all dates."),
        ({"kind": "price", "shares": 2.0}, "Today's share count serves all dates."),
        ({"drift": 0.03}, "Today's drift of 3.0% serves all dates."),
        (
            {"repairs": (Repair("interpolate", "Spread it", DAYS[70], DAYS[80]),)},
            f"“Spread it” acts only from {DAYS[80]}",
        ),
    ],
)
@pytest.mark.long
def test_the_pack_says_what_its_history_takes_from_today(fields, words):
    issuer = make_issuer(rows=ROWS, **{"debt": None, "balance_sheets": SHEETS, **fields})
    book = Book((issuer,), replace(SETTINGS, measure="real-world"))
    text = " ".join(pages_of(build_pack(book, book.names), "pdf"))
    assert words in text
    assert text.count("all dates.") - text.count("One figure for all dates.") == ("Today" in words)
