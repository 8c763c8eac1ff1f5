from datetime import date

import pytest

from data.errors import NotScorable
from data.issuers.debt import debt_on
from data.issuers.issuer import BalanceSheet, Issuer, Repair

SHEETS = (
    BalanceSheet(date(2020, 3, 31), 100, 20, 80, 300),
    BalanceSheet(date(2020, 6, 30), None, 30, 90, None),
)


@pytest.mark.parametrize(
    ("day", "lag", "fields", "expected"),
    [
        (date(2020, 8, 13), 45, {}, 100),
        (date(2020, 8, 14), 45, {}, 120),
        (date(2020, 6, 30), 0, {}, 120),
        (date(2021, 1, 1), 45, {"default_point": "short-plus-half-long"}, 75),
        (date(2021, 1, 1), 45, {"default_point": "liabilities"}, 300),
        (date(2021, 1, 1), 45, {"debt_adjustment": -50}, 70),
        (date(2000, 1, 1), 45, {"debt": 7}, 7),
    ],
)
def test_the_latest_public_figure_is_used(day, lag, fields, expected):
    assert debt_on(Issuer("Acme", balance_sheets=SHEETS, **fields), day, lag).amount == expected


@pytest.mark.parametrize(
    "debt", [{"debt": 120_000}, {"balance_sheets": (BalanceSheet(None, 120_000),)}]
)
def test_a_repair_of_the_debts_unit_leaves_the_adjustment_as_it_was_typed(debt):
    repair = Repair("scale_debt", "In thousands", factor=0.001)
    issuer = Issuer("Acme", debt_adjustment=-50, repairs=(repair,), **debt)
    assert debt_on(issuer, date(2021, 1, 1), 45).amount == pytest.approx(70)


def test_the_basis_tells_of_the_adjustment_and_of_a_sheet_passed_over():
    fields = {"debt_adjustment": -50, "adjustment_note": "captive", "default_point": "liabilities"}
    debt = debt_on(Issuer("Acme", balance_sheets=SHEETS, **fields), date(2021, 1, 1), 45)
    assert debt.basis == "Total liabilities at 2020-03-31, adjusted by -50 (captive)"
    assert debt.passed_over == date(2020, 6, 30)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "No debt is given"),
        ({"balance_sheets": SHEETS}, "the first is for 2020-03-31"),
        (
            {"balance_sheets": SHEETS[1:], "default_point": "liabilities"},
            "not give total liabilities",
        ),
        ({"debt": 10, "debt_adjustment": -10}, "above zero"),
    ],
)
def test_a_missing_figure_is_asked_for(fields, message):
    with pytest.raises(NotScorable, match=message):
        debt_on(Issuer("Acme", **fields), date(2020, 4, 1), 45)


@pytest.mark.parametrize(
    ("published", "day", "expected"),
    [
        (date(2020, 7, 20), date(2020, 7, 20), 120),
        (date(2020, 7, 20), date(2020, 7, 19), 100),
        (date(2020, 11, 2), date(2020, 11, 1), 100),
        (date(2020, 1, 1), date(2020, 6, 29), 100),
    ],
)
def test_a_publication_date_takes_the_place_of_the_lag(published, day, expected):
    sheets = (SHEETS[0], BalanceSheet(date(2020, 6, 30), 120, published=published))
    assert debt_on(Issuer("Acme", balance_sheets=sheets), day, 45).amount == expected


@pytest.mark.parametrize(
    ("amounts", "default_point", "expected"),
    [
        ((None, None, 90), "total", (90, "short-term")),
        ((None, 30, None), "total", (30, "long-term")),
        ((None, None, 90), "short-plus-half-long", (45, "short-term")),
        ((100, None, 90), "short-plus-half-long", (55, "")),
    ],
)
def test_a_blank_beside_the_other_debt_counts_as_none(amounts, default_point, expected):
    sheets = (SHEETS[0], BalanceSheet(date(2020, 6, 30), *amounts))
    issuer = Issuer("Acme", balance_sheets=sheets, default_point=default_point)
    debt = debt_on(issuer, date(2021, 1, 1), 45)
    assert (debt.amount, debt.blank_row) == expected


@pytest.mark.parametrize(
    ("point", "omits", "amount"),
    [
        ("kmv", False, 2700),
        ("short-plus-half-long", True, 2700),
        ("short-plus-half-long", False, 1500),
        ("total", True, 3000),
    ],
)
def test_current_liabilities_count_only_in_kmvs_default_point(point, omits, amount):
    sheet = BalanceSheet(long_term_debt=3000, current_liabilities=1200, omits_short_term=omits)
    issuer = Issuer("A", balance_sheets=(sheet,), default_point=point)
    assert debt_on(issuer, date.max, 0).amount == amount
