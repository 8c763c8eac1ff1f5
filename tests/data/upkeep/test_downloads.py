from dataclasses import replace
from datetime import date

import pytest

from analysis.wording import upkeep
from data.books import editing
from data.books.book import Book
from data.importing import rate_downloads
from data.sec.attach import with_answer
from data.storage.store import Store
from data.storage.tokens import new_token
from data.upkeep.downloads import bring_up_to_date, has_downloads
from tests.builders import make_curve, make_issuer
from tests.data.sec.fake import fake_sec
from tests.data.sec.filings import filing
from tests.data.yahoo.fake import Company, closes, fake_yahoo
from tests.web_server import serving

CONTACT = "analyst@example.com"
OCTOBER, NOVEMBER = date(2025, 10, 31), date(2025, 11, 28)
SIZE = {"Assets": 20_000, "Liabilities": 9000}
JUNE = filing("2025-06-30", 200, LongTermDebtNoncurrent=3700, **SIZE)
SEPTEMBER = filing("2025-09-30", 200, LongTermDebtNoncurrent=4100, **SIZE)


@pytest.fixture
def yahoo(tmp_path):
    with fake_yahoo(tmp_path) as fake:
        fake.companies = {ticker: Company() for ticker in "ABC"}
        yield fake


@pytest.fixture
def sec(monkeypatch):
    monkeypatch.setattr("data.sec.download._PAUSE", 0)
    with fake_sec() as fake:
        for ticker in "ABC":
            fake.add(ticker, [JUNE])
        yield fake


@pytest.fixture
def store(yahoo, sec):
    store = Store(new_token())
    store.load()
    assert not bring_up_to_date(store, CONTACT, tickers="ABC").failures
    sec.companies.clear()
    for ticker in "ABC":
        yahoo.companies[ticker].closes = closes(end=NOVEMBER)
        sec.add(ticker, [JUNE, SEPTEMBER])
    return store


def ends(store):
    return [each.history.last_date for each in Store(store.token).load().issuers]


def test_prices_and_filings_arrive_and_what_was_typed_stays(store):
    store.change(editing.set_fields("B", debt=77.0, comment="Watch", sector="Retail"))
    assert not bring_up_to_date(store, CONTACT).failures
    a, b, _ = (book := store.book).issuers
    assert ends(store) == [NOVEMBER] * 3
    assert a.balance_sheets[-1].long_term_debt == 4100
    assert (b.debt, b.comment, b.sector) == (77, "Watch", "Retail")
    bring_up_to_date(store, CONTACT)
    assert store.book == book


def test_after_a_rate_limit_the_next_run_goes_on_from_there(store, yahoo):
    yahoo.overrides["chart/B"] = 429, "Too Many Requests"
    assert list(bring_up_to_date(store, CONTACT).failures) == ["B", "C"]
    assert ends(store) == [NOVEMBER, OCTOBER, OCTOBER]
    assert upkeep.age_of_prices(store.book, NOVEMBER) == "Prices of 2 issuers are over a week old"
    yahoo.overrides = {"chart/A": (429, "Too Many Requests")}
    bring_up_to_date(store, CONTACT)
    assert ends(store) == [NOVEMBER] * 3


def test_a_closed_tab_loses_nothing_and_another_tabs_edit_is_kept(store):
    def progress(done, *_):
        if done == 0:
            other_tab = Store(store.token)
            other_tab.load()
            other_tab.change(editing.set_fields("A", comment="Mine"))
        if done == 2:
            raise SystemExit

    with pytest.raises(SystemExit):
        bring_up_to_date(store, CONTACT, progress)
    assert ends(store)[1:] == [NOVEMBER, OCTOBER]
    assert Store(store.token).load().issuers[0].comment == "Mine"


def test_prices_go_on_when_the_sec_refuses_and_it_is_not_asked_again(store, sec):
    sec.replies, sec.requests = dict.fromkeys(sec.replies, 429), []
    failures = bring_up_to_date(store, CONTACT).failures
    assert list(failures) == ["A filings", "B filings", "C filings"]
    assert (ends(store), len(sec.requests)) == ([NOVEMBER] * 3, 1)
    assert store.book.issuers[0].balance_sheets[-1].long_term_debt == 3700


def test_a_rejected_bankruptcy_is_not_offered_again_but_a_later_one_is(store, sec):
    def filed(*days):
        sec.companies.clear()
        sec.add("A", [JUNE], days)
        bring_up_to_date(store, CONTACT)
        return store.book.issuers[0].filed_default

    assert filed("2025-03-03") == date(2025, 3, 3)
    store.change(editing.change_issuers({"A": lambda issuer: with_answer(issuer, False)}))
    assert filed("2025-03-03") is None
    assert filed("2025-03-03", "2025-11-03") == date(2025, 11, 3)


def test_a_downloaded_curve_is_extended(monkeypatch):
    def answer(request):
        header = "Date,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr"
        return f"{header}\n01/02{request.path}{',4' * 8}".encode()

    treasury, year = rate_downloads.PUBLISHERS[0], date.today().year - 2
    curve = make_curve({f"{year}-03-01": [0.01]}, "USD", (1,), treasury.source)
    store = Store(new_token())
    store.load()
    assert not has_downloads(store.book)
    store.change(editing.add_curves([curve]))
    with serving(answer) as address:
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(
            rate_downloads, "PUBLISHERS", [treasury._replace(url=address + "/{year}")]
        )
        assert not bring_up_to_date(store, "").failures
        book = store.book
        bring_up_to_date(store, "")
    assert {date(year, 3, 1), date(year + 1, 1, 2)} <= {
        *book.settings.rate_curves[0].dates.tolist()
    }
    assert store.book == book


@pytest.mark.parametrize(("day", "said"), [(7, ""), (8, "Prices are 8 days old")])
def test_prices_are_old_after_a_week(day, said):
    issuer = make_issuer(ticker="A", values=[1, 2], dates=["2025-10-30", OCTOBER])
    gone = replace(make_issuer("Gone", ticker="B"), default_date=date(2024, 3, 1))
    assert upkeep.age_of_prices(Book((issuer, gone)), date(2025, 11, day)) == said
