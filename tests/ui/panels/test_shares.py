import io
import json

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from analysis.portfolio import shares
from analysis.portfolio.borrowers import borrowers_of
from analysis.wording.csv_export import to_csv
from data import web
from data.books.editing import set_book
from data.errors import InputError
from data.listings import Companies, terminal_list
from data.listings.terminal_list import Entry
from data.portfolio.holdings import Holdings, Position
from tests.builders import random_walk
from tests.data.listings.builders import lending_to
from tests.data.listings.conftest import sec, yahoo  # noqa: F401
from tests.data.sec.filings import filing
from tests.data.yahoo.fake import Company
from tests.pages.test_pages import open_page
from tests.ui.panels.test_import_panel import book, labelled, said, upload
from tests.ui.panels.test_positions import SCRIPT as POSITIONS
from ui.panels.portfolio.positions import ARE_NEW

SCRIPT = """
import streamlit as st
from analysis.portfolio.borrowers import borrowers_of
from ui import navigation, state
from ui.panels.portfolio import share_table, shares
state.open_book()
found = borrowers_of(state.book())
if edits := st.session_state.pop("edits", None):  # the test's stand-in for a click in the grid
    companies = shares.listings.saved_companies()
    share_table._apply(shares._rows(found, companies), edits, companies)
state.show_problem()
shares.show(borrowers_of(state.book()))
"""
NAMES = "Acme Corp", "Acme Finance LLC", "Borel Inc", "Zenith SA", "=Local Bakery"


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr("ui.navigation.link", lambda *_: None)
    app = AppTest.from_string(SCRIPT, default_timeout=60).run()
    app.session_state["store"].change(set_book(holdings=lending_to(*NAMES).holdings))
    return app


@pytest.fixture
def found(app, yahoo, sec):  # noqa: F811
    """The page once the SEC's list has been fetched."""
    for cik, (ticker, name) in enumerate({"ACME": "Acme Corp", "BORL": "Borel Inc"}.items(), 1):
        yahoo.companies[ticker] = Company(name)
        sec.add(ticker, [filing("2025-06-30", 200)])
        sec.companies[cik]["title"] = name
    yahoo.companies["ZEN.PA"] = Company("Zenith SA")
    sec.replies["/tickers"] = json.dumps(sec.companies).encode()
    press(app.run(), "Find the shares")
    assert "contact address" in said(app.error)
    assert not sec.requests
    app.text_input[0].set_value("me@example.com")
    return press(app, "Find the shares")


def press(app, label):
    labelled(app.button, label).click().run()
    assert not app.exception
    return app


def edit(app, row, **cells):
    app.session_state["edits"] = {row: {name.replace("_", " "): v for name, v in cells.items()}}
    assert not app.run().exception


def ties(app):
    return [(each.issuer_name, each.is_subsidiary) for each in book(app).parties]


def test_only_exact_matches_are_downloaded_unasked(found):
    table = found.dataframe[0].value
    assert list(table["Ticker"]) == ["ACME", "ACME", "BORL", "", ""]
    assert list(table["Covered"]) == pytest.approx([100 / 4.9] * 2 + [198 / 4.9] * 3)
    assert "2 of the 5 names to cover 40%" in said(found.markdown)
    press(found, "Download prices and filings")
    assert [name for name, _ in ties(found)] == ["ACME", "", "BORL", "", ""]

    press(found, "Search Yahoo for 2 names")
    assert list(found.dataframe[0].value["Use"]) == [True, False, True, False, False]
    edit(found, 1, Use=True)
    edit(found, 3, Use=True)
    press(found, "Download prices and filings")
    assert ties(found)[:4] == [("ACME", False), ("ACME", True), ("BORL", False), ("ZEN.PA", False)]


def test_the_analyst_refuses_types_and_chooses(found):
    edit(found, 0, Use=False)
    found.session_state["view"].clear()  # as in another tab, which has only the book to go by
    edit(found, 1, Ticker="zen.pa")
    edit(found, 1, Parent=True)
    edit(found, 4, Ticker="not a ticker")
    assert "not a Yahoo ticker" in said(found.error)
    press(found, "Download prices and filings")
    assert ties(found)[:3] == [("", False), ("ZEN.PA", True), ("BORL", False)]
    assert book(found).matches["Acme Corp"] == ""

    edit(found, 4, Listed_company="Borel Inc")
    edit(found, 1, Parent=False)
    edit(found, 2, Use=False)
    assert [ties(found)[row] for row in (1, 2, 4)] == [
        ("ZEN.PA", False),
        ("", False),
        ("BORL", True),
    ]


