from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from tests.builders import make_issuer
from tests.data.yahoo.fake import Company, fake_yahoo, report

SCRIPT = """
from ui import state
from ui.panels import up_to_date
from ui.panels.issuers import yahoo_panel
state.open_book()
up_to_date.show()
yahoo_panel.show()
"""


@pytest.fixture(autouse=True)
def yahoo(tmp_path):
    with fake_yahoo(tmp_path) as fake:
        yield fake


@pytest.fixture
def app():
    return AppTest.from_string(SCRIPT, default_timeout=30).run()


def download(app, tickers):
    app.text_area(key="yahoo tickers").set_value(tickers)
    app.button(key="yahoo download").click().run()
    assert not app.exception


def search(app, words):
    app.text_input(key="yahoo query").set_value(words)
    next(button for button in app.button if button.label == "Search").click().run()


def store(app):
    return app.session_state["store"]


def said(alerts):
    return " ".join(alert.value for alert in alerts).replace("\\", "")


def test_opening_the_panel_asks_yahoo_nothing(yahoo, app):
    assert "personal use" in app.caption[0].value
    assert yahoo.asked == []


def test_from_a_name_to_an_issuer_in_place_of_the_sample(app):
    search(app, "acme")
    app.button(key="yahoo match 0").click().run()
    app.button(key="yahoo download").click().run()
    assert store(app).book.names == ["ACME"]
    sources = app.dataframe[0].value
    assert sources[sources["Figure"] == "Balance sheet"]["Dated"].tolist() == [
        "2025-06-30",
        "2024-12-31",
    ]


def test_failures_are_named_and_stay_in_the_box_for_another_try(yahoo, app):
    yahoo.companies["BARE"] = Company(annual={}, quarterly={})
    download(app, "acme, nope\nbare")
    assert store(app).book.names == ["ACME", "BARE"]
    assert said(app.error).startswith("NOPE: Yahoo has no prices")
    assert said(app.warning).startswith("BARE: Yahoo has no debt figures")
    assert app.text_area(key="yahoo tickers").value == "NOPE"


def test_a_failed_download_or_search_keeps_the_sample(yahoo, app):
    before = store(app).book
    yahoo.overrides["yahoo.com"] = 429, "Too Many Requests"
    download(app, "ACME OTHER")
    assert "ACME and OTHER: Yahoo is limiting requests" in said(app.error)
    assert store(app).book == before
    search(app, "acme")
    assert said(app.error).startswith("Yahoo is limiting requests")


def test_a_refresh_says_what_it_kept_and_can_be_undone(yahoo, app):
    download(app, "ACME")
    store(app).change(lambda book: replace(book, issuers=(replace(book.issuers[0], shares=210),)))
    yahoo.companies["ACME"].quarterly["2025-09-30"] = report(4400)
    assert "days old" in said(app.sidebar.markdown)
    app.button(key="bring up to date").click().run()
    assert "New balance sheets or debt: 1 issuer (ACME)" in said(app.success)
    assert store(app).book.issuers[0].balance_sheets[-1].total_debt == 4400
    assert "Kept your shares: 210 million" in said(app.info)
    store(app).undo(store(app).last_change())
    app.run()
    assert store(app).book.issuers[0].balance_sheets[-1].total_debt == 4000
    assert not app.success


def test_a_change_from_another_tab_during_a_download_is_not_overwritten(yahoo, app):
    other_tab = type(store(app))(store(app).token)

    def import_a_file():
        yahoo.overrides.clear()
        other_tab.change(lambda book: replace(book, issuers=(make_issuer("Uploaded"),)))

    yahoo.overrides["/chart/"] = 503, "Down"
    yahoo.after_pause = import_a_file
    download(app, "ACME")
    assert store(app).book.names == ["Uploaded", "ACME"]


def test_yahoos_text_is_not_markdown(yahoo, app):
    yahoo.companies["ACME"].name = "![Acme](picture)"
    search(app, "acme")
    assert r"\!\[Acme\]\(picture\)" in app.button(key="yahoo match 0").label


def test_a_split_left_in_the_prices_is_told_with_the_download(yahoo, app):
    yahoo.companies["ACME"].closes[:"2025-02-28"] /= 20
    yahoo.companies["ACME"].splits = {"2025-03-05": 0.05}
    download(app, "ACME")
    assert "1-for-20 reverse split" in said(app.warning)
    assert "open Data checks" in said(app.caption)
