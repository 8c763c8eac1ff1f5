import shutil

import pytest
from streamlit.testing.v1 import AppTest

from data.books.book import Book
from data.importing import paper_workbook
from data.storage.book_file import write_book
from data.storage.store import Store, data_folder
from tests.builders import history_csv, make_issuer
from tests.pages.test_pages import ROOT, open_page, words
from ui.state import shelf_of
from ui.visitor import FIRST_BOOK, LIST

MINE, OTHER = Book((make_issuer("Mine"),)), Book((make_issuer("Other", 1),))
COOKIES = {FIRST_BOOK: "a" * 32, LIST: "b" * 32}


def new_tab(cookies=COOKIES, page="issuers", **address):
    app = AppTest.from_file(ROOT / "ui/main.py", default_timeout=60)
    app.session_state["shelf"] = shelf_of(cookies)
    app.query_params.update(address)
    return app.run().switch_page(f"../pages/{page}.py").run()


@pytest.fixture
def app():
    Store(COOKIES[FIRST_BOOK]).change(lambda _: MINE)
    return new_tab()


def settled(app):
    """A browser asks for the run that follows the blank page of a switch."""
    assert not app.run().exception
    assert not app.run().exception
    return app


def click(app, label):
    [button for button in app.button if button.label.startswith(label)][-1].click()
    return settled(app)


def choose(app, option):
    app.menu_button(key="book menu").click(option)
    return settled(app)


def issuers(app):
    return app.session_state["store"].book.names


def listed(cookies=COOKIES):
    return {b.name: Store(b.token).load().names for b in shelf_of(cookies).books()}


def test_a_copy_is_opened_and_goes_its_own_way(app):
    click(app, "Make a copy").text_input(key="book name").set_value("**Q3** ../x").run()
    app.text_input(key="debt of Mine").set_value("7").run()
    assert r"\*\*Q3\*\*" in app.menu_button(key="book menu").label
    books = [(b.name, Store(b.token).load().issuers[0].debt) for b in shelf_of(COOKIES).books()]
    assert books == [("My book", 1500), ("**Q3** ../x", 7)]


def test_a_switch_belongs_to_its_tab_and_a_new_tab_follows_it(app):
    second = new_tab()
    choose(app, "New book")
    assert (issuers(app), issuers(second.run()), issuers(new_tab())) == ([], ["Mine"], [])
    assert issuers(choose(app, COOKIES[FIRST_BOOK])) == ["Mine"]
    assert not app.error


@pytest.mark.parametrize("by_address", [False, True])
def test_nothing_of_the_session_comes_along(app, by_address):
    other = shelf_of(COOKIES).add("Other", OTHER).token
    app.switch_page("../pages/compare.py").run().selectbox(key="horizon").set_value(5.0).run()
    app.switch_page("../pages/issuers.py").run().text_area[0].set_value("half typed").run()
    assert "ranking" in app.session_state
    if by_address:
        app.query_params = {"book": other}
    settled(app) if by_address else choose(app, other)
    assert (issuers(app), app.text_area[0].value) == (["Other"], "")
    assert "ranking" not in app.session_state
    assert "horizon" not in app.session_state["view"]


def test_a_deleted_book_can_be_restored_with_what_an_open_tab_saved_since(app):
    second = new_tab()
    assert "Camelot Rail" in issuers(click(app, "Delete"))
    second.text_input(key="debt of Mine").set_value("7").run()
    assert "You have deleted this book" in words(second)
    click(app, "Restore")
    assert "You have deleted" not in words(second.run())
    assert choose(app, COOKIES[FIRST_BOOK]).text_input(key="debt of Mine").value == "7"


@pytest.mark.parametrize(
    ("button", "expected"),
    [
        ("Open as a new book", {"My book": ["Mine"], "Market": ["Other"]}),
        ("Replace this book", {"My book": ["Other"]}),
    ],
)
def test_a_book_file_goes_where_the_analyst_says(app, button, expected):
    app.file_uploader[-1].set_value(("Market.jumpcredit", write_book(OTHER), "application/zip"))
    assert issuers(click(app.run(), button)) == ["Other"]
    assert listed() == expected


def test_a_damaged_file_makes_no_book(app):
    app.file_uploader[-1].set_value(("Cut.jumpcredit", write_book(OTHER)[:200], "application/zip"))
    next(button for button in app.run().button if button.label.startswith("Open as")).click().run()
    assert "damaged" in words(app)
    assert listed() == {"My book": ["Mine"]}


def test_an_import_can_become_a_new_book(app):
    app.file_uploader[0].set_value([("US.csv", history_csv(*OTHER.issuers).encode(), "text/csv")])
    click(app.run(), "Import as a new book")
    assert listed() == {"My book": ["Mine"], "US": ["Other"]}


def test_a_new_book_keeps_the_columns_that_were_just_set(app):
    content = b"Date,Close,Cap\n2024-01-02,1,50\n2024-01-03,1,51"
    app.file_uploader[0].set_value([("acme.csv", content, "text/csv")]).run()
    next(box for box in app.selectbox if box.label == "Cap").set_value("market_cap").run()
    book = click(app, "Import as a new book").session_state["store"].book
    assert (book.names, *book.column_choices.values()) == (["acme"], (("market_cap", "Cap"),))


def test_the_authors_workbook_is_kept_apart_from_own_issuers(app, shared, monkeypatch):
    path = shared / "data/paper" / paper_workbook.NAME
    monkeypatch.setattr(paper_workbook, "fetch_workbook", path.read_bytes)
    assert len(issuers(click(app, "Load the research paper's 21 issuers as a new book"))) == 21
    assert listed()["My book"] == ["Mine"]


def test_a_link_gives_a_colleague_that_book_for_good_and_no_other(app):
    shelf_of(COOKIES).add("Takeover targets", OTHER)
    theirs = {FIRST_BOOK: "c" * 32, LIST: "d" * 32}
    colleague = new_tab(theirs, book=COOKIES[FIRST_BOOK])
    assert "Takeover" not in words(colleague)
    choose(colleague, "New book")
    assert listed(theirs) == {"Shared book": ["Mine"], "Untitled book": []}


def test_a_read_only_folder_still_lets_a_tab_switch(app, monkeypatch):
    def read_only(*_, **__):
        raise OSError(30, "Read-only file system")

    other = shelf_of(COOKIES).add("Other", OTHER).token
    monkeypatch.setattr("tempfile.mkstemp", read_only)
    assert issuers(choose(app.run(), other)) == ["Other"]
    app.button(key=f"delete {other}").click().run()
    assert "Read-only file system" in words(app)
    assert issuers(app) == ["Other"]


def test_a_damaged_book_leaves_the_way_to_the_others_open(app):
    other = shelf_of(COOKIES).add("Other", OTHER).token
    (data_folder() / "books" / other / "book.json").write_text("{")
    assert "left untouched" in words(choose(app.run(), other).run())
    assert issuers(choose(app, COOKIES[FIRST_BOOK])) == ["Mine"]


def test_a_broken_link_does_not_offer_to_set_the_last_book_aside():
    app, _ = open_page("issuers", MINE)
    app.query_params["book"] = "abc"
    assert "link is incomplete" in words(settled(app))
    assert not app.button


def test_a_book_whose_folder_is_gone_is_not_passed_off_as_the_sample(app):
    assert "No book is stored" not in words(app)
    shutil.rmtree(data_folder() / "books" / COOKIES[FIRST_BOOK])
    assert "or has been erased or lost. This is the sample" in words(new_tab())
    assert "This tab still has it" in words(app.run())
