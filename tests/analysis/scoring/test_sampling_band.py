"""The band's ends against normal theory. The debt is so small that equity is assets less debt."""

import numpy as np
import pytest
from scipy.stats import gamma, kurtosis, norm

from analysis.scoring.scores import score
from data.scenario import Scenario
from data.settings import Settings
from engine import Conventions, Firm, Merton, calibrate
from tests.builders import make_issuer

COUNT, VOLATILITY, GROWTH, HORIZON = 2016, 0.3, 0.1, 25
_NOISE = np.random.default_rng(1).normal(size=COUNT)
_RETURNS = GROWTH / 252 + VOLATILITY / 252**0.5 * (_NOISE - _NOISE.mean()) / _NOISE.std(ddof=1)
ASSETS = np.exp(np.r_[0, np.cumsum(_RETURNS)])
COVER = 400  # assets over debt
# The 5th and 95th percentile of an estimate of volatility, whose relative error is 1/√(2n).
VOLATILITIES = VOLATILITY * (1 + np.array([-1.645, 1.645]) / (2 * COUNT) ** 0.5)


def band_as_distances(
    measure="risk-neutral", scenario=None, assets=ASSETS, model="merton", horizon=HORIZON, **fields
):
    debt = assets[-1] / COVER
    issuer = make_issuer(values=assets - debt, debt=debt, **fields)
    settings = Settings((model,), window=COUNT + 1, measure=measure, term_structure="single")
    row = score([issuer], settings, [horizon], scenario=scenario, band=True).iloc[0]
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


def test_wild_days_that_come_together_widen_the_band():
    """Blocks of 13 rows, in two long spells, are 13 times fewer independent observations."""
    returns = np.repeat([0.01, 0.02], COUNT // 2) * np.resize([1, -1], COUNT)
    assets = ASSETS[-1] * np.exp(np.r_[0, np.cumsum(returns)])
    error = np.std(returns**2) / np.mean(returns**2) * (13 / COUNT) ** 0.5
    variances = 252 * returns.var() * (1 + np.array([-1.645, 1.645]) * error)
    assert_same_ends(band_as_distances(assets=assets), d2(COVER, variances**0.5, 0))


@pytest.mark.parametrize("horizon", [1, HORIZON])
def test_a_jump_models_band_matches_a_plain_bootstrap(horizon):
    """Kurtosis sets the width at one year, and the drift at 25."""
    random = np.random.default_rng(2)
    returns = random.laplace(GROWTH / 252, 0.013, COUNT)
    assets = np.exp(np.r_[0, np.cumsum(returns)])
    resamples = random.choice(returns, (2000, COUNT))
    shape = 6 / kurtosis(resamples, axis=1, fisher=False)
    falls = gamma(shape * horizon, scale=(252 * resamples.var(axis=1) / shape) ** 0.5)
    room = np.log(COVER) + 252 * resamples.mean(axis=1) * horizon + falls.mean()
    found = band_as_distances("real-world", assets=assets, model="neggamma", horizon=horizon)
    assert_same_ends(found, norm.isf(np.quantile(falls.sf(room), [0.05, 0.95])))


def test_an_indebted_issuers_band_is_as_wide_as_refits_would_make_it():
    debt, rate, fixed = 0.8 * ASSETS[-1], 0.05, Conventions(maturity_clock="fixed")

    def caps(assets):
        return Firm(Merton(VOLATILITY), assets, debt, rate).equity_value(5)

    wilder = caps(ASSETS[-1] * (ASSETS / ASSETS[-1]) ** 1.001)
    refit = calibrate(Merton, wilder, debt, 5, rate=rate, conventions=fixed, tolerance=1e-10)
    gain = np.log(refit.model.volatility / VOLATILITY) / np.log(1.001)
    assert 3 < gain < 4  # the band applies a gain of up to 4
    ends = Merton(VOLATILITY * (VOLATILITIES / VOLATILITY) ** gain)
    expected = Firm.from_equity(ends, caps(ASSETS[-1]), debt, 5, rate).default_probability(5)

    settings = Settings(("merton",), rate, window=COUNT + 1, maturity_clock="fixed")
    row = score([make_issuer(values=caps(ASSETS), debt=debt)], settings, [5], band=True).iloc[0]
    assert_same_ends(np.array([row.pd_low, row.pd_high]), expected)
