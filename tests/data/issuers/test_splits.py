"""Prices beside market caps: which moves are taken out unasked, and which never are."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.scoring.assessment import assess
from data.issuers.history import History
from data.issuers.issuer import Split
from data.notices import Kind
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk

DATES, ROWS, TRUE = business_days(300), np.arange(300), random_walk()


def from_row(row, factor):
    return np.where(row <= ROWS, factor, 1.0)


def seen(prices, caps, end=299, rows=slice(None), **fields):
    issuer = make_issuer(values=caps[rows], dates=DATES[rows], **fields)
    issuer = replace(issuer, prices=History(DATES, prices, "price"))
    return assess(issuer, Settings(as_of=DATES[end].item(), window=100))


def returns(values):
    return np.diff(np.log(values))


def crashed(left):
    """The price is multiplied by exactly `left` on row 200."""
    return TRUE * from_row(200, left * TRUE[199] / TRUE[200])


@pytest.mark.parametrize("left", [0.6, 1 / 2, 2 / 3, 0.8, 0.1, 2])
@pytest.mark.parametrize("end", [200, 201, 202, 250])
@pytest.mark.parametrize("days_late", [1, 3])
def test_a_late_market_cap_changes_neither_the_crash_nor_the_level(left, end, days_late):
    prices = crashed(left)
    caps = prices.copy()
    caps[200 : 200 + days_late] = caps[199]
    assert seen(prices, caps, end).snapshot.market_caps == pytest.approx(prices[end - 99 : end + 1])


@pytest.mark.parametrize("left", [1 / 2, 2 / 3])
@pytest.mark.parametrize(("lag", "end"), [(1, 200), (1, 201), (1, 250), (2, 200), (2, 250)])
def test_market_caps_that_are_always_late_keep_the_crash(left, lag, end):
    # So calm that the count seems steady on both sides of the crash.
    prices = 1000 * 1.0001**ROWS * from_row(200, left)
    found = seen(prices, prices[np.maximum(ROWS - lag, 0)], end)
    assert returns(found.snapshot.market_caps) == pytest.approx(returns(prices[end - 99 : end + 1]))
    assert (Kind.SHARE_COUNT in [each.kind for each in found.warnings]) == (end < 250)


@pytest.mark.parametrize("ratio", [1.5, 2, 7, 0.1])
def test_a_split_that_the_count_shows_is_no_return_once_the_count_has_held(ratio):
    prices = TRUE / from_row(200, ratio)
    assert seen(prices, TRUE, 201).snapshot.market_caps == pytest.approx(TRUE[102:202])
    assert seen(prices, TRUE, 201).warnings == ()
    assert Kind.SHARE_COUNT in [each.kind for each in seen(prices, TRUE, 200).warnings]


@pytest.mark.parametrize(("ratio", "lag"), [(3, 40), (2, -10), (1.493, 0), (1.25, 0)])
def test_a_fall_beside_a_count_of_another_day_or_ratio_stays_and_has_a_repair(ratio, lag):
    prices = TRUE / from_row(200, ratio)
    found = seen(prices, prices * from_row(200 + lag, ratio), 280)
    assert returns(found.snapshot.market_caps) == pytest.approx(returns(prices[181:281]))
    (finding,) = found.warnings
    assert finding.repair.first == DATES[200].item()
    assert finding.repair.factor == pytest.approx(1 / ratio, rel=0.01)


@pytest.mark.parametrize("rows", [slice(None), slice(10, None, 30)], ids=["daily", "rare caps"])
@pytest.mark.parametrize("end", [199, 200, 250])
def test_a_declared_split_beside_market_caps_is_taken_out_once(rows, end):
    found = seen(TRUE / from_row(200, 4), TRUE, end, rows, splits=(Split(DATES[200].item(), 4),))
    assert found.snapshot.market_caps == pytest.approx(TRUE[end - 99 : end + 1])
    assert found.warnings == ()


def test_a_count_that_has_not_followed_a_declared_split_is_said():
    prices, splits = TRUE * from_row(200, 10), (Split(DATES[200].item(), 0.1),)
    caps = prices / from_row(240, 10)
    (warning,) = seen(prices, caps, 230, splits=splits).warnings
    assert "may be 10 times the true one" in warning.cause
    assert seen(prices, caps, 260, splits=splits).warnings == ()


def test_a_count_that_wanders_shows_no_split():
    prices = crashed(0.52)
    caps = prices * from_row(200, 2) * from_row(201, 1.03)
    assert returns(seen(prices, caps, 250).snapshot.market_caps).min() == pytest.approx(
        np.log(0.52)
    )
