from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import gamma, norm

from analysis.scoring.assessment import assess
from analysis.scoring.scores import fits_at, score
from analysis.what_if import WhatIf
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import PAPER_MODELS, make_issuer

ISSUER = make_issuer(debt=3000)
MERTON = Settings(models=("merton",), rate=0.02)


def d2(assets, debt, sigma, rate):
    return (np.log(assets / debt) + rate - sigma**2 / 2) / sigma


def stressed(settings=MERTON, **shocks):
    return score([ISSUER], settings, scenario=Scenario(**shocks))


def test_an_equity_shock_implies_assets_again_with_parameters_held():
    base = score([ISSUER], MERTON).iloc[0]
    sigma = base.asset_volatility

    def call(assets):
        distance = d2(assets, 3000, sigma, 0.02)
        return assets * norm.cdf(distance + sigma) - 3000 * np.exp(-0.02) * norm.cdf(distance)

    assets = brentq(lambda value: call(value) - 0.4 * base.market_cap, 1, 1e5)
    row = stressed(equity_shock=-0.6).iloc[0]
    assert (row.asset_value, row.asset_volatility) == pytest.approx((assets, sigma))
    assert row.pd == pytest.approx(norm.cdf(-d2(assets, 3000, sigma, 0.02)))


@pytest.mark.parametrize(
    ("shocks", "extra_assets", "debt", "scale", "rate"),
    [
        ({}, 0, 3000, 1, 0.02),
        ({"debt_shock": 0.2}, 0, 3600, 1, 0.02),
        ({"debt_shock": 0.2, "debt_use": "buys-assets"}, 600, 3600, 1, 0.02),
        ({"volatility_shock": 0.5}, 0, 3000, 1.5, 0.02),
        ({"rate_shock": -0.03}, 0, 3000, 1, -0.01),
        ({"kurtosis_shock": 1.0}, 0, 3000, 1, 0.02),
    ],
)
def test_other_shocks_act_with_assets_held(shocks, extra_assets, debt, scale, rate):
    base = score([ISSUER], MERTON).iloc[0]
    expected = norm.cdf(
        -d2(base.asset_value + extra_assets, debt, scale * base.asset_volatility, rate)
    )
    assert stressed(**shocks)["pd"][0] == pytest.approx(expected)


def test_more_kurtosis_raises_a_sound_issuers_jump_pds():
    assert (stressed(Settings(), kurtosis_shock=1)["pd"] > stressed(Settings())["pd"])[1:].all()


@pytest.mark.parametrize("band", [False, True])
def test_a_shock_past_a_models_range_costs_only_that_model(band):
    scores = score(
        [ISSUER], Settings(PAPER_MODELS), scenario=Scenario(volatility_shock=30), band=band
    )
    assert list(scores["status"]) == ["ok", "ok", "ok", "stress_out_of_range"]
    assert list(scores["pd"].isna()) == [False, False, False, True]


@pytest.mark.parametrize("model", ["merton", "neggamma", "negig", "symvg"])
@pytest.mark.parametrize("use", ["paid-out", "buys-assets"])
def test_the_grid_and_the_reverse_question_agree_with_scenarios(model, use):
    settings = replace(MERTON, models=(model,))
    snapshot = assess(ISSUER, settings).snapshot
    case = WhatIf(fits_at(snapshot, settings, 1)[model], snapshot.market_cap, 1, 0.02, use)

    def probability(**shocks):
        return stressed(settings, debt_use=use, **shocks)["pd"][0]

    assert case.grid().loc[0.25, -0.4] == pytest.approx(
        probability(debt_shock=0.25, equity_shock=-0.4)
    )
    assert probability(equity_shock=case.fall_to_reach(0.1)) == pytest.approx(0.1, rel=1e-5)
    assert probability(debt_shock=case.debt_to_reach(0.1)) == pytest.approx(0.1, rel=1e-5)
    assert case.fall_to_reach(1e-30) == 0
    assert (case.debt_to_reach(0.99) is None) == (use == "buys-assets")


def test_the_market_cap_is_that_of_the_stressed_firm():
    row = stressed(debt_shock=0.2, volatility_shock=0.5).iloc[0]
    sigma = row.asset_volatility
    distance = d2(row.asset_value, 3600, sigma, 0.02)
    call = row.asset_value * norm.cdf(distance + sigma) - 3600 * np.exp(-0.02) * norm.cdf(distance)
    assert row.market_cap == pytest.approx(call)


def test_a_scenario_holds_the_real_world_drift():
    settings, issuer = replace(MERTON, measure="real-world"), replace(ISSUER, drift=0.07)
    base = score([issuer], settings).iloc[0]
    row = score([issuer], settings, scenario=Scenario(debt_shock=0.2, rate_shock=0.03)).iloc[0]
    assert row.pd == pytest.approx(
        norm.cdf(-d2(base.asset_value, 3600, base.asset_volatility, 0.07))
    )


def test_doubled_kurtosis_halves_neggammas_shape():
    settings = replace(MERTON, models=("neggamma",))
    fit = fits_at(assess(ISSUER, settings).snapshot, settings, 1)["neggamma"]
    shape = fit.model.shape / 2
    scale = (fit.model.variance / shape) ** 0.5
    room = np.log(fit.asset_values[-1] / 3000) + 0.02 + shape * np.log1p(scale)
    expected = gamma.sf(room, shape, scale=scale)
    assert stressed(settings, kurtosis_shock=1)["pd"][0] == pytest.approx(expected)


def test_the_grid_uses_its_own_horizon_and_drift():
    snapshot = assess(ISSUER, MERTON).snapshot
    fit = fits_at(snapshot, MERTON, 1)["merton"]
    distance = d2(fit.asset_values[-1], 4500, 2 * fit.model.volatility, 4 * 0.07)
    grid = WhatIf(fit, snapshot.market_cap, 4, 0.07, "paid-out").grid()
    assert grid.loc[0.5, 0.0] == pytest.approx(norm.cdf(-distance))
