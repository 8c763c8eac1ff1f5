"""A loopback stand-in for the SEC's site."""

import gzip
import json
import time
from contextlib import contextmanager

import pytest

from data.sec import download
from tests.data.sec.filings import company_facts
from tests.web_server import serving


def page(days):
    """A list of filings, with an 8-K of a bankruptcy for each day and one of something else."""
    items = ["1.03,7.01"] * len(days) + ["1.01,2.03"]
    days = [*days, "2025-01-02"]
    return {
        "accessionNumber": [f"8K-{day}" for day in days],
        "filingDate": days,
        "reportDate": days,
        "form": ["8-K"] * len(days),
        "items": items,
    }


class Sec:
    """`replies` are by path: a body, a status, or a function that stands for the answer."""

    def __init__(self):
        self.replies, self.companies, self.requests = {}, {}, []

    def add(self, ticker, filings, bankruptcies=(), older=()):
        cik = len(self.companies) + 1
        self.companies[cik] = {"cik_str": cik, "ticker": ticker, "title": "Acme Corp"}
        name = f"CIK{cik:010}"
        files = [{"name": f"{name}-1.json", "filingTo": max(older)}] if older else []
        listed = {"filings": {"recent": page(bankruptcies), "files": files}}
        self.replies |= {
            "/tickers": json.dumps(self.companies).encode(),
            f"/api/xbrl/companyfacts/{name}.json": gzip.compress(company_facts(*filings, cik=cik)),
            f"/submissions/{name}.json": json.dumps(listed).encode(),
            f"/submissions/{name}-1.json": json.dumps(page(older)).encode(),
        }

    def answer(self, request):
        self.requests.append((request.path, time.monotonic()))
        if "@" not in request.headers["User-Agent"]:
            return 403
        reply = self.replies.get(request.path, 404)
        return reply() if callable(reply) else reply


@contextmanager
def fake_sec():
    sec = Sec()
    with serving(sec.answer) as address, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setattr(download, "TICKERS", f"{address}/tickers")
        patch.setattr(download, "API", address)
        yield sec
