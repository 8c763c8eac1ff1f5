from datetime import date

import pytest

from data.errors import InputError
from data.issuers.issuer import BalanceSheet
from data.reading import ChoiceNeeded
from tests.data.reading.files import issuers, read, text_file

CAPS = read(text_file("Date,A,B", "{d},{v},7"), "market cap.csv")


def with_details(content, name="details.csv", role="issuers"):
    return issuers(CAPS, read(content, name, role))


def test_every_column():
    a = with_details(
        "issuer,company name,debt,maturity,shares,currency,rating,sector\n"
        "A,A plc,500.5,2.5,10,eur,BB+,Retail\nB,,3,,,,#N/A N/A,",
        role="auto",
    )["A"]
    assert (a.company, a.debt, a.maturity, a.shares) == ("A plc", 500.5, 2.5, 10)
    assert (a.currency, a.rating, a.sector, a.notes) == ("EUR", "BB+", "Retail", ())


@pytest.mark.parametrize(
    "content",
    [
        "Émetteur;Dette totale\nA;500,0\nB;3",
        "Debt report\n\nName,Net debt,Gross debt\nA,1,500\nB,1,3\nTotal,2,503\nSource: us",
        "A,500\nB,3",
        "A,B\n500,3\nBB,A-",
        "issuer,A,B\ndebt,500,3",
        "issuer,debt,last review\nA,500,2024-01-02\nB,3,2024-05-06",
        "Company,Ticker,Debt\nA plc,A,500\nB plc,B,3",
        "issuer,ticker,debt\nA plc,A,500\nB plc,B,3",
        "issuer,debt\nA,500\nA,500\nB,3",
    ],
)
def test_one_figure_each(content):
    assert [issuer.debt for issuer in with_details(content).values()] == [500, 3]


@pytest.mark.parametrize(
    "content",
    [
        "Date,A,B\nQ4 2001,500,3\nQ1 2002,500,0\nQ2 2002,510,",
        "date,issuer,debt\n2002-06-30,A,510\n2001-12-31,B,3\n2001-12-31,A,500\n2002-03-31,A,500",
        "Issuer,2001Q4,2002Q1,2002Q2\nA,500,500,510\nB,3,0,0",
    ],
)
def test_dated_debt(content):
    a, b = with_details(content).values()
    ends = [date(2001, 12, 31), date(2002, 3, 31), date(2002, 6, 30)]
    assert a.balance_sheets == tuple(map(BalanceSheet, ends, [500, 500, 510]))
    assert b.balance_sheets == (BalanceSheet(ends[0], 3),)
    assert (a.debt, a.default_point) == (None, "total")


def test_a_balance_sheet_with_its_years_across():
    content = ",2022,2023\nShort-term debt,0,10\nLong-term debt,90,95\nTotal assets,1,1"
    assert with_details(content, "A.csv")["A"].balance_sheets == (
        BalanceSheet(date(2022, 12, 31), None, 0, 90),
        BalanceSheet(date(2023, 12, 31), None, 10, 95),
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [("liabilities.csv", "Date,A,B\nQ4 2001,500,3"), ("x.csv", "issuer,Total liabilities\nA,500")],
)
def test_liabilities_alone_become_the_default_point(name, content):
    a = with_details(content, name, "auto")["A"]
    assert (a.default_point, a.balance_sheets[0].total_liabilities) == ("liabilities", 500)


def test_unlabelled_quarterly_figures_are_asked_about():
    with pytest.raises(ChoiceNeeded, match="market caps or debt"):
        read("Date,A,B\nQ4 2001,500,3")


def test_debt_beside_the_history():
    constant = issuers(read(text_file("Date,Issuer,Market cap,Debt,Rating", "{d},A,{v},500,BB")))[
        "A"
    ]
    assert (constant.debt, constant.rating) == (500, "BB")
    rows = "Date,Market cap,Debt\n2024-01-02,9,500\n2024-01-03,9,500\n2024-01-04,9,600"
    assert issuers(read(rows))["acme"].balance_sheets == (
        BalanceSheet(date(2024, 1, 2), 500),
        BalanceSheet(date(2024, 1, 4), 600),
    )


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("A,about 5,2", 'debt "about 5" (row 2)'),
        ("A,-5,2", 'debt "-5" (row 2)'),
        ("A,tbc,", 'debt "tbc" (row 2)'),
        ("A,5,2030", "maturity 2030"),
        ("A,5,2030-06-30", 'maturity "2030-06-30" (row 2)'),
    ],
)
def test_a_bad_figure_stays_with_the_issuer_as_a_note(row, note):
    a, b = with_details(f"issuer,debt,maturity\n{row}\nB,3,4").values()
    assert note in str(a.notes[0])
    assert (b.debt, b.maturity, b.notes) == (3, 4, ())


def test_a_part_that_is_wrong_is_not_taken_for_a_blank():
    rows = "issuer,date,short-term debt,long-term debt\nA,2022,,90\nA,2023,5,-95"
    assert with_details(rows)["A"].balance_sheets == (
        BalanceSheet(date(2022, 12, 31), long_term_debt=90),
    )


def test_a_unit_in_a_table_without_debt_labels_the_issuer():
    debt, names = read("issuer,debt\nA,5"), read("issuer,unit\nA,millions\nB,billions")
    a, b = issuers(CAPS, debt, names).values()
    assert (a.unit, a.debt, b.unit) == ("millions", 5, "billions")


def test_a_blank_debt_is_reported():
    (warning,) = read("issuer,debt\nA,\nB,3").warnings
    assert str(warning) == "acme.csv: There is no debt figure for A."


@pytest.mark.parametrize(("header", "cell"), [("Maturity (months)", "18"), ("Tenor", "1.5Y")])
def test_maturity_is_in_years(header, cell):
    assert with_details(f"issuer,debt,{header}\nA,5,{cell}")["A"].maturity == 1.5


def test_two_debts_for_one_issuer_are_not_chosen_between():
    reading = read("issuer,debt\nA,5\nB,3\nA,6")
    assert [details.name for details in reading.details] == ["B"]
    assert "row 2 and row 4" in str(reading.warnings[0])


def test_a_history_is_no_table_of_details():
    with pytest.raises(InputError, match="No column is headed debt"):
        read(text_file("Date,Close", "{d},{v}"), role="issuers")
