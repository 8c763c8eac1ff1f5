"""Balance sheets of many shapes, each of which says that A owes 5,200 on 2024-03-31."""

from dataclasses import replace
from datetime import date

import pytest

from data.errors import InputError
from data.issuers.debt import debt_on
from data.notices import Kind
from data.reading import ChoiceNeeded
from tests.data.reading.files import issuers, read, text_file

CAPS = read(text_file("Date,A,B", "{d},{v},7"), "market cap.csv")
END = date(2024, 3, 31)


def a_with(text, role="issuers", **overrides):
    return issuers(CAPS, read(text, "A_balance-sheet.csv", role, **overrides))["A"]


def latest(issuer):
    debt = debt_on(issuer, date(2030, 1, 1), 45)
    return debt.amount, debt.period_end


PLAIN = {
    "corner word": "Breakdown,TTM,3/31/2024,12/31/2023\nTotal Assets,9,9,9\nTotal Debt,1,5200,4000",
    "corner name": "name,2023-12-31,2024-03-31\nCash,1,1\n\tTotalDebt,4000,5200",
    "one period": "Item,31 March 2024\nCash,1\nTotal debt,5200",
    "notes column": ",Note,2024-03-31,2023-03-31\nCash,4,1,1\nBorrowings,12,5200,4000",
    "indented": ',2024-03-31,2023-12-31\n\t\t"Cash, net",1,1\n\tDebt,"5,200.0",4\n\t\tTax,1,1',
    "figures like years": "Item,2023-03-31,2024-03-31\nCash,2000,2001\nDebt,2020,5200",
    "fiscal years above": "Fiscal Year,FY 2024,FY 2023\nPeriod Ending,2024-03-31,2023-03-31\n"
    "Total Debt,5200,4000",
    "filing dates": "date,2024-03-31,2023-12-31\nsymbol,A,A\ncik,1,1\n"
    "fillingDate,2024-05-02,2024-02-01\n"
    "calendarYear,2024,2023\ntotalDebt,5200,4000",
    "stacked": "Ticker,A\n\nINCOME\nYear,2022-03-31,2023-03-31\nSales,1,2\n\nBALANCE SHEET\n"
    "Year,2023-03-31,2024-03-31\nBorrowings,4000,5200\n\nCASH FLOW\n"
    "Year,2023-03-31,2024-03-31\nBorrowings,-7,1200",
    "issuers and items": "Issuer,Item,2023-03-31,2024-03-31\nA,Total debt,4,5200\nA,Cash,1,1\n"
    "B,Total debt,1,2\nB,Cash,1,1",
    "field and value": "Date,Issuer,Field,Value\n2024-03-31,A,Short-term debt,900\n"
    "2024-03-31,B,Long-term debt,1\n2024-03-31,A,Long-term debt,4300\n2024-03-31,A,Cash,5",
    "periods in headers": "Issuer,Rating,Debt Q4 2023,Debt Q1 2024\nA,BB,4000,5200\nB,B,1,",
    "periods of parts": "Issuer,ST debt 2024Q1,LT debt 2024Q1,ST debt 2023,LT debt 2023\n"
    "A,900,4300,1,1",
    "receivables": "Issuer,Date,Short-term debt,Long-term debt,Notes receivable,Loans to customers,"
    "Trade debtors,Long term loans and advances,Debt investments\nA,2024-03-31,900,4300,1,1,1,1,1",
    "serial numbers": "Item,45382,45291\nCash,1,1\nTotal debt,5200,4",
    "both forms of a date": 'Period,"Mar \'24 Mar 31, 2024"\nTotal debt,5200',
    "a slash": "Issuer,Period Ending,Long-Term Debt,Short-Term Debt / Current Portion of Long-Term "
    "Debt,Debt/Equity\nA,2024-03-31,4300,900,2",
    "tags": "ticker,end,tag,val\nA,2024-03-31,LongTermDebtNoncurrent,4300\n"
    "A,2024-03-31,LongTermDebtCurrent,900",
    "less the current part": "Item,2024-03-31\nCurrent portion of long-term debt,900\n"
    '"Long-term debt, less current maturities",4300',
    "net of discounts": 'Item,2024-03-31\nShort-term debt,900\n"Long-term debt, net",4300',
    "first reports": "ticker,dimension,reportperiod,debtc,debtnc\nA,MRQ,2024-03-31,1,1\n"
    "A,ARQ,2024-03-31,900,4300",
    "the day over the year": ',"March 31,","December 31,"\n,2024,2023\nTotal debt,5200,4000',
    "the day beside the years": "Sheet\n31 March,2024,2023\nTotal debt,5200,4000",
    "the day in the title": "As at 31 March 2024\n,2024,2023\nTotal debt,5200,4000",
    "an ordinal": 'Item,"As at 31st March, 2024"\nTotal debt,5200',
    "listed twice": "Issuer,Date,Debt,Quarter\nA,2024-03-31,5200,1\nA,2024-03-31,5200,5",
    "headings": ",2024-03-31,2023-03-31\nCurrent assets\nBonds,7,7\nCurrent liabilities\n"
    "Borrowings,900,1\nNon-current liabilities\nBorrowings,4300,1\nTotal liabilities,9999,9",
}


