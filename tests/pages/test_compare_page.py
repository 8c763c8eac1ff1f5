"""Compare sets against each other only what can be compared."""

from data.books.book import Book
from data.settings import Settings
from tests.builders import make_issuer
from tests.pages.test_pages import open_page, words

ISSUERS = (
    make_issuer("Gone", debt=900_000, rows=260, rating="AAA"),
    make_issuer(rating="AA", currency="USD", unit="millions"),
)


def open_view(view, horizon, issuers=ISSUERS):
    app, _ = open_page("compare", Book(issuers, Settings(("merton",)), view={"horizon": horizon}))
    app.session_state["compare view"] = view
    return app.run()


def test_an_ended_history_has_its_own_table_and_is_in_no_scatter_plot():
    for view in ("Leverage and volatility", "PD and rating"):
        app = open_view(view, 5.0)
        assert [list(table.value["Issuer"]) for table in app.dataframe[:2]] == [["Acme"], ["Gone"]]
        (chart,) = app.get("plotly_chart")
        assert "Acme" in chart.proto.spec
        assert "Gone" not in chart.proto.spec
    assert "1 of 1 rated issuer is" in words(app)


def test_with_no_size_nobody_is_said_to_be_in_line():
    app = open_view("PD and rating", 20.0, (make_issuer(rating="A"),))
    assert "No rating could be compared: Acme (size not known)" in words(app)
    assert "0 of" not in words(app)
    assert app.toggle(key="filter line").disabled
