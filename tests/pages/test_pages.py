"""Every page against awkward books, without a browser."""

import html
import re
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from analysis.scoring.scores import score
from analysis.wording import formats
from data.books.book import Book
from data.books.sample import sample_book
from data.errors import InputError
from data.importing import paper_workbook
from data.issuers.issuer import Issuer
from data.portfolio.holdings import Holdings, Position
from data.scenario import Scenario
from data.settings import Settings
from data.storage.store import Store, data_folder
from data.storage.tokens import new_token
from tests.builders import PAPER_MODELS, make_issuer, make_note

ROOT = Path(__file__).parents[2]
PAGES = sorted(path.stem for path in (ROOT / "pages").glob("[a-z]*.py"))
# Uniform returns have a kurtosis of 1.8, which no jump model can fit.
THIN = make_issuer(
    "Thin", values=900 * np.exp(np.cumsum(np.random.default_rng(0).uniform(-0.02, 0.02, 300)))
)
EVERY_OPTION = {
    "band": True,
    "rates": True,
    "scale": "Log",
    "peers": "Sector medians",
    "horizon": 20.0,
}
HELD = Holdings((Position("Acme", 5), Position("![x](y)", 0), Position("Cash", 1, kind="cash")))
BOOKS = {
    "empty": Book(),
    "nothing to fit": Book((Issuer("No history"), make_issuer(debt=None)), holdings=HELD),
    "no model fits": Book((THIN,), Settings(("neggamma",), kurtosis="excess"), view=EVERY_OPTION),
    "one model fits": Book(
        (THIN, make_issuer(rating="B"), Issuer("No history")),
        Settings(kurtosis="scaled", measure="real-world", term_structure="single"),
        (Scenario("Wild", volatility_shock=50),),
        "Wild",
        holdings=HELD,
        view={
            **EVERY_OPTION,
            "curve": "Panels",
            "history issuers": ["Acme", "No history"],
            "stability issuers": ["Acme"],
        },
    ),
    "shortest window": Book(
        (make_issuer(rows=30, maturity=1 / 365),),
        Settings(("merton",), window=30),
        view={"curve": "Model spread", "scale": "Log", "longest": 1, "issuer": "Gone", "shocks": 3},
    ),
}


def open_page(page, book=None):
    store = Store(new_token())
    store.change(lambda sample: book or sample)
    app = AppTest.from_file(ROOT / "ui/main.py", default_timeout=120)
    app.query_params["book"] = store.token
    app.run()
    return app.switch_page(f"../pages/{page}.py").run(), store


def every_view(app):
    """Yields as the page opens, and again with each tab or fold that runs only when open."""
    yield
    for block in [*app.get("tab_container"), *app.expander]:
        widget = getattr(block.proto, "tab_container", block.proto)
        if key := widget.id.split("-", 2)[-1]:
            tabs = [each.label for each in block.children.values() if each.type == "tab"]
            for value in tabs[1:] or [True]:
                app.session_state[key] = value
                app.run()
                yield


def words(app):
    kinds = (app.markdown, app.caption, app.info, app.warning, app.error, app.metric)
    return " ".join(str(each.value) for kind in kinds for each in kind).replace("\\", "")


def listed(app, kind):
    """The figures of one kind beside the Term structure chart."""
    markup = "".join(each.proto.body for each in app.get("html"))
    return [html.unescape(each) for each in re.findall(f'class="{kind}">([^<]*)', markup)]


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("name", BOOKS)
@pytest.mark.long
def test_no_traceback_or_nan_reaches_the_user(page, name):
    app, _ = open_page(page, BOOKS[name])
    for _ in every_view(app):
        assert not app.exception
        assert app.title
        assert not re.search(r"\b(nan|inf|None)\b", words(app))


def test_a_sidebar_change_is_saved_and_a_bad_one_is_refused():
    app, store = open_page("term_structure")
    app.text_input(key="debt of Camelot Rail").set_value("9,000").run()
    assert store.load().named(["Camelot Rail"])[0].debt == 9000
    app.text_input(key="debt of Camelot Rail").set_value("-1").run()
    assert "above zero" in words(app)
    assert app.text_input(key="debt of Camelot Rail").value == "9,000"


def test_choosing_a_model_leaves_the_empirical_pd_in_the_lead():
    app, store = open_page("model_checks")
    app.selectbox(key="lead model").set_value("symvg").run()
    assert store.last_view()["lead"] == "empirical"


def test_a_choice_holds_on_every_page():
    app, store = open_page("stress", replace(sample_book(), view={}))
    app.selectbox(key="lead").set_value("symvg").run()
    app.selectbox(key="horizon").set_value(5.0).run()
    for page in ("compare", "history", "model_checks", "pack"):
        app.switch_page(f"../pages/{page}.py").run().run()
        assert [app.selectbox(key=key).value for key in ("lead", "horizon")] == ["symvg", 5.0]
    assert store.last_view()["lead"] == "symvg"


