import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Server, Visitor
from tests.browser.test_dashboard import pds
from tests.builders import make_issuer
from tests.data.yahoo.fake import closes

OVER_THE_FAKE = [sys.executable, "-m", "tests.browser.fake_yahoo_server", "--no-browser", "--port"]


@pytest.mark.long
def test_from_a_name_to_a_pd_with_yahoos_split_repaired(browser, tmp_path):
    truth = make_issuer(values=200 * closes().to_numpy(), dates=closes().index, debt=15_000)
    with Server(tmp_path, OVER_THE_FAKE) as server:
        visitor = Visitor(browser, server).open("issuers").click("Yahoo", "tab")
        visitor.type("Find a company", "acme").click("Acme Corporation")
        tickers = visitor.main.get_by_role("textbox", name="Tickers")
        expect(tickers).to_have_value("ACME")
        tickers.fill("ACME NOPE")
        tickers.blur()
        visitor.settle().click("Download")
        expect(visitor.main).to_contain_text("Downloaded ACME (Acme Corporation)")
        expect(visitor.main).to_contain_text("NOPE: Yahoo has no prices")
        expect(visitor.main).to_contain_text("1-for-190 reverse split of 2025-03-03")

        unrepaired = visitor.go_to("Term structure").figures
        assert visitor.click("Repair").figures == pds(truth) != unrepaired
        expect(visitor.main).to_contain_text("by 190, for the 1-for-190 reverse split")


@pytest.mark.long
def test_sec_filings_with_a_choice_of_debt_and_a_default_to_confirm(browser, tmp_path):
    with Server(tmp_path, OVER_THE_FAKE) as server:
        visitor = Visitor(browser, server).open("issuers").click("Yahoo", "tab")
        tickers = visitor.main.get_by_role("textbox", name="Tickers")
        tickers.fill("ACME")
        visitor.main.get_by_text("With SEC filings").click()
        visitor.settle().click("Download")
        expect(visitor.main).to_contain_text("The SEC asks every download for a contact address")
        visitor.type("Your e-mail address, which the SEC requires", "analyst@example.com")
        visitor.click("Download")
        expect(visitor.main).to_contain_text("11,200 million in the filing, and 15,000 million")
        visitor.click("Set as default date")
        expect(visitor.main).to_contain_text("Undo: Set as default date: ACME")
        debt = visitor.page.get_by_test_id("stSidebar")
        expect(debt.get_by_role("textbox", name="Debt")).to_have_value("11,200")
        visitor.main.get_by_role("radiogroup").get_by_text("Yahoo").click()
        expect(debt.get_by_role("textbox", name="Debt")).to_have_value("15,000")

        # The address is not asked for again.
        visitor.open("issuers").click("Yahoo", "tab").click("Add filings to the book")
        expect(visitor.main).to_contain_text("Read the SEC filings of ACME")
