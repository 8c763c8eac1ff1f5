import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from engine import (
    MODELS,
    CalibrationError,
    Conventions,
    Firm,
    Merton,
    NegGamma,
    NegIG,
    SymVG,
    calibrate,
    calibrate_many,
    iteration,
)
from tests.builders import random_walk

each_model = pytest.mark.parametrize("model_type", MODELS.values())


@pytest.fixture(scope="module")
def window(shared):
    caps = pd.read_csv(shared / "data/us_financials/market_cap.csv", index_col=0)
    return lambda name, day: caps[name][:day].to_numpy()[-252:]


@each_model
def test_every_step_is_the_papers_step(model_type):
    """Replay algorithm 1 with a scalar root finder and SciPy's moments."""
    caps, debt, rate = random_walk(rows=40), 4000, 0.02
    fit = calibrate(model_type, caps, debt, 2.0, rate=rate)

    def from_series(series):
        returns = np.diff(np.log(series))
        kurtosis = stats.kurtosis(returns, fisher=False)
        return model_type.from_moments(252 * returns.var(ddof=1), kurtosis)

    def implied(model, cap, years):
        def excess(assets):
            return Firm(model, assets, debt, rate).equity_value(years) - cap

        return optimize.brentq(excess, cap, cap + 2 * debt)

    model = from_series(caps)
    for step in fit.steps[:4]:
        assert step.model.values == pytest.approx(model.values, rel=1e-7)
        model = from_series([implied(model, cap, 2 + (39 - j) / 252) for j, cap in enumerate(caps)])
    assert fit.steps[-1].relative_change < 1e-6 <= fit.steps[-2].relative_change
    first_met = next(step.number for step in fit.steps[1:] if step.absolute_change < 1e-3)
    assert fit.paper_rule_step == first_met


@each_model
def test_a_known_asset_path_is_recovered(model_type):
    assets = random_walk(seed=3, rows=252)
    returns = np.diff(np.log(assets))
    truth = model_type.from_moments(252 * returns.var(ddof=1), stats.kurtosis(returns))
    caps = Firm(truth, assets, 600, -0.005).equity_value(3.0)

    fit = calibrate(
        model_type, caps, 600, 3, rate=-0.005, conventions=Conventions("excess", "fixed")
    )
    assert fit.model.values == pytest.approx(truth.values, rel=1e-5)
    assert fit.asset_values == pytest.approx(assets, rel=1e-6)
    growth = 252 * returns.mean() - truth.mean - truth.convexity_adjustment
    assert fit.drift == pytest.approx(growth, abs=1e-6)


@each_model
def test_a_fit_does_not_depend_on_its_batch(model_type):
    caps = np.array([random_walk(seed, 252) for seed in range(4)])
    debts, maturities = [50, 800, 9000, 40_000], [1 / 365, 1, 10, 30]
    together = calibrate_many(model_type, caps, debts, maturities)
    for fit, *terms in zip(together, caps, debts, maturities, strict=True):
        alone = calibrate(model_type, *terms)
        assert fit.model.values == pytest.approx(alone.model.values, rel=1e-12)


def test_a_flat_history_has_a_reason_and_no_numbers():
    fit = calibrate(Merton, np.full(100, 10.0), 5)
    assert (fit.converged, fit.status, fit.steps) == (False, "flat_history", ())
    with pytest.raises(CalibrationError, match="does not vary"):
        fit.default_probability()


def test_an_unconverged_fit_gives_no_numbers(monkeypatch):
    monkeypatch.setattr(iteration, "MAX_STEPS", 2)
    fit = calibrate(Merton, random_walk(), 20_000, 10)
    assert (fit.status, fit.step_count) == ("not_converged", 2)
    with pytest.raises(CalibrationError):
        _ = fit.asset_values


@pytest.mark.parametrize("caps", [[1.0] * 5, [np.nan] * 50, [-1.0] * 50, [[1.0] * 50] * 2])
def test_unusable_histories_raise(caps):
    with pytest.raises(ValueError, match=r"market.cap"):
        calibrate(Merton, caps, 1)


@pytest.mark.parametrize(
    ("name", "day", "debt", "rate", "sigma", "nu", "pd_percent"),
    [
        ("LEH", "2008-06-30", 761203, 0.0187, 0.0286, 3.561, 17.03),
        ("AIG", "2008-09-15", 963577, 0.0103, 0.0737, 6.916, 82.38),
    ],
)
def test_symvg_restarts_when_equity_moments_are_inadmissible(
    window, name, day, debt, rate, sigma, nu, pd_percent
):
    fit = calibrate(SymVG, window(name, day), debt, rate=rate)
    assert fit.start == "equity plus debt"
    assert fit.model.volatility == pytest.approx(sigma, abs=5e-5)
    assert fit.model.variance_rate == pytest.approx(nu, abs=5e-4)
    assert 100 * fit.default_probability() == pytest.approx(pd_percent, abs=5e-3)


def test_only_symvg_fails_on_freddie_mac(window):
    caps = window("FMCC", "2008-08-29")
    models = (Merton, NegGamma, NegIG, SymVG)
    statuses = [calibrate(model, caps, 861805, rate=0.0169).status for model in models]
    assert statuses == ["ok", "ok", "ok", "no_martingale"]


def test_half_steps_break_lehmans_cycle(window):
    fit = calibrate(NegGamma, window("LEH", "2008-09-15"), 613156, 10, rate=0.0103)
    assert fit.steps[-1].damped
    assert fit.model.values == pytest.approx((2.5445, 0.1854), abs=5e-5)
    assert 100 * fit.default_probability() == pytest.approx(98.67, abs=5e-3)
