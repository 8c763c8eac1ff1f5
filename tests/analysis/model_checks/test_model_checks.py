from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.model_checks.drift import DriftEffect, drift_effect
from analysis.model_checks.influential_days import influential_days
from analysis.model_checks.kurtosis import KurtosisEffect, kurtosis_effect
from analysis.model_checks.return_fit import ReturnCheck
from analysis.scoring import sampling_band
from analysis.scoring.assessment import assess
from analysis.scoring.scores import score
from analysis.stability import movement
from data.settings import Settings
from engine import Merton, NegGamma, calibrate
from tests.builders import make_issuer, random_walk


def snapshot_of(issuer, settings=None):
    return assess(issuer, settings or Settings()).snapshot


def normal_walk(rows, seed=1):
    return 1000 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.02, rows)))


def test_the_band_is_seeded_and_surrounds_the_pd():
    first = score([make_issuer()], Settings(), [1, 5], band=True)
    sampling_band._resampled_rows.cache_clear()
    among_others = score([make_issuer("Other", 1), make_issuer()], Settings(), [1, 5], band=True)
    pd.testing.assert_frame_equal(first, among_others[len(first) :].reset_index(drop=True))
    assert ((first["pd_low"] < first["pd"]) & (first["pd"] < first["pd_high"])).all()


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


def test_a_higher_drift_lowers_the_pd_by_its_standard_error():
    settings = Settings(measure="real-world")
    effect = drift_effect(snapshot_of(make_issuer(rows=600), settings), settings, "merton", 5)
    found = stats.norm.isf([effect.with_higher_drift, effect.with_lower_drift])
    step = (5 / (503 / 252)) ** 0.5
    assert found - stats.norm.isf(effect.probability) == pytest.approx([step, -step])


def test_the_kurtosis_effect_quotes_the_pds_of_the_chosen_measure():
    issuer, settings = make_issuer(drift=0.1), Settings(("merton", "negig"), measure="real-world")
    effect = kurtosis_effect(snapshot_of(issuer, settings), settings, "negig", 5)
    assert [effect.merton, effect.chosen] == pytest.approx(list(score([issuer], settings, [5]).pd))


@pytest.mark.parametrize("move", [0.7, 1.4])
def test_without_a_day_the_other_returns_and_todays_value_stay(move):
    caps, settings = random_walk(rows=252), Settings(models=("merton",))
    caps[200:] *= move
    top = influential_days(snapshot_of(make_issuer(values=caps)), settings, 5, "merton").iloc[0]
    path = np.exp(np.r_[0, np.cumsum(np.delete(np.diff(np.log(caps)), 199))])
    fit = calibrate(Merton, caps[-1] * path / path[-1], 1500, 5)
    assert top["merton"] == pytest.approx(fit.default_probability())


def test_the_return_check_centres_a_one_sided_law():
    check = ReturnCheck(calibrate(NegGamma, random_walk(), 100), 5)
    shape, variance = check.fit.model.shape, check.fit.model.variance
    falls = stats.gamma(shape * 5 / 252, scale=(variance / shape) ** 0.5)
    assert check.model_share(-0.03) == pytest.approx(falls.sf(0.03 + falls.mean()))


def test_one_impossible_fall_makes_a_fit_poor_though_the_rest_agrees():
    caps = normal_walk(252)
    caps[100:] *= 0.88
    check = ReturnCheck(calibrate(Merton, caps, 1e-6))
    assert stats.kstest(check.returns / check.returns.std(), "norm").pvalue > 0.05
    assert check.is_poor


def test_a_parameters_movement_over_the_maturities():
    rows = {"issuer": "A", "model": "merton", "parameter": "σ", "value": [0.2, 0.1, 0.4, 0.3]}
    ends = movement(pd.DataFrame(rows)).loc[0, ["first", "last", "lowest", "highest", "range"]]
    assert list(ends) == pytest.approx([0.2, 0.3, 0.1, 0.4, 3])


def test_mertons_figure_is_not_passed_off_as_a_jump_models():
    assert "which leaves Merton" in KurtosisEffect("negig", "paper", 0.1, 0.08, 0.08).sentence
    assert "it gives 9.00%" in KurtosisEffect("negig", "paper", 0.1, 0.09, 0.08).sentence