@pytest.mark.parametrize("role", ["issuers", "auto"])
@pytest.mark.parametrize("text", PLAIN.values(), ids=PLAIN)
def test_read_with_no_doubt(text, role):
    a = a_with(text, role)
    assert (latest(a), a.notes) == ((5200, END), ())


NOTED = {
    "sum of Short-term borrowings": "Issuer,Date,Short-term borrowings,Commercial paper,"
    "Current portion of long-term debt,Long-term debt\nA,2024-03-31,500,,400,4300",
    "sum of 短期借款": "报告期,短期借款,一年内到期的非流动负债,长期借款,应付债券,负债合计\n"
    "2024-03-31,500,400,4000,300,9999",
    "sum of Short-term debt": "Issuer,Date,Short-term debt,Current portion of long-term debt,"
    "Long-term debt\nA,2024-03-31,500,400,4300",
    "restated": "Issuer,Date,Filed,Debt\nA,2024-03-31,2025-05-01,7\nA,2024-03-31,2024-05-01,5200",
    "Neither is used": "Issuer,Date,Debt\nA,2020,1\nA,2020,2\nA,2021,1\nA,2022,1\nA,Q1 2024,5200",
    "stand in for the debt": "Issuer,Date,Vay ngắn hạn,Total liabilities\nA,2024-03-31,9,5200",
    "Not added to the debt: Bonds": "Issuer,Date,Borrowings,Bonds payable\nA,2024-03-31,5200,9",
}


@pytest.mark.parametrize(("words", "text"), NOTED.items(), ids=range(len(NOTED)))
def test_read_with_a_note(words, text):
    a = a_with(text)
    assert latest(a) == (5200, END)
    assert words in str(*a.notes)


def test_a_statement_keeps_its_unit_and_filing_dates():
    text = "A plc\nEUR in millions\nItem,2024-03-31\nFiling date,2024-05-02\nTotal debt,5200"
    a = a_with(text)
    assert (a.unit, a.currency) == ("millions", "EUR")
    assert a.balance_sheets[0].published == date(2024, 5, 2)


def test_a_forecast_is_not_a_balance_sheet():
    a = a_with("Item,2022A,2023A,2024E\nTotal debt,1,5200,9")
    assert latest(a) == (5200, date(2023, 12, 31))


def test_unknown_items_are_not_taken_for_issuers():
    with pytest.raises(ChoiceNeeded) as asked:
        a_with("Erä,2023-03-31,2024-03-31\nKassa,1,1\nLainat,1,900", "auto")
    assert [column.header for column in asked.value.table.headings] == ["Erä", "Kassa", "Lainat"]


def test_two_statements_with_debt_are_not_chosen_between():
    text = "A\nItem,2022,2023\nDebt,1,2\n\nB\nItem,2022,2023\nDebt,3,4"
    with pytest.raises(InputError, match="from row 2 and from row 6"):
        a_with(text)
    assert latest(a_with(text, header_row=6))[0] == 4


