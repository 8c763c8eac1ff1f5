"""Dates and numbers, in the ways that they are written."""

from datetime import date

import pytest

from data.errors import InputError
from data.reading import ChoiceNeeded
from data.reading.cells.dates import is_date
from tests.data.reading.files import only, read


def dated(*cells):
    return "Date;Close\n" + "".join(f"{cell};{10 + row}\n" for row, cell in enumerate(cells))


def valued(*cells, separator=";"):
    rows = (f'2024-01-{10 + row}{separator}"{cell}"\n' for row, cell in enumerate(cells))
    return f"Date{separator}Close\n" + "".join(rows)


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-31", "2024/3/31", "20240331", "20240331.0", "31.03.2024", "3/31/24", "45382"),
        *("31-Mar-24", "31MAR2024", "March 31, 2024", "Sunday, March 31st 2024", "31 mars 2024"),
        *("31. März 2024", "31 de marzo de 2024", "31 mrt 2024", "31 марта 2024 г."),
        *("2024年3月31日", "2024. 03. 31.", "2024-03-31T23:30:00-05:00", "3/31/2024 4:00 PM"),
        *("31MAR2024:16:00:00", "1711886400", "1711886400000", "2024-03-31 00:00:00.000000000"),
        *("Q1 2024", "2024Q1", "1Q24", "T1 2024", "2024-03", "Mar 2024", "202403"),
        "R6.3.31",  # the Reiwa era began in 2019
    ],
)
def test_date_spellings(cell):
    assert only(dated(cell)).history.last_date == date(2024, 3, 31)


def test_one_date_decides_the_order_of_the_whole_column():
    assert only(dated("01/02/2024", "01/13/2024")).history.first_date == date(2024, 1, 2)
    assert only(dated("01/02/2024", "13/02/2024")).history.first_date == date(2024, 2, 1)


@pytest.mark.parametrize(
    ("cells", "order", "first"),
    [
        (["01/02/2024", "01/03/2024"], "month-first", date(2024, 1, 2)),
        (["01/02/2024", "01/03/2024"], "day-first", date(2024, 2, 1)),
        (["24-01-02", "24-01-15"], "year-first", date(2024, 1, 2)),
        (["13/01/2024", "01/14/2024"], "day-first", date(2024, 1, 13)),
    ],
)
def test_an_open_order_is_asked_for(cells, order, first):
    with pytest.raises(ChoiceNeeded, match=r"row 2.*Choose the date order") as asked:
        read(dated(*cells))
    assert asked.value.override == "date_order"
    assert order in asked.value.choices
    assert only(dated(*cells), date_order=order).history.first_date == first


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    with pytest.raises(InputError, match="swapped day and month"):
        read(dated("2024-10-01", "2024-11-01", "2024-12-01", "15/01/2024", "16/01/2024"))


@pytest.mark.parametrize(
    "cell",
    [
        *("1234567.5", "1,234,567.50", "1.234.567,5", "1 234 567,5", "1\u202f234\u202f567,5"),
        *("1'234'567.5", "12,34,567.5", "$1,234,567.5", "1234567,5 €", "EUR 1234567.5"),
        *("1.2345675E+06", "1,2345675E+06", "１２３４５６７.５", "1.2345675M", "+1234567.5"),
    ],
)
def test_number_spellings(cell):
    assert only(valued(cell)).history.values[0] == pytest.approx(1234567.5, rel=1e-14)


def test_one_number_decides_the_mark_of_the_whole_column():
    assert only(valued("1.234", "987,5")).history.values.tolist() == [1234, 987.5]
    assert only(valued("1.234", "0.987")).history.values.tolist() == [1.234, 0.987]


def test_a_neighbouring_column_can_decide_the_mark():
    assert only("Date;Close;Open\n2024-01-02;1.234;998,5").history.values[0] == 1234


@pytest.mark.parametrize(("cell", "separator"), [("1.234", ";"), ("1,234", "\t"), ("1,234", ",")])
def test_an_open_mark_is_asked_for(cell, separator):
    content = valued(cell, "998", separator=separator)
    with pytest.raises(ChoiceNeeded, match="Choose the decimal mark"):
        read(content)
    firsts = {only(content, decimal_mark=mark).history.values[0] for mark in ".,"}
    assert firsts == {1.234, 1234}


@pytest.mark.parametrize("cell", ["about 12", "12,5", "1.2.3", "inf", "#DIV/0!", "0", "-3", "2M"])
def test_a_bad_value_is_noted_with_its_row_and_date(cell):
    equity = only(valued("10.5", cell, "11.5"))
    assert equity.history.values.tolist() == [10.5, 11.5]
    assert f'"{cell}" (row 3, 2024-01-11)' in str(equity.notes[0])


@pytest.mark.parametrize("row", [0, 1, 3])
def test_a_broken_date_is_noted_wherever_it_is(row):
    cells = ["2024-01-02", "2024-01-03", "2024-01-04"]
    cells.insert(row, "2024-02-30")
    equity = only(dated(*cells))
    assert len(equity.history) == 3
    assert tuple(map(str, equity.notes)) == (
        f'Row {row + 2} was left out: "2024-02-30" is not a date.',
    )


def test_digits_of_another_script_do_not_stand_between_the_parts_of_a_date():
    assert is_date("2024年1月31日")
    assert not is_date("1-2٢3")


@pytest.mark.parametrize(
    ("title", "header", "scale"),
    [
        ('Shares in issue,"3,000,000.00"', "Market cap", None),
        ("A loan of USD 250 000", "Market cap", None),
        ("A fund of USD 2.5 billion", "Market cap", None),
        ("A facility of EUR 500 million", "Market cap (EUR bn)", 1e9),
        ("As of 31.12.2023 Mio EUR", "Market cap", 1e6),
        ("In 1.000 EUR", "Market cap", 1e3),
        ("Acme", "Market cap ($'000)", 1e3),
        ("Acme (Reais Mil)", "Market cap", 1e3),
        ("Acme", "Market cap th USD", 1e3),
        ("Acme", "Market cap (CNY 100 million)", 1e8),
    ],
)
def test_an_amount_is_no_unit(title, header, scale):
    assert only(f"{title}\n\nDate,{header}\n2024-01-02,5").money.scale == scale
