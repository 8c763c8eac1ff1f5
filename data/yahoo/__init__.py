"""Issuers from Yahoo Finance. yfinance is imported on the first request, not here."""

from data.issuers.provenance import current_sources, summed_up

from .batch import Outcome, download, refresh
from .client import Client, search
from .errors import Offline, Outage, RateLimited, TimedOut, UnknownTicker, YahooError
from .replies import Match
from .tickers import parse_tickers

__all__ = [
    "Client",
    "Match",
    "Offline",
    "Outage",
    "Outcome",
    "RateLimited",
    "TimedOut",
    "UnknownTicker",
    "YahooError",
    "current_sources",
    "download",
    "parse_tickers",
    "refresh",
    "search",
    "summed_up",
]