def test_a_refusal_of_a_repeat_does_not_advise_doubling_it():
    with pytest.raises(InputError, match="If they are one balance sheet, keep one"):
        a_with("Issuer,Date,Type,Debt\nA,2024-03-31,Bond,5\nA,2024-03-31,Loan,5")


@pytest.mark.parametrize(
    "text",
    [
        "Erä,2023-03-31,2024-03-31\nLainat,1,900\nMuut,7,7\nVelkakirjat,1,4300",
        "Issuer,Date,Lainat,Total debt,Velkakirjat\nA,2024-03-31,900,7,4300",
        "Issuer,Date,Field,Value\nA,2024-03-31,Lainat,900\nA,2024-03-31,Velkakirjat,4300",
    ],
)
@pytest.mark.parametrize("second", ["long_term_debt", "short_term_debt"])
def test_lines_that_the_user_names_are_added_up(text, second):
    a = a_with(text, columns=(("short_term_debt", "lainat"), (second, "Velkakirjat")))
    assert (latest(a), a.notes) == ((5200, END), ())


def test_an_unreadable_part_voids_the_sum():
    columns = (("total_debt", "X"), ("total_debt", "Y"))
    a = a_with("Issuer,Date,X,Y\nA,2023-03-31,1,2\nA,2024-03-31,900,tbc", columns=columns)
    assert (latest(a)[0], a.notes[0].kind) == (3, Kind.SKIPPED_CELLS)


def test_the_user_says_which_date_is_which():
    columns = (("published", "Date"), ("date", "Kausi"))
    a = a_with("Issuer,Date,Kausi,Debt\nA,2024-05-02,2024-03-31,5200", columns=columns)
    assert (latest(a), a.balance_sheets[0].published) == ((5200, END), date(2024, 5, 2))


@pytest.mark.parametrize(
    "short",
    [
        "Total debt,5200",
        "Notes Payable/Short Term Debt,400\nCurrent Port. of LT Debt/Capital Leases,500",
    ],
)
def test_current_liabilities_do_not_stand_in_for_a_short_term_debt_that_is_known(short):
    a = a_with(f"Item,2024-03-31\n{short}\nCurrent liabilities,2000\nLong-term debt,4300")
    assert latest(replace(a, default_point="short-plus-half-long"))[0] == 900 + 4300 / 2


@pytest.mark.parametrize("title", ["Printed on 5 March 2023", "Printed on 31 March 2024"])
def test_the_day_of_printing_is_no_year_end(title):
    a = a_with(f"{title}\n,2023,2022\nTotal debt,5200,4000")
    assert latest(a) == (5200, date(2023, 12, 31))


@pytest.mark.parametrize("row", [",$'000,$'000", ",RMB’000,RMB’000"])
def test_the_unit_under_the_periods(row):
    assert a_with(f",2024-03-31,2023-03-31\n{row}\nTotal debt,5200,4000").unit == "thousands"


PRINTED = """,2024-03-31,2023-03-31
{heading}
Notes and loans payable,900,1
Operating lease liabilities,50,1
Total current liabilities,2000,9
Long-term debt (note 7),4000,1
Revolving credit facility,300,1
"""


@pytest.mark.parametrize("heading", ["Current liabilities:", "Liabilities"])
def test_lines_of_a_printed_sheet_that_may_be_debt_are_asked_about(heading):
    text = PRINTED.format(heading=heading)
    with pytest.raises(ChoiceNeeded, match="loans payable; Revolving credit facility") as asked:
        a_with(text)
    found = {
        answer: a_with(text, columns=columns).balance_sheets[-1].amounts[1:3]
        for answer, columns in asked.value.answers.items()
    }
    assert found == {"Add them": (900, 4300), "Leave them out": (None, 4000)}


def test_a_vendors_parts_of_its_debt_raise_no_question():
    text = ",2024-03-31\nLiabilities\nST Debt,900\n+ Bank loans due,900\nLT Debt,4300"
    assert latest(a_with(text)) == (5200, END)


