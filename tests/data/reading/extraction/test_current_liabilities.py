"""A table of current liabilities alone, which completes another table's balance sheets."""

from data.importing.merging import merge
from data.issuers.issuer import Issuer
from tests.data.reading.files import read

DEBT = "Issuer,Date,Short-term debt (USD m),Long-term debt (USD m)\nAcme,2023-12-31,500,3500"
CURRENT = "Issuer,Date,Total current liabilities (USD bn)\nAcme,2023-12-31,3"


def imported(book, *texts):
    return merge(book, [read(text, role="issuers") for text in texts]).issuers


def lines(book):
    (sheet,) = book[0].balance_sheets
    return sheet.short_term_debt, sheet.long_term_debt, sheet.current_liabilities


def test_they_join_the_debt_in_one_import_or_a_later_one():
    book = (Issuer("Acme"),)
    assert lines(imported(book, DEBT, CURRENT)) == (500, 3500, 3000)
    assert lines(imported(imported(book, DEBT), CURRENT)) == (500, 3500, 3000)


def test_they_never_replace_a_debt():
    (acme,) = imported((Issuer("Acme", debt=70),), CURRENT)
    assert (acme.debt, acme.balance_sheets) == (70, ())
    assert "left out" in " ".join(map(str, acme.notes))
