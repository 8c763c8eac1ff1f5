"""Compare sets against each other only what can be compared."""

import pytest

from analysis.ranking import rank
from analysis.scoring.scores import score
from data.books.book import Book
from data.reference.ratings import STANDARD_SCALE
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import make_issuer, make_note
from tests.pages.test_downloads import RELEASED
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
    for view in ("Leverage and volatility", "PD and rating"):
        app = open_view(view, 5.0)
        assert [list(table.value["Issuer"]) for table in app.dataframe[:2]] == [["Acme"], ["Gone"]]
        charts = [chart.proto.spec for chart in app.get("plotly_chart")]
        assert [("Acme" in chart, "Gone" in chart) for chart in charts] == [(True, False)] * 2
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
    shown = list(app.dataframe[0].value)
    assert shown[2:6] == ["Empirical, 1 year", "Empirical PD, Δ 3 months", "Merton", "Implied"]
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
    assert (app.dataframe[0].value["Implied"] != "").all()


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
    released = RELEASED["compare", ""]["ranking"].split("|")
    # On the page, a change also names the figure that it is of.
    seen = {heading.removeprefix("NegIG, ") for heading in seen}
    assert set(released) - seen == {"Warnings", "Equivalent", "Spread"}
    assert "NegIG" in seen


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
