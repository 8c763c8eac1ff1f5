"""Tickers as people paste them."""

import re

from data.errors import InputError

MAX_TICKERS = 500
_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9.&=-]{0,23}")
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")


def parse_tickers(text: str) -> list[str]:
    """The distinct words of `text` in upper case, in their order."""
    tickers = list(dict.fromkeys(re.findall(r"""[^\s,;"']+""", text.upper())))
    if len(tickers) > MAX_TICKERS:
        raise InputError(
            f"That is {len(tickers):,} tickers.", f"Download at most {MAX_TICKERS} at a time."
        )
    return tickers


def check_ticker(ticker: str) -> None:
    # yfinance would swap an ISIN for the first search hit, which may be any of its listings.
    if _ISIN.fullmatch(ticker):
        raise InputError("This is an ISIN.", "Search for it, then choose a listing.")
    # yfinance puts the ticker into a URL unescaped.
    if not _TICKER.fullmatch(ticker):
        raise InputError(
            "This is not a Yahoo ticker, which looks like MSFT, BP.L or BRK-B.",
            "Search by name to find it.",
        )
