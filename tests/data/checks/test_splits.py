from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis.pd_history import findings_between
from data.books.book import Book
from data.checks.window import check
from data.errors import InputError
from data.issuers.issuer import Repair, Split
from data.issuers.snapshot import take_snapshot
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from tests.builders import business_days, make_issuer, random_walk

DATES, ROW = business_days(300), 200
DAY = DATES[ROW].item()
SETTINGS = Settings()
CALM = random_walk()
_WILD_MOVES = [0.12, -0.09, -0.17, 0.08, -0.21, -0.06, 0.15, -0.13, 0.19, -0.11, 0.07, -0.16]
WILD = CALM * np.exp(np.cumsum(np.r_[np.zeros(ROW - 5), _WILD_MOVES, np.zeros(93)]))


def declaring(ratio, prices, day=DAY):
    return make_issuer(values=prices, kind="price", shares=1.0, splits=(Split(day, ratio),))


def stepped(prices, factor, row=ROW):
    return np.where(np.arange(len(prices)) < row, prices * factor, prices)


def findings(issuer, settings=SETTINGS):
    return check(take_snapshot(issuer, settings), settings)


def repaired(issuer, settings=SETTINGS):
    fixed = replace(issuer, repairs=tuple(each.repair for each in findings(issuer, settings)))
    assert findings(fixed, settings) == []
    return take_snapshot(fixed, settings).market_caps


@pytest.mark.parametrize("prices", [CALM, WILD], ids=["calm", "wild"])
@pytest.mark.parametrize("rows_late", [-6, 1, 5])
@pytest.mark.parametrize(
    ("ratio", "name"),
    [(1 / 190, "1-for-190"), (0.05, "1-for-20"), (7, "7-for-1"), (0.4, "2-for-5")],
)
def test_a_declared_split_is_named_and_undone_exactly(ratio, name, rows_late, prices):
    issuer = declaring(ratio, stepped(prices, ratio, ROW + rows_late))
    (finding,) = findings(issuer)
    assert f"{name} " in finding.cause and name in finding.repair.description
    assert str(DAY) in finding.cause and str(DATES[ROW + rows_late]) in finding.cause
    assert repaired(issuer) == pytest.approx(prices[-252:], rel=1e-12)


@pytest.mark.parametrize("prices", [CALM, WILD], ids=["calm", "wild"])
@pytest.mark.parametrize("ratio", [1 / 190, 0.1, 0.5, 0.9, 1, 1.02, 1.05, 1.25, 1.5, 2, 7])
def test_prices_that_are_already_adjusted_have_no_warning(ratio, prices):
    assert findings(declaring(ratio, prices)) == []


def test_a_split_applied_twice_on_a_day_that_also_fell_by_half():
    prices = stepped(WILD, 2, ROW + 5)
    issuer = declaring(0.1, stepped(prices, 10, ROW + 5))
    (finding,) = findings(issuer)
    assert "twice" in finding.cause
    assert f"leaves a move of {prices[ROW + 5] / prices[ROW + 4] - 1:+.0%}" in finding.cause
    assert repaired(issuer) == pytest.approx(prices[-252:])


@pytest.mark.parametrize("rows", [1, 2, 3])
def test_a_few_rows_on_the_other_side_of_a_split_are_dropped(rows):
    prices, wrong = WILD.copy(), np.arange(ROW - 2, ROW - 2 + rows)
    prices[wrong] /= 4
    issuer = declaring(0.25, prices)
    (finding,) = findings(issuer)
    assert "1-for-4" in finding.cause
    assert np.array_equal(repaired(issuer), np.delete(WILD, wrong)[-252:])


def test_a_longer_run_on_the_other_side_is_rescaled():
    prices = CALM.copy()
    prices[ROW - 8 : ROW] /= 190
    assert repaired(declaring(1 / 190, prices)) == pytest.approx(CALM[-252:])


@pytest.mark.parametrize(("ratio", "prices"), [(1.2, CALM), (4, CALM), (4, WILD), (1 / 190, WILD)])
@pytest.mark.parametrize("end", [150, 200, 299])
def test_a_declared_split_that_the_prices_show_is_no_return(ratio, prices, end):
    settings = Settings(as_of=DATES[end].item(), window=100)
    issuer = declaring(ratio, stepped(prices, ratio))
    assert take_snapshot(issuer, settings).market_caps == pytest.approx(prices[end - 99 : end + 1])
    assert findings(issuer, settings) == []


def test_a_repair_that_an_earlier_version_stored_is_not_made_twice():
    repair = Repair("adjust_split", "Divide", DAY, DAY, 0.25)
    issuer = replace(declaring(4, stepped(CALM, 4)), repairs=(repair,))
    assert take_snapshot(issuer, SETTINGS).market_caps == pytest.approx(CALM[-252:])


def test_a_declared_split_is_only_offered_where_the_day_or_the_values_leave_doubt():
    crash = declaring(2, stepped(CALM, 1 / 0.62))
    caps = make_issuer(values=stepped(CALM, 2), splits=(Split(DAY, 2),))
    for issuer in (crash, caps):
        assert np.array_equal(
            take_snapshot(issuer, SETTINGS).market_caps, issuer.history.values[48:]
        )
        assert findings(issuer)[0].repair.first == DAY


def test_a_real_crash_near_an_adjusted_split_is_data():
    assert findings(declaring(2, stepped(CALM, 1 / 0.62, ROW + 3))) == []


def test_a_ratio_that_a_file_rounded_is_made_whole():
    (finding,) = findings(declaring(0.005263, stepped(CALM, 1 / 190, ROW + 1)))
    assert finding.repair.factor == 190


def test_a_step_far_from_the_declared_date_still_takes_its_ratio():
    issuer = declaring(1 / 190, stepped(CALM, 1 / 190, ROW - 60))
    assert "1-for-190" in findings(issuer)[0].cause
    assert repaired(issuer) == pytest.approx(CALM[-252:])


def test_wild_days_do_not_round_an_undeclared_ratio_to_a_common_one():
    wilder = CALM * (WILD / CALM) ** 2
    (finding,) = findings(make_issuer(values=stepped(wilder, 1 / 190)))
    assert finding.repair.factor == pytest.approx(190 * wilder[ROW] / wilder[ROW - 1])


def test_monthly_rows_are_compared_across_the_declared_date():
    dates = np.arange("2015-01", "2020-01", dtype="datetime64[M]").astype("datetime64[D]")
    values = stepped(random_walk(rows=1260)[::21], 3, 40)
    issuer = make_issuer(values=values, dates=dates, splits=(Split(date(2018, 4, 3), 3),))
    assert findings(issuer)[0].repair.first == date(2018, 5, 1)


def test_a_split_after_the_as_of_date_and_one_in_a_history_are_found():
    issuer = declaring(0.05, stepped(WILD, 0.05, ROW + 1))
    earlier = Settings(as_of=DATES[150].item(), window=100)
    assert repaired(issuer, earlier) == pytest.approx(WILD[51:151])
    (finding,) = findings_between(issuer, SETTINGS, DATES[250].item(), DATES[-1].item())
    assert "1-for-20" in finding.cause


def test_splits_are_stored_with_the_book():
    book = Book(issuers=(declaring(1 / 190, CALM),))
    assert read_book(write_book(book)) == book


@pytest.mark.parametrize("ratio", [0, -2, np.nan, np.inf])
def test_a_ratio_must_be_positive(ratio):
    with pytest.raises(InputError, match=f"The split of {DAY} has a ratio of"):
        Split(DAY, ratio)
