import sys

from playwright.sync_api import expect

from tests.browser.driving import Server, Visitor
from tests.browser.test_dashboard import pds
from tests.builders import make_issuer
from tests.data.yahoo.fake import closes

OVER_THE_FAKE = [sys.executable, "-m", "tests.browser.fake_yahoo_server", "--no-browser", "--port"]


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
