from data.books.book import Book
from data.settings import Settings
from tests.builders import make_issuer
from tests.pages.test_pages import open_page


def test_the_page_says_what_its_history_takes_from_today():
    app, _ = open_page("history", Book((make_issuer(debt_adjustment=200),), Settings(("merton",))))
    captions = " ".join(each.value for each in app.caption).replace("\\", "")
    assert "For Acme, today's one debt figure and debt adjustment of +200 serve all" in captions
