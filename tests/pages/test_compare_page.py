"""Compare sets against each other only what can be compared."""

import json

import pytest

from analysis.ranking import rank
from analysis.ranking_columns import ranking_columns
from analysis.scoring.scores import score
from data.books.book import Book, new_book
from data.portfolio.holdings import Holdings, Position
from data.reference.ratings import STANDARD_SCALE
from data.scenario import Scenario
from data.settings import Settings
from tests.analysis.watch.test_pressure import falling, issuer_of
from tests.builders import make_issuer, make_note
from tests.pages.test_pages import open_page, words
from ui.charts.ranking import ranking_chart
from ui.panels.compare.ranking_table import VIEWS

ISSUERS = (
    make_issuer("Gone", debt=900_000, rows=260, rating="AAA"),
    make_issuer(rating="AA", currency="USD", unit="millions"),
)


def open_view(view, horizon, issuers=ISSUERS):
    app, _ = open_page("compare", Book(issuers, Settings(("merton",)), view={"horizon": horizon}))
    app.session_state["compare view"] = view
    return app.run()


def test_an_ended_history_has_its_own_table_and_is_in_no_scatter_plot():
    app = open_view("Ranking", 5.0)
    assert [list(table.value["Issuer"]) for table in app.dataframe] == [["Acme"], ["Gone"]]
    for view in ("Ranking", "Leverage and volatility", "Rating pressure"):
        app = open_view(view, 5.0)
        (chart,) = [chart.proto.spec for chart in app.get("plotly_chart")]
        assert ("Acme" in chart, "Gone" in chart) == (True, False)
    assert "Of 1 rated issuer, 1 is under rating pressure" in words(app)


def test_with_no_size_nobody_is_said_to_be_free_of_pressure():
    app = open_view("Rating pressure", 20.0, (make_issuer(rating="A"),))
    assert "1 has no size in US dollars" in words(app)
    assert "none is under" not in words(app)
    assert app.toggle(key="filter pressure").disabled


def test_the_picture_and_the_filter_have_the_rating_and_the_amount_of_a_position():
    issuers = (
        issuer_of(falling(0.38), "<b>Slipping", rating=""),
        issuer_of(30 * falling(0), "Steady", rating="BBB"),
    )
    loans = (Position("<b>Slipping", 100, "USD", rating="BBB-"), Position("Steady", 400, "USD"))
    book = Book(issuers, Settings(("merton",)), holdings=Holdings(loans, "millions"))
    app, _ = open_page("compare", book)
    app.toggle(key="filter pressure").set_value(True).run()
    assert list(app.dataframe[0].value["Issuer"]) == ["<b>Slipping"]
    app.toggle(key="filter pressure").set_value(False)
    app.session_state["compare view"] = "Rating pressure"
    chart = json.loads(app.run().get("plotly_chart")[0].proto.spec)
    steady, slipping = chart["data"]
    assert (steady["x"], slipping["x"]) == ([9], [10])
    assert slipping["y"][0] > 10.5
    assert steady["marker"]["size"][0] == 2 * slipping["marker"]["size"][0]
    assert chart["layout"]["annotations"][0]["text"] == "&lt;b&gt;Slipping"


@pytest.mark.parametrize("page", ["compare", "stress", "pack"])
@pytest.mark.parametrize(("make", "leads"), [(new_book, True), (Book, False)])
def test_a_new_book_leads_with_the_empirical_pd_and_a_saved_one_does_not(page, make, leads):
    app, _ = open_page(page, make(ISSUERS[1:]))
    if page == "pack":
        assert app.selectbox(key="lead").value == ("empirical" if leads else "neggamma")
    else:
        assert ("NegGamma" in app.main.markdown[1].value) != leads
        assert ("empirical PD" in app.main.markdown[1].value) == leads


def test_the_chart_has_room_for_the_authors_21_issuers():
    issuers = tuple(make_issuer(f"Firm {n}", n) for n in range(21))
    chart = open_view("Ranking", 1.0, issuers).get("plotly_chart")[0].proto.spec
    assert len(json.loads(chart)["layout"]["yaxis"]["ticktext"]) == 21


def test_the_empirical_pd_ranks_where_it_has_the_horizon():
    book = Book(ISSUERS, Settings(("merton",)), view={"lead": "empirical"})
    app, _ = open_page("compare", book)
    assert "Acme has a 1-year empirical PD" in words(app)
    shown = list(app.dataframe[0].value)
    assert shown[2:5] == ["Empirical PD, 1 year", "3-month change", "Agency rating"]
    app.selectbox(key="horizon").set_value(5.0).run()
    assert "Under Merton, Acme has a 5-year" in words(app)
    app.selectbox(key="horizon").set_value(2.0).run()
    assert "Acme has a 2-year empirical PD" in words(app)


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
    assert (app.dataframe[0].value["Implied rating"] != "").all()


def test_every_column_of_the_ranking_is_in_some_view():
    issuers = (make_issuer(company="Acme plc", notes=(make_note("Check the debt."),)),)
    book = Book(issuers, Settings(("merton", "negig")), (Scenario("Slump", -0.5),), "Slump")
    app, _ = open_page("compare", book)
    assert "Check the debt." in app.dataframe[0].value["Warnings and reasons"][0]
    seen = set()
    for view in VIEWS:
        seen |= set(
            app.button_group(key="ranking columns").set_value(view).run().dataframe[0].value
        )
    ranking = rank(issuers, book.settings, 1.0, "negig", book.scale, book.scenario)
    declared = ranking_columns(ranking, book.settings, book.scale, 1.0, "negig").of("page")
    assert seen == {"Rating pressure", *(column.page for column in declared)}


@pytest.mark.parametrize(("horizon", "empirical"), [(2.0, ["Empirical PD"]), (5.0, [])])
def test_the_chart_has_each_models_pd_on_its_issuers_row(horizon, empirical):
    issuers = [make_issuer(name, debt=debt) for name, debt in (("Safe", 900), ("Risky", 9000))]
    settings = Settings(("merton", "negig"))
    ranking = rank(issuers, settings, horizon, "negig", STANDARD_SCALE)
    chart = ranking_chart(ranking, settings.models, "negig", horizon)
    assert chart.layout.yaxis.ticktext == ("Risky", "Safe")
    assert [trace.name for trace in chart.data] == ["Merton", "NegIG", *empirical]
    expected = score(issuers[::-1], settings, [horizon])
    for trace, model in zip(chart.data, settings.models, strict=False):
        assert trace.x == pytest.approx(expected["pd"][expected["model"] == model].to_numpy())
        assert trace.y.round().tolist() == [0, 1]
