from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from data.books.book import Book
from data.issuers.issuer import Issuer
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import make_issuer
from tests.pages.test_pages import open_page, words

SCRIPT = """
import runpy
from ui import navigation, state
state.open_book()
runpy.run_path(navigation.script("pack"))
"""
BOOK = Book(
    tuple(make_issuer(f"Issuer {number}", number) for number in range(5)),
    Settings(models=("merton", "neggamma")),
    scenarios=(Scenario("Recession", equity_shock=-0.3),),
)


@pytest.fixture
def app():
    app = AppTest.from_string(SCRIPT, default_timeout=60).run()
    change_book(app, lambda _: BOOK)
    app.query_params["issuer"] = "Issuer 1"
    return app.run()


def change_book(app, edit):
    app.session_state["store"].change(edit)


def click(app, label):
    next(button for button in app.button if button.label == label).click().run()


def downloads(app):
    assert not app.exception
    return [button.label for button in app.get("download_button")]


def test_it_starts_from_the_open_issuer_and_can_take_the_whole_book(app):
    assert app.multiselect(key="chosen").value == ["Issuer 1"]
    click(app, "Whole book")
    assert app.multiselect(key="chosen").value == BOOK.names


def test_the_title_and_comments_are_saved_with_the_book(app):
    app.text_input(key="pack title").set_value("March review")
    app.text_area[0].set_value("Hold the limit.").run()
    saved = app.session_state["store"].load()
    assert (saved.pack_title, saved.issuers[1].comment) == ("March review", "Hold the limit.")


def test_there_is_nothing_to_make_without_an_issuer(app):
    app.multiselect(key="chosen").set_value([]).run()
    assert [button.label for button in app.button] == ["Whole book"]


@pytest.mark.parametrize(
    "change",
    [
        lambda app: app.text_area[0].set_value("A new view."),
        lambda app: app.text_input(key="pack title").set_value("Another title"),
        lambda app: app.multiselect(key="chosen").select("Issuer 2"),
        lambda app: app.selectbox(key="horizon").set_value(5.0),
        lambda app: app.selectbox(key="lead").set_value("merton"),
        lambda app: app.selectbox(key="scenario").set_value("Recession"),
        lambda app: change_book(app, lambda old: replace(old, settings=Settings(rate=0.01))),
    ],
    ids=["comment", "title", "issuers", "horizon", "lead", "scenario", "settings"],
)
def test_a_pack_is_on_offer_only_until_something_changes(app, change):
    assert downloads(app) == []
    click(app, "Make the pack")
    assert downloads(app.run()) == ["PDF", "PowerPoint", "Excel"]
    change(app)
    assert downloads(app.run()) == []


def test_a_large_pack_says_how_long_it_takes_before_it_starts():
    app, _ = open_page("pack", Book(tuple(Issuer(f"Issuer {n}") for n in range(300))))
    assert "minute" not in words(app)
    next(each for each in app.button if each.label == "Whole book").click().run()
    assert "A pack of 300 issuers takes about 2 minutes" in words(app)
    assert "300 issuers are chosen" in words(app)
    next(each for each in app.button if each.label == "Clear the choice").click().run()
    assert app.multiselect(key="chosen").value == []
