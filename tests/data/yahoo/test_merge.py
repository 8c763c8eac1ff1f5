from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from data.books.book import Book
from data.issuers.issuer import BalanceSheet, Repair
from data.issuers.provenance import current_sources
from data.storage.book_file import read_book, write_book
from data.yahoo import download, refresh
from tests.builders import make_issuer
from tests.data.yahoo.fake import REFUSED, Company, closes, report

REPAIR = Repair("drop_rows", "Drop a bad tick", date(2025, 5, 5), date(2025, 5, 5))


@pytest.fixture
def held(yahoo, issuer_of):
    """An issuer downloaded earlier, with Yahoo since moved on."""
    issuer = issuer_of(closes=closes()[:-5], info={"regularMarketPrice": 50})
    yahoo.companies["ACME"] = Company(
        info={"impliedSharesOutstanding": 202e6, "marketCap": 10.1e9, "sector": "Energy"},
        quarterly={"2025-09-30": report(4400)},
    )
    return issuer


def test_a_refresh_takes_new_figures_and_keeps_the_analysts_settings(held):
    settings = {
        "name": "Acme",
        "maturity": 5,
        "rating": "BB",
        "comment": "On watch",
        "debt_adjustment": -100,
        "default_point": "liabilities",
        "repairs": (REPAIR,),
    }
    other = make_issuer("From a file")
    outcome = refresh([replace(held, **settings), other])
    issuer, untouched = outcome.issuers
    assert {field: getattr(issuer, field) for field in settings} == settings
    assert (issuer.shares, issuer.sector) == (202, "Energy")
    assert issuer.history.last_date == date(2025, 10, 31)
    assert issuer.balance_sheets[-1].total_debt == 4400
    assert (untouched, outcome.remarks) == (other, {})


def test_edits_outlive_every_refresh_and_the_analyst_is_told(held):
    outcome = refresh(refresh([replace(held, shares=210, sector="Mining", debt=5000)]).issuers)
    (issuer,) = outcome.issuers
    assert (issuer.shares, issuer.sector, issuer.debt) == (210, "Mining", 5000)
    assert list(map(str, outcome.remarks["ACME"])) == [
        "Kept your shares: 210 million. On Yahoo: 202 million.",
        "Kept your sector: Mining. On Yahoo: Energy.",
        "Kept your debt: 5,000 million. On Yahoo: Total debt 4,400, short-term 1,000, "
        "long-term 3,000, liabilities 9,000 at 2025-09-30.",
    ]
    shown = {source.figure: source.origin for source in current_sources(issuer)}
    assert shown["Shares"] == "210 million · set by the analyst"
    assert shown["Shares, not used"].startswith("202 million")
    assert "Balance sheet" not in shown


def test_an_edited_balance_sheet_is_kept_while_new_ones_arrive(held):
    annual, quarterly = held.balance_sheets
    edited = replace(annual, short_term_debt=950)
    outcome = refresh(refresh([replace(held, balance_sheets=(edited, quarterly))]).issuers)
    kept, arrived = outcome.issuers[0].balance_sheets
    assert (kept, arrived.total_debt) == (edited, 4400)
    assert "Kept your balance sheets for 2024-12-31" in outcome.remarks["ACME"][0].cause


def test_a_saved_book_still_tells_edits_from_yahoos_figures(held):
    opened = read_book(write_book(Book((replace(held, sector="Mining"),))))
    (issuer,) = refresh(opened.issuers).issuers
    assert (issuer.sector, issuer.shares) == ("Mining", 202)
    assert issuer.balance_sheets[-1].total_debt == 4400


def test_a_cleared_figure_returns_to_yahoos(held):
    assert refresh([replace(held, shares=None)]).issuers[0].shares == 202


def test_balance_sheets_from_a_file_are_kept(held):
    sheets = (BalanceSheet(date(2025, 6, 30), total_liabilities=7000),)
    assert refresh([replace(held, balance_sheets=sheets)]).issuers[0].balance_sheets == sheets


@pytest.mark.parametrize(
    "after_split",
    [{"closes": closes(25)}, {"splits": {"2025-10-29": 2}}],
    ids=["prices restated", "prices not restated yet"],
)
def test_a_count_typed_before_a_split_is_dropped(yahoo, held, after_split):
    yahoo.companies["ACME"] = Company(**after_split)
    outcome = refresh([replace(held, shares=210)])
    assert outcome.issuers[0].shares is None
    assert "because a split" in outcome.remarks["ACME"][0].cause


def test_a_repair_is_undone_when_yahoo_corrects_its_prices(yahoo, held):
    yahoo.companies["ACME"].closes["2025-05-05"] *= 1.5
    outcome = refresh([replace(held, repairs=(REPAIR,))])
    assert outcome.issuers[0].repairs == ()
    assert "Drop a bad tick" in outcome.remarks["ACME"][0].cause


def test_a_failed_refresh_leaves_the_issuer_as_it_was(yahoo, held):
    yahoo.overrides["/timeseries/"] = 429, "Too Many Requests"
    outcome = refresh([held])
    assert (outcome.issuers, list(outcome.failures)) == ([held], ["ACME"])


def test_typed_amounts_are_never_carried_into_another_currency(yahoo, held):
    yahoo.companies["ACME"] = Company(currency="EUR", reports_in="EUR")
    outcome = refresh([held])
    assert outcome.issuers == [held]
    assert "held in USD millions" in str(outcome.failures["ACME"])


def test_an_uploaded_issuer_of_the_same_name_is_not_overwritten():
    uploaded = make_issuer("ACME")
    outcome = download(["ACME"], [uploaded])
    assert outcome.issuers == [uploaded]
    assert "not from Yahoo" in str(outcome.failures["ACME"])


def test_a_refused_profile_keeps_the_old_count_beside_the_new_prices(yahoo, issuer_of):
    held = issuer_of(info={"sharesOutstanding": 100e6}, counts={"2025-10-01": 100e6})
    yahoo.companies["ACME"].closes = pd.concat([closes(), closes(45, 1, "2025-11-03")])
    yahoo.overrides["quoteSummary"] = REFUSED
    (issuer,) = refresh(refresh([held]).issuers).issuers
    assert (issuer.history.values[-1], issuer.shares, issuer.sector) == (45, 200, "Industrials")
    classes, refusal = issuer.notes
    assert classes == held.notes[0]
    assert f"share count is still that of {date.today()}" in refusal.cause

    yahoo.overrides.clear()
    yahoo.companies["ACME"].info = {"impliedSharesOutstanding": 220e6, "marketCap": 45 * 220e6}
    assert refresh([issuer]).issuers[0].shares == 220


def test_an_old_count_is_not_kept_across_a_split(yahoo, issuer_of):
    held = issuer_of()
    yahoo.companies["ACME"].closes = closes(25)
    yahoo.overrides["quoteSummary"] = REFUSED
    assert refresh([held]).issuers[0].shares is None