def test_each_year_takes_the_day_over_it():
    a = a_with(',"Feb. 3,","Jan. 28,"\n,2024,2023\nTotal debt,5200,4000')
    assert [each.period_end for each in a.balance_sheets] == [date(2023, 1, 28), date(2024, 2, 3)]


def test_a_sheet_with_no_known_line_of_debt_is_no_list_of_issuers():
    others = "".join(f"\nOther item {letter},1,1" for letter in "abcdefghijklmnop")
    text = f",2024-03-31,2023-03-31\nCurrent liabilities:\nDebt and leases,5200,1{others}"
    with pytest.raises(ChoiceNeeded, match="may be debt: Debt and leases"):
        a_with(text)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("column", "day"), [("", ""), ("Date,", "2024-03-31,")])
def test_a_total_in_a_second_table_implies_the_short_term_debt(column, day, order):
    lines = f"Issuer,{column}Current liabilities,Long-term debt\nA,{day}2000,4300"
    total = f"Issuer,{column}Total debt\nA,{day}5200"
    a = issuers(CAPS, *(read(text, role="issuers") for text in (lines, total)[::order]))["A"]
    points = ("total", "short-plus-half-long", "kmv")
    assert [latest(replace(a, default_point=each))[0] for each in points] == [5200, 3050, 4150]


SHORT_LINES = "Notes Payable/Short Term Debt,400\nCurrent Port. of LT Debt/Capital Leases,500\n"
LONG_TERM_TOTALS = {
    "over its parts": "Total Long Term Debt,4300\nLong Term Debt,4200\n"
    "Capital Lease Obligations,100",
    "under its parts": "Long Term Debt,4200\nCapital Lease Obligations,100\n"
    "Total Long Term Debt,4300\nTotal Debt,5200",
    "with no line of leases": "Long Term Debt,4200\nTotal Long Term Debt,4300\nTotal Debt,5200",
    "with the current portion in it": "Finance leases,100\nTotal long-term debt,4800\n"
    "Long-term debt,4300",
}


@pytest.mark.parametrize("lines", LONG_TERM_TOTALS.values(), ids=LONG_TERM_TOTALS)
def test_a_total_of_long_term_debt_is_used_if_it_adds_only_leases(lines):
    a = a_with(f"Item,2024-03-31\n{SHORT_LINES}{lines}")
    assert a.balance_sheets[0].amounts[1:3] == (900, 4300)


YEARS = [
    "2023.0,2024.0",
    "２０２３,２０２４",
    "2 023,2 024",
    "2\u00a0023,2\u00a0024",
    '"2,023","2,024"',
    '"2023,00","2024,00"',
    "2.023E+03,2.024E+03",
    "2023,2.024E+03",
    "2023,2024,Comment",
    "2023-12-31,2024-12-31,Source",
]


@pytest.mark.parametrize("years", YEARS)
@pytest.mark.parametrize("rows", [("Cash", "Total debt"), ("B", "A")])
def test_years_however_they_are_written(years, rows):
    remark = ",audited" if years[-1].isalpha() else ""
    a = a_with(f",{years}\n{rows[0]},1,2{remark}\n{rows[1]},4000,5200{remark}")
    found = [(sheet.period_end, sheet.total_debt) for sheet in a.balance_sheets]
    assert found == [(date(2023, 12, 31), 4000), (date(2024, 12, 31), 5200)]


def test_years_with_decimals_keep_the_day_over_them():
    assert latest(a_with("As at 31 March 2024\n,2024.0,2023.0\nTotal debt,5200,4")) == (5200, END)


@pytest.mark.parametrize("figures", ["2001,2000", "2001.0,2000.0", '"2,001","2,000"'])
def test_figures_that_look_like_years_start_no_statement(figures):
    text = f",2024-03-31,2023-03-31\nCash,1.5,1\nGoodwill,{figures}\nTotal debt,5200,4000"
    assert latest(a_with(text)) == (5200, END)


