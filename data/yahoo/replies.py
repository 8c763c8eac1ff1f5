"""What Yahoo said, before any of it is trusted. Every series is indexed by the exchange's date."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Match:
    """A listing found by name."""

    ticker: str
    company: str
    exchange: str


@dataclass(frozen=True)
class Quote:
    """The last trade."""

    day: date
    price: float


@dataclass(frozen=True)
class Prices:
    """Closes adjusted for splits but not dividends, in `currency`, which may be pence.

    `newer_quote` is set if there was a trade on a day after the last close.
    """

    closes: pd.Series
    splits: pd.Series
    currency: str
    instrument: str
    name: str
    newer_quote: Quote | None = None

    @property
    def last_date(self) -> date:
        return self.closes.index[-1].date()


@dataclass(frozen=True)
class Report:
    """One balance sheet's rows by Yahoo's names. `currency` is empty unless all state the same."""

    period_end: date
    frequency: str
    currency: str
    rows: Mapping[str, float]


@dataclass(frozen=True)
class Listing:
    """All that Yahoo gave for one ticker.

    `rates` give the price of each reporting currency in the currency of the quote.
    `info` is the company's profile, or None if Yahoo refused to give it.
    """

    ticker: str
    fetched: date
    prices: Prices
    info: Mapping[str, Any] | None = field(default_factory=dict)
    past_share_counts: pd.Series | None = None
    reports: tuple[Report, ...] = ()
    rates: Mapping[str, pd.Series] = field(default_factory=dict)

    def number(self, key: str) -> float | None:
        return positive((self.info or {}).get(key))

    def text(self, key: str) -> str:
        return str((self.info or {}).get(key) or "").strip()


def positive(value: object) -> float | None:
    """The value if it is a number above zero. Yahoo writes a missing one as null, 0 or {}."""
    return float(value) if isinstance(value, int | float) and 0 < value < math.inf else None
