import mpmath as mp
import numpy as np
import pytest
import QuantLib as ql
from scipy import stats
from scipy.integrate import quad
from scipy.special import gamma, gammaincc

from engine import MODELS, Firm, Merton, NegGamma, NegIG, SymVG
from engine.models import branch_cut
from engine.models.gamma_mixture import far_tail
from engine.symvg_series import series_equity_value
from tests.engine.laws import expectation, mixture_tail

EXAMPLES = [Merton(0.24), NegGamma(3.2, 0.9), NegIG(0.46, 0.3), SymVG(0.24, 0.6)]


def label(model):
    return model.label


def test_every_registered_model_has_an_example():
    assert {type(model) for model in EXAMPLES} == set(MODELS.values())


@pytest.mark.parametrize("model", EXAMPLES, ids=label)
@pytest.mark.parametrize(("assets", "maturity", "rate"), [(230, 1, 0.02), (85, 5, -0.01)])
def test_metrics_match_quadrature_of_the_density(model, assets, maturity, rate):
    firm = Firm(model, assets, 100, rate)
    omega = -np.log(expectation(model, maturity, mp.exp)) / maturity
    k = np.log(assets / 100) + (rate + omega) * maturity
    riskless = 100 * np.exp(-rate * maturity)
    probability = expectation(model, maturity, lambda x: 1, high=-k)
    loss = expectation(model, maturity, lambda x: 1 - mp.exp(k + x), high=-k)
    call = expectation(model, maturity, lambda x: mp.exp(k + x) - 1, low=-k)

    assert firm.distance_to_default(maturity) == pytest.approx(k, rel=1e-8)
    assert firm.default_probability(maturity) == pytest.approx(probability, rel=1e-7)
    assert firm.equity_value(maturity) == pytest.approx(riskless * call, rel=1e-7)
    assert firm.debt_value(maturity) == pytest.approx(riskless * (1 - loss), rel=1e-7)
    assert firm.credit_spread(maturity) == pytest.approx(-np.log1p(-loss) / maturity, rel=1e-7)
    assert firm.expected_recovery(maturity) == pytest.approx(1 - loss / probability, rel=1e-7)


@pytest.mark.parametrize("model", EXAMPLES, ids=label)
def test_moments_match_quadrature_and_invert(model):
    mean = expectation(model, 1, lambda x: x)
    m2, m3, m4 = (expectation(model, 1, lambda x, n=n: (x - mean) ** n) for n in (2, 3, 4))
    found = (model.mean, model.variance, model.skewness, model.excess_kurtosis)
    assert found == pytest.approx((mean, m2, m3 / m2**1.5, m4 / m2**2 - 3), abs=1e-8)
    assert type(model).from_moments(m2, m4 / m2**2 - 3).values == pytest.approx(model.values)


@pytest.mark.parametrize("model", EXAMPLES, ids=label)
def test_remote_default_keeps_its_digits(model):
    firm, day = Firm(model, 120 if isinstance(model, Merton) else 1e6, 100), 1 / 365
    k = firm.distance_to_default(day)
    probability = expectation(model, day, lambda x: 1, high=-k)
    loss = expectation(model, day, lambda x: -mp.expm1(k + x), high=-k)
    assert probability < 1e-13
    assert firm.default_probability(day) == pytest.approx(probability, rel=1e-6, abs=0)
    assert firm.credit_spread(day) == pytest.approx(loss / day, rel=1e-6, abs=0)


@pytest.mark.parametrize("law", [(0.1, 7, 1 / 365), (0.3, 3, 1), (0.7, 3.9, 10), (0.3, 0.01, 30)])
@pytest.mark.parametrize(
    "distance",
    [0.05, *(pytest.param(each, marks=pytest.mark.long) for each in (-1.5, -1e-4, 1e-9, 2.4))],
)
def test_symvg_tails_hold_at_the_edges(distance, law):
    sigma, nu, horizon = law
    found = SymVG(sigma, nu).default(distance, horizon)
    assert found.plain == pytest.approx(mixture_tail(distance, *law, False), rel=1e-7, abs=0)
    # Below zero distance the tilted tail is a complement, so it is good in absolute terms.
    floor = 1e-9 if distance < 0 else 0
    assert found.tilted == pytest.approx(mixture_tail(distance, *law, True), rel=1e-7, abs=floor)


