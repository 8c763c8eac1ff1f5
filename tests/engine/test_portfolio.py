"""Portfolio losses against published figures, and against counting every outcome."""

import itertools
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import conditional_pds, portfolio
from engine.portfolio import LossModel, basel_correlation


@pytest.fixture(params=["counted", "on a lattice"])
def either_way(request, monkeypatch):
    if request.param == "on a lattice":
        monkeypatch.setattr(portfolio, "_FEW_NAMES", 0)


def reference(shared, name):
    return pd.read_csv(shared / f"reference/portfolio/{name}.csv")


def test_basels_correlation(shared):
    table = reference(shared, "basel_irb_risk_weights").query("turnover_eur_m == 50")
    assert basel_correlation(table["pd"]) == pytest.approx(table["correlation"], abs=1e-6)


def test_mcneil_frey_and_embrechts_example_11_9():
    losses, chances = LossModel(np.ones(100), 0.05, 0.05).exceedance(30)
    assert chances[losses == 19] == pytest.approx([0.00112], abs=5e-6)


def test_a_large_pool_nears_hulls_example_9_2():
    assert LossModel(np.full(10_000, 1e-4), 0.02, 0.1).tail(0.999).var == pytest.approx(0.128, 5e-3)


@pytest.mark.parametrize(("level", "var", "es"), [(0.99, 764, 1048.79), (0.999, 1433, 1770.14)])
def test_the_speed_book(shared, level, var, es):
    book = reference(shared, "speed_book")
    tail = LossModel(book["loss"], book["pd"], 0.2).tail(level)
    assert (tail.var, tail.es) == (var, pytest.approx(es, rel=1e-4))


@pytest.mark.long
def test_the_development_banks(shared):
    results = reference(shared, "mdb_results").set_index("bank")
    for bank, book in reference(shared, "mdb_portfolios").groupby("bank"):
        losses = 100 * book["exposure"] * book["lgd"] / book["exposure"].sum()
        model = LossModel(losses, book["pd"], basel_correlation(book["pd"]))
        expected = results.loc[bank, ["var999_pct", "es999_pct"]].tolist()
        assert model.tail(0.999)[:2] == pytest.approx(expected, 2e-3), bank


@pytest.mark.long
def test_contributions_on_lumpy_books(shared):
    table = reference(shared, "concentrated_contributions")
    for (_, level), book in table.groupby(["portfolio", "level"]):
        losses = np.repeat(book["exposure"], book["names"]).to_numpy()
        tail, first = LossModel(losses, 0.0033, 0.2).tail(level), book.iloc[0]
        assert tail[:2] == pytest.approx((first["var"], first["es"]), rel=1e-3)
        expected = np.repeat(book["es_contribution_per_unit"], book["names"]).to_numpy()
        assert tail.contributions / losses == pytest.approx(expected, rel=2e-3)


def by_counting(losses, pds, rho, level):
    outcomes = np.array(list(itertools.product((0, 1), repeat=len(losses))))
    outcomes = outcomes[np.argsort(outcomes @ losses)]
    factor = np.linspace(-9, 9, 721)[:, None]
    given = stats.norm.cdf((stats.norm.ppf(pds) - np.sqrt(rho) * factor) / np.sqrt(1 - rho))
    each = np.where(outcomes[:, None], given, 1 - given).prod(axis=2)
    chances = each @ (stats.norm.pdf(factor[:, 0]) * 0.025)
    in_tail = np.diff(np.maximum(chances.cumsum(), level), prepend=level)
    var = (outcomes @ losses)[np.argmax(chances.cumsum() >= level)]
    return var, in_tail @ outcomes * losses / (1 - level)


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.long) for seed in range(6, 24))]
)
def test_small_books_against_every_outcome(seed, either_way):
    random = np.random.default_rng(seed)
    losses, pds = random.lognormal(0, 1.5, 8), 10 ** random.uniform(-4, -0.02, 8)
    rho, level = random.choice([0, 0.2, 0.9]), random.choice([0.9, 0.99, 0.999])
    var, contributions = by_counting(losses, pds, rho, level)
    tail = LossModel(losses, pds, rho).tail(level)
    assert (tail.var, tail.es) == pytest.approx((var, contributions.sum()), rel=1e-3)
    assert tail.contributions == pytest.approx(contributions, rel=0.01, abs=1e-4 * tail.es)