def test_a_rate_limit_is_reported_and_the_rest_still_waits(found, yahoo):  # noqa: F811
    yahoo.overrides["BORL"] = 429, "Too Many Requests"
    press(found, "Download prices and filings")
    assert "BORL: Yahoo is limiting requests" in said(found.warning)
    assert "1 more of the 5 names" in said(found.markdown)


def filled_list(held):
    """The downloaded list, with tickers added as at a terminal."""
    borrowers = borrowers_of(held)
    rows = shares.rows_of(held, borrowers, Companies(), {})
    downloaded = to_csv(shares.for_a_terminal(rows, borrowers))
    table = pd.read_csv(io.StringIO(downloaded), dtype=str, keep_default_na=False)
    table[terminal_list.TICKER] = ["ACME", "ACME US Equity", "BOR-B", "#N/A N/A", "GONE"]
    table.loc[0, terminal_list.SAME_COMPANY] = "Yes"
    return table


def export():
    tickers = ["ACME US Equity", "BOR/B US Equity"]
    caps = pd.DataFrame({name: 5000 * random_walk(seed, 300) for seed, name in enumerate(tickers)})
    caps.insert(0, "Date", pd.bdate_range(end="2025-10-31", periods=300))
    debt = pd.DataFrame({"Ticker": tickers, "Total debt": [3000, 4000]})
    return {"market caps.csv": caps.to_csv(index=False), "debt.csv": debt.to_csv(index=False)}


@pytest.mark.parametrize("together", [True, False])
def test_the_list_comes_back_from_a_terminal_with_its_export(app, together, monkeypatch):
    monkeypatch.setenv(web.OFFLINE, "1")
    listed = {"borrowers.csv": filled_list(book(app.run())).to_csv(index=False)}
    assert not app.button
    for files in [listed | export()] if together else [export(), listed]:
        upload(app, files)
        warnings = said(app.warning)
        press(app, "Import")
    assert "GONE, for which there are no market caps" in warnings
    acme, borel = "ACME US Equity", "BOR/B US Equity"
    assert ties(app) == [(acme, False), (acme, True), (borel, False), ("", False), ("", False)]
    issuers = [(each.title, each.debt, len(each.history)) for each in book(app).issuers]
    assert issuers == [("Acme Corp", 3000, 300), ("Borel Inc", 4000, 300)]


def test_the_list_alone_asks_for_the_export(app, monkeypatch):
    monkeypatch.setenv(web.OFFLINE, "1")
    upload(app, {"borrowers.csv": filled_list(book(app.run())).to_csv(index=False)})
    assert "Add the terminal's export" in said(app.warning)
    assert labelled(app.button, "Import").disabled


def test_the_list_never_replaces_the_positions():
    app = AppTest.from_string(POSITIONS, default_timeout=60).run()
    upload(app, {"borrowers.csv": filled_list(lending_to(*NAMES)).to_csv(index=False)})
    assert "Upload it on Issuers" in said(app.info)
    assert not app.button


@pytest.mark.parametrize(("pd_in_the_file", "tab"), [(None, "Find share prices"), (0.01, "Losses")])
def test_portfolio_opens_on_the_remedy_when_there_is_no_pd(pd_in_the_file, tab):
    app, store = open_page("portfolio")
    positions = (Position("Acme Corp", 100, pd=pd_in_the_file),)
    store.change(set_book(holdings=Holdings(positions)))
    app.session_state[ARE_NEW] = True
    assert app.run().session_state["portfolio tab"] == tab


def test_the_list_is_read_from_a_workbook_and_refuses_doubtful_rows():
    table = pd.DataFrame({"Borrower": ["A", "B"], "Ticker of its share": [7203, None]})
    table.to_excel(workbook := io.BytesIO(), index=False)
    assert terminal_list.read(workbook.getvalue()) == [Entry("A", "7203")]
    header = b"Borrower;Ticker of its share;Same company\n"
    with pytest.raises(InputError, match="Row 2 has “maybe”"):
        terminal_list.read(header + b"A;X;maybe\n")
    with pytest.raises(InputError, match="two different rows for A"):
        terminal_list.read(header + b"A;X;no\nA;Y;no\n")
