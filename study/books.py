"""The study's books, read as the commands read them."""

from pathlib import Path

from cli.loading import load
from cli.options import parse
from data.books.book import Book

DATA = Path(__file__).parents[2] / "shared" / "data"

RATES = Path("rates", "us_1y_risk_free.csv")
_FILES = {
    "us_defaults": "market_cap.parquet prices.parquet --issuers debt.csv --issuers issuers.csv "
    "--defaults defaults.csv",
    "cn_defaults": "market_cap.parquet prices.parquet --issuers debt.csv --issuers issuers.csv "
    "--defaults defaults.csv --default-point liabilities",
    "us_ratings": "market_cap.parquet --issuers debt.csv --issuers issuers.csv",
    "us_cds": "market_cap.parquet --issuers debt.csv --issuers issuers.csv",
    "us_financials": "market_cap.csv --issuers liabilities.csv --currency USD --unit millions",
}


def arguments(data: Path, name: str) -> list[str]:
    """What follows `backtest` or `score` on the command line."""
    words = [str(data / name / word) if "." in word else word for word in _FILES[name].split()]
    rates = ("--rate", "0.03") if name == "cn_defaults" else ("--rates", f"USD={data / RATES}")
    return [*words, *rates]


def read_book(data: Path, name: str) -> Book:
    return load(parse(["score", *arguments(data, name)]))[0]
