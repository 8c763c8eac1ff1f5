from dataclasses import replace
from datetime import date

import pytest

from data.issuers.issuer import DatedRating, Issuer
from data.issuers.ratings import Downgrade, Rating, downgrade_between, rating_on


def day(month):
    return date(2024, month, 1)


RATED = Issuer(
    "A",
    ratings=(
        DatedRating(day(8), "WR", "Moody's"),
        DatedRating(day(2), "A-", "S&P"),
        DatedRating(day(4), "Baa3", "Moody's"),
        DatedRating(day(6), "BBB+", "S&P"),
        DatedRating(day(7), "BBB+ *-", "S&P"),
        DatedRating(day(10), "NR", "S&P"),
    ),
)


@pytest.mark.parametrize(
    ("month", "rating"),
    [
        (1, Rating()),
        (2, Rating("A-")),
        (4, Rating("Baa3", "the worst of 2 agencies'")),
        (8, Rating("BBB+ *-")),
        (10, Rating("NR")),
    ],
)
def test_the_rating_is_the_worst_in_force_on_the_day(month, rating):
    assert rating_on(RATED, day(month)) == rating


def test_one_figure_wins_over_the_series():
    typed = replace(RATED, rating="AA")
    assert rating_on(typed, day(6)) == Rating("AA")
    assert downgrade_between(typed, day(5), day(7)) is None


def test_a_cut_by_the_better_agency_is_a_downgrade_and_a_new_agency_is_none():
    assert downgrade_between(RATED, day(5), day(7)) == Downgrade("A-", "BBB+ *-", day(6), "S&P")
    assert downgrade_between(RATED, day(1), day(6)) == Downgrade("A-", "BBB+", day(6), "S&P")
    for since, until in ((3, 5), (6, 7), (7, 11)):
        assert downgrade_between(RATED, day(since), day(until)) is None
