import pytest

from data.books.book import Book
from data.books.column_choices import remembered
from data.importing.rate_downloads import PUBLISHERS
from data.settings import Settings
from tests.builders import make_curve, make_issuer
from tests.pages.test_pages import open_page, words
from tests.ui.panels.test_import_panel import labelled
from tests.web_server import serving
from ui.panels.issuers import rates_panel

ISSUERS = (make_issuer(currency="USD"), make_issuer("Other", 1, currency="USD"))


def open_tab(book):
    app, store = open_page("issuers", book)
    return on_tab(app), store


def on_tab(app):
    app.session_state["issuers tab"] = "Risk-free rates"
    app.run()
    assert not app.exception
    return app


def click(app, label):
    next(each for each in app.button if label in each.label.replace("\\", "")).click()
    on_tab(app)


def test_a_doubtful_file_is_asked_about_and_then_serves_the_books_currency():
    app, store = open_tab(Book(ISSUERS))
    assert "Use a yield curve" in app.button(key="to rates").label
    app.file_uploader(key="rates files 0").set_value([("r.csv", b"Date,rate\n2024-02-20,0.04", "")])
    assert "could be 0.04% or 4%" in words(on_tab(app))
    labelled(app.selectbox, "The rates are in").set_value("fraction")
    click(on_tab(app), "Add these rates")
    expected = make_curve({"2024-02-20": 0.04}, "USD", source="r.csv")
    assert store.load().settings.rate_curves == (expected,)
    assert app.text_input(key="curve rate").value == "4.00"


def test_a_tenor_and_a_unit_are_set_by_hand_and_remembered_for_rates_alone():
    def upload(turn, day, figure):
        content = f"date,XYAG2D\n{day},{figure}".encode()
        app.file_uploader(key=f"rates files {turn}").set_value([("r.csv", content, "")])
        return on_tab(app)

    app, store = open_tab(Book(ISSUERS))
    assert labelled(upload(0, "2024-02-20", 35).button, "It is a rate").disabled
    labelled(app.multiselect, "Tenor of XYAG2D").set_value(["2Y"])
    click(on_tab(app), "It is a rate")
    labelled(app.multiselect, "Tenor of XYAG2D").set_value(["2Y", "bp", "5Y"])
    click(on_tab(app), "Add these rates")
    click(upload(1, "2024-02-21", 40), "Add these rates")
    (curve,) = store.load().settings.rate_curves
    assert curve.tenors.tolist() == [5]
    assert [curve.on(day).at(5) for day in curve.dates.tolist()] == pytest.approx([0.0035, 0.004])
    ((signature, _),) = remembered(store.load(), "rates")
    assert signature not in dict(remembered(store.load(), "auto"))


def test_a_curve_that_serves_nobody_is_said_and_can_be_removed():
    settings = Settings(rate_curves=(make_curve({"2024-02-20": 0.04}, "EUR"),))
    app, store = open_tab(Book(ISSUERS, settings))
    assert "2 issuers: There is no USD curve" in words(app)
    click(app, "Remove the EUR curve")
    assert store.load().settings.rate_curves == ()


def test_a_download_that_fails_half_way_keeps_what_arrived(monkeypatch):
    content = b"Date,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr\n02/20/2024" + b",4" * 8
    with serving(lambda request: content if request.path == "/2024" else 503) as address:
        treasury = PUBLISHERS[0]._replace(url=address + "/{year}")
        monkeypatch.setattr(rates_panel, "PUBLISHERS", [treasury])
        app, store = open_tab(Book(ISSUERS))
        click(app, "US Treasury")
    assert "curve for 2023 answered 503" in words(app)
    assert "The years from 2024 on arrived" in words(app)
    assert str(store.load().settings.rate_curves[0].last_date) == "2024-02-20"
