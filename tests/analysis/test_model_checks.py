from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from jumpcredit.analysis import band
from jumpcredit.analysis.assessment import assess
from jumpcredit.analysis.goodness import ReturnCheck
from jumpcredit.analysis.influence import influential_days
from jumpcredit.analysis.kurtosis import KurtosisEffect, kurtosis_effect
from jumpcredit.analysis.real_world import DriftEffect, drift_effect
from jumpcredit.analysis.scoring import score
from jumpcredit.data.settings import Settings
from jumpcredit.engine import Conventions, Firm, Merton, NegGamma, calibrate
from tests.builders import make_issuer, random_walk


def snapshot_of(issuer, settings=None):
    return assess(issuer, settings or Settings()).snapshot


def normal_walk(rows, seed=1):
    return 1000 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.02, rows)))


def test_the_band_is_seeded_and_surrounds_the_pd():
    first = score([make_issuer()], Settings(), [1, 5], band=True)
    band._resampled_rows.cache_clear()
    among_others = score([make_issuer("Other", 1), make_issuer()], Settings(), [1, 5], band=True)
    pd.testing.assert_frame_equal(first, among_others[8:].reset_index(drop=True))
    assert ((first["pd_low"] < first["pd"]) & (first["pd"] < first["pd_high"])).all()


def test_the_band_has_the_width_that_normal_theory_gives():
    """For normal returns, the relative standard error of volatility is 1/√(2n)."""
    caps = normal_walk(2000)
    issuer = make_issuer(values=caps, debt=caps.min() / 20)
    row = score([issuer], Settings(models=("merton",), window=2000), band=True).iloc[0]
    width = stats.norm.isf(row.pd_low) - stats.norm.isf(row.pd_high)
    slope = row.distance_sd + row.asset_volatility
    assert width == pytest.approx(2 * 1.645 * slope / (2 * 1999) ** 0.5, rel=0.12)


def test_the_band_allows_for_the_feedback_of_a_refit():
    """Scale every return of a known asset path, refit, and compare with the band's gain."""
    path, fixed = normal_walk(252), Conventions(maturity_clock="fixed")
    path *= 1000 / path[-1]
    returns = np.diff(np.log(path))
    truth = Merton(returns.std(ddof=1) * 252**0.5)

    def refit(assets):
        return calibrate(
            Merton, Firm(truth, assets, 900).equity_value(5), 900, 5, conventions=fixed
        )

    wilder = refit(1000 * (path / 1000) ** 1.001)
    gain = np.log(wilder.model.volatility / truth.volatility) / np.log(1.001)
    assert gain > 1.3
    assert band._gain(refit(path)) == pytest.approx(gain, rel=0.02)


def test_one_day_carries_snams_fit(paper_book):
    snapshot = snapshot_of(paper_book.named(["SRG IM"])[0])
    top = influential_days(snapshot, Settings(), 1, "neggamma").iloc[0]
    assert top["date"] == date(2020, 3, 12)
    assert top["neggamma"] == pytest.approx(0.0062, abs=5e-5)


def test_a_planted_crash_is_the_most_influential_day():
    caps = random_walk()
    caps[200:] *= 0.8
    issuer = make_issuer(values=caps)
    top = influential_days(snapshot_of(issuer), Settings(), 1, "negig").iloc[0]
    assert top["date"] == issuer.history.dates[200].item()
    assert top["move"] == pytest.approx(caps[200] / caps[199] - 1)


def test_most_of_getlinks_uplift_is_the_assumption(paper_book):
    effect = kurtosis_effect(
        snapshot_of(paper_book.named(["GET FP"])[0]), Settings(), "neggamma", 1
    )
    assert effect.share == pytest.approx((1.50 - 0.07) / (1.50 - 0.03), abs=0.01)
    assert effect.is_most_of_the_uplift


@pytest.mark.parametrize(
    ("chosen", "scaled", "words"),
    [
        (0.28, 0.52, "no uplift"),
        (0.6, 0.59, "14% of"),
        (0.6, 0.5, "All of"),
        (np.nan, 0.5, "no fit"),
    ],
)
def test_the_kurtosis_sentence_fits_the_case(chosen, scaled, words):
    effect = KurtosisEffect("neggamma", "paper", chosen, scaled, 0.53)
    assert words in effect.sentence
    assert effect.is_most_of_the_uplift == (words == "All of")


@pytest.mark.parametrize("span", [1, 5])
def test_the_return_check_matches_scipy(span):
    caps = normal_walk(501)
    check = ReturnCheck(calibrate(Merton, caps, 1e-6), span)
    returns = np.diff(np.log(caps[::span]))
    law = stats.norm(returns.mean(), np.diff(np.log(caps)).std(ddof=1) * span**0.5)
    assert check.largest_gap == pytest.approx(stats.kstest(returns, law.cdf).statistic)
    assert check.observed_skewness == pytest.approx(stats.skew(returns))
    assert not check.is_poor


def test_poor_fits_are_called_poor():
    caps = normal_walk(252)
    jumps = ReturnCheck(calibrate(NegGamma, caps, 100))
    assert jumps.is_poor
    assert jumps.implied_skewness == pytest.approx(-2 / (jumps.fit.model.shape / 252) ** 0.5)
    caps[100:] *= 0.85
    assert ReturnCheck(calibrate(Merton, caps, 100)).is_poor


def test_the_drift_warning():
    settings = Settings(measure="real-world")
    issuer = make_issuer(rows=600, debt=4000)
    effect = drift_effect(snapshot_of(issuer, settings), settings, "merton", 5)
    volatility = score([issuer], settings, [5])["asset_volatility"][0]
    assert effect.standard_error == pytest.approx(volatility / (503 / 252) ** 0.5)
    assert effect.drives_the_result

    chosen = drift_effect(snapshot_of(replace(issuer, drift=0.03), settings), settings, "merton", 5)
    assert (chosen.drift, chosen.drives_the_result) == (0.03, False)
    assert drift_effect(snapshot_of(issuer), Settings(), "merton", 5) is None


def test_a_drift_that_makes_default_certain_drives_the_result():
    effect = DriftEffect("neggamma", -0.4, 0.1, -0.4, False, 1.0, 1.0, 1.0, at_the_rate=0.54)
    assert effect.drives_the_result
