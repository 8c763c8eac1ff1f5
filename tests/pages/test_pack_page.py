from dataclasses import replace
from datetime import date

import pytest

from data.books import editing
from data.books.book import Book
from data.issuers.issuer import Issuer
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import collapse, make_issuer
from tests.pages.test_pages import open_page, words
from tests.report.test_ratings import BOOK as RATED
from tests.report.test_ratings import lending

BOOK = Book(
    tuple(make_issuer(f"Issuer {n}", n, values=collapse() if n == 1 else None) for n in range(5)),
    Settings(models=("merton", "neggamma")),
    scenarios=(Scenario("Recession", equity_shock=-0.3),),
)


@pytest.fixture
def app():
    return open_page("pack", BOOK)[0]


def change_book(app, edit):
    app.session_state["store"].change(edit)


def click(app, label):
    next(button for button in app.button if button.label == label).click().run()


def downloads(app):
    assert not app.exception
    return [button.label for button in app.main.get("download_button")]


def test_it_proposes_the_watchlist_and_can_take_the_whole_book(app):
    assert [box.label for box in app.text_area] == [
        "Comment on Issuer 1",
        "Recommendation on Issuer 1",
    ]
    click(app, "Whole book")
    assert app.multiselect(key="chosen").value == BOOK.names


def test_the_page_is_the_agenda_with_a_recommendation_beside_each_item():
    app, store = open_page("pack", lending(RATED, Slipping=100, Cut=50))
    assert [each.value for each in app.main.subheader] == ["Watchlist", "Ratings"]
    items = [column for column in app.columns if column.markdown and "lent" in words_in(column)]
    assert [words_in(item).split("**")[1] for item in items] == ["Cut", "Slipping"]
    assert "Downgraded from BBB to BBB-" in words_in(items[0])
    assert "One downgrade would take it below investment grade" in words_in(items[1])
    assert "Nothing is lent to 2 other issuers" in words(app)
    app.text_area(key="pack recommendation Cut").set_value("Hold.").run()
    assert store.load().named(["Cut"])[0].recommendation == "Hold."


def words_in(block):
    return " ".join(each.value for each in block.markdown).replace("\\", "")


def test_the_title_and_comments_are_saved_with_the_book(app):
    app.text_input(key="pack title").set_value("March review")
    app.text_area(key="pack recommendation Issuer 1").set_value("Exit.")
    app.text_area(key="pack comment Issuer 1").set_value("Hold the limit.").run()
    saved = app.session_state["store"].load()
    assert (saved.pack_title, saved.issuers[1].comment) == ("March review", "Hold the limit.")
    assert saved.issuers[1].recommendation == "Exit."


def test_a_pack_is_remembered_once_and_the_next_is_compared_with_it(app):
    change_book(app, editing.set_settings(as_of=date(2024, 2, 20)))
    for _ in range(2):
        click(app.run(), "Make the pack")
    (first,) = app.session_state["store"].load().packs
    assert "There is no pack as of" in words(app.run())
    change_book(app, editing.set_settings(as_of=None))
    assert "Changes are from the pack as of 2024-02-20" in words(app.run())
    app.button(key=f"forget {first.fingerprint}").click().run()
    assert app.session_state["store"].load().packs == ()


@pytest.mark.parametrize("page", ["watchlist", "pack"])
def test_a_chosen_date_can_be_taken_back_and_lapses_with_the_as_of_date(page):
    app, _ = open_page(page, Book((make_issuer(),), Settings(("merton",))))

    def choose():
        app.date_input(key="since").set_value(date(2024, 1, 2)).run()
        assert "2024-01-02" in words(app)

    choose()
    click(app, "Back to 2024-01-23")
    assert app.date_input(key="since").value == date(2024, 1, 23)
    choose()
    change_book(app, editing.set_settings(as_of=date(2024, 2, 20)))
    assert app.run().date_input(key="since").value == date(2024, 1, 20)


def test_there_is_nothing_to_make_without_an_issuer(app):
    app.toggle(key="agenda").set_value(False).run()
    assert [button.label for button in app.main.button] == ["Whole book"]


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
@pytest.mark.long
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