@pytest.mark.parametrize("shape", [0.003, 0.5, 0.949])
@pytest.mark.parametrize("ratio", [-19.9, -0.0101, 0.0101, 1, 19.9])
def test_symvgs_quick_way_holds_to_the_corners_of_its_range(shape, ratio):
    """Against X as a difference of two gamma variables, whose rates the tilt moves."""

    def tail(tilt):
        def beyond(g):
            return gammaincc(shape, (1 + tilt) * (abs(ratio) + g / (1 - tilt))) * np.exp(-g)

        weight = {"weight": "alg", "wvar": (shape - 1, 0)}
        return quad(beyond, 0, 50, epsabs=0, epsrel=1e-12, limit=200, **weight)[0] / gamma(shape)

    arguments = np.array([[ratio * 0.949], [shape], [0.949]])
    assert branch_cut.holds(*arguments)
    expected = tail(0), tail(np.copysign(0.949, ratio))
    assert np.ravel(branch_cut.tails(*arguments)) == pytest.approx(expected, rel=1e-10, abs=0)


def test_symvgs_two_ways_agree_wherever_the_quick_one_is_taken(monkeypatch):
    random = np.random.default_rng(0)
    scale = np.r_[random.uniform(0.01, 1, 4000), 1 - 10 ** random.uniform(-6, -1, 1000)]
    distance = scale * random.choice([-1, 1], 5000) * 10 ** random.uniform(-4, 2.5, 5000)
    arguments = distance, random.uniform(0.001, 1.2, 5000), scale
    assert 0.2 < branch_cut.holds(*arguments).mean() < 0.8
    found = far_tail(*arguments)
    alone = [far_tail(*point) for point in np.transpose(arguments)[:200]]
    np.testing.assert_array_equal(alone, np.transpose(found)[:200])
    monkeypatch.setattr(branch_cut, "holds", lambda k, *_: np.zeros(k.shape, dtype=bool))
    np.testing.assert_allclose(found, far_tail(*arguments), rtol=1e-8)


def test_symvg_is_continuous_at_zero_distance():
    below, at, above = np.transpose(SymVG(0.3, 1.0).default(np.array([-1e-12, 0, 1e-12]), 1.0))
    assert at == pytest.approx(below, abs=1e-8)
    assert at == pytest.approx(above, abs=1e-8)


def test_negig_does_not_overflow_near_the_merton_limit():
    model = NegIG.from_moments(0.06, 0.01)
    assert 2 * model.shape * 5 / model.mean_fall > 709
    law = stats.invgauss(model.mean_fall * 5 / (model.shape * 25), scale=model.shape * 25)
    k = law.mean() + 2 * law.std()
    assert model.default(k, 5).plain == pytest.approx(law.sf(k), rel=1e-8)


def test_hulls_merton_example():
    firm = Firm(Merton(0.212305), 12.395387, 10, 0.05)
    assert firm.equity_value(1) == pytest.approx(3.000, abs=5e-4)
    assert firm.standard_distance(1) == pytest.approx(1.1408, abs=5e-5)
    assert firm.default_probability(1) == pytest.approx(0.1270, abs=5e-5)


@pytest.mark.parametrize(("assets", "nu", "years"), [(130, 0.5, 1), (90, 0.8, 2), (200, 2.0, 5)])
def test_symvg_equity_matches_quantlib(assets, nu, years):
    today, count = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()
    dividends, rates = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, rate, count)) for rate in (0.0, 0.02)
    )
    spot = ql.QuoteHandle(ql.SimpleQuote(assets))
    process = ql.VarianceGammaProcess(spot, dividends, rates, 0.25, nu, 0.0)
    option = ql.VanillaOption(
        ql.PlainVanillaPayoff(ql.Option.Call, 100), ql.EuropeanExercise(today + 365 * years)
    )
    option.setPricingEngine(ql.VarianceGammaEngine(process))
    ours = Firm(SymVG(0.25, nu), assets, 100, 0.02).equity_value(years)
    assert ours == pytest.approx(option.NPV(), rel=1e-5)


GETLINK = Firm(SymVG(0.2402, 3.2453), 11666.7, 4998)


@pytest.mark.parametrize(("terms", "printed"), [(7, 6693.990), (10, 6676.968), (15, 6676.847)])
def test_series_gives_the_papers_table(terms, printed):
    assert series_equity_value(GETLINK, 1, terms) == pytest.approx(printed, abs=5e-4)


@pytest.mark.parametrize("assets", [4000, 11666.7])
def test_series_and_mixture_agree(assets):
    firm = Firm(GETLINK.model, assets, 4998)
    assert firm.equity_value(1) == pytest.approx(series_equity_value(firm, 1, 30), rel=1e-7)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: SymVG(1.0, 2.0), "σ²ν/2 < 1"),
        (lambda: Merton(-0.1), "positive, finite volatility"),
        (lambda: NegGamma(3, float("nan")), "positive, finite shape"),
        (lambda: Firm(Merton(0.2), 100, 0), "debt must be positive"),
        (lambda: Firm(Merton(0.2), 100, 50, rate=2), "fraction"),
        (lambda: Firm(Merton(0.2), 100, 50).default_probability(0), "horizon must be positive"),
        (lambda: series_equity_value(Firm(SymVG(0.2, 2.0), 100, 50), 1), "pole"),
    ],
)
def test_impossible_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()
