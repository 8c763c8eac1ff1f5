"""Yahoo's ACME has 200 million shares, and debts of 3,600 at 2024-12 and 4,000 at 2025-06."""

from dataclasses import replace
from datetime import date

import pytest

from data.books.editing import edited
from data.issuers.debt import debt_on
from data.issuers.notes import latest_notes
from data.issuers.repairs import market_caps
from data.notices import Kind
from data.sec.attach import with_filings, with_other_sheets
from data.sec.facts import read_filer
from data.yahoo import download, refresh
from tests.data.sec.filings import company_facts, filing
from tests.data.yahoo.fake import Company, closes

MARCH, TODAY = date(2025, 3, 3), date(2025, 10, 31)


def filer(long=3700, shares=198, **tags):
    size = {"Assets": 20_000, "Liabilities": 9000}
    first = filing("2024-12-31", 100, LongTermDebtNoncurrent=3300, **size)
    second = filing("2025-06-28", shares, LongTermDebtNoncurrent=long, **size, **tags)
    return read_filer(company_facts(first, second))


@pytest.fixture
def acme(yahoo):
    return download(["ACME"]).issuers[0]


def count(issuer, day):
    return round(market_caps(issuer, day)[1][-1] / closes()[str(day)], 6)


def debt(issuer):
    return debt_on(issuer, TODAY, 0).amount


def test_filings_give_the_past_and_last_through_a_refresh(acme, yahoo):
    issuer = with_filings(acme, filer())
    assert (count(issuer, MARCH), count(issuer, TODAY), debt(issuer)) == (100, 200, 3900)
    assert issuer.notes == ()
    assert with_filings(issuer, filer()) == issuer
    info = {"sharesOutstanding": 202e6, "impliedSharesOutstanding": 202e6}
    yahoo.companies["ACME"] = Company(info=info)
    (issuer,) = refresh([issuer]).issuers
    assert (count(issuer, MARCH), count(issuer, TODAY), debt(issuer)) == (100, 202, 3900)


def test_a_new_split_ends_the_old_counts(acme, yahoo):
    issuer = with_filings(acme, filer())
    info = {"sharesOutstanding": 400e6, "impliedSharesOutstanding": 400e6}
    yahoo.companies["ACME"] = Company(closes=closes(25), info=info)
    assert refresh([issuer]).issuers[0].share_counts == ()


def test_both_debts_are_shown_and_the_choice_holds(acme):
    differing = filer(long=2800, OperatingLeaseLiability=950)
    issuer = with_filings(acme, differing)
    (note,) = issuer.notes
    assert "3,000 million in the filing, and 4,000 million on Yahoo" in note.cause
    assert "950 million" in note.cause
    chosen = with_filings(refresh([with_other_sheets(issuer)]).issuers[0], differing)
    assert (debt(issuer), debt(chosen), debt(with_other_sheets(chosen))) == (3000, 4000, 3000)


def test_yahoos_debt_stays_if_the_filing_tags_none(acme):
    issuer = with_filings(acme, filer(long=None, DebtCurrent=None))
    assert (debt(issuer), issuer.notes[0].kind) == (4000, Kind.INCOMPLETE_DEBT)


def test_a_warning_about_a_filing_holds_only_while_the_filings_are_in_use(acme):
    size = {"Assets": 20_000, "Liabilities": 9000}
    differing = read_filer(company_facts(filing("2025-06-30", 200, **size)))
    issuer = with_filings(acme, differing)
    assert [note.kind for note in latest_notes(issuer)] == [Kind.DISAGREEMENT]
    assert latest_notes(with_other_sheets(issuer)) == []


def test_a_count_that_does_not_fit_the_quote_is_not_used(acme):
    for issuer in (
        with_filings(acme, filer(shares=120)),
        with_filings(replace(acme, shares=None), filer()),
    ):
        assert issuer.share_counts == ()
        assert "share counts are not used" in issuer.notes[-1].cause


def test_typed_figures_survive(acme):
    issuer = with_filings(acme, filer())
    first, last = issuer.balance_sheets
    typed = edited(issuer, shares=205.0, balance_sheets=(first, replace(last, total_debt=4444.0)))
    again = with_filings(refresh([typed]).issuers[0], filer())
    assert (count(again, TODAY), debt(again), again.balance_sheets[0]) == (205, 4444, first)
    assert debt(with_filings(edited(again, debt=5000.0), filer())) == 5000
