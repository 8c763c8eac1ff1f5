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


def test_the_empirical_pd_ranks_where_it_has_the_horizon():
    book = Book(ISSUERS, Settings(("merton",)), view={"lead": "empirical"})
    app, _ = open_page("compare", book)
    assert "Acme has a 1-year empirical PD" in words(app)
    shown = list(app.dataframe[0].proto.column_order)
    assert shown[2:6] == ["Empirical, 1 year", "Δ 1 month", "Δ 3 months", "Merton"]
    app.selectbox(key="horizon").set_value(5.0).run()
    for page in ("compare", "pack"):
        app.switch_page(f"../pages/{page}.py").run()
        assert "cannot rank at 5 years" in words(app)
        assert not app.exception


def test_it_asks_for_what_the_empty_columns_need():
    issuers = [make_issuer(name, unit="millions") for name in ("A", "B")]
    issuers.append(make_issuer("C", currency="XXX", unit="millions"))
    app, store = open_page("compare", Book(tuple(issuers), Settings(("merton",))))
    assert "empty for 3 issuers" in words(app)
    assert "needs the currency and exchange rate" in words(app)

    def labelled(widgets, label):
        return next(each for each in widgets if each.label == label)

    labelled(app.multiselect, "For").set_value(["B"])
    labelled(app.selectbox, "Currency").set_value("GBP")
    labelled(app.button, "Use where missing").click().run()
    assert [each.currency for each in store.load().issuers] == ["", "GBP", "XXX"]
    labelled(app.selectbox, "Currency").set_value("EUR")
    labelled(app.button, "Use where missing").click().run()
    assert [each.currency for each in store.load().issuers] == ["EUR", "GBP", "XXX"]
    app.text_input(key="exchange rate XXX").set_value("2").run()
    assert "are empty" not in words(app)
    assert app.dataframe[0].value["Typical CDS"].notna().all()
