from concurrent.futures import ThreadPoolExecutor

import pytest
from curl_cffi import CurlECode
from curl_cffi.requests import exceptions
from yfinance import cache

from data.errors import InputError
from data.yahoo import download, parse_tickers, search
from data.yahoo.errors import Offline, Outage, RateLimited, TimedOut, UnknownTicker
from tests.data.yahoo.fake import REFUSED, Company, closes

TOO_MANY = 429, "Too Many Requests"
DOWN = 503, "<html>Will be right back</html>"
SERVER_ERROR = 500, {"finance": {"result": None, "error": {"code": "Internal Server Error"}}}
NO_NETWORK = exceptions.DNSError("Could not resolve host")
SLOW = exceptions.Timeout("Timed out")
CUT_OFF = exceptions.ConnectionError("Connection reset by peer", CurlECode.RECV_ERROR)
TROUBLES = [
    (TOO_MANY, RateLimited, [2, 8]),
    (DOWN, Outage, [1, 4]),
    (SERVER_ERROR, Outage, [1, 4]),
    (NO_NETWORK, Offline, [1]),
    (SLOW, TimedOut, [1]),
    (CUT_OFF, Outage, [1, 4]),
]


@pytest.mark.parametrize(("trouble", "error", "pauses"), TROUBLES)
def test_each_failure_has_its_own_error_after_bounded_retries(yahoo, trouble, error, pauses):
    yahoo.overrides["yahoo.com"] = trouble
    assert type(download(["ACME"]).failures["ACME"]) is error
    assert yahoo.pauses == pauses
    with pytest.raises(error):
        search("acme")


@pytest.mark.parametrize("trouble", [TOO_MANY, DOWN, SERVER_ERROR, NO_NETWORK])
def test_a_retry_gets_past_the_failure_that_yfinance_remembers(yahoo, trouble):
    yahoo.overrides["yahoo.com"] = trouble
    yahoo.after_pause = yahoo.overrides.clear
    assert download(["ACME"]).issuers[0].shares == 200
    assert len(yahoo.pauses) == 1


@pytest.mark.parametrize("part", ["/chart/", "quoteSummary", "/timeseries/"])
def test_an_outage_of_one_service_is_not_read_as_missing_data(yahoo, part):
    download(["ACME"])  # yfinance takes another path once it knows the time zone
    yahoo.overrides[part] = SERVER_ERROR
    outcome = download(["ACME"], fresh=True)
    assert (outcome.issuers, type(outcome.failures["ACME"])) == ([], Outage)


def test_a_rate_limit_on_the_exchange_rate_is_not_read_as_no_rate(yahoo):
    yahoo.companies["ACME"] = Company(reports_in="EUR")
    yahoo.overrides["=X"] = TOO_MANY
    assert type(download(["ACME"]).failures["ACME"]) is RateLimited


def test_unknown_tickers_are_not_retried_and_cost_only_themselves(yahoo):
    yahoo.companies["IDLE"] = Company(closes=closes()[:0])
    steps = []
    # yfinance fails in one way for its first two unknown tickers, and in another after them.
    outcome = download(["A", "B", "C", "IDLE", "ACME"], progress=lambda *step: steps.append(step))
    assert outcome.downloaded == ["ACME"]
    assert [type(error) for error in outcome.failures.values()] == [UnknownTicker] * 4
    assert yahoo.pauses == []
    assert (steps[0], steps[-1]) == ((0, 5, "A"), (4, 5, "ACME"))


def test_a_rate_limit_ends_the_batch_and_keeps_what_worked(yahoo):
    yahoo.overrides["/SECOND"] = TOO_MANY
    outcome = download(["ACME", "SECOND", "THIRD"])
    assert (outcome.downloaded, list(outcome.failures)) == (["ACME"], ["SECOND", "THIRD"])
    assert not any("THIRD" in url for url in yahoo.asked)


@pytest.mark.parametrize("trouble", [SLOW, CUT_OFF, NO_NETWORK])
def test_one_tickers_lost_connection_costs_only_itself(yahoo, trouble):
    yahoo.overrides["/LOST"] = trouble
    outcome = download(["LOST", "ACME"])
    assert (list(outcome.failures), outcome.downloaded) == (["LOST"], ["ACME"])


