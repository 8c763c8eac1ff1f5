from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from analysis.scoring import fitting
from analysis.scoring.scores import score
from analysis.wording import formats
from analysis.wording.csv_export import to_csv
from data.books.sample import sample_book
from data.errors import InputError
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk

MERTON = Settings(models=("merton",))


def test_real_world_merton_by_hand():
    """With next to no debt, assets are the market cap, and everything has a closed form."""
    caps = random_walk(rows=600)
    row = score([make_issuer(values=caps, debt=1e-6)], replace(MERTON, measure="real-world")).iloc[
        0
    ]
    returns = np.diff(np.log(caps[-504:]))
    volatility, growth = returns.std(ddof=1) * 252**0.5, 252 * returns.mean()
    assert row.asset_volatility == pytest.approx(volatility)
    assert row.drift == pytest.approx(growth + volatility**2 / 2)
    assert row.distance_sd == pytest.approx((np.log(caps[-1] / 1e-6) + growth) / volatility)


def test_a_set_drift_replaces_the_estimate_under_the_real_world_measure_only():
    issuer = make_issuer(rows=600, debt=6000, drift=0.07)
    row = score([issuer], replace(MERTON, measure="real-world"), [2]).iloc[0]
    sigma = row.asset_volatility
    d2 = (np.log(row.asset_value / 6000) + 2 * (0.07 - sigma**2 / 2)) / (sigma * 2**0.5)
    assert row.pd == pytest.approx(norm.cdf(-d2))
    assert score([issuer], replace(MERTON, rate=0.01))["drift"][0] == 0.01


@pytest.mark.parametrize(("step", "per_year"), [(7, 52), (30, 12), (1, 365)])
def test_other_frequencies_are_annualised_by_their_own(step, per_year):
    caps = random_walk(rows=100)
    issuer = make_issuer(values=caps, dates=np.datetime64("2010-01-01") + step * np.arange(100))
    row = score([replace(issuer, debt=1e-6)], MERTON).iloc[0]
    assert row.asset_volatility == pytest.approx(np.diff(np.log(caps)).std(ddof=1) * per_year**0.5)
    assert any(f"annualised by {per_year}" in each.cause for each in row.warnings)


def test_a_failing_issuer_costs_only_its_own_rows():
    issuers = [
        make_issuer("No debt", debt=None),
        make_issuer("Good"),
        make_issuer("Prices", kind="price"),
        make_issuer("Short", rows=20),
        make_issuer("Flat", values=np.ones(300)),
    ]
    scores = score(issuers, MERTON)
    assert list(scores["status"]) == ["no_debt", "ok", "no_shares", "too_short", "flat_history"]
    assert list(scores["pd"].notna()) == list(scores["message"] == "")


def test_the_cache_never_serves_a_fit_for_other_inputs():
    issuer = make_issuer()
    moved = issuer.history.values.copy()
    moved[-100] *= 1.05
    weekly = business_days(1)[0] + 7 * np.arange(300)
    cases = [(each, Settings()) for each in (issuer, replace(issuer, debt=1501))]
    cases += [(make_issuer(values=moved), Settings()), (make_issuer(dates=weekly), Settings())]
    changes = {"rate": 0.01, "kurtosis": "excess", "maturity_clock": "fixed", "window": 200}
    cases += [(issuer, Settings(**{name: value})) for name, value in changes.items()]

    warm = [score([each], settings) for each, settings in cases]
    for (each, settings), scores in zip(cases, warm, strict=True):
        fitting.forget_fits()
        pd.testing.assert_frame_equal(scores, score([each], settings))
    assert len({scores["pd"][1] for scores in warm}) == len(cases)


def test_trying_debts_and_rates_keeps_only_the_last_fits(monkeypatch):
    fitting.forget_fits()
    for debt, rate in ((1000, 0.0), (2000, 0.0), (2000, 0.01)):
        last = score([make_issuer(debt=debt)], Settings(rate=rate))
    assert len(fitting._cache) == 4
    monkeypatch.setattr(fitting, "calibrate_many", None)
    assert score([make_issuer(debt=2000)], Settings(rate=0.01))["pd"].equals(last["pd"])


@pytest.mark.parametrize("rate", [-0.02, 0.08])
def test_the_whole_range_of_horizons_gives_figures_or_reasons(rate):
    scores = score(sample_book().issuers, Settings(rate=rate), [1 / 365, 30])
    good = scores[scores["status"] == "ok"]
    assert np.isfinite(good.select_dtypes("number")).all().all()
    assert good["pd"].between(0, 1).all()
    assert set(scores["model"][scores["status"] != "ok"]) <= {"symvg"}


@pytest.mark.parametrize("horizon", [0, -1, 31, float("nan")])
def test_horizons_out_of_range_are_refused(horizon):
    with pytest.raises(InputError, match="horizon"):
        score([make_issuer()], MERTON, [horizon])


def test_the_sample_runs_from_safe_to_distressed_without_warnings():
    book = sample_book()
    scores = score(book.issuers, Settings(models=("neggamma",)))
    assert scores["pd"].min() < 1e-4 < 0.25 < scores["pd"].max()
    assert set(scores["warnings"]) == {()}
    assert all(each.simulated and len(each.history) > 5 * 252 for each in book.issuers)


@pytest.mark.parametrize(
    ("value", "written"),
    [(0, "<0.001%"), (9e-6, "<0.001%"), (3.2e-4, "0.032%"), (0.015, "1.50%"), (1, ">99.99%")],
)
def test_percentages(value, written):
    assert formats.percent(value) == written


def test_csv_keeps_formulas_as_text_and_numbers_whole():
    table = pd.DataFrame(
        {"=name": ["=1+1", "@x", "-a", "AT&T"], "value": [-1.5, 0.1 + 0.2, 1, None]}
    )
    assert to_csv(table) == "'=name,value\n'=1+1,-1.5\n'@x,0.30000000000000004\n'-a,1.0\nAT&T,\n"


def test_every_figure_of_a_merton_row_by_hand():
    settings = replace(MERTON, measure="real-world", rate=0.02)
    row = score([make_issuer(rows=600, debt=6000, drift=0.07)], settings, [4]).iloc[0]
    cover, deviation = row.asset_value / 6000, 2 * row.asset_volatility
    d2 = (np.log(cover) + 4 * 0.02) / deviation - deviation / 2
    recovery = cover * np.exp(4 * 0.02) * norm.cdf(-d2 - deviation) / norm.cdf(-d2)
    assert row.distance_to_default == pytest.approx(np.log(cover) + 4 * 0.07 - deviation**2 / 2)
    assert row.recovery == pytest.approx(recovery)
    assert row.debt_value == pytest.approx(row.asset_value - row.market_cap)
    assert row.spread == pytest.approx(np.log(6000 / row.debt_value) / 4 - 0.02)


def test_each_horizon_gets_its_own_fit():
    assert list(score([make_issuer()], MERTON, [1, 5])["fit_maturity"]) == [1, 5]
