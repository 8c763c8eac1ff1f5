import math

import numpy as np
import pytest

from data.issuers.count_steps import count_steps
from data.issuers.history import History
from tests.builders import business_days, random_walk

DAYS = business_days(60)
PRICES = History(DAYS, random_walk(rows=60), "price")


def caps_with(counts):
    return History(DAYS, PRICES.values * counts)


def rows_known_on(row, caps):
    return [step.row for step in count_steps(caps, PRICES, DAYS[row].item())]


def test_a_step_counts_from_the_next_row_until_the_market_cap_catches_up():
    counts = np.ones(60)
    counts[10:] = 2
    counts[30:33] = 3
    caps = caps_with(counts)
    assert [rows_known_on(row, caps) for row in (10, 11)] == [[], [10]]
    assert [rows_known_on(row, caps) for row in (31, 32, 33)] == [[10, 30], [10, 30], [10]]
    assert count_steps(caps, PRICES, None)[0].size == pytest.approx(math.log(2))


@pytest.mark.parametrize(("rows", "lasts"), [(5, False), (6, True)])
def test_a_count_that_holds_for_six_rows_is_a_step_for_good(rows, lasts):
    counts = np.ones(60)
    counts[30 : 30 + rows] = 3
    assert (30 in rows_known_on(59, caps_with(counts))) == lasts


def test_the_same_prices_beside_other_market_caps_have_other_steps():
    late, early = (caps_with(np.where(np.arange(60) < row, 1, 2)) for row in (40, 20))
    assert [rows_known_on(59, caps) for caps in (late, early, late)] == [[40], [20], [40]]