@pytest.mark.parametrize(
    ("losses", "pds", "var", "es"),
    [
        ([], [], 0, 0),
        ([5, 0], [0, 0.5], 0, 0),
        ([100], [0.01], 0, 100),
        ([100], [0.002], 0, 20),
        ([100, 7.3], [1, 1], 107.3, 107.3),
        ([1e9, 1], [1e-12, 0.5], 1, 1.1),
    ],
)
def test_books_that_can_be_worked_out_by_hand(losses, pds, var, es, either_way):
    assert LossModel(losses, pds, 0).tail(0.99)[:2] == pytest.approx((var, es), rel=1e-3)


def test_a_few_names_need_no_lattice_and_equal_ones_share_the_tail_equally(monkeypatch):
    monkeypatch.delattr(portfolio, "Lattice")
    defaults = stats.binom(14, 0.1)
    var = defaults.ppf(0.99)
    es = var + defaults.expect(lambda count: np.maximum(count - var, 0)) / 0.01
    tail = LossModel(np.full(14, 0.1), 0.1, 0).tail(0.99)
    assert tail[:2] == pytest.approx((var / 10, es / 10), rel=1e-9)
    assert tail.contributions == pytest.approx(np.full(14, es / 140), rel=1e-9)


def test_outcomes_tie_although_their_sums_round_differently():
    """0.1 + 0.2 is not 0.3 in binary. Those two outcomes share the eighth that is left."""
    tail = LossModel([0.1, 0.2, 0.3], 0.5, 0).tail(0.5)
    assert tail.contributions == pytest.approx(np.array([0.1, 0.2, 0.3]) * [2.5, 2.5, 3.5] / 4)


def test_a_round_loss_is_the_var_to_the_last_digit(either_way):
    """The first name defaults in 5% of years, and any other in under 0.1%."""
    model = LossModel([27.25e6, 48e6, 24e6, 11_749_413.7], [0.05, 2e-4, 2e-4, 2e-4], 0.2)
    assert [model.tail(level).var for level in (0.96, 0.99, 0.999)] == [27.25e6] * 3


@pytest.mark.parametrize("seed", [0, 3])
def test_var_never_falls_as_the_level_rises_nor_passes_the_whole_loss(seed, either_way):
    random = np.random.default_rng(seed)
    losses = random.lognormal(0, 1, 3)
    model = LossModel(losses, random.uniform(0.05, 0.3, 3), 0)
    tails = [model.tail(level) for level in 1 - np.geomspace(0.4, 1e-4, 12)]
    assert (np.diff([each.var for each in tails]) >= 0).all()
    for var, es, contributions in tails:
        assert var <= es <= losses.sum() * (1 + 1e-9)
        assert contributions.sum() == pytest.approx(es, rel=1e-9)


@pytest.mark.parametrize("large", [4.1, 20.3])
@pytest.mark.parametrize("rho", [0, 0.2])
def test_a_pd_of_one_percent_lies_just_outside_the_var_at_99_percent(large, rho, either_way):
    tail = LossModel([large, np.pi], [0.01, 0.05], rho).tail(0.99)
    assert tail.var == pytest.approx(np.pi, rel=1e-3)


def varied_book(count):
    random = np.random.default_rng(0)
    return random.lognormal(0, 1.5, count), 10 ** random.uniform(-3.5, -0.7, count), 0.2


def test_names_taken_in_blocks_give_the_same_figures(monkeypatch):
    def figures():
        model = LossModel(*varied_book(320))
        tail = model.tail(0.999)
        return [tail.var, tail.es, *tail.contributions, *model.exceedance(tail.es)[1]]

    at_once = figures()
    monkeypatch.setattr(conditional_pds, "_MOST_CELLS", 7_000)
    assert figures() == pytest.approx(at_once, rel=1e-6, abs=1e-9)


def test_no_table_of_every_name_at_every_value_of_the_factor_is_held():
    tracemalloc.start()
    try:
        LossModel(*varied_book(20_000))  # one such table would take over 100 MB
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 50e6
