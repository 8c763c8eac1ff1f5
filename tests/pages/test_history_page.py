from data.books.book import Book
from data.settings import Settings
from tests.builders import make_issuer, random_walk
from tests.pages.test_pages import open_page, words


def test_the_page_says_what_its_history_takes_from_today():
    app, _ = open_page("history", Book((make_issuer(debt_adjustment=200),), Settings(("merton",))))
    captions = " ".join(each.value for each in app.caption).replace("\\", "")
    assert "For Acme, today's one debt figure and debt adjustment of +200 serve all" in captions


def test_a_warning_names_the_company():
    caps = random_walk(rows=600)
    caps[200] *= 0.5
    issuer = make_issuer("ACM", values=caps, company="Acme Holdings")
    app, _ = open_page("history", Book((issuer,), Settings(("merton",))))
    assert app.warning[0].value.startswith("Acme Holdings")
    assert "The 1-year empirical PD is" in words(app)


def test_a_change_too_small_to_read_is_not_drawn():
    app, _ = open_page("history", Book((make_issuer(debt=50.0),), Settings(("merton",))))
    assert "too little to split" in words(app)
    assert len(app.get("plotly_chart")) == 1
