"""Fits on the grid against the exact method, which solves every row on every step."""

import numpy as np
import pandas as pd
import pytest

from engine import Conventions, NegGamma, NegIG, SymVG, calibrate, calibrate_many, iteration
from engine.calibration import TOLERANCE
from engine.inversion import Solver
from tests.builders import random_walk

pytestmark = pytest.mark.parametrize("model_type", [NegGamma, NegIG, SymVG])
each_setting = pytest.mark.parametrize(
    "conventions",
    [Conventions(), Conventions("excess", "fixed"), Conventions("scaled")],
    ids=lambda each: each.kurtosis,
)
HORIZONS = np.array([1 / 12, 1, 5, 30])


def solve_every_row(patch):
    patch.setattr(iteration, "Grid", lambda equity, maturities, _: Solver(equity, maturities))


def assert_exact(model_type, caps, debts, **options):
    maturities = np.resize([1, 0.25, 1, 5, 15], len(caps))
    rates = np.resize([0.0, 0.05, -0.005], len(caps))
    fits = calibrate_many(model_type, caps, debts, maturities, rate=rates, **options)
    with pytest.MonkeyPatch.context() as patch:
        solve_every_row(patch)
        exact = calibrate_many(model_type, caps, debts, maturities, rate=rates, **options)

    assert [(fit.status, fit.start) for fit in fits] == [(fit.status, fit.start) for fit in exact]
    assert any(fit.converged for fit in exact)
    for fit, truth in zip(fits, exact, strict=True):
        for step, true_step in zip(fit.steps, truth.steps, strict=False):
            assert step.model.values == pytest.approx(true_step.model.values, rel=1e-5)
        if fit.step_count != truth.step_count:
            # Only a change that ties with the tolerance may fall on its other side.
            tie = truth.steps[min(fit.step_count, truth.step_count)]
            assert tie.relative_change == pytest.approx(TOLERANCE, rel=1e-4)
        if truth.converged:
            np.testing.assert_allclose(fit.asset_values, truth.asset_values, rtol=1e-6)
            np.testing.assert_allclose(pds(fit), pds(truth), rtol=1e-5, atol=1e-300)


def pds(fit):
    return [fit.firm.default_probability(HORIZONS, drift) for drift in (None, fit.drift)]


def simulated(rows=252):
    """From almost no debt to 100 times the market cap. Every third issuer loses 95%."""
    caps = np.array([random_walk(seed, rows) for seed in range(12)])
    caps[::3] *= np.geomspace(1, 0.05, rows)
    return caps, caps[:, -1] * np.geomspace(0.01, 100, len(caps))


@each_setting
def test_simulated_issuers(model_type, conventions):
    assert_exact(model_type, *simulated(), conventions=conventions)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-9])
def test_other_tolerances(model_type, tolerance):
    assert_exact(model_type, *simulated(), tolerance=tolerance)


def test_ten_years_of_monthly_rows(model_type):
    assert_exact(model_type, *simulated(120), conventions=Conventions(periods_per_year=12))


@each_setting
def test_issuers_in_the_crash_of_2020(model_type, conventions, shared):
    folder = shared / "data/us_snapshots/2020-03-24"
    debts = pd.read_csv(folder / "issuers.csv", index_col="issuer", keep_default_na=False).debt
    caps = pd.read_parquet(folder / "market_cap.parquet")[debts.index]
    by_leverage = (debts / caps.iloc[-1]).sort_values(ascending=False).index
    names = [*by_leverage[:10], *by_leverage[10::60]]
    assert_exact(model_type, caps[names].T, debts[names], conventions=conventions)


def test_issuers_on_the_day_they_defaulted(model_type, shared):
    folder = shared / "data/us_defaults"
    defaults = pd.read_csv(folder / "defaults.csv", index_col="issuer").date[::8]
    caps = pd.read_parquet(folder / "market_cap.parquet", columns=["Date", *defaults.index])
    sheets = pd.read_csv(folder / "debt.csv", index_col="issuer")
    debts = sheets.total_liabilities.groupby("issuer").max()
    windows = {
        name: caps[name][pd.to_datetime(caps.Date) <= day].dropna()[-252:]
        for name, day in defaults.items()
    }
    names = [name for name, window in windows.items() if len(window) == 252]
    assert_exact(model_type, [windows[name] for name in names], debts[names])


def test_lehman_to_its_last_day(model_type, shared):
    caps = pd.read_csv(shared / "data/us_financials/market_cap.csv", index_col=0)["LEH"]
    days = ["2008-09-15", "2008-09-12", "2008-08-29", "2008-06-30", "2008-03-17"]
    assert_exact(model_type, [caps[:day].to_numpy()[-252:] for day in days], 613156)


def test_the_grid_spares_most_of_the_pricing(model_type, monkeypatch):
    survival, priced = model_type.survival, []

    def counted(model, distance, horizon):
        priced[-1] += distance.size
        return survival(model, distance, horizon)

    monkeypatch.setattr(model_type, "survival", counted)
    for _ in range(2):
        priced.append(0)
        calibrate(model_type, random_walk(rows=252), 4000)
        solve_every_row(monkeypatch)
    assert priced[0] < priced[1] / 2
