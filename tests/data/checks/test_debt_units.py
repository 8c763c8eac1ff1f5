from dataclasses import replace
from datetime import date

import pytest

from analysis.scoring.assessment import assess
from data.books.book import Book
from data.books.editing import edited
from data.issuers.debt import debt_on
from data.issuers.issuer import BalanceSheet, Repair
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from tests.builders import make_issuer

ENDS = [date(2022, 12, 31), date(2023, 3, 31), date(2023, 6, 30), date(2023, 9, 30)]
DEBTS = [800, 900, 700, 1000]


def owing(debts, liabilities=(None,) * 4):
    rows = zip(ENDS, debts, liabilities, strict=True)
    sheets = tuple(BalanceSheet(end, debt, total_liabilities=total) for end, debt, total in rows)
    return make_issuer(debt=None, balance_sheets=sheets)


def off(rows, factor):
    return owing([debt * factor if row in rows else debt for row, debt in enumerate(DEBTS)])


def warnings(issuer, day=None):
    return assess(issuer, Settings(as_of=day, window=100)).warnings


def repaired(issuer):
    return replace(issuer, repairs=tuple(each.repair for each in warnings(issuer)))


def debts(issuer):
    return [debt_on(issuer, end, 0).amount for end in ENDS]


@pytest.mark.parametrize("factor", [1e3, 1e6, 1e-3])
@pytest.mark.parametrize("rows", [[0], [1, 2], [3], [1, 2, 3], [0, 2]])
def test_sheets_in_another_unit_are_named_and_they_alone_are_scaled(rows, factor):
    issuer = off(rows, factor)
    assert str(ENDS[rows[0]]) in warnings(issuer)[0].cause
    (stored,) = read_book(write_book(Book(issuers=(repaired(issuer),)))).issuers
    assert debts(stored) == pytest.approx(DEBTS)
    assert warnings(stored) == ()


def test_a_sheet_is_not_judged_before_it_is_public():
    assert warnings(off([3], 1000), date(2023, 11, 13)) == ()
    (finding,) = warnings(off([3], 1000), date(2023, 11, 14))
    assert "multiplied by 1,429 between 2023-06-30 and 2023-09-30" in finding.cause


def test_a_smaller_step_back_ends_the_run():
    assert debts(repaired(owing([100, 200_000, 1500, 1500]))) == [100, 200, 1500, 1500]


@pytest.mark.parametrize("amounts", [[0.1, 0.1, 300, 300], [300, 300, 0.1, 0.1]])
def test_a_first_loan_or_a_repayment_beside_steady_liabilities_is_data(amounts):
    assert warnings(owing(amounts, [400 + each for each in amounts])) == ()


def test_a_sheet_that_is_corrected_by_hand_loses_its_repair():
    issuer = repaired(off([0, 2], 1000))
    assert debts(edited(issuer, balance_sheets=off([0], 1000).balance_sheets)) == DEBTS


def test_a_repair_with_no_dates_scales_every_sheet():
    issuer = replace(owing(DEBTS), repairs=(Repair("scale_debt", "", factor=2),))
    assert debts(issuer) == [1600, 1800, 1400, 2000]


def test_most_sheets_decide_where_the_market_cap_suits_both_units():
    assert debts(repaired(owing([6, 6, 6000, 6]))) == [6, 6, 6, 6]


def test_an_older_sheet_that_is_published_later_is_not_judged():
    first, *others = off([0], 1000).balance_sheets
    sheets = (replace(first, published=date(2025, 1, 1)), *others)
    assert warnings(make_issuer(debt=None, balance_sheets=sheets)) == ()
