import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from analysis.evidence.figures import figures_of
from data.books.book import Book
from data.storage.book_file import read_book, write_book
from report import build_pack, write_pack
from tests.builders import book_with_defaults, make_issuer
from tests.pages.test_pages import every_view, open_page, words


def button(app, label):
    return next(each for each in app.button if each.label == label)


def open_tab(app, key, label):
    app.session_state[key] = label
    return app.run()


def test_with_no_outcomes_it_shows_our_study():
    app, _ = open_page("backtest")
    assert "our study" in app.title[0].value
    assert "ranked defaults with" in words(app)
    assert "Before the crash of 2020" in words(app)
    assert len(app.get("plotly_chart")) == 1
    assert not app.dataframe
    assert "test your own book" in app.get("page_link")[0].proto.label
    assert not app.sidebar.selectbox


def test_our_study_shows_the_recession_and_the_downgrades():
    app, _ = open_page("backtest")
    assert "errs both ways" in words(open_tab(app, "study tab", "2020 crash"))
    assert "Debt over USD 500m" in set(app.dataframe[0].value["Borrowers"])
    assert "the share's fall alone" in words(open_tab(app, "study tab", "Downgrades"))
    grades = [each.value.columns[0] for each in app.dataframe]
    assert grades == ["Investment grade", "Below investment grade"]


def test_the_studys_caveats_are_of_the_horizon_on_screen():
    app, _ = open_page("backtest", Book((make_issuer(),), view={"backtest horizon": 3.0}))
    assert "untested at 3 years" in words(open_tab(app, "study tab", "Expected and actual"))
    open_tab(app, "study tab", "Year and size")
    table = next(each.value for each in app.dataframe if "Group" in each.value)
    large = table.set_index("Group").loc["Over USD 2bn"]
    assert (
        f"expected {large['Empirical PD']:.0f} defaults within 3 years, and there were "
        f"{large['Defaults']:.0f}"
    ) in words(app)


@pytest.mark.parametrize("horizon", [1.0, 2.0])
def test_with_few_defaults_it_claims_nothing(horizon):
    app, _ = open_page(
        "backtest", replace(book_with_defaults(8), view={"backtest horizon": horizon})
    )
    for _ in every_view(app):
        assert not app.exception
        assert "Too few defaults" in words(app)
        assert "ranked defaults" not in words(app)
        assert not [each for each in app.button if "own fit" in each.label]


@pytest.mark.long
def test_a_books_own_fit_is_stored_used_and_named_in_the_pack():
    book = book_with_defaults()
    app, store = open_page("backtest", book)
    assert "ranked defaults with" in words(app)
    for _ in every_view(app):
        assert not app.exception
    assert "Its level is untested" in words(app)
    assert app.sidebar.selectbox
    button(app, "Use the book's own fit").click()
    open_tab(app, "backtest tab", "The book's own fit")
    fitted = read_book(write_book(store.load()))
    assert fitted.settings.own_fit == store.load().settings.own_fit
    # A third of these issuers default, far more than in our study.
    ours, own = (figures_of(book.issuers[0], b.dated_settings).pds[1].value for b in (book, fitted))
    assert own > 2 * ours
    pdf = PdfReader(io.BytesIO(write_pack(build_pack(fitted, ["F0"]), "pdf")))
    assert "book's own fit, on 90 issuers" in " ".join(pdf.pages[1].extract_text().split())

    button(app, "Back to our default rates").click().run()
    assert store.load().settings.own_fit is None


def test_the_landing_page_asks_for_a_currency_and_unit():
    issuers = (make_issuer(company="Acme Corp"), make_issuer("B", currency="EUR"))
    app, store = open_page("term_structure", Book(issuers))
    assert app.title[0].value.endswith("Acme Corp")
    app.session_state["checks"] = True
    cards = {each.label: each.value for each in app.run().metric}
    assert cards["Implied rating"] == "–"
    for box, value in zip(app.main.selectbox[-2:], ("USD", "millions"), strict=True):
        box.set_value(value)
    app.session_state["checks"] = True  # AppTest forgets which folds are open
    button(app, "Use wherever it is missing").click().run()
    assert [(i.currency, i.unit) for i in store.load().issuers] == [
        ("USD", "millions"),
        ("EUR", "millions"),
    ]
    app.session_state["checks"] = True
    assert {each.label: each.value for each in app.run().metric}["Implied rating"] in ("BB", "B")
