"""A Yahoo issuer's sources: in brief on a page, and in full in the workbook."""

from dataclasses import replace
from datetime import date

import pytest

from data.books.book import Book
from data.issuers.issuer import Source
from data.yahoo import download
from report import build_pack
from report.content.provenance import describe_sources
from tests.builders import make_issuer
from tests.data.yahoo.fake import exchange_rate, fake_yahoo
from tests.report.reading import pages_of

PRICES, SHARES = "prices to 2025-10-31", f"share count of {date.today()}"
SHEETS = "balance sheets to 2025-06-30 (converted at its period-end exchange rates)"


@pytest.fixture
def issuer(tmp_path):
    with fake_yahoo(tmp_path) as yahoo:
        yahoo.companies["ACME"].reports_in = "EUR"
        yahoo.companies["EURUSD=X"] = exchange_rate({"2024-12-31": 1.04, "2025-06-30": 1.17})
        return download(["ACME"]).issuers[0]


def test_pages_sum_up_what_the_workbook_lists(issuer):
    pack = build_pack(Book((issuer,)), ["ACME"])
    pdf, slides, workbook = (" ".join(pages_of(pack, each)) for each in ("pdf", "pptx", "xlsx"))
    for text in (pdf, slides):
        assert f"Yahoo Finance: {PRICES}, {SHARES}, {SHEETS}." in text
        assert "quarterly report" not in text
    assert "Total debt 4,680, short-term 1,170" in workbook and "1 EUR = 1.04 USD" in workbook


def test_yahoo_is_not_credited_with_the_analysts_figures(issuer):
    own = replace(issuer, shares=210, debt=5000)
    assert describe_sources(own) == f"Yahoo Finance: {PRICES}. Set by the analyst: shares, debt"


def test_a_file_is_named_in_full_beside_yahoos_debt(issuer):
    sources = (Source("Price", "Yahoo export.csv"), *issuer.sources[1:])
    assert describe_sources(make_issuer(sources=sources)) == (
        f"Yahoo Finance: {SHARES}, {SHEETS}. Price: Yahoo export.csv"
    )
