import math
import statistics
from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np
import pytest

from analysis.evidence.figures import figures_of
from analysis.scoring.assessment import assess
from analysis.watch.paths import Point, points_of
from data.issuers.history import History
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import make_issuer, random_walk

ISSUER = make_issuer(values=random_walk(start=4000), debt=9000.0, currency="USD", unit="millions")


@pytest.mark.parametrize("scenario", [None, Scenario(equity_shock=-0.3)])
def test_a_point_has_the_issuers_figures_and_the_facts_of_its_window(scenario):
    short = replace(make_issuer(values=random_walk(rows=100)), currency="USD", unit="millions")
    issuers = [replace(ISSUER, debt=None), ISSUER, short]
    points = points_of([assess(each, Settings()) for each in issuers], scenario)
    assert points[0] == Point(date.min)
    for issuer, point in zip(issuers[1:], points[1:], strict=True):
        figures, caps = figures_of(issuer, Settings(), scenario), issuer.history.values[-252:]
        assert (point.pd, point.score) == (figures.pd_at(1).value, figures.score)
        assert point.implied_band == figures.implied_band
        assert (point.market_cap, point.debt) == (caps[-1], issuer.debt)
        returns = [math.log(after / before) for before, after in pairwise(caps)]
        shock = math.log(0.7) if scenario else 0
        assert point.share_return == pytest.approx(sum(returns) + shock)
        assert point.volatility == pytest.approx(statistics.pstdev(returns) * math.sqrt(252))


def test_the_share_return_of_weekly_rows_covers_a_year_and_not_the_window():
    weeks = np.datetime64("2020-01-03") + 7 * np.arange(200)
    caps = random_walk(rows=200)
    (point,) = points_of([assess(replace(ISSUER, history=History(weeks, caps)), Settings())])
    assert point.return_days == 52 * 7
    assert point.share_return == pytest.approx(math.log(caps[-1] / caps[-53]))


def test_a_point_has_no_implied_band_without_a_size():
    (point,) = points_of([assess(replace(ISSUER, unit=""), Settings())])
    assert point.pd > 0
    assert math.isnan(point.implied_band)
