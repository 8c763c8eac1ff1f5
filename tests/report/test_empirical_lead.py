"""The empirical PD in the pack: as its lead, and through time."""

from dataclasses import replace

import pytest

from analysis.evidence.figures import figures_of
from analysis.evidence.wording import pd_text
from analysis.pd_history import history_dates
from analysis.wording.explanations import FIGURE_ROLES
from api.pack import chosen_lead
from data.books.book import Book, new_book
from data.scenario import Scenario
from data.settings import Settings
from report import build_pack
from tests.builders import make_issuer
from tests.report.reading import charts_on, pages_of, records, slides_of, workbook_of

ACME = make_issuer("ACM", rows=330, debt=9000.0, company="Acme Holdings")
BOOK, FALL = Book((ACME,), Settings(("merton",))), Scenario("Fall", equity_shock=-0.3)
SETTINGS = BOOK.dated_settings


@pytest.fixture(scope="module")
def pack():
    return build_pack(BOOK, BOOK.names, horizon=2, lead="empirical", scenario=FALL)


@pytest.mark.parametrize("format", ["pdf", "pptx"])
def test_the_pages_lead_with_it(pack, format):
    _, summary, page, *_ = pages_of(pack, format)
    now, stressed = (pd_text(figures_of(ACME, SETTINGS, each), 2) for each in (None, FALL))
    assert "by 2-year empirical default probability" in summary
    assert f"Acme Holdings {now} {stressed} " in summary.replace(" ¹", "")
    assert FIGURE_ROLES in summary
    assert FIGURE_ROLES in page
    assert page.index("Empirical 2-year PD") < page.index("Merton, 2-year PD")
    assert f"The 2-year empirical PD is {now} on" in page


def test_the_history_has_it_on_each_date(pack):
    dated = (replace(SETTINGS, as_of=day) for day in history_dates([ACME], SETTINGS, 3))
    expected = pytest.approx([figures_of(ACME, each).pds[2].value for each in dated])
    lines = {each.name: each for each in charts_on(slides_of(pack).slides[2])[1].series}
    rows = records(workbook_of(pack)["History"])
    assert lines["Empirical PD"].values == expected
    assert [row["Empirical 2-year PD"] for row in rows] == expected
    assert {(row["Issuer"], row["Model"], row["Company"]) for row in rows} == {
        ("ACM", "Merton", "Acme Holdings")
    }


def test_a_history_at_another_horizon_leaves_it_out():
    slide = slides_of(build_pack(BOOK, BOOK.names, horizon=5)).slides[2]
    assert [each.name for each in charts_on(slide)[1].series] == ["Merton"]


def test_the_default_rate_equivalent_stays_the_models():
    book = replace(BOOK, issuers=(replace(ACME, debt=1000.0),))
    pack = build_pack(book, book.names, horizon=2, lead="empirical")
    (row,) = records(workbook_of(pack)["Ranking"])
    models, empirical = (
        BOOK.scale.equivalent(row[f"{each} 2-year PD"], 2) for each in ("Merton", "Empirical")
    )
    assert row["Default-rate equivalent"] == models != empirical
    assert row["Rank, changes and stress are of"] == "Empirical PD"


@pytest.mark.parametrize(("horizon", "lead"), [(2.0, "empirical"), (5.0, "neggamma")])
def test_a_new_books_lead_gives_way_to_a_model_beyond_three_years(horizon, lead):
    assert chosen_lead(new_book(), horizon) == lead
    assert chosen_lead(Book(), horizon) == "neggamma"