@pytest.mark.parametrize("periods", ["2024-03-31,,2023-03-31,", ",2024-03-31,,2023-03-31"])
@pytest.mark.parametrize("long", [",4300,,1", "4300,,1,", "$,4300,$,—"])
def test_a_currency_sign_in_its_own_column(periods, long):
    a = a_with(f",{periods}\nCash,$,7,$,7\nShort-term debt,$,900,$,1\nLong-term debt,{long}")
    assert (latest(a), a.notes) == ((5200, END), ())


def test_liabilities_that_are_all_below_zero_are_a_ledgers():
    lines = "Commercial paper,-400\nShort-term borrowings,(500)\nLong-term debt,-4300"
    a = a_with(f"Item,2024-03-31\nCash,7\n{lines}\nTotal liabilities,-9000")
    assert (latest(a), a.balance_sheets[0].total_liabilities) == ((5200, END), 9000)
    assert "signs were dropped" in a.notes[0].cause


@pytest.mark.parametrize("liabilities", ["", "Total liabilities,9000"])
def test_a_debt_that_alone_is_below_zero_is_left_out(liabilities):
    a = a_with(f"Item,2024-03-31\nTotal debt,-5200\n{liabilities}")
    assert not any(sheet.total_debt for sheet in a.balance_sheets)
    assert a.notes[0].kind == Kind.SKIPPED_CELLS


BRAZILIAN = {
    "printed": "Passivo circulante\nEmpréstimos e financiamentos;600\nDebêntures;300\n"
    "Total do passivo circulante;2000\nPassivo não circulante\n"
    "Empréstimos e financiamentos;3000\nDebêntures;1300",
    "totals over their parts": "Passivo Total;15000\nPassivo Circulante;2000\n"
    "Empréstimos e Financiamentos;900\nEmpréstimos e Financiamentos;600\nDebêntures;300\n"
    "Passivo Não Circulante;6000\nEmpréstimos e Financiamentos;4300\n"
    "Empréstimos e Financiamentos;3000\nDebêntures;1300\nPatrimônio Líquido;7000",
    "the same in English": "Current liabilities;2000\nBorrowings;900\n"
    "Non-current liabilities;6000\nBorrowings;3000\nBonds;1300",
}


@pytest.mark.parametrize("lines", BRAZILIAN.values(), ids=BRAZILIAN)
def test_headings_in_portuguese_or_with_their_totals(lines):
    a = a_with(f"Conta;31/03/2024\n{lines}")
    assert a.balance_sheets[0].amounts == (None, 900, 4300, None)


def test_totals_under_their_lines_are_no_headings():
    lines = (
        "Borrowings,900\nCurrent liabilities,2000\nBorrowings,4300\nNon-current liabilities,6000"
    )
    with pytest.raises(ChoiceNeeded, match="Several columns are like Borrowings"):
        a_with(f"Item,2024-03-31\n{lines}")


@pytest.mark.parametrize(
    "text",
    [
        "Item,2020.0,2022.0,2024.0\nCash,1,2,3\nTotal debt,1,2,5200",
        "Item,2023,Note,2024\nCash,1,a,3\nTotal debt,1,b,5200",
        "Issuer,Debt 2023.0,Debt 2024.0\nA,1,5200",
        'Issuer,Year,Debt\nA,"2,023",1\nA,"2,024",5200',
    ],
)
def test_years_in_other_places(text):
    assert latest(a_with(text)) == (5200, date(2024, 12, 31))


def test_the_counts_of_two_classes_on_one_day_are_not_chosen_between():
    text = "Issuer,Date,Type,Shares,Debt\nA,2024-03-31,ON,100,5200\nA,2024-03-31,PN,50,5200"
    with pytest.raises(InputError, match=r"different shares.* classes of share"):
        a_with(text)


def test_totals_in_a_summary_are_no_headings():
    lines = "Short-term borrowings,900\nLong-term borrowings,4300"
    a = a_with(f"Item,2024-03-31\nCurrent liabilities,2000\nNon-current liabilities,6000\n{lines}")
    assert a.balance_sheets[0].amounts[1:3] == (900, 4300)


def test_a_column_of_debt_after_dated_columns_is_no_remark():
    assert a_with("Issuer,2023-12-31,2024-03-31,Debt\nA,1,2,5200\nB,3,4,5").debt == 5200
