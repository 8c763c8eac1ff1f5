"""Banks' and funds' exports whose headers, flags, limits or totals could be misread."""

import pytest

from tests.data.reading.extraction.test_exposures import by_answer, positions, question
from tests.data.reading.files import read


def two_loans(header, first, second):
    return f"Borrower,Exposure,{header}\nAlder,100,{first}\nBirch,200,{second}"


def field_of(text, field, **overrides):
    return [getattr(each, field) for each in positions(text, **overrides)]


def test_a_header_may_say_whose_figure_it_is():
    lei = "549300ABCDEFGHIJ1234"
    (loan,) = positions(
        "Counterparty Name,Counterparty LEI,Parent LEI,Facility CCY,EAD,Counterparty Limit,EDF\n"
        f"Alder,{lei},529900ZYXWVUTSRQ5678,JPY,100,500,2%"
    )
    assert (loan.name, loan.identifiers) == ("Alder", (("lei", lei),))
    assert (loan.currency, loan.limit, loan.pd) == ("JPY", 500, 0.02)


@pytest.mark.parametrize(
    ("header", "first", "second", "field", "expected"),
    [
        ("Subordinated (Y/N)", "N", "Y", "seniority", ["senior", "subordinated"]),
        ("Sub Debt Flag", "N", "Y", "seniority", ["senior", "subordinated"]),
        ("Obligor Rating", "BB", "D", "shows_default", [False, True]),
        ("Is Senior", "TRUE", "FALSE", "seniority", ["senior", "subordinated"]),
        ("Performing", "Y", "N", "defaulted", [False, True]),
        ("Non-performing indicator", "Y", "N", "defaulted", [True, False]),
        ("NPL Flag", "0", "1", "defaulted", [False, True]),
        ("Watchlist flag", "Y", "N", "defaulted", [False, False]),
        ("Secured", "Y", "N", "seniority", ["senior", "senior"]),
        ("PD", "100%", "1%", "defaulted", [True, False]),
    ],
)
def test_a_flag_means_what_its_header_says(header, first, second, field, expected):
    assert field_of(two_loans(header, first, second), field) == expected


@pytest.mark.parametrize(
    ("header", "first", "second", "field", "used", "ignored"),
    [
        ("Date of default", "2024-03-01", "", "defaulted", [True, False], [False, False]),
        ("Cur", "usd", "jpy", "currency", ["USD", "JPY"], ["", ""]),
        ("Denom", "USD", "JPY", "currency", ["USD", "JPY"], ["", ""]),
        ("Approved limit amt", "150", "250", "limit", [150, 250], [None, None]),
        ("Default prob 12m", "1%", "2%", "pd", [0.01, 0.02], [None, None]),
    ],
)
def test_an_unread_column_that_could_change_a_figure_is_asked_about(
    header, first, second, field, used, ignored
):
    assert by_answer(two_loans(header, first, second), field) == {"Yes": used, "No": ignored}


@pytest.mark.parametrize("header", ["Parent LEI", "Limit utilisation", "Limit expiry date"])
def test_a_column_about_something_else_is_not_asked_about(header):
    assert field_of(two_loans(header, "5", "6"), "limit") == [None, None]


def test_a_fund_whose_bonds_are_all_in_one_foreign_currency_is_asked_about():
    fund = "Name,Market Value,Weight (%),Currency\nToyo,300,75,JPY\nKansai,100,25,JPY"
    found = by_answer(fund, "currency")
    assert (found["All in USD"], found["All in JPY"]) == (["USD", "USD"], ["JPY", "JPY"])
    assert field_of(fund.replace("Market Value", "Drawn"), "currency") == ["JPY", "JPY"]
    assert field_of(f"Values in JPY\n{fund}", "currency") == ["JPY", "JPY"]


def test_high_pds_with_no_ratings_are_asked_about_unless_they_are_of_defaults():
    found = by_answer(two_loans("PD", "0.25", "0.9"), "pd")
    assert found == {"0.9%": [0.0025, pytest.approx(0.009)], "90%": [0.25, 0.9]}
    assert field_of(two_loans("PD,Default", "0.01,N", "1,Y"), "pd") == [0.01, 1]
    (warning,) = read(two_loans("PD", "", "0.2"), role="exposures").warnings
    assert "Birch has a PD of 20%" in str(warning)


def test_a_bare_pd_of_one_is_asked_about():
    text = two_loans("PD", "1", "0.05") + "\nCedar,50,0.1"
    assert by_answer(text, "defaulted") == {"1%": [False] * 3, "100%": [True, False, False]}


def test_a_status_does_not_hide_a_date_of_default():
    text = two_loans("Status,Default date", "Active,", "Active,2024-01-05")
    assert by_answer(text, "defaulted") == {"Yes": [False, True], "No": [False, False]}


def test_limits_by_loan_are_added_or_the_largest_holds():
    text = "Borrower,Drawn,Limit\nA,1,150\nA,1,250\nB,1,40\nB,1,40\nC,1,90"
    assert list(by_answer(text, "limit").values()) == [
        [400, 400, 80, 80, 90],
        [250, 250, 40, 40, 90],
    ]


def test_equal_limits_are_asked_about_only_if_they_are_headed_as_each_loans():
    text = "Borrower,Drawn,Limit\nA,150,200\nA,150,200"
    assert field_of(text, "limit") == [200, 200]
    assert "Facility Limit" in str(question(text.replace("Limit", "Facility Limit")))


@pytest.mark.parametrize(
    "rows",
    [
        "A,100,BB\nB,200,BB\nZwischensumme,300,\nC,50,B\nSumme Handel,50,\nGesamtergebnis,350,",
        "A,100,BB\nB,200,BB\nC,50,B\nTotal investments,350,\nNET ASSETS,361,",
        "A,100,BB\nB,200,BB\nC,50,B\nPortfolio,350,",
        "Total portfolio,350,\nA,100,\nB,200,\nC,50,",
        "Energy,300,\nA,100,BB\nB,200,BB\nRetail,50,\nC,50,B",
        "A,100,BB\nB,200,BB\nEnergy,300,\nC,50,B\nRetail,50,",
        "Energy,300,\nA,100,\nB,200,\nRetail,50,\nC,50,\nGrand Total,350,",
        "Europe,350,\nEnergy,300,\nA,100,\nB,200,\nRetail,50,\nC,50,\nGrand Total,350,",
        "A,100,\nTotal oil,100,\nB,200,\nTotal gas,200,\nC,50,\nTotal coal,50,\nTotal solid,250,",
    ],
)
def test_the_sums_of_groups_are_no_positions(rows):
    held = positions(f"Name,Exposure,Rating\n{rows}")
    assert [(each.name, each.amount) for each in held] == [("A", 100), ("B", 200), ("C", 50)]


@pytest.mark.parametrize(
    "rows", ["A,300,\nB,100,\nC,200,\nD,50,\nE,50,", "A,100,\nB,100,BB", "A,300,B\nB,300,B"]
)
def test_amounts_that_only_happen_to_add_up_are_positions(rows):
    text = f"Name,Exposure,Rating\n{rows}"
    assert len(positions(text)) == len(rows.splitlines())
    assert not read(text, role="exposures").warnings
