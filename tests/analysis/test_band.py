"""The band's ends against normal theory. The debt is so small that equity is assets less debt."""

import numpy as np
import pytest
from scipy.stats import norm

from jumpcredit.analysis.scoring import score
from jumpcredit.data.scenario import Scenario
from jumpcredit.data.settings import Settings
from tests.builders import make_issuer

COUNT, VOLATILITY, GROWTH, HORIZON = 2016, 0.3, 0.1, 25
_NOISE = np.random.default_rng(1).normal(size=COUNT)
_RETURNS = GROWTH / 252 + VOLATILITY / 252**0.5 * (_NOISE - _NOISE.mean()) / _NOISE.std(ddof=1)
ASSETS = np.exp(np.r_[0, np.cumsum(_RETURNS)])
COVER = 400  # assets over debt
DEBT = ASSETS[-1] / COVER
# The 5th and 95th percentile of an estimate of volatility, whose relative error is 1/√(2n).
VOLATILITIES = VOLATILITY * (1 + np.array([-1.645, 1.645]) / (2 * COUNT) ** 0.5)


def band_as_distances(measure="risk-neutral", scenario=None, **fields):
    issuer = make_issuer(values=ASSETS - DEBT, debt=DEBT, **fields)
    settings = Settings(("merton",), window=COUNT + 1, measure=measure, term_structure="single")
    row = score([issuer], settings, [HORIZON], scenario=scenario, band=True).iloc[0]
    return norm.isf([row.pd_low, row.pd_high])


def d2(cover, volatility, drift):
    return (np.log(cover) + (drift - volatility**2 / 2) * HORIZON) / (volatility * HORIZON**0.5)


def assert_same_ends(found, expected):
    """500 resamples place an end to about 3% of the width, and this allows three times that."""
    assert found == pytest.approx(expected, abs=0.09 * np.ptp(expected))


def test_the_real_world_band_carries_the_error_of_the_drift():
    middle = d2(COVER, VOLATILITY, GROWTH + VOLATILITY**2 / 2)
    error = (HORIZON / (COUNT / 252) + middle**2 / (2 * COUNT)) ** 0.5
    assert_same_ends(band_as_distances("real-world"), middle + np.array([1.645, -1.645]) * error)


@pytest.mark.parametrize(("measure", "drift"), [("real-world", 0.06), ("risk-neutral", 0)])
def test_a_set_drift_has_no_error_and_serves_the_real_world_alone(measure, drift):
    assert_same_ends(band_as_distances(measure, drift=0.06), d2(COVER, VOLATILITIES, drift))


@pytest.mark.parametrize(
    ("shocks", "cover", "scale", "rate"),
    [
        ({"equity_shock": -0.75}, (COVER - 1) / 4 + 1, 1, 0),
        ({"debt_shock": 1.0}, COVER / 2, 1, 0),
        ({"volatility_shock": 0.5}, COVER, 1.5, 0),
        ({"rate_shock": 0.03}, COVER, 1, 0.03),
    ],
)
def test_both_ends_move_with_a_scenario(shocks, cover, scale, rate):
    found = band_as_distances(scenario=Scenario(**shocks))
    assert_same_ends(found, d2(cover, scale * VOLATILITIES, rate))
