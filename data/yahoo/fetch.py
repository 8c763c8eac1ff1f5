"""Every call to yfinance. Each function takes a new Ticker, as one that failed stays broken."""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import yfinance as yf
from yfinance.data import YfData
from yfinance.exceptions import YFPricesMissingError, YFRateLimitError

from data.storage.data_folder import CACHE, data_folder, make_folder
from data.web import is_offline

from .debt import ROWS
from .errors import (
    Offline,
    Outage,
    RateLimited,
    Refused,
    TimedOut,
    TurnedOff,
    UnknownTicker,
    YahooError,
)
from .replies import Match, Prices, Quote, Report, positive

T = TypeVar("T")

_TIMESERIES = "https://query2.finance.yahoo.com/ws/fundamentals-timeseries/v1/finance/timeseries"
_SUMMARY = "https://query2.finance.yahoo.com/v10/finance/quoteSummary"
_SUMMARY_PARTS = "financialData,quoteType,defaultKeyStatistics,assetProfile,summaryDetail"
_QUOTE = "https://query1.finance.yahoo.com/v7/finance/quote"
_CRUMB = "https://query1.finance.yahoo.com/v1/test/getcrumb"
_REFUSALS = (401, 403)
_CUT_OFF = (52, 55, 56)  # curl's codes for a connection that was made, then lost
_START_OF_REPORTS = 1483142400  # 2016-12-31, as yfinance asks

# yfinance keeps one session, crumb and reply cache for the whole process.
_one_at_a_time = threading.Lock()


def attempt(request: Callable[..., T], *arguments: Any) -> T:
    """Run one of the functions below once, past yfinance's cache. It fails as a YahooError."""
    if is_offline():
        raise TurnedOff
    with _one_at_a_time:
        _keep_cache_in(data_folder() / CACHE / "yfinance")
        yf.config.debug.hide_exceptions = False  # or a failure looks like an empty reply
        YfData.cache_get.cache_clear()  # it holds failures too, and nothing in it expires
        try:
            return request(*arguments)
        except YahooError:
            raise
        except Exception as error:  # a malformed reply surfaces as almost any exception
            logging.getLogger(__name__).info("%s failed", request.__name__, exc_info=True)
            raise _as_yahoo_error(error) from error


@lru_cache(maxsize=1)
def _keep_cache_in(folder: Path) -> None:
    """Tells yfinance where to keep Yahoo's cookie and the time zone of each ticker."""
    with suppress(OSError):  # yfinance then does without
        make_folder(folder)
    yf.set_tz_cache_location(str(folder))


def search(query: str) -> tuple[Match, ...]:
    found = yf.Search(query, max_results=15, news_count=0, lists_count=0)
    if "quotes" not in found.response:  # an error in JSON, which would read as "no matches"
        raise Outage
    return tuple(
        Match(
            quote["symbol"],
            quote.get("longname") or quote.get("shortname") or "",
            quote.get("exchDisp") or "",
        )
        for quote in found.quotes
        if quote.get("quoteType") == "EQUITY"
    )


def prices(ticker: str) -> Prices:
    source = yf.Ticker(ticker)
    try:
        table = source.history(period="10y", auto_adjust=False)
    except YFPricesMissingError as error:
        # The same exception stands for an unknown ticker, one with no trades, and an outage.
        if "No data found" in (error.yahoo_reason or "") or "symbol" in source.history_metadata:
            raise UnknownTicker from error
        raise
    except OSError as error:
        # yfinance asks for a quote only once the chart has failed, and that may be refused.
        if _http_status(error) in (404, *_REFUSALS):
            raise UnknownTicker from error
        raise
    closes = _positive_by_day(table["Close"])
    if closes.empty:
        raise UnknownTicker
    about = source.history_metadata
    return Prices(
        closes,
        splits=_positive_by_day(table["Stock Splits"]),
        currency=about["currency"] or "",
        instrument=about["instrumentType"] or "",
        name=about.get("longName") or about.get("shortName") or "",
        newer_quote=_quote_after(closes.index[-1].date(), about),
    )


