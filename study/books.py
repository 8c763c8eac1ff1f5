"""The study's books, read as the commands read them."""

from pathlib import Path

from cli.loading import load
from cli.options import parse
from data.books.book import Book
from data.books.editing import set_for_all

DATA = Path(__file__).parents[2] / "shared" / "data"

RATES = Path("rates", "us_1y_risk_free.csv")
_WITH_PRICES = "market_cap.parquet prices.parquet --issuers debt.csv --issuers issuers.csv"
_FILES = {
    "us_defaults": f"{_WITH_PRICES} --defaults defaults.csv",
    "us_2020": f"{_WITH_PRICES} --defaults defaults.csv",
    "cn_defaults": f"{_WITH_PRICES} --defaults defaults.csv --default-point liabilities",
    "eu_ratings": _WITH_PRICES,
    "us_ratings": "market_cap.parquet --issuers debt.csv --issuers issuers.csv",
    "us_cds": "market_cap.parquet --issuers debt.csv --issuers issuers.csv",
    "us_financials": "market_cap.csv --issuers liabilities.csv --currency USD --unit millions",
}
# We have a history of risk-free rates only for the dollar.
_FLAT_RATES = {"cn_defaults": "0.03", "eu_ratings": "0.02"}


def arguments(data: Path, name: str) -> list[str]:
    """What follows `backtest` or `score` on the command line, for the set of this name."""
    words = [str(data / name / word) if "." in word else word for word in _FILES[name].split()]
    if name in _FLAT_RATES:
        return [*words, "--rate", _FLAT_RATES[name]]
    return [*words, "--rates", f"USD={data / RATES}"]


def read_book(data: Path, name: str) -> Book:
    return load(parse(["score", *arguments(data, name)]))[0]


def on_total_debt(book: Book) -> Book:
    """Leaves no score to firms that report only total liabilities, so that all are alike."""
    return set_for_all(default_point="total")(book)
