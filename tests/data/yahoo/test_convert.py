import json
import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from data.issuers.issuer import BalanceSheet, Source
from data.issuers.repairs import market_caps
from data.yahoo import download, search
from tests.data.yahoo.fake import Company, closes


def test_an_ordinary_company(issuer_of):
    issuer = issuer_of()
    assert (issuer.name, issuer.ticker, issuer.company) == ("ACME", "ACME", "Acme Corporation")
    assert (issuer.sector, issuer.currency, issuer.unit) == ("Industrials", "USD", "millions")
    assert issuer.history.values == pytest.approx(closes().to_numpy())  # not the adjusted close
    assert market_caps(issuer)[1][-1] == pytest.approx(10_000)
    assert issuer.balance_sheets == (
        BalanceSheet(date(2024, 12, 31), 3600, 900, 2700, 9000),
        BalanceSheet(date(2025, 6, 30), 4000, 1000, 3000, 9000),
    )
    assert issuer.notes == ()
    dated = {source.figure: source.dated for source in issuer.sources}
    assert list(dated) == ["Prices", "Shares", "Balance sheet", "Company", "Sector"]
    assert dated["Prices"] == date(2025, 10, 31)
    assert issuer.sources[2] == Source(
        "Balance sheet",
        "Total debt 4,000, short-term 1,000, long-term 3,000, liabilities 9,000"
        " · Yahoo's quarterly report",
        date(2025, 6, 30),
    )


@pytest.mark.parametrize(
    ("quoted_in", "price", "currency"),
    [
        ("GBp", 5000, "GBP"),
        ("GBP", 50, "GBP"),
        ("ZAc", 5000, "ZAR"),
        ("ILA", 5000, "ILS"),
        ("KWF", 50_000, "KWD"),
    ],
)
def test_minor_units(issuer_of, quoted_in, price, currency):
    issuer = issuer_of("ACME.L", closes=closes(price), currency=quoted_in, reports_in=currency)
    assert issuer.currency == currency
    assert market_caps(issuer)[1][-1] == pytest.approx(10_000)
    assert issuer.balance_sheets[-1].total_debt == 4000


@pytest.mark.parametrize("code", [None, "USc"])
def test_an_unknown_quote_currency_is_refused(yahoo, code):
    yahoo.companies["ACME"] = Company(currency=code)
    assert "unknown currency" in str(download(["ACME"]).failures["ACME"])


def test_dates_are_the_exchanges_own_and_empty_closes_are_dropped(issuer_of):
    prices = closes()
    prices.iloc[[10, 20]] = np.nan, 0.0
    history = issuer_of(closes=prices, zone="Australia/Sydney").history
    assert history.dates.tolist() == list(prices.index.delete([10, 20]).date)


@pytest.mark.parametrize("instrument", ["ETF", "INDEX"])
def test_a_fund_or_index_gets_no_shares_or_debt(issuer_of, instrument):
    issuer = issuer_of(instrument=instrument)
    assert (issuer.shares, issuer.balance_sheets) == (None, ())
    assert instrument.lower() in str(issuer.notes[0])


def test_a_listing_with_no_profile_keeps_its_prices_and_debt(yahoo, issuer_of):
    yahoo.overrides["quoteSummary"] = 404, {}
    issuer = issuer_of()
    assert (issuer.shares, issuer.company) == (None, "Acme Corporation")
    assert issuer.balance_sheets[-1].total_debt == 4000


def test_recorded_replies(yahoo, shared):
    def recorded(name):
        return 200, json.loads((shared / "data" / "yahoo" / f"{name}.json").read_text())

    yahoo.overrides = {
        "/chart/": recorded("history_chart_MSFT"),
        "/quoteSummary/": recorded("analysis_api_financialData_MSFT"),
        "/v7/": recorded("quote_v7_MSFT"),
        "/timeseries/": recorded("timeseries_balance_sheet_annual_MSFT"),
        "/search": recorded("search_v1_apple"),
    }
    (issuer,) = download(["MSFT"]).issuers
    assert issuer.company == "Microsoft Corporation"
    assert issuer.history.last_date == date(2025, 10, 29)
    assert market_caps(issuer)[1][-1] == pytest.approx(4_025_388.37, rel=1e-6)
    # The recording has long-term debt alone, which must not pass for the total.
    latest = issuer.balance_sheets[-1]
    assert (latest.period_end, latest.long_term_debt) == (date(2025, 6, 30), 40_152)
    assert latest.total_debt is None
    assert "the debt is yours to enter" in str(issuer.notes[-1])
    apple = search("apple")[0]
    assert (apple.ticker, apple.company, apple.exchange) == ("AAPL", "Apple Inc.", "NASDAQ")


@pytest.mark.long
def test_importing_the_package_does_not_import_yfinance():
    code = "import sys, data.yahoo; sys.exit('yfinance' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3]).returncode == 0
    )
