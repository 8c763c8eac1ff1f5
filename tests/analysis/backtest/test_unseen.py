"""The empirical PD is judged only on issuers, or on dates, that it was not fitted on."""

from collections import Counter
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from analysis.backtest import level
from analysis.backtest.forecasts import SCORE, Forecasts
from analysis.backtest.own_fit import own_fit
from analysis.backtest.unseen import by_newest_fit, level_by_date, on_later_dates, on_other_issuers

END, ERRORS = date(2023, 12, 31), (0.3,)


def cohorts(levels=(1, 1, 1), issuers=1000):
    """New issuers at each year's end from 2020, with true rates scaled by that year's level."""
    random, parts = np.random.default_rng(0), []
    for year, scale in enumerate(levels, 2020):
        score = random.normal(-4, 2.5, issuers)
        failed = random.random(issuers) < scale * (0.005 + 0.7 * expit(2 + 1.2 * score))
        cohort = {
            "issuer": [f"{year} {number}" for number in range(issuers)],
            "date": pd.Timestamp(year, 12, 31),
            "default_date": np.where(failed, f"{year + 1}-07-01", "NaT").astype("datetime64[s]"),
            "defaulted": failed,
            "pd": expit(score),
        }
        parts.append(pd.DataFrame(cohort))
    return pd.concat(parts, ignore_index=True).assign(
        model=SCORE, horizon=1.0, default_point="total"
    )


def test_a_fall_in_defaults_shows_on_later_dates_and_not_in_folds():
    scores = cohorts((1, 1, 0.25))
    folds = on_other_issuers(scores, END, ERRORS)
    assert folds["pd"].sum() / folds["defaulted"].sum() == pytest.approx(1, abs=0.02)
    later = on_later_dates(scores, END, ERRORS)
    totals = level_by_date(later)
    table = level.level_table(totals)
    assert table["Fitted on outcomes to"].tolist() == ["2021-12-31", "2022-12-31"]
    assert totals.groupby("fitted_on")["forecasts"].sum().tolist() == [2000, 1000]
    assert 3 < float(table["Expected over observed"].iloc[-1]) < 5.5
    assert "in 1 of 3 tests" in level.held(totals)
    newest = by_newest_fit(later)
    assert len(newest) == 2000
    assert (newest["fitted_on"] == newest["date"]).all()


def test_a_fit_knows_no_outcome_after_its_date():
    # The extra forecasts come before the fit's date, and their outcomes after it.
    scores = cohorts((1, 1))
    pending = scores[scores["date"].dt.year == 2021].assign(date=pd.Timestamp("2021-09-30"))
    scores = pd.concat([scores, pending], ignore_index=True)
    dates = scores["default_date"]
    changed = scores.assign(default_date=dates.where(dates <= "2021-12-31"))
    one, other = (on_later_dates(each, END, ERRORS) for each in (scores, changed))
    known = ["pd", "low", "high", "past_rate"]
    assert one[known].equals(other[known])
    assert one["past_rate"].unique() == pytest.approx([scores["defaulted"][:1000].mean()])


def test_an_issuers_own_outcome_does_not_move_its_pds():
    once = cohorts([1])
    scores = pd.concat([once.assign(pd=once["pd"] / n) for n in (1, 2)], ignore_index=True)
    name = once["issuer"][~once["defaulted"]].iloc[0]
    dates = scores["default_date"].mask(scores["issuer"] == name, pd.Timestamp("2021-02-01"))
    one, other = (
        on_other_issuers(each, END, ERRORS) for each in (scores, scores.assign(default_date=dates))
    )
    unmoved = one["issuer"][one["pd"] == other["pd"]].value_counts()
    assert unmoved[name] == 2
    # Nor those of the tenth of the issuers that were left out with it. All the others move.
    assert Counter(unmoved) == {2: 100}


def test_how_often_the_range_held_is_counted_by_date_and_by_band():
    cells = pd.DataFrame(
        {"date": ["a", "a", "a", "b"], "defaults": [0, 0, 9, 9], "low": 1.0, "high": 4.0}
    ).assign(fitted_on="a", forecasts=50, expected=2.0, by_past_rate=2.0)
    cells.loc[4] = cells.loc[3].to_dict() | {"defaults": 2}
    said = level.held(cells)
    assert "in 1 of 2 tests" in said
    assert said.endswith("in 1 of 5. Defaults were above the range in 2 of the misses.")
    assert level.held(cells[:2]).endswith("In every miss, defaults were below the range.")
    said = level.held(cells.assign(defaults=2))
    assert "in all 2 tests" in said
    assert said.endswith("in 5 of 5.")
    assert "in 1 of 1 fit" in level.against_past_rate(cells.assign(by_past_rate=4.5))
    assert "in 0 of 1 fit" in level.against_past_rate(cells.assign(by_past_rate=7.0))


def test_a_books_own_fit_is_ranked_in_folds_and_levelled_on_later_dates():
    scores = cohorts((1, 0.3))
    fit = own_fit(Forecasts(scores, Counter(), END, []))
    first, second = (rows["defaulted"].sum() for _, rows in scores.groupby("date"))
    assert fit.level["defaults"].sum() == second
    assert fit.level["expected"].sum() == pytest.approx(first, rel=0.15)
    assert f"it expected {fit.level['expected'].sum() / second:.1f} times" in fit.comparison
    ratio = 2 * roc_auc_score(scores["defaulted"], scores["pd"]) - 1
    assert f"against {ratio:.2f} for ours" in fit.comparison
