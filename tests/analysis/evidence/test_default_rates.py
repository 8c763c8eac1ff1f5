from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit, logit
from sklearn.linear_model import LinearRegression

from analysis.evidence.default_rates import curves_of, empirical_pd, fit_default_rates
from analysis.evidence.regression import fit_line, terms
from data.errors import InputError
from data.reference.evidence import DefaultRates

END, CALM = date(2030, 1, 1), (0.0, 0.0, 0.0)
TRUE_YEARS = ((3.0, 1.5, 0.01, 0.6), (2.0, 1.0, 0.02, 0.4), (2.0, 1.0, 0.03, 0.3))


def rate(score, a, b, floor, ceiling):
    return floor + (ceiling - floor) * expit(a + b * score)


def simulated(seed=0, issuers=3000):
    """One forecast an issuer, which defaults in each year by `TRUE_YEARS`."""
    random = np.random.default_rng(seed)
    score = random.normal(-4, 3, issuers).clip(-13, 13)
    fails = [random.random(issuers) < rate(score, *year) for year in TRUE_YEARS]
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


def test_each_years_curve_is_the_likeliest_for_those_that_survived_to_it():
    """Against a search that uses no gradient, on the likelihood as the manual words it."""
    scores = simulated()
    for year, curve in enumerate(curves_of(fit_default_rates(scores, END, CALM)), 2020):
        alive = scores[~(scores["default_date"].dt.year < year)]
        x, failed = logit(alive["pd"].to_numpy()), (alive["default_date"].dt.year == year).values

        def loss(guess, x=x, failed=failed):
            p, (best, worst) = rate(x, *guess), rate(logit([1e-6, 1 - 1e-6]), *guess)
            return -np.log(np.where(failed, p, 1 - p)).sum() - np.log(best * (1 - worst)) / 2

        bounds = [(-9, 9), (0, 4), (1e-6, 0.1), (0.1, 0.99)]
        theirs = minimize(loss, TRUE_YEARS[year - 2020], method="Nelder-Mead", bounds=bounds)
        assert curve == pytest.approx(theirs.x, rel=2e-3)


@pytest.mark.long
def test_the_range_holds_the_true_rate_nine_times_in_ten():
    true = 1 - np.cumprod([1 - rate(logit(0.1), *year) for year in TRUE_YEARS[:2]])
    found = [
        empirical_pd(fit_default_rates(simulated(seed), END, CALM[:2]), 0.1) for seed in range(100)
    ]
    held = [(each.low[0, :2] < true) & (true < each.high[0, :2]) for each in found]
    assert np.mean(held, axis=0) == pytest.approx([0.9] * 2, abs=3 * (0.09 / 100) ** 0.5)


def test_the_error_between_years_adds_to_the_fits_own():
    calm = fit_default_rates(simulated(), END, CALM)

    def error(rates):
        value, _, high = np.log(-np.log1p(-np.array(empirical_pd(rates, 0.1))[:, 0]))
        return (high - value) / 1.644854

    wide = replace(calm, year_errors=(0.6, 0.5, 0.4))
    assert error(wide) ** 2 - error(calm) ** 2 == pytest.approx([0.36, 0.25, 0.16], rel=1e-5)


def test_repeating_an_issuers_forecast_does_not_narrow_the_range():
    once, often = (fit_default_rates(pd.concat([simulated()] * n), END, CALM) for n in (1, 4))
    assert np.array(empirical_pd(often, 0.1)) == pytest.approx(
        np.array(empirical_pd(once, 0.1)), rel=1e-4
    )


def test_a_sample_with_no_surprise_gives_neither_zero_nor_certainty():
    scores = simulated(issuers=200)
    failed = scores["pd"].rank() > 175
    scores["default_date"] = pd.Series(pd.Timestamp("2020-07-01"), scores.index).where(failed)
    floor, ceiling = empirical_pd(fit_default_rates(scores, END, CALM), [0, 1]).value[:, 0]
    assert 0.5 / 200 < floor < 1 / 175
    assert 0.9 < ceiling < 0.99


def test_a_fit_stored_with_no_limits_keeps_its_figures():
    """The expected values are those that the release of format 2 gives."""
    stored = DefaultRates(
        ((-0.5, 1.25),), ((0.04, 0.01), (0.01, 0.02)), 0.001, 900, 25, END, END, ("total",)
    )
    found = np.array(empirical_pd(stored, [1e-4, 0.9]))[:, :, 0].ravel()
    assert found == pytest.approx(
        [6.066028e-06, 0.90435086, 7.8139418e-07, 0.83354397, 4.7090239e-05, 0.95368609], rel=1e-6
    )


def test_a_fit_stops_where_the_outcomes_do_and_refuses_too_few():
    rates = fit_default_rates(simulated(), date(2022, 6, 1), CALM)
    assert np.isnan(empirical_pd(rates, 0.1).value[0]).tolist() == [False, False, True]
    with pytest.raises(InputError, match="needs 20 issuers that defaulted"):
        fit_default_rates(simulated(issuers=50), END, CALM)
    with pytest.raises(InputError, match="do not rise with the score"):
        fit_default_rates(simulated().eval("pd = 1 - pd"), END, CALM)


def test_a_line_is_least_squares_with_no_slope_of_the_wrong_sign():
    random = np.random.default_rng(0)
    x = terms(random.random(200), random.lognormal(8, 1, 200))
    y = x @ [1, 0.5, -0.4] + random.normal(size=200)
    theirs = LinearRegression(positive=True).fit(x[:, 1:], y)
    assert fit_line(x, y) == pytest.approx([theirs.intercept_, *theirs.coef_])
