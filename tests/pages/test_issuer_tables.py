"""The editable tables of the Issuers page."""

import json
from dataclasses import replace
from datetime import date

import pytest
from streamlit.testing.v1.element_tree import ElementTree

from data.books.book import Book
from data.books.conflicts import Conflict, Place, require_no_conflict
from data.books.editing import set_fields
from data.issuers.issuer import DETAILS, BalanceSheet, DatedRating
from tests.builders import make_issuer
from tests.data.reading.files import issuers, read, text_file
from tests.pages.test_pages import open_page, words
from tests.ui.panels.test_import_panel import labelled

# A cell of each kind, and its value.
CELLS = {"text": ("CHF", "CHF"), "number": ("7.5", 7.5), "unit": ("billions", "billions")}
CELLS["date"] = "2024-05-20", date(2024, 5, 20)
KMV_SHEET = BalanceSheet(
    date(2019, 12, 31), long_term_debt=3000, current_liabilities=1200, omits_short_term=True
)


def edit_first_row(app, grid, cells):
    """AppTest has no data editor, so the edit is sent as the browser would send it."""
    states = ElementTree.get_widget_states(app._tree)
    edit = {"edited_rows": {0: cells}, "added_rows": [], "deleted_rows": []}
    states.widgets.add(id=grid.proto.id, string_value=json.dumps(edit))
    assert not app._run(states).exception


@pytest.mark.parametrize("name", DETAILS)
def test_a_detail_is_read_under_its_title(name):
    cell, value = CELLS[DETAILS[name].kind]
    cells = {"Issuer": "A", "Debt": "5", DETAILS[name].title: cell}
    details = read(f"{','.join(cells)}\n{','.join(cells.values())}", "details.csv", "issuers")
    history = read(text_file("Date,A,B", "{d},{v},7"), "prices.csv")
    assert getattr(issuers(history, details)["A"], name) == value


def test_every_detail_is_in_the_table_and_can_be_edited():
    app, store = open_page("issuers", Book((make_issuer(),)))
    grid = app.dataframe[-1]
    assert {detail.title for detail in DETAILS.values()} <= set(grid.value.columns)
    edit_first_row(app, grid, {each.title: CELLS[each.kind][0] for each in DETAILS.values()})
    (issuer,) = store.load().issuers
    assert {name: getattr(issuer, name) for name in DETAILS} == {
        name: CELLS[each.kind][1] for name, each in DETAILS.items()
    }


def on_debt_tab(*sheets):
    app, store = open_page("issuers", Book((make_issuer(debt=None, balance_sheets=sheets),)))
    app.session_state["issuers tab"] = "Debt"
    return app.run(), store


def test_an_edit_keeps_what_the_kmv_default_point_needs():
    app, store = on_debt_tab(KMV_SHEET)
    assert "Current liabilities plus" in labelled(app.selectbox, "Default point").options[-1]
    app.session_state["issuers tab"] = "Debt"
    edit_first_row(app, app.dataframe[0], {"Long-term debt": "2,000"})
    assert store.load().issuers[0].balance_sheets == (replace(KMV_SHEET, long_term_debt=2000),)


def test_kmv_is_not_offered_without_current_liabilities():
    app, _ = on_debt_tab(BalanceSheet(total_debt=3000))
    assert labelled(app.selectbox, "Default point").options[-1] == "Total liabilities"


def test_parts_above_the_total_are_saved_and_said():
    app, store = on_debt_tab(BalanceSheet(date(2019, 12, 31), 3000, 1000, 2000))
    assert "above its" not in words(app)
    app.session_state["issuers tab"] = "Debt"
    edit_first_row(app, app.dataframe[0], {"Long-term debt": "2,500"})
    assert store.load().issuers[0].balance_sheets[0].long_term_debt == 2500
    app.session_state["issuers tab"] = "Debt"
    assert "debt of 3,500, above its total debt of 3,000" in words(app.run())


def rated_book(rating=""):
    """Its history ends between the last two ratings."""
    series = [(date(2001, 1, 1), "A"), (date(2002, 1, 1), "BBB-"), (date(2099, 1, 1), "CCC")]
    return Book((make_issuer(rating=rating, ratings=tuple(DatedRating(*e) for e in series)),))


def on_ratings_tab(app):
    app.session_state["issuers tab"] = "Ratings"
    return app


def test_pages_show_the_rating_of_the_as_of_date():
    app, _ = open_page("issuers", rated_book())
    assert list(app.dataframe[-1].value["Rating"]) == ["BBB-"]
    assert "rated BBB" in words(open_page("term_structure", rated_book())[0])


def test_a_typed_rating_wins_until_it_is_cleared():
    app, store = open_page("issuers", rated_book())
    edit_first_row(app, app.dataframe[-1], {"Rating": "B"})
    assert list(app.dataframe[-1].value["Rating"]) == ["B"]
    assert "in place of the dated ratings" in words(app)
    labelled(on_ratings_tab(app).run().button, "Use the dated ratings").click()
    assert list(on_ratings_tab(app).run().dataframe[-1].value["Rating"]) == ["BBB-"]
    assert store.load().issuers == rated_book().issuers


def test_a_typed_rating_conflicts_with_a_series_that_its_author_has_not_seen():
    stored = rated_book()
    (name,) = stored.names
    with pytest.raises(Conflict, match="changed the ratings"):
        require_no_conflict(stored, set_fields(name, rating="B")(stored), {Place(name, "ratings")})