def test_a_saved_scenario_applies_to_the_ranking():
    app, store = open_page("stress", replace(sample_book(), view={}))
    app.slider(key="equity_shock").set_value(-50.0).run()
    app.text_input(key="scenario name").set_value("Slump")
    next(button for button in app.button if button.label == "Save").click().run()
    slump = Scenario("Slump", equity_shock=-0.5)
    assert store.load().scenario == slump

    ranking = app.switch_page("../pages/compare.py").run().dataframe[0].value.set_index("Issuer")
    expected = score(sample_book().issuers, Settings(("neggamma",)), scenario=slump)
    assert list(ranking.loc[expected["issuer"], "Stressed PD"]) == list(expected["pd"])


def test_filtering_the_ranking_refits_nothing(monkeypatch):
    app, _ = open_page("compare")
    monkeypatch.setattr("analysis.scoring.fitting.calibrate_many", None)
    monkeypatch.setattr("ui.panels.compare.ranking_table.rank", None)
    app.multiselect(key="filter sector").set_value(["Transport"]).run()
    assert not app.exception
    assert list(app.dataframe[0].value["Issuer"]) == ["Laputa Airways", "Camelot Rail"]


def test_a_model_without_a_fit_gives_its_reason_beside_the_others(financials):
    settings = Settings(PAPER_MODELS, as_of=date(2008, 8, 29), rate=0.0169)
    app, _ = open_page(
        "term_structure", replace(financials, settings=settings, view={"issuer": "FMCC"})
    )
    expected = score(financials.named(["FMCC"]), settings)["pd"][:3].map(formats.percent)
    assert listed(app, "model-figure") == [*expected, "No fit"]
    assert "must stay below 1" in words(app)


def test_the_fetch_button_loads_the_workbook_or_says_why_not(shared, monkeypatch):
    def offline():
        raise InputError("You may be offline.")

    app, store = open_page("issuers")
    for fetch, count in (
        (offline, 10),
        ((shared / "data/paper" / paper_workbook.NAME).read_bytes, 21),
    ):
        monkeypatch.setattr(paper_workbook, "fetch_workbook", fetch)
        next(
            button for button in app.button if button.label.startswith("Load the research")
        ).click().run()
        assert ("offline" in words(app)) == (fetch is offline)
        assert len(store.load().issuers) == count


def test_a_damaged_book_gets_a_message_and_a_way_on():
    app, store = open_page("term_structure", Book((make_issuer(),)))
    (data_folder() / "books" / store.token / "book.json").write_text("{")
    assert "left untouched" in words(app.run())
    assert [button.label[:7] for button in app.button] == ["Recover", "Set it "]
    assert "Camelot Rail" in app.button[1].click().run().run().title[0].value


def test_a_note_from_the_source_can_be_dismissed_and_brought_back():
    app, store = open_page(
        "term_structure", Book((make_issuer(notes=(make_note("Check the unit."),)),))
    )
    next(button for button in app.button if button.label == "Dismiss").click().run()
    assert "Check the unit" not in words(app)
    store.load()
    store.undo(store.last_change())
    assert "Check the unit" in words(app.run())


@pytest.mark.parametrize(
    ("page", "key"),
    [
        ("term_structure", "debt of Camelot Rail"),
        ("term_structure", "maturity of Camelot Rail"),
        ("term_structure", "rate"),
        ("model_checks", "drift of Camelot Rail"),
        ("stress", "target percent"),
    ],
)
def test_a_decimal_comma_is_refused_in_every_box(page, key):
    app, store = open_page(page, replace(sample_book(), settings=Settings(("merton",))))
    next(_ for _ in every_view(app) if key in [box.key for box in app.text_input])
    before, shown = store.load(), app.text_input(key=key).value
    app.text_input(key=key).set_value("4.998,5")
    for tabs, tab in (
        ("stress tab", "Reverse stress test"),
        ("model checks tab", "Asset growth (drift)"),
    ):
        app.session_state[tabs] = tab  # AppTest forgets which tab is open
    app.run()
    assert "4.998,5 is not a number" in words(app)
    assert (store.load(), app.text_input(key=key).value) == (before, shown)


def test_a_folder_that_cannot_be_written_blocks_changes_but_not_looking(monkeypatch):
    def read_only(*_, **__):
        raise OSError(30, "Read-only file system")

    app, _ = open_page("term_structure")
    monkeypatch.setattr("tempfile.mkstemp", read_only)
    app.selectbox(key="issuer").set_value("Atlantis Water").run()
    assert app.title[0].value.endswith("Atlantis Water")
    assert not app.error
    app.text_input(key="rate").set_value("2").run()
    assert "Read-only file system" in words(app)