def _quote_after(day: date, about: Mapping[str, Any]) -> Quote | None:
    """The last trade in the metadata of a history, if it is later than `day`."""
    when, price = about.get("regularMarketTime"), positive(about.get("regularMarketPrice"))
    if price and isinstance(when, pd.Timestamp) and when.date() > day:
        return Quote(when.date(), price)
    return None


def info(ticker: str) -> dict[str, Any]:
    """The company's profile, by Yahoo's names for its fields.

    It is read from the replies, because Ticker.info fails if any of its three requests does.
    """
    query = {"modules": _SUMMARY_PARTS, "symbol": ticker, "formatted": "false"}
    try:
        reply = YfData().get_raw_json(f"{_SUMMARY}/{ticker}", params=query)
    except OSError as error:
        if _http_status(error) == 404:  # a listing with prices but no profile
            return {}
        if _http_status(error) in _REFUSALS:
            YfData().get(_CRUMB)  # raises the rate limit that yfinance hid, if that was the cause
        raise
    parts = [*reply["quoteSummary"]["result"][0].values()]
    with suppress(OSError, ValueError, LookupError, TypeError):  # the summary has all that we need
        quotes = YfData().get_raw_json(_QUOTE, params={"symbols": ticker, "formatted": "false"})
        parts.append(quotes["quoteResponse"]["result"][0])
    return {
        key: value.get("raw") if isinstance(value, dict) else value
        for part in parts
        if isinstance(part, dict)
        for key, value in part.items()
        if value not in (None, {})
    }


def share_counts(ticker: str, start: date) -> pd.Series | None:
    counts = yf.Ticker(ticker).get_shares_full(start=start.isoformat())
    return None if counts is None else _positive_by_day(counts)


def reports(ticker: str) -> tuple[Report, ...]:
    """The annual and quarterly balance sheets, oldest first.

    They are read from the reply, because Ticker.balance_sheet drops each figure's currency.
    """
    kinds = {
        frequency + row: (frequency, row) for frequency in ("annual", "quarterly") for row in ROWS
    }
    query = {
        "symbol": ticker,
        "type": ",".join(kinds),
        "period1": _START_OF_REPORTS,
        "period2": int(time.time()),
    }
    reply = YfData().get_raw_json(f"{_TIMESERIES}/{ticker}", params=query)
    rows: dict[tuple[date, str], dict[str, float]] = defaultdict(dict)
    currencies: dict[tuple[date, str], set[str]] = defaultdict(set)
    for series in reply["timeseries"]["result"]:
        for kind in kinds.keys() & series.keys():
            frequency, row = kinds[kind]
            for point in filter(None, series[kind]):
                value = (point.get("reportedValue") or {}).get("raw")
                if isinstance(value, int | float) and 0 <= value < np.inf:
                    report = date.fromisoformat(point["asOfDate"]), frequency
                    rows[report][row] = float(value)
                    currencies[report].add(point.get("currencyCode") or "")
    return tuple(
        Report(*report, codes.pop() if len(codes) == 1 else "", rows[report])
        for report, codes in sorted(currencies.items())
    )


def _positive_by_day(series: pd.Series) -> pd.Series:
    """The last value above zero of each day, by the exchange's own date."""
    series = series.astype(float)
    series = series[np.isfinite(series) & (series > 0)]
    # Converting to UTC instead would move an Asian close to the day before.
    days = pd.DatetimeIndex(series.index).tz_localize(None).normalize()
    return series.groupby(days).last()


def _http_status(error: Exception) -> int:
    return getattr(getattr(error, "response", None), "status_code", 0)


def _as_yahoo_error(error: Exception) -> YahooError:
    if isinstance(error, YFRateLimitError):
        return RateLimited()
    if _http_status(error) in _REFUSALS:
        return Refused()
    # By name, because yfinance runs on curl_cffi or on requests, and each has its own classes.
    kinds = {kind.__name__ for kind in type(error).__mro__}
    if "Timeout" in kinds:
        return TimedOut()
    is_cut_off = getattr(error, "code", None) in _CUT_OFF
    if kinds & {"ConnectionError", "ProxyError"} and not is_cut_off:
        return Offline()
    return Outage()
