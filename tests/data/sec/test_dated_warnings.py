"""What is said of a date does not depend on the filings that came after it."""

from datetime import date, timedelta
from itertools import product

import pytest

from analysis.scoring.assessment import assess
from analysis.watch.watchlist import watchlist
from data.books.book import Book
from data.books.editing import edited
from data.notices import Kind
from data.sec.attach import with_filed_default, with_filings
from data.sec.facts import read_filer
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from tests.builders import make_issuer, random_walk
from tests.data.sec.filings import company_facts, filing

ENDS = ["2023-12-31", "2024-03-31", "2024-06-30"]
FILED = [date.fromisoformat(end) + timedelta(40) for end in ENDS]
KINDS = {
    "plain": {},
    "untagged": {"debt": {}},
    "doubtful": {"debt": {"LongTermDebt": 1000, "LongTermDebtCurrent": 100}},
    "bank": {"Deposits": 2000},
    "in euros": {"unit": "EUR"},
}
LARGE = make_issuer("ACME", values=10 * random_walk(0, 450), debt=None, unit="millions")


def issuer_with(*kinds):
    filings = [filing(end, **KINDS[kind]) for end, kind in zip(ENDS, kinds, strict=False)]
    return with_filings(LARGE, read_filer(company_facts(*filings)))


def figures_and_warnings(issuer, day):
    assessment = assess(issuer, Settings(as_of=day))
    debt = assessment.snapshot.debt if assessment.snapshot else None
    return debt, assessment.warnings


def stored_warnings(issuer, day):
    return [note for note in figures_and_warnings(issuer, day)[1] if note in issuer.notes]


def standing(issuer, day):
    table = watchlist(Book((issuer,), settings=Settings(as_of=day))).table
    return table.loc[0, ["level", "level_before", "empirical_pd", "data_to_check"]].tolist()


@pytest.mark.parametrize("first", ["plain", "untagged", "doubtful", "bank"])
def test_later_filings_change_no_figure_or_warning(first):
    for kinds in product([first], KINDS, KINDS):
        for known in (1, 2):
            whole, shortened = issuer_with(*kinds), issuer_with(*kinds[:known])
            for day in (FILED[known - 1], FILED[known] - timedelta(1)):
                assert figures_and_warnings(whole, day) == figures_and_warnings(shortened, day)


@pytest.mark.parametrize("kind", ["untagged", "doubtful", "bank", "in euros"])
def test_a_warning_holds_just_while_its_filing_is_in_use(kind):
    issuer = issuer_with("plain", kind, "plain")
    days = [FILED[1] - timedelta(1), FILED[1], FILED[2] - timedelta(1), FILED[2]]
    assert [len(stored_warnings(issuer, day)) for day in days] == [0, 1, 1, 0]
    assert [standing(issuer, day)[0] for day in days] == ["clear", "unknown", "unknown", "clear"]
    assert standing(issuer, days[0]) == standing(issuer_with("plain"), days[0])
    assert read_book(write_book(Book((issuer,)))).issuers == (issuer,)


def test_a_doubt_stays_while_its_debt_stands_in_for_a_later_one():
    found = stored_warnings(issuer_with("plain", "doubtful", "untagged"), FILED[2])
    assert [note.kind for note in found] == [Kind.DOUBTFUL_DEBT, Kind.INCOMPLETE_DEBT]


def test_a_date_with_no_debt_gets_the_reason_from_its_own_filing():
    (note,) = stored_warnings(issuer_with("untagged", "doubtful"), FILED[1] - timedelta(1))
    assert "2023-12-31 has no standard tag" in note.cause


def test_a_typed_debt_ends_the_warnings_about_the_filings():
    assert stored_warnings(edited(issuer_with("doubtful"), debt=900.0), FILED[1]) == []


def test_a_filed_bankruptcy_casts_no_doubt_on_earlier_dates():
    issuer = with_filed_default(issuer_with("plain"), FILED[1], "8K-1")
    assert stored_warnings(issuer, FILED[1] - timedelta(1)) == []
    assert len(stored_warnings(issuer, FILED[1])) == 1
