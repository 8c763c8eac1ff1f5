"""Issuers from Yahoo Finance. yfinance is imported on the first request, not here."""

from .batch import Outcome, download, refresh
from .client import search
from .tickers import parse_tickers

__all__ = ["Outcome", "download", "parse_tickers", "refresh", "search"]
