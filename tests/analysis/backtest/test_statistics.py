"""Each statistic against scikit-learn's, for the sample and for its resamples."""

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics

from analysis.backtest import verdict
from analysis.backtest.accuracy import accuracy
from analysis.backtest.results import Results
from analysis.backtest.statistics import Outcomes, power_curve


def forecasts(seed=0, issuers=300, **models):
    """Four dates an issuer. Each model is a function of the true PD, rounded so that PDs tie."""
    random = np.random.default_rng(seed)
    true = np.repeat(random.beta(0.5, 4, issuers), 4) * random.uniform(0.7, 1, 4 * issuers)
    rows = pd.DataFrame(
        {
            "issuer": np.repeat([f"F{n:03}" for n in range(issuers)], 4),
            "date": np.tile(pd.date_range("2020-06-30", periods=4, freq="QE"), issuers),
            "horizon": 1.0,
            "defaulted": np.repeat(random.random(issuers), 4) < true,
            "default_date": pd.NaT,
            "debt": random.random(4 * issuers),
            "market_cap": 1.0,
            "size": np.repeat(random.choice([50, 3000, np.nan], issuers), 4),
        }
    )
    models = models or {"merton": lambda p: p}
    tables = [rows.assign(model=key, pd=np.round(of(true), 2)) for key, of in models.items()]
    return pd.concat(tables, ignore_index=True)


def test_the_table_and_its_intervals_agree_with_scikit_learn(monkeypatch):
    monkeypatch.setattr("analysis.backtest.statistics.RESAMPLES", 30)
    rows = forecasts()
    found, y, p = accuracy(rows).iloc[0], rows["defaulted"], rows["pd"]
    draws = Outcomes.of(rows).counts
    assert (draws.sum(axis=1) == 300).all()
    measures = {
        "accuracy_ratio": lambda w: 2 * metrics.roc_auc_score(y, p, sample_weight=w) - 1,
        "log_loss": lambda w: metrics.log_loss(y, p.clip(1e-6, 1 - 1e-6), sample_weight=w),
        "brier": lambda w: metrics.brier_score_loss(y, p, sample_weight=w),
        "expected_defaults": lambda w: w @ p,
    }
    for name, measure in measures.items():
        value, *resampled = (measure(np.repeat(counts, 4)) for counts in draws)
        assert found[[name, f"{name}_low", f"{name}_high"]].tolist() == pytest.approx(
            [value, *np.percentile(resampled, [5, 95])]
        )
    assert found["constant_log_loss"] == pytest.approx(metrics.log_loss(y, [y.mean()] * len(y)))
    assert found["leverage_accuracy_ratio"] == pytest.approx(
        2 * metrics.roc_auc_score(y, rows["debt"]) - 1
    )


def test_the_area_under_the_power_curve_gives_the_accuracy_ratio():
    rows, shares = forecasts(), np.linspace(0, 1, 12_001)
    y, p = rows["defaulted"].to_numpy(), rows["pd"].to_numpy()
    area = metrics.auc(shares, power_curve(p, y, shares))
    assert (2 * area - 1) / (1 - y.mean()) == pytest.approx(2 * metrics.roc_auc_score(y, p) - 1)


def test_buckets_and_splits_count_every_forecast_once():
    rows = forecasts()
    results = Results.of(rows, pd.DataFrame({"model": [], "months": [], "pd": []}))
    middle = rows[rows["pd"].between(0.1, 0.2, inclusive="left")]
    bucket = results.buckets.set_index("pd_from").loc[0.1]
    assert bucket[["forecasts", "predicted", "observed"]].tolist() == pytest.approx(
        [len(middle), middle["pd"].mean(), middle["defaulted"].mean()]
    )
    assert (results.buckets["observed_high"] > 0).all()
    splits = results.splits.set_index("group")
    assert splits.loc["Over USD 2bn", "defaults"] == rows["defaulted"][rows["size"] == 3000].sum()
    assert splits.loc["2021", "forecasts"] == 300
    assert splits.groupby("by")["forecasts"].sum().tolist() == [1200, 1200]


def test_the_verdict_gives_the_ranking_then_the_level():
    rows = forecasts(merton=lambda p: p**0.3, negig=lambda p: p)
    by_model = [own for _, own in rows.groupby("model")]
    low, high = sorted(own["pd"].sum() / own["defaulted"].sum() for own in by_model)
    ratio = min(2 * metrics.roc_auc_score(own["defaulted"], own["pd"]) - 1 for own in by_model)
    ranking, level = verdict.verdict(accuracy(rows)).split(". ")
    assert ranking.startswith(
        f"Merton and NegIG ranked defaults with an accuracy ratio of {ratio:.2f}"
    )
    assert accuracy(rows)["size_accuracy_ratio"].isna().all()  # some sizes are not known
    rows = rows.dropna(subset="size")
    by_size = 2 * metrics.roc_auc_score(rows["defaulted"], -rows["size"]) - 1
    assert accuracy(rows)["size_accuracy_ratio"].tolist() == pytest.approx([by_size] * 2)
    assert (
        level
        == f"The structural models expected {low:.1f} to {high:.1f} times as many defaults as "
        "happened."
    )


def test_a_model_cannot_win_by_keeping_silent_before_defaults():
    rows = forecasts(merton=lambda p: p**0.5, symvg=lambda p: np.where(p < 0.2, p, np.nan))
    found = accuracy(rows)
    assert found["log_loss"].idxmin() == 1
    assert verdict.verdict(found).startswith("Merton ranked")
    assert "SymVG" not in verdict.verdict(found)
    assert set(found["log_loss_best"]) == {"merton"}
    results = Results.of(rows, pd.DataFrame({"model": [], "months": [], "pd": []}))
    assert set(results.comparable(results.splits)["model"]) == {"merton"}
    silent = rows[rows["pd"].isna()]
    assert found.loc[1, ["no_fit", "no_fit_defaults"]].tolist() == [
        len(silent),
        silent["defaulted"].sum(),
    ]


@pytest.mark.parametrize("defaulted", [[], ["F000", "F001"]])
def test_with_too_few_defaults_it_claims_nothing(defaulted):
    rows = forecasts(merton=lambda p: p, negig=lambda p: p / 2)
    said = verdict.verdict(accuracy(rows.assign(defaulted=rows["issuer"].isin(defaulted))))
    assert said.startswith(f"Too few defaults to judge the models: {len(defaulted)} issuers")
    assert "ranked" not in said
