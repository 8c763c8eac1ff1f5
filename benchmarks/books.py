"""The books that are measured."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from data.books.book import Book
from data.importing.merging import merge
from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.reading import read_file

WORKBOOK = Path(__file__).parents[2] / "shared/data/paper/Data issuers.xlsx"
MARKET = WORKBOOK.parents[1] / "us_defaults"


@cache
def authors_book() -> Book:
    """The paper's 21 issuers, or simulated ones if its authors' workbook is missing."""
    if not WORKBOOK.exists():
        return simulated(21, rows=2800)
    return Book(merge([], [read_file(WORKBOOK.name, WORKBOOK.read_bytes())]).issuers)


def simulated(count: int, rows: int = 504, seed: int = 0) -> Book:
    """Fat-tailed returns, volatility from 20% to 60%, and debt from 0.1 to 10 times market cap."""
    random = np.random.default_rng(seed)
    dates = np.busday_offset(np.datetime64("2015-01-02"), np.arange(rows))
    issuers = []
    for number in range(count):
        daily = random.uniform(0.2, 0.6) / 252**0.5
        caps = np.round(5000 * np.exp(np.cumsum(daily * random.standard_t(4, rows) / 2**0.5)), 3)
        debt = round(float(caps[-1] * 10 ** random.uniform(-1, 1)), 3)
        issuers.append(
            Issuer(
                f"Issuer {seed}-{number}",
                History(dates, caps),
                debt=debt,
                rating=str(random.choice(["AA", "A", "BBB", "BB", "B"])),
                sector=f"Sector {number % 8}",
                simulated=True,
            )
        )
    return Book(tuple(issuers))


def write_csv(book: Book, folder: Path) -> tuple[Path, Path]:
    """The histories with a column an issuer, and the debts with a row an issuer."""
    caps, debts = folder / "market_cap.csv", folder / "debt.csv"
    histories = {
        each.name: pd.Series(each.history.values, each.history.dates)
        for each in book.issuers
        if each.history
    }
    pd.DataFrame(histories).to_csv(caps, index_label="Date")
    amounts = pd.Series({each.name: each.debt for each in book.issuers}, name="debt")
    amounts.to_csv(debts, index_label="issuer")
    return caps, debts
