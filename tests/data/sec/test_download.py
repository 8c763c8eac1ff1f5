import threading
import time
from datetime import date

import pytest

from data import web
from data.errors import InputError
from data.issuers.debt import debt_on
from data.sec import download as sec_download
from data.sec.attach import with_answer
from data.sec.download import download
from tests.builders import make_issuer
from tests.data.sec.fake import fake_sec
from tests.data.sec.filings import filing

CONTACT, FILINGS = "analyst@example.com", [filing("2023-09-30")]
FACTS_OF_A = "/api/xbrl/companyfacts/CIK0000000001.json"


@pytest.fixture
def paced():
    with fake_sec() as fake:
        fake.add("A", FILINGS)
        fake.add("B-B", FILINGS)
        yield fake


@pytest.fixture
def sec(paced, monkeypatch):
    monkeypatch.setattr(sec_download, "_PAUSE", 0)
    return paced


def book(*names, **fields):
    return [make_issuer(name, unit="millions", **fields) for name in names]


def test_requests_stay_under_ten_a_second(paced):
    issuers, start = book("A", "b.b"), time.monotonic()
    outcome = download(issuers, CONTACT)
    assert [each.balance_sheets[0].total_debt for each in outcome.issuers] == [1000, 1000]
    times = [moment for _, moment in paced.requests]
    assert len(times) == 5 and times[-1] - start > 0.4


@pytest.mark.parametrize(
    ("reply", "words", "others"),
    [
        (404, "no figures for this company (404)", ["B-B"]),
        (500, "answered 500", ["B-B"]),
        (b"<html>Sign in</html>", "could not be read", ["B-B"]),
        (b"\x1f\x8b cut", "could not be read", ["B-B"]),
        (403, "wait ten minutes", []),
    ],
)
def test_a_failure_is_explained_and_only_a_block_stops_the_rest(sec, reply, words, others):
    sec.replies[FACTS_OF_A] = reply
    outcome = download(book("A", "B-B"), CONTACT)
    assert words in str(outcome.failures["A"])
    assert [each.name for each in outcome.issuers] == others
    assert ("B-B" in outcome.failures) == (not others)


def test_a_reply_that_never_comes_is_given_up_and_the_rest_go_on(sec, monkeypatch):
    def impatient_with_a(url, what, by_hand, seconds, headers):
        return fetch(url, what, by_hand, 0.1 if url.endswith(FACTS_OF_A) else seconds, headers)

    def stay_silent():
        test_is_over.wait()

    fetch, test_is_over = web.download, threading.Event()
    monkeypatch.setattr(web, "download", impatient_with_a)
    sec.replies[FACTS_OF_A] = stay_silent
    try:
        outcome = download(book("A", "B-B"), CONTACT)
    finally:
        test_is_over.set()
    assert "did not arrive within 0.1 seconds" in str(outcome.failures["A"])
    assert [each.name for each in outcome.issuers] == ["B-B"]


def test_three_outages_end_the_download(sec):
    sec.replies["/tickers"] = 503
    assert len(download(book(*"ABCDE"), CONTACT).failures) == 5
    assert len(sec.requests) == 3


def test_a_name_that_is_another_companys_ticker_is_refused(sec):
    failures = download([*book("A", company="Airbus SE"), *book("NOPE")], CONTACT).failures
    assert "is Acme Corp, not Airbus SE" in str(failures["A"])
    assert "no company under this ticker" in str(failures["NOPE"])


@pytest.mark.parametrize("contact", ["", "me", "a@b.com\r\nHost: x", "é@example.com"])
def test_nothing_is_asked_without_an_address(sec, contact):
    with pytest.raises(InputError, match="contact address"):
        download(book("A"), contact)
    assert not sec.requests


def test_the_first_bankruptcy_in_the_history_is_offered_and_not_set(sec):
    sec.add("C", FILINGS, bankruptcies=["2024-02-01"], older=["2023-12-01", "2019-01-01"])
    sound, failed = download(book("A", "C"), CONTACT).issuers
    assert (sound.filed_default, failed.default_date) == (None, None)
    assert "8K-2023-12-01" in failed.notes[-1].cause
    answers = [with_answer(failed, is_default) for is_default in (True, False)]
    assert [(i.default_date, i.notes) for i in answers] == [(date(2023, 12, 1), ()), (None, ())]


def test_the_recorded_replies(sec, shared):
    folder = shared / "data/sec_edgar"
    sec.replies["/tickers"] = (folder / "company_tickers.json.gz").read_bytes()
    for part, path in (("companyfacts", "/api/xbrl/"), ("submissions", "/")):
        for file in (folder / part).iterdir():
            sec.replies[f"{path}{part}/{file.stem}"] = file.read_bytes()
    # Wolfspeed's figures were not recorded.
    sec.replies["/api/xbrl/companyfacts/CIK0000895419.json"] = sec.replies[FACTS_OF_A]
    outcome = download(book("AAPL", "WOLF", "JPM"), CONTACT)
    apple, wolfspeed, bank = outcome.issuers
    # SimFin has the same total for Apple's year to September 2020, published on 30 October.
    assert debt_on(apple, date(2020, 10, 30), 0).amount == 112_436
    assert debt_on(apple, date(2020, 10, 29), 0).period_end == date(2020, 6, 27)
    assert wolfspeed.filed_default == date(2025, 6, 30)
    assert bank.default_point == "liabilities"
    assert "list of filings" in str(outcome.failures.pop("JPM")) and not outcome.failures
