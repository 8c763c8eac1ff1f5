import numpy as np
import pytest

import jumpcredit as jc
from data.books.sample import sample_book
from data.storage.book_file import write_book
from engine import MODELS, Merton, calibrate
from tests.api import example
from tests.api.example import RAIL, STEEL

pytestmark = pytest.mark.filterwarnings("ignore::jumpcredit.JumpcreditWarning")
CAPS = example.market_caps()


@pytest.fixture(scope="module")
def book():
    return jc.load(CAPS, issuers=example.debt(), maturity=2, value_kind="market_cap")


def merton_fit(maturity, name=STEEL):
    debt = example.debt().set_index("issuer")["debt"][name]
    return calibrate(Merton, CAPS[name].to_numpy()[-252:], debt, maturity)


def test_the_term_structure_has_each_models_pds(book):
    chart = book.term_structure_chart(STEEL, longest=5)
    labels = [model.label for model in MODELS.values()]
    assert [line.name for line in chart.data] == [*labels, "Empirical PD"]
    assert chart.data[0].x[-1] == 5
    assert chart.data[0].y[-1] == pytest.approx(merton_fit(5).default_probability())
    assert STEEL in chart.layout.title.text


def test_convergence_and_stability_show_the_fits(book):
    changes = [step.relative_change for step in merton_fit(2).steps[1:]]
    assert list(book.convergence_chart(STEEL).data[0].y) == pytest.approx(changes)
    volatilities = book.stability_chart(STEEL).data[0].y
    assert volatilities[6] == pytest.approx(merton_fit(7).model.volatility)


def test_the_ranking_has_the_riskiest_first_and_says_who_is_left_out(book):
    chart = book.ranking_chart(horizon=3, lead="merton", top=1)
    steel, rail = (merton_fit(3, name).default_probability() for name in (STEEL, RAIL))
    assert rail > steel
    assert chart.layout.yaxis.ticktext == (RAIL,)
    assert np.asarray(chart.data[0].x)[0] == pytest.approx(rail)
    assert "1 of 2" in chart.layout.title.text
    with pytest.warns(jc.JumpcreditWarning, match=f"Not ranked.*{RAIL}"):
        jc.load(CAPS, issuers=example.debt()[:1]).ranking_chart()


def test_a_name_stays_text_in_a_title():
    name = "<b>AT&T</b>"
    chart = jc.load(CAPS[STEEL].rename(name), debt=900).convergence_chart(name)
    assert chart.layout.title.text.startswith("&lt;b&gt;AT&amp;T")


def test_a_new_book_is_ranked_by_a_model_beyond_the_empirical_pds_horizons(tmp_path):
    path = tmp_path / "sample.jumpcredit"
    path.write_bytes(write_book(sample_book()))
    sample = jc.load(path)
    assert "ranked by Empirical PD" in sample.ranking_chart().layout.title.text
    assert "ranked by NegGamma" in sample.ranking_chart(horizon=5).layout.title.text
