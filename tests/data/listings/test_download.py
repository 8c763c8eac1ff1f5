import os
from dataclasses import replace

import pytest

from analysis.evidence.outside import outside_the_evidence
from data import listings, web
from data.books import editing
from data.books.sample import sample_book
from data.errors import InputError
from data.issuers.snapshot import take_snapshot
from data.notices import Kind
from data.storage.data_folder import CACHE, data_folder
from data.yahoo import search
from tests.data.listings.builders import companies, lending_to
from tests.data.sec.filings import filing
from tests.data.yahoo.fake import REFUSED, Company

CONTACT = "me@example.com"
LISTED = companies(("Acme Corp", "ACME"), ("Borel Inc", "BORL"), ("Cask Inc", "CASK"))
FILINGS = [
    filing("2025-06-30", 200, LongTermDebtNoncurrent=3700, Liabilities=9100)
]  # and 200 short
BORELS_FACTS = "/api/xbrl/companyfacts/CIK0000000002.json"


class Desk:
    """A book that starts as the sample with the analyst's own positions."""

    def __init__(self, *names):
        self.book = replace(sample_book(), holdings=lending_to(*names).holdings)

    def save(self, edit, _label):
        self.book = edit(self.book)

    def find(self, contact=CONTACT):
        return listings.download(listings.propose(self.book, LISTED), contact, self.save)


@pytest.fixture(autouse=True)
def sites(yahoo, sec):
    for ticker, name in (("ACME", "Acme Corporation"), ("BORL", "Borel Inc"), ("CASK", "Cask")):
        yahoo.companies[ticker] = Company(name)
        sec.add(ticker, FILINGS)


def test_a_share_arrives_with_its_filings_and_its_borrowers(yahoo):
    yahoo.companies["ACME"] = Company("Renamed Holdings")
    desk = Desk("Acme Corp", "Acme Finance LLC", "Zenith Inc")
    assert desk.find().saved == ["ACME"]
    (issuer,) = desk.book.issuers
    assert issuer.balance_sheets[-1].total_debt == 3900
    ties = [(each.issuer_name, each.is_subsidiary) for each in desk.book.parties]
    assert ties == [("ACME", False), ("ACME", True), ("", False)]


@pytest.mark.parametrize("site", ["Yahoo", "SEC"])
def test_a_rate_limit_keeps_what_came_and_the_next_try_goes_on(site, yahoo, sec):
    replies = dict(sec.replies)
    if site == "Yahoo":
        yahoo.overrides["BORL"] = 429, "Too Many Requests"
    else:
        sec.replies[BORELS_FACTS] = 429
    desk = Desk("Acme Corp", "Borel Inc", "Cask Inc")
    outcome = desk.find()
    assert (desk.book.names, list(outcome.failures)) == (["ACME"], ["BORL", "CASK"])
    assert not any("CASK" in url for url in yahoo.asked)

    yahoo.overrides, yahoo.asked, sec.replies = {}, [], replies
    yahoo.now += 3600
    assert desk.find().saved == ["BORL", "CASK"]
    assert not any("ACME" in url for url in yahoo.asked)
    assert [each.balance_sheets[-1].total_debt for each in desk.book.issuers] == [3900] * 3


@pytest.mark.parametrize(("status", "kind"), [(404, Kind.SOURCE_NOTE), (500, Kind.DOWNLOAD)])
def test_without_filings_yahoos_debt_serves_and_a_note_says_so(status, kind, sec):
    sec.replies[BORELS_FACTS] = status
    desk = Desk("Borel Inc")
    desk.find()
    (issuer,) = desk.book.issuers
    assert issuer.balance_sheets[-1].total_debt == 4000
    assert [note.kind for note in issuer.notes if str(status) in note.cause] == [kind]


@pytest.mark.parametrize("company", [Company(instrument="ETF"), Company("Acme Corp 5% JR SUB NT")])
def test_a_note_or_a_fund_is_refused(company, yahoo):
    yahoo.companies["ACME"] = company
    desk = Desk("Acme Corp")
    assert "not a company's common share" in str(desk.find().failures["ACME"])
    assert not desk.book.own_issuers


def test_an_issuer_that_another_tab_has_added_meanwhile_is_kept():
    desk = Desk("Acme Corp")
    edit = listings.fetch(listings.propose(desk.book, LISTED), CONTACT)
    typed = editing.set_fields("ACME", debt=77.0)(edit(desk.book))
    assert edit(typed).issuers[0].debt == 77


def warnings_on(book):
    settings = book.dated_settings
    snapshot = take_snapshot(replace(book.issuers[0], shares=200.0), settings)
    return " ".join(str(each.notice) for each in outside_the_evidence(snapshot, settings, 1e10))


@pytest.mark.parametrize(
    ("industry", "point"),
    [
        ("Banks - Diversified", "liabilities"),
        ("Insurance—Life", "liabilities"),
        ("Capital Markets", "liabilities"),
        ("Insurance Brokers", "total"),
        ("Credit Services", "total"),
    ],
)
def test_banks_and_insurers_arrive_with_their_total_liabilities(industry, point, yahoo):
    yahoo.companies["ACME"].info = {"sector": "Financial Services", "industry": industry}
    desk = Desk("Acme Corp")
    desk.find()
    assert desk.book.issuers[0].default_point == point
    assert "may be a bank or insurer" in warnings_on(desk.book)


def test_the_filings_show_a_bank_when_yahoo_refuses_its_profile(yahoo, sec):
    yahoo.overrides["quoteSummary"] = REFUSED
    sec.companies.clear()
    sec.add("ACME", [filing("2024-06-30", 200, Deposits=7000, Liabilities=9100), *FILINGS])
    desk = Desk("Acme Corp")
    desk.find()
    assert desk.book.issuers[0].default_point == "liabilities"
    assert "may be a bank or insurer" in warnings_on(desk.book)


def test_the_list_is_fetched_once_a_day_and_never_offline(sec, monkeypatch):
    with pytest.raises(InputError, match="contact address"):
        listings.companies("")
    for _ in range(2):
        assert listings.companies(CONTACT).with_cik("2").ticker == "BORL"
    assert len(sec.requests) == 1
    os.utime(data_folder() / CACHE / "sec-tickers.json", (0, 0))
    assert listings.saved_companies() is None
    monkeypatch.setenv(web.OFFLINE, "1")
    assert listings.companies("").with_cik("2").ticker == "BORL"
    assert "offline" in str(Desk("Acme Corp").find().failures["ACME"])
    assert len(sec.requests) == 1


def test_a_long_run_asks_yahoo_once_a_second(yahoo):
    def let_it_pass():
        yahoo.now += yahoo.pauses[-1]

    yahoo.after_pause = let_it_pass
    for number in range(50):
        search(f"company {number}")
    assert yahoo.pauses == [1] * 10
