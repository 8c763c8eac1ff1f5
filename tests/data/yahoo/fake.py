"""A stand-in for Yahoo's servers, below the real yfinance. Every company here is made up."""

import json
from contextlib import contextmanager
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
import yfinance as yf
from curl_cffi import requests
from yfinance import cache
from yfinance.data import SingletonMeta, YfData

from data.yahoo import client
from tests.builders import random_walk

CRUMB = "crumb"
REFUSED = 401, {"finance": {"result": None, "error": {"description": "Invalid Crumb"}}}
NO_DATA = {"code": "Not Found", "description": "No data found, symbol may be delisted"}


def closes(last=50.0, rows=300, end="2025-10-31", seed=0):
    """Daily closes that end on `last`."""
    walk = random_walk(seed, rows)
    return pd.Series(walk * (last / walk[-1]), pd.bdate_range(end=end, periods=rows))


def report(total=4000, short=1000, long=3000, liabilities=9000, **rows):
    """Balance-sheet rows, given in millions. None leaves a row out."""
    rows |= {
        "TotalDebt": total,
        "CurrentDebt": short,
        "LongTermDebt": long,
        "TotalLiabilitiesNetMinorityInterest": liabilities,
    }
    return {row: value * 1e6 for row, value in rows.items() if value is not None}


@dataclass
class Company:
    """By default 200 million shares at USD 50, and a debt of USD 4,000 million.

    `quote` is the day and price of the last trade, which is otherwise the last close.
    """

    name: str = "Acme Corporation"
    closes: pd.Series = field(default_factory=closes)
    currency: str | None = "USD"
    reports_in: str | None = "USD"
    instrument: str = "EQUITY"
    zone: str = "America/New_York"
    quote: tuple | None = None
    info: dict = field(default_factory=dict)
    splits: dict = field(default_factory=dict)
    counts: dict = field(default_factory=lambda: {"2025-01-15": 201e6, "2025-10-15": 200e6})
    annual: dict = field(default_factory=lambda: {"2024-12-31": report(3600, 900, 2700)})
    quarterly: dict = field(default_factory=lambda: {"2025-06-30": report()})
    report_currencies: dict = field(default_factory=dict)

    def stamp(self, day):
        return int(pd.Timestamp(day).replace(hour=8).tz_localize(self.zone).timestamp())

    def last_trade(self):
        known = self.closes.dropna()
        if known.empty:
            return {}
        day, price = self.quote or (known.index[-1], known.iloc[-1])
        return {"regularMarketTime": self.stamp(day), "regularMarketPrice": float(price)}

    def chart(self, ticker, last_day_only):
        series = self.closes[-1:] if last_day_only else self.closes
        values = [None if pd.isna(value) else value for value in series]
        quote = dict.fromkeys(("open", "high", "low", "close"), values)
        opens = (series.index + pd.Timedelta(hours=8)).tz_localize(self.zone)
        splits = {
            self.stamp(day): {"date": self.stamp(day), "numerator": ratio, "denominator": 1}
            for day, ratio in self.splits.items()
        }
        result = {
            "meta": {
                "currency": self.currency,
                "symbol": ticker,
                "instrumentType": self.instrument,
                "exchangeTimezoneName": self.zone,
                "longName": self.name,
                "validRanges": ["1d", "5d", "1y", "10y", "max"],
                **self.last_trade(),
            },
            "timestamp": opens.as_unit("s").asi8.tolist(),
            "events": {"splits": splits} if splits else {},
            "indicators": {
                "quote": [quote | {"volume": [1000] * len(values)} if values else {}],
                "adjclose": [{"adjclose": [value and 0.9 * value for value in values]}],
            },
        }
        return {"chart": {"result": [result], "error": None}}

    def profile(self):
        return {
            "longName": self.name,
            "sector": "Industrials",
            "currency": self.currency,
            "financialCurrency": self.reports_in,
            "marketCap": 10e9,
            "sharesOutstanding": 200e6,
            "impliedSharesOutstanding": 200e6,
        } | self.info

    def timeseries(self, kind):
        frequency = "annual" if kind.startswith("annual") else "quarterly"
        points = [
            {
                "asOfDate": day,
                "currencyCode": self.report_currencies.get(day, self.reports_in),
                "reportedValue": {"raw": rows[row], "fmt": ""},
            }
            for day, rows in getattr(self, frequency).items()
            if (row := kind.removeprefix(frequency)) in rows
        ]
        # Yahoo pads a series with nulls for the periods that lack the row.
        return {"meta": {"type": [kind]}} | ({kind: [None, *points]} if points else {})

    def share_counts(self):
        series = {
            "timestamp": [*map(self.stamp, self.counts)],
            "shares_out": [*self.counts.values()],
        }
        return {"meta": {"type": ["shares_out"]}} | (series if self.counts else {})