def test_a_rate_limit_on_the_crumb_is_a_rate_limit_and_passes(yahoo):
    yahoo.overrides["getcrumb"] = TOO_MANY
    assert type(download(["ACME"]).failures["ACME"]) is RateLimited
    yahoo.after_pause = yahoo.overrides.clear
    assert download(["ACME"]).issuers[0].shares == 200


@pytest.mark.parametrize("part", ["trailingPegRatio", "/v7/"])
@pytest.mark.parametrize("trouble", [REFUSED, DOWN, SERVER_ERROR, SLOW])
def test_a_request_that_no_figure_needs_loses_nothing(yahoo, issuer_of, part, trouble):
    whole = issuer_of()
    yahoo.overrides[part] = trouble
    assert issuer_of() == whole


def test_a_refused_profile_leaves_the_prices_and_the_debt(yahoo, issuer_of):
    yahoo.overrides = {"/v7/": REFUSED, "quoteSummary": REFUSED}
    issuer = issuer_of()
    assert (len(issuer.history), issuer.balance_sheets[-1].total_debt) == (300, 4000)
    assert issuer.shares is None
    (note,) = issuer.notes
    assert "refused to give the company's profile" in note.cause
    assert type(download(["NOPE"]).failures["NOPE"]) is UnknownTicker


@pytest.mark.parametrize("trouble", [DOWN, SLOW, NO_NETWORK])
def test_three_failures_in_a_row_end_the_batch(yahoo, trouble):
    yahoo.overrides["/BAD"] = trouble
    outcome = download(["BAD1", "ACME", "BAD2", "BAD3", "BAD4", "LAST"])
    assert (outcome.downloaded, len(outcome.failures)) == (["ACME"], 5)
    assert [any(t in url for url in yahoo.asked) for t in ("BAD4", "LAST")] == [True, False]


def test_good_replies_are_kept_for_a_quarter_of_an_hour(yahoo):
    download(["ACME"])
    yahoo.companies["ACME"].counts = {}  # a reply that yfinance itself would keep for ever
    yahoo.asked.clear()
    yahoo.now = 14 * 60
    assert (download(["ACME"]).issuers[0].notes, yahoo.asked) == ((), [])
    yahoo.now = 16 * 60
    assert "no past share counts" in download(["ACME"]).issuers[0].notes[0].cause


def test_sessions_download_side_by_side(yahoo):
    prices = {"A": 49, "B": 50, "C": 51}
    yahoo.companies = {ticker: Company(closes=closes(price)) for ticker, price in prices.items()}
    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(lambda ticker: download([ticker]), prices))
    assert [each.issuers[0].history.values[-1] for each in outcomes] == pytest.approx([49, 50, 51])


def test_search_finds_shares_only(yahoo):
    yahoo.companies["FUND"] = Company("Acme Bull Fund", instrument="ETF")
    assert [match.ticker for match in search(" acme ")] == ["ACME"]
    assert search("nothing") == search(" ") == ()


def test_pasted_tickers():
    assert parse_tickers(' msft,"bp.l";\nM&M.NS\tMSFT ') == ["MSFT", "BP.L", "M&M.NS"]
    with pytest.raises(InputError, match="at most 500"):
        parse_tickers(" ".join(f"T{number}" for number in range(501)))


@pytest.mark.parametrize(("word", "reason"), [("BP/", "not a Yahoo"), ("US0378331005", "ISIN")])
def test_what_is_no_ticker_is_never_sent(yahoo, word, reason):
    assert reason in str(download([word]).failures[word])
    assert yahoo.asked == []


def test_offline_asks_nobody(yahoo, monkeypatch):
    monkeypatch.setenv("JUMPCREDIT_OFFLINE", "1")
    assert "set to work offline" in str(download(["ACME"]).failures["ACME"])
    assert (yahoo.asked, yahoo.pauses) == ([], [])


def test_the_cache_of_yfinance_is_in_the_data_folder(tmp_path):
    download(["ACME"])
    for kept in (cache._TzDBManager, cache._CookieDBManager):
        assert kept.get_location() == str(tmp_path / "jumpcredit-data/cache/yfinance")
