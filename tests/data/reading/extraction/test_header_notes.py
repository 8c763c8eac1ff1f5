"""What the reader does not understand is refused, or stays with the results as a note."""

from datetime import date

import pandas as pd
import pytest

from data.errors import InputError
from data.issuers.debt import debt_on
from data.reading import ChoiceNeeded
from tests.data.reading.files import POINTS, issuers, only, points, read, text_file

CAPS = read(text_file("Date,A (EUR m),B (EUR m),C (EUR m)", "{d},{v},700,800"), "market cap.csv")


def a_with(details):
    return issuers(CAPS, read(details, "details.csv", "issuers"))["A"]


def debt(issuer):
    return debt_on(issuer, date(2030, 1, 1), 45).amount


@pytest.mark.parametrize(
    "content",
    [
        "Issuer,Equity\nA,900",
        "Issuer,Equity,Net debt\nA,900,6000",
        "Borrower,Amount,Debt per the model\nA,50,6000",
        "Issuer,Debt (secured),Borrowings (unsecured)\nA,1000,5000",
    ],
)
def test_a_debt_column_is_not_guessed(content):
    with pytest.raises(ChoiceNeeded, match='Head one of these "debt"'):
        a_with(content)


def test_the_value_traded_is_not_taken_for_equity():
    with pytest.raises(ChoiceNeeded, match="Closing Rate"):
        read(text_file("Date,Closing Rate,Volume,Value", "{d},{v},10,99999"))


@pytest.mark.parametrize(
    "content",
    [
        "Issuer,Amount\nA,6000",
        "Issuer,Debt (2023)\nA,6000",
        "Borrower,Amount,Total Debt 2023\nA,50,6000",
        "Issuer,Total debt (2022),Debt (2023)\nA,2000,6000",
        "Issuer,Debt (secured),Borrowings\nA,1000,6000",
        "Issuer,Debt (due within 1 year),Long-term debt,EBITDA\nA,1000,5000,9",
        "Emittent;Schulden (kurzfristig);Langfristige Schulden\nA;1000;5000",
        "Issuer,Total debt,Lease liabilities\nA,6000,100",
        "Issuer,Debt (EUR bil)\nA,6",
        "Emisor,Deuda (miles de millones de euros)\nA,6",
        "Emittent,Schulden in T€\nA,6000000",
        "Issuer,Debt,Scale\nA,6,1000000000",
        "Debt summary,FY2023,EUR bn\nIssuer,Debt,Rating\nA,6,BB",
        "Issuer,Debt\nA,6\n\nAll figures in EUR billions",
    ],
)
def test_a_debt_of_6000_millions(content):
    a = a_with(content)
    assert (debt(a), a.notes) == (6000, ())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Issuer,Debt (secured)\nA,600", "Debt (secured)"),
        ("Issuer,Debt (EUR bio)\nA,6", "Debt (EUR bio)"),
        ("Issuer,Debt,Maturity (qtrs)\nA,600,8", "Maturity (qtrs)"),
        ("Issuer,Debt,Shares (class A)\nA,600,8", "Shares (class A)"),
        ("Issuer,Current debt,Long-term debt,Commercial paper\nA,5,30,25", "Commercial paper"),
        (
            "Issuer,Short-term debt,Current portion of long-term debt,Long-term debt\nA,5,25,30",
            "Current portion",
        ),
        ("Issuer,Quarter,Debt\nA,Q1 FY24,600", "calendar"),
        ("Issuer,Debt,Reporting currency\nA,600,JPY", "debt in JPY"),
        ("Issuer,Debt\nA,9.9\nB,7\nC,4", "median debt is 1/100"),
    ],
)
def test_a_doubt_stays_with_the_issuer(content, words):
    (note,) = a_with(content).notes
    assert words in str(note)


def test_equal_loans_are_not_merged_as_duplicates():
    reading = read("Issuer,Type,Debt\nA,Bond,3000\nA,Loan,3000\nB,Bond,1")
    assert [details.name for details in reading.details] == ["B"]
    assert "give their sum" in str(reading.warnings[0])


@pytest.mark.parametrize(
    "content",
    [
        "Issuer,Fiscal year end,Debt\nA,2024-03-31,6",
        "Issuer,As at,Debt\nA,2024-03-31,6",
        "Issuer,Quarter end,Debt\nA,2024-03-31,6",
        "Issuer,Year,Quarter,Debt\nA,2024,1,6",
        "Issuer,Year,Quarter,Debt\nA,2024,Q1,6",
        "Issuer,Year,Month,Debt\nA,2024,March,6",
        "Issuer,Year,Month,Day,Debt\nA,2024,3,31,6",
    ],
)
def test_debt_keeps_its_date(content):
    assert [sheet.period_end for sheet in a_with(content).balance_sheets] == [date(2024, 3, 31)]


@pytest.mark.parametrize("header", ["Maturity (mths)", "Laufzeit (Monate)", "Tenor (m)"])
def test_maturity_in_months(header):
    a = a_with(f"Issuer,Debt,{header}\nA,600,18")
    assert (a.maturity, a.notes) == (1.5, ())


@pytest.mark.parametrize(
    "header",
    ["Date,Close (p)", "Date,Close (cents)", "Date,Close (0.01 NIS)", "Acme (GBp)\nDate,Close"],
)
def test_hundredths(header):
    assert only(f"{header}\n2024-01-02,450").history.values[0] == 4.5


def test_gbx_in_a_title_may_be_a_ticker():
    equity = only("Greenbrier (GBX)\nDate,Close\n2024-01-02,45")
    assert equity.history.values[0] == 45
    assert "If that means pence" in str(equity.notes[0])


def test_a_plain_header_beats_one_with_unknown_brackets():
    assert points(only(text_file("Date,Last Price,Close (S&P 500)", "{d},{v},7"))) == POINTS
    assert "free float" in str(only(text_file("Date,Market cap (free float)", "{d},{v}")).notes[0])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Name,AC,AC - MARKET VALUE,BE,BE - MARKET VALUE", "{d},1,{v},1,7"),
        (
            "Name,AC,AC - MARKET VALUE,BE,BE - MARKET VALUE\n"
            "Code,A(P),A(MV),B(P),B(MV)\nCURRENCY,E,E,E,E",
            "{d},1,{v},1,7",
        ),
        ("Date,Market cap (AC),Market cap (BE)", "{d},{v},7"),
    ],
)
def test_each_issuer_keeps_its_own_market_cap(header, row):
    found = issuers(read(text_file(header, row)))
    assert (list(found), points(found["AC"])) == (["AC", "BE"], POINTS)
    assert found["BE"].history.values.tolist() == [7, 7, 7]


def test_months_that_are_known_only_in_part_refuse_the_file():
    finnish = {3: "maaliskuuta", 4: "huhtikuuta", 5: "toukokuuta"}
    days = pd.bdate_range("2024-01-01", "2024-05-31")
    rows = [f"{day.day} {finnish.get(day.month, day.month_name())} 2024,5" for day in days]
    with pytest.raises(InputError, match=r'66 dates cannot be read, such as "1 maaliskuuta'):
        read("\n".join(["Date,Close", *rows]))
