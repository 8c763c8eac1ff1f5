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
MARKET_CAPS, DEBT = FOLDER / "market_caps.csv", FOLDER / "debt.csv"
HOLDINGS = FOLDER / "holdings.csv"
EXAMPLES = {
    "Camelot Rail": "Example Rail",
    "Brobdingnag Steel": "Example Steel",
    "Atlantis Water": "Example Water",
}
ROWS = 504
SIZE = (1280, 800)


def write_examples() -> None:
    caps, details = {}, []
    for issuer in sample_book().issuers:
        name = EXAMPLES.get(issuer.name)
        if name and issuer.history:
            caps[name] = pd.Series(issuer.history.values, issuer.history.dates).tail(ROWS)
            debt = issuer.balance_sheets[-1].total_debt
            details.append((name, debt, issuer.maturity, "USD", "millions", issuer.rating))
    pd.DataFrame(caps).to_csv(MARKET_CAPS, index_label="Date", float_format="%.0f")
    columns = ["Issuer", "Debt", "Maturity", "Currency", "Unit", "Rating"]
    pd.DataFrame(details, columns=columns).to_csv(DEBT, index=False, float_format="%g")


def photograph(visitor: Visitor, path: Path) -> None:
    visitor.page.mouse.move(SIZE[0] - 100, 0)  # so that no tooltip shows
    visitor.settle().page.screenshot(path=path, animations="disabled")


def walk_through(visitor: Visitor) -> None:
    photograph(visitor.open(), ROOT / "docs" / "screenshot.png")

    visitor.go_to("Issuers").upload(MARKET_CAPS, DEBT)
    photograph(visitor, FOLDER / "issuers.png")

    visitor.go_to("Term structure").choose("Issuer", "Example Steel")
    photograph(visitor, FOLDER / "term_structure.png")

    photograph(visitor.go_to("Compare"), FOLDER / "compare.png")

    visitor.go_to("Portfolio").main.locator("input[type=file]").set_input_files(HOLDINGS)
    photograph(visitor.click("Use these positions"), FOLDER / "portfolio.png")

    visitor.go_to("Committee pack")
    advice = visitor.page.get_by_role("textbox", name="Recommendation on Example Steel")
    advice.fill("Bring the exposure back under its limit.")
    advice.blur()
    pdf = visitor.settle().click("Make the pack").download("PDF")
    agenda = ["pdftoppm", "-png", "-f", "1", "-l", "1", "-scale-to", str(SIZE[0]), str(pdf)]
    (FOLDER / "pack.png").write_bytes(subprocess.check_output(agenda))


def main() -> None:
    if not (find_browser() and shutil.which("pdftoppm")):
        sys.exit("The pictures need Chromium and Poppler's pdftoppm. Put both on the PATH.")
    write_examples()
    with tempfile.TemporaryDirectory() as data, Server(data) as server, chromium() as browser:
        walk_through(Visitor(browser, server, SIZE, color_scheme="light"))


if __name__ == "__main__":
    main()
