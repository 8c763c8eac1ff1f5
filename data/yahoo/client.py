"""Requests to Yahoo, with a few retries and a cache of the good replies."""

import threading
import time
from collections.abc import Callable, MutableMapping
from contextlib import suppress
from datetime import date
from typing import Any, TypeVar

import pandas as pd
from cachetools import TTLCache

from .currency import is_major, major_unit
from .errors import Outage, Refused, UnknownTicker, YahooError
from .replies import Listing, Match
from .tickers import MAX_TICKERS, check_ticker

T = TypeVar("T")

CACHE_SECONDS = 15 * 60
# Yahoo publishes no limit, and users report refusals from about one request a second.
SECONDS_A_REQUEST = 1.0
REQUESTS_AT_ONCE = 40  # so that a few tickers do not wait
# Below this, a rate rounded to four decimals could be off by over half a percent.
_SMALLEST_EXACT_RATE = 0.01


class Client:
    """Fetches from Yahoo through one cache. It is safe to share between threads."""

    def __init__(
        self,
        sleep: Callable[[float], None] = time.sleep,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._sleep, self._clock = sleep, clock
        self._paced_until = clock()
        self._pace_lock = threading.Lock()
        # A listing takes up to four replies, and perhaps an exchange rate.
        self._cache: MutableMapping[tuple, Any] = TTLCache(5 * MAX_TICKERS, CACHE_SECONDS, clock)
        self._cache_lock = threading.Lock()

    def search(self, query: str) -> tuple[Match, ...]:
        """The listed shares whose company name, ticker or ISIN matches."""
        from . import fetch

        query = " ".join(query.split())[:100]
        return self._ask(fetch.search, query) if query else ()

    def listing(self, ticker: str, fresh: bool = False) -> Listing:
        """All that Yahoo has on a ticker. `fresh` passes over the cache."""
        from . import fetch

        check_ticker(ticker)
        prices = self._ask(fetch.prices, ticker, fresh=fresh)
        if prices.instrument != "EQUITY":
            return Listing(ticker, date.today(), prices)
        currency, _ = major_unit(prices.currency)
        info = None
        with suppress(Refused):  # it can last for days, and the prices and debt are still of use
            info = self._ask(fetch.info, ticker, fresh=fresh)
        reports = self._ask(fetch.reports, ticker, fresh=fresh)
        counts = None
        with suppress(Outage):  # they only feed a check, and a note says when it was not made
            first_day = prices.closes.index[0].date()
            counts = self._ask(fetch.share_counts, ticker, first_day, fresh=fresh)
        reported_in = {report.currency for report in reports} - {currency}
        rates = {
            code: series
            for code in sorted(filter(is_major, reported_in))
            if (series := self._rates(code, currency, fresh)) is not None
        }
        return Listing(ticker, date.today(), prices, info, counts, reports, rates)

    def _rates(self, source: str, target: str, fresh: bool) -> pd.Series | None:
        """The daily price of the `source` currency in the `target`, if Yahoo has it."""
        from . import fetch

        with suppress(UnknownTicker):
            direct = self._ask(fetch.prices, f"{source}{target}=X", fresh=fresh).closes
            if direct.iloc[-1] >= _SMALLEST_EXACT_RATE:
                return direct
        with suppress(UnknownTicker):
            inverse = self._ask(fetch.prices, f"{target}{source}=X", fresh=fresh).closes
            if inverse.iloc[-1] >= _SMALLEST_EXACT_RATE:
                return 1 / inverse
        return None

    def _ask(self, request: Callable[..., T], *arguments: Any, fresh: bool = False) -> T:
        """The cached reply to a request, or a new one if there is none or `fresh` is set."""
        key = (request.__name__, *arguments)
        if not fresh:
            with self._cache_lock, suppress(KeyError):
                return self._cache[key]
        reply = self._with_retries(request, *arguments)
        with self._cache_lock:
            self._cache[key] = reply
        return reply

    def _with_retries(self, request: Callable[..., T], *arguments: Any) -> T:
        from . import fetch

        retries = 0
        while True:
            self._wait_for_a_turn()
            try:
                return fetch.attempt(request, *arguments)
            except YahooError as error:
                if retries >= len(error.pauses):
                    raise
                self._sleep(error.pauses[retries])
                retries += 1

    def _wait_for_a_turn(self) -> None:
        """Keeps the requests of all tabs to the pace, after a first few."""
        with self._pace_lock:
            now = self._clock()
            self._paced_until = max(self._paced_until, now) + SECONDS_A_REQUEST
            wait = self._paced_until - now - REQUESTS_AT_ONCE * SECONDS_A_REQUEST
        if wait > 0:
            self._sleep(wait)


shared = Client()


def search(query: str) -> tuple[Match, ...]:
    """Search through the client that the whole process shares."""
    return shared.search(query)
