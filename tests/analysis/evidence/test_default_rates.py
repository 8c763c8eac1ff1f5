from collections import Counter
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit
from sklearn.linear_model import LinearRegression, LogisticRegression

from analysis.evidence.default_rates import cross_validated, empirical_pd, fit_default_rates
from analysis.evidence.regression import fit_line, terms
from data.errors import InputError

END = date(2030, 1, 1)
TRUE_YEARS = ((-0.3, 1.3), (-1.0, 0.8), (-2.0, 0.4))


def simulated(seed=0, issuers=3000):
    """One forecast an issuer, which defaults in each year by `TRUE_YEARS`."""
    random = np.random.default_rng(seed)
    score = random.normal(-3.5, 1.5, issuers)
    fails = [random.random(issuers) < expit(a + b * score) for a, b in TRUE_YEARS]
    years = np.select(fails, ["2020-07-01", "2021-07-01", "2022-07-01"], "NaT")
    return pd.DataFrame(
        {
            "issuer": np.arange(issuers).astype(str),
            "date": pd.Timestamp("2020-01-01"),
            "default_date": years.astype("datetime64[s]"),
            "default_point": "total",
            "pd": expit(score),
        }
    )


def test_each_years_line_is_scikit_learns_on_those_that_survived_to_it():
    scores = simulated()
    for year, line in enumerate(fit_default_rates(scores, END).years, 2020):
        alive = scores[~(scores["default_date"].dt.year < year)]
        theirs = LogisticRegression(C=1e12, tol=1e-10).fit(
            logit(alive[["pd"]]), alive["default_date"].dt.year == year
        )
        assert line == pytest.approx((theirs.intercept_[0], theirs.coef_[0, 0]), rel=1e-4)


def test_the_interval_holds_the_true_rate_nine_times_in_ten():
    true = 1 - np.cumprod([expit(-a - b * logit(0.05)) for a, b in TRUE_YEARS])
    found = [
        empirical_pd(fit_default_rates(simulated(seed, 1500), END), 0.05) for seed in range(150)
    ]
    coverage = np.mean([(each.low[0] < true) & (true < each.high[0]) for each in found], axis=0)
    assert coverage == pytest.approx([0.9] * 3, abs=3 * (0.09 / 150) ** 0.5)


def test_repeating_an_issuers_forecast_does_not_narrow_the_interval():
    once, often = (fit_default_rates(pd.concat([simulated()] * n), END) for n in (1, 4))
    assert np.array(often.covariance) == pytest.approx(np.array(once.covariance))


def test_an_issuers_own_outcome_does_not_move_its_cross_validated_pds():
    once = simulated()
    scores = pd.concat([once.assign(pd=once["pd"] / n) for n in (1, 2, 3)], ignore_index=True)
    own = scores["issuer"] == "0"
    changed = scores.assign(
        default_date=scores["default_date"].mask(own, pd.Timestamp("2020-02-01"))
    )
    unmoved = (cross_validated(scores, END) == cross_validated(changed, END)).all(axis=1)
    assert unmoved[own].all()
    # Nor those of the tenth of the issuers that were left out with it. All the others move.
    assert Counter(scores["issuer"][unmoved].value_counts()) == {3: 300}


def test_a_fit_stops_where_the_outcomes_do_and_refuses_too_few():
    rates = fit_default_rates(simulated(), date(2022, 6, 1))
    assert np.isnan(empirical_pd(rates, 0.1).value[0]).tolist() == [False, False, True]
    with pytest.raises(InputError, match="needs 20 issuers that defaulted"):
        fit_default_rates(simulated(issuers=100), END)
    with pytest.raises(InputError, match="do not rise with the score"):
        fit_default_rates(simulated().eval("pd = 1 - pd"), END)


def test_a_line_is_least_squares_with_no_slope_of_the_wrong_sign():
    random = np.random.default_rng(0)
    x = terms(random.random(200), random.lognormal(8, 1, 200))
    y = x @ [1, 0.5, -0.4] + random.normal(size=200)
    theirs = LinearRegression(positive=True).fit(x[:, 1:], y)
    assert fit_line(x, y).coefficients == pytest.approx([theirs.intercept_, *theirs.coef_])
