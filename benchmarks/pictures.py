"""`python -m benchmarks.pictures` remakes the manual's pictures and its example files.

It follows docs/walkthrough.md in the real dashboard. It needs Chromium and Poppler's pdftoppm.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from data.books.sample import sample_book
from tests.browser.driving import ROOT, Server, Visitor, chromium, find_browser

FOLDER = ROOT / "docs" / "walkthrough"
HOLDINGS, TICKERS = FOLDER / "holdings.csv", FOLDER / "tickers.csv"
MARKET_CAPS, DEBT = FOLDER / "market_caps.csv", FOLDER / "debt.csv"
NEXT_MONTH = FOLDER / "next_month.csv"
# The sample's issuers that stand behind the made-up tickers of tickers.csv.
EXAMPLES = {
    "Atlantis Water": "XWATER",
    "Cockaigne Foods": "XFOODS",
    "Camelot Rail": "XRAIL",
    "Brobdingnag Steel": "XSTEEL",
}
FIRST_DAY, FIRST_MEETING = "2024-07-01", "2026-08-31"
OVERLAP_FROM = "2026-08-25"
SIZE = (1280, 800)


def write_examples() -> None:
    caps, details = {}, []
    for issuer in sample_book().issuers:
        ticker = EXAMPLES.get(issuer.name)
        if ticker and issuer.history:
            caps[ticker] = pd.Series(issuer.history.values, issuer.history.dates)
            debt = issuer.balance_sheets[-1].total_debt
            details.append((ticker, debt, issuer.maturity, "USD", "millions", issuer.rating))
    table = pd.DataFrame(caps).rename_axis("Date")
    table.loc[FIRST_DAY:FIRST_MEETING].to_csv(MARKET_CAPS, float_format="%.0f")
    table.loc[OVERLAP_FROM:].to_csv(NEXT_MONTH, float_format="%.0f")
    columns = ["Issuer", "Debt", "Maturity", "Currency", "Unit", "Rating"]
    pd.DataFrame(details, columns=columns).to_csv(DEBT, index=False, float_format="%g")


def photograph(visitor: Visitor, path: Path) -> None:
    visitor.page.mouse.move(SIZE[0] - 100, 0)  # so that no tooltip shows
    visitor.settle().page.screenshot(path=path, animations="disabled")


def bring_in_the_holdings(visitor: Visitor) -> None:
    visitor.go_to("Portfolio").click("Upload your own holdings")
    visitor.main.locator("input[type=file]").first.set_input_files(HOLDINGS)
    photograph(visitor.click("Use these positions"), FOLDER / "shares.png")
    visitor.download("Download the list for a terminal")
    visitor.go_to("Issuers").upload(TICKERS, MARKET_CAPS, DEBT)
    photograph(visitor.go_to("Portfolio").click("Losses", "tab"), FOLDER / "portfolio.png")


def hold_the_first_meeting(visitor: Visitor) -> None:
    visitor.go_to("Committee pack")
    advice = visitor.page.get_by_role("textbox", name="Recommendation on Example Foods")
    advice.fill("Lend no more until the agency has reviewed it.")
    advice.blur()
    photograph(visitor.settle(), FOLDER / "agenda.png")
    visitor.click("Make the pack").download("PDF")


def hold_the_next_meeting(visitor: Visitor) -> None:
    visitor.go_to("Issuers").upload(NEXT_MONTH)
    pdf = visitor.go_to("Committee pack").click("Make the pack").download("PDF")
    agenda = ["pdftoppm", "-png", "-f", "1", "-l", "1", "-scale-to", str(SIZE[0]), str(pdf)]
    (FOLDER / "pack.png").write_bytes(subprocess.check_output(agenda))


def main() -> None:
    if not (find_browser() and shutil.which("pdftoppm")):
        sys.exit("The pictures need Chromium and Poppler's pdftoppm. Put both on the PATH.")
    write_examples()
    with tempfile.TemporaryDirectory() as data, Server(data) as server, chromium() as browser:
        visitor = Visitor(browser, server, SIZE, color_scheme="light")
        photograph(visitor.open(), ROOT / "docs" / "screenshot.png")
        bring_in_the_holdings(visitor)
        hold_the_first_meeting(visitor)
        hold_the_next_meeting(visitor)


if __name__ == "__main__":
    main()
