"""From a holdings file to what is at stake, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import ROOT

EXAMPLES = ROOT / "docs" / "walkthrough"


@pytest.mark.long
def test_holdings_are_imported_edited_and_undone(visitor, tmp_path):
    holdings = tmp_path / "loans.csv"
    holdings.write_text("Borrower,Exposure,PD,LGD\nXSTEEL,100,2%,50%\nOther,300,1%,40%\n")
    visitor.open("issuers").upload(EXAMPLES / "market_caps.csv", EXAMPLES / "debt.csv")
    visitor.upload(EXAMPLES / "next_month.csv")
    visitor.go_to("Portfolio")
    visitor.main.locator("input[type=file]").first.set_input_files(holdings)
    visitor.click("Use these positions")
    expect(visitor.main).to_contain_text("On 400 to 2 borrowers, we estimate a loss of 2.2 in")

    visitor.click("Upload or edit positions", "tab").edit_cell(0, 210, "200")
    expect(visitor.main).to_contain_text("On 500 to 2 borrowers, we estimate a loss of 3.2 in")
    visitor.click("Undo: Edit the positions")
    expect(visitor.main).to_contain_text("On 400 to 2 borrowers")

    visitor.go_to("Watchlist")
    expect(visitor.main).to_contain_text("XSTEEL joined")
    expect(visitor.main).to_contain_text("100 lent")
