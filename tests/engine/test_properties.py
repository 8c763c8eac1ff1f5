import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from engine import MODELS, Firm, Merton, calibrate
from tests.builders import random_walk


def log_uniform(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


model_types = st.sampled_from(list(MODELS.values()))
horizons = log_uniform(1 / 365, 30)
rates = st.floats(-0.03, 0.1)


@st.composite
def models(draw):
    model_type = draw(model_types)
    moments = draw(log_uniform(0.01, 0.9)) ** 2, draw(log_uniform(1e-3, 60))
    assume(model_type.admits(*moments))
    return model_type.from_moments(*moments)


@given(models(), horizons, rates)
def test_pd_is_a_probability_that_rises_with_debt(model, horizon, rate):
    pd = Firm(model, 100, np.geomspace(0.01, 1000, 60), rate).default_probability(horizon)
    assert ((pd >= 0) & (pd <= 1)).all()
    assert (np.diff(pd) >= -1e-9 * pd[1:]).all()
    assert pd[-1] > pd[0]


@given(models(), horizons, rates, log_uniform(1, 1000))
def test_prices_respect_no_arbitrage(model, maturity, rate, debt):
    firm = Firm(model, 100, debt, rate)
    equity, riskless = firm.equity_value(maturity), debt * np.exp(-rate * maturity)
    assert max(100 - riskless, 0) - 1e-6 <= equity <= 100
    assert equity + firm.debt_value(maturity) == pytest.approx(100, rel=1e-9)
    assert 0 <= firm.expected_recovery(maturity) <= 1
    assert 0 <= firm.credit_spread(maturity) < np.inf


@given(models(), horizons, rates, log_uniform(1e-4, 1e4))
def test_inversion_round_trips(model, maturity, rate, market_cap):
    firm = Firm.from_equity(model, market_cap, 1.0, maturity, rate)
    assert firm.equity_value(maturity) == pytest.approx(market_cap, rel=1e-8)


@given(model_types, st.integers(0, 1000), log_uniform(100, 20_000), st.sampled_from([1e-6, 1e9]))
def test_the_money_unit_changes_no_pd(model_type, seed, debt, unit):
    caps = random_walk(seed, rows=100)
    plain, scaled = (
        calibrate(model_type, caps, debt),
        calibrate(model_type, caps * unit, debt * unit),
    )
    assert scaled.default_probability() == pytest.approx(plain.default_probability(), rel=1e-8)


@given(model_types, log_uniform(0.1, 0.6), log_uniform(0.25, 30), st.floats(40, 150))
def test_models_tend_to_merton_as_kurtosis_vanishes(model_type, volatility, horizon, debt):
    near = Firm(model_type.from_moments(volatility**2, 1e-8), 100, debt)
    merton = Firm(Merton(volatility), 100, debt)
    # Skewness, of order √kurtosis, is the slowest term to vanish.
    assert near.default_probability(horizon) == pytest.approx(
        merton.default_probability(horizon), abs=1e-4
    )
    assert near.equity_value(horizon) == pytest.approx(merton.equity_value(horizon), abs=1e-2)
