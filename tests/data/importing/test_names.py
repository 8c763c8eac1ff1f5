"""Which issuer a file's rows belong to, within one import and from one to the next."""

import pytest

from data.books.book import Book
from data.importing.merging import merge
from data.storage.book_file import read_book, write_book
from tests.data.reading.files import read, text_file


def caps(ticker, number, scheme="PERMNO", value="{v}"):
    return read(text_file(f"{scheme},Ticker,Date,Market cap", f"{number},{ticker},{{d}},{value}"))


def debts(merged):
    return {issuer.name: issuer.debt for issuer in merged.issuers}


def saved(*readings):
    return read_book(write_book(Book(issuers=merge([], readings).issuers))).issuers


def test_debt_finds_a_history_of_an_earlier_import_by_its_identifier():
    book = saved(caps("A", 10001), caps("B", 10002))
    later = merge(book, [read("LPERMNO,Ticker,Debt\n10001,B,70\n10002,BQ,90")])
    assert debts(later) == {"A": 70, "B": 90}


def test_debt_of_another_company_with_the_same_ticker_is_left_out():
    later = merge(saved(caps("A", 10001)), [read("PERMNO,Ticker,Debt\n10009,A,70")])
    assert debts(later) == {"A": None}
    assert "no history matches A" in str(later.warnings[0])


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (("AQ", 1234, "GVKEY"), {"A": 70}),
        (("A", 4321, "GVKEY"), {"A": 70, "A (gvkey 4321)": None}),
        (("A.B", 1234, "GVKEY", "1{v}"), {"A": 70, "A.B": None}),
    ],
    ids=["new ticker", "ticker used again", "another class of share"],
)
def test_a_later_history_keeps_the_debt_only_of_the_same_issuer(new, expected):
    later = merge(saved(caps("A", 1234, "GVKEY"), read("Issuer,Debt\nA,70")), [caps(*new)])
    assert debts(later) == expected
    assert debts(merge(later.issuers, [caps(*new)])) == expected


def test_a_row_of_totals_is_no_issuer_unless_one_has_that_name():
    table = read("Issuer,Debt\nA,70\nB,20\nTotal,90")
    merged = merge([], [caps("A", 1), caps("B", 2), table])
    assert (debts(merged), merged.warnings) == ({"A": 70, "B": 20}, ())
    assert debts(merge([], [caps("Total", 1), table])) == {"Total": 90}
    assert debts(merge([], [caps("A", 1), read("Issuer,Debt\nAcme,70\nTotal,70")])) == {"A": 70}


def test_a_company_name_in_the_history_does_not_keep_the_one_debt_from_it():
    history = read(text_file("Ticker,Name,Date,Market cap", "A,Acme,{d},{v}"))
    assert debts(merge([], [history, read("Debt\n70", "sheet.csv")])) == {"A": 70}