def exchange_rate(rates):
    """A currency pair with closes on the given days."""
    series = pd.Series(list(rates.values()), pd.to_datetime(list(rates)))
    return Company(closes=series, instrument="CURRENCY", zone="Europe/London")


class FakeYahoo(requests.Session):
    """`overrides` maps a part of a URL to the (status, body) or the exception that it meets."""

    def __init__(self):
        super().__init__()
        self.companies = {"ACME": Company()}
        self.overrides = {}
        self.asked = []
        self.pauses = []
        self.now = 0.0
        self.after_pause = lambda: None

    def pause(self, seconds):
        self.pauses.append(seconds)
        self.after_pause()

    def request(self, method, url, params=None, **_):
        parts = urlsplit(url)
        query = dict(parse_qsl(parts.query)) | dict(params or {})
        self.asked.append(url)
        override = next((reply for part, reply in self.overrides.items() if part in url), None)
        if isinstance(override, Exception):
            raise override
        status, body = override or self._answer(parts.path, query)
        response = requests.Response()
        response.url, response.status_code, response.ok = url, status, status < 400
        response.content = (body if isinstance(body, str) else json.dumps(body)).encode()
        return response

    def _answer(self, path, query):
        if path.endswith("/getcrumb"):
            return 200, CRUMB
        if path.endswith("/search"):
            return 200, {"quotes": list(self._matches(query["q"]))}
        if "/finance/" not in path:  # the cookie and consent pages
            return 404, "<html></html>"
        ticker = query.get("symbols") or path.rsplit("/", 1)[1]
        company = self.companies.get(ticker)
        if "/chart/" in path:
            if company is None:
                return 404, {"chart": {"result": None, "error": NO_DATA}}
            return 200, company.chart(ticker, query["range"] == "1d")
        if "/timeseries/" in path:
            kinds = query["type"].split(",") if "type" in query else []
            result = [*map(company.timeseries, kinds)] or [company.share_counts()]
            return 200, {"timeseries": {"result": result, "error": None}}
        if query.get("crumb") != CRUMB:
            return REFUSED
        if company is None:
            return 404, {"quoteSummary": {"result": None, "error": {"code": "Not Found"}}}
        if "/quoteSummary/" in path:
            return 200, {"quoteSummary": {"result": [{"summaryDetail": company.profile()}]}}
        quote = {"symbol": ticker} | company.last_trade() | company.info
        return 200, {"quoteResponse": {"result": [quote], "error": None}}

    def _matches(self, words):
        for ticker, company in self.companies.items():
            if words.lower() in company.name.lower():
                yield {
                    "symbol": ticker,
                    "longname": company.name,
                    "quoteType": company.instrument,
                    "exchDisp": "Test Exchange",
                }


def _refuse(self, method, url, **_):
    pytest.fail(f"a real request was made for {url}")


class Cache(dict):
    """What yfinance would keep on disk."""

    lookup = dict.get
    store = dict.__setitem__


def _reset_yfinance(patch):
    time_zones = Cache()
    patch.setattr(cache, "get_tz_cache", lambda: time_zones)
    patch.setattr(cache, "get_cookie_cache", Cache)
    # The only private names that the tests use: yfinance offers no way to forget its crumb, or
    # how many unknown tickers it has met.
    patch.setattr(SingletonMeta, "_instances", {})
    patch.setattr(yf.base, "_tz_info_fetch_ctr", 0)


@contextmanager
def fake_yahoo(folder):
    """Put the fake under a yfinance and a client that remember nothing, and that never wait."""
    fake = FakeYahoo()
    with pytest.MonkeyPatch.context() as patch:
        # curl_cffi has its own sockets, which a guard on Python's does not see.
        patch.setattr(requests.Session, "request", _refuse)
        _reset_yfinance(patch)
        patch.setattr(client, "shared", client.Client(fake.pause, lambda: fake.now))
        yf.set_tz_cache_location(str(folder))
        YfData(session=fake)
        yield fake
