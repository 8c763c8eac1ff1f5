"""Issuers from Yahoo Finance. yfinance is imported on the first request, not here."""

from data.issuers.provenance import current_sources, summed_up

from .batch import Outcome, download, refresh
from .client import search
from .tickers import parse_tickers

__all__ = [
    "Outcome",
    "current_sources",
    "download",
    "parse_tickers",
    "refresh",
    "search",
    "summed_up",
]
