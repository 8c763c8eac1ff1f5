from datetime import date

import pytest

from data.errors import InputError
from data.reading import ChoiceNeeded
from tests.data.reading.files import (
    DAYS,
    POINTS,
    VALUES,
    issuers,
    only,
    points,
    read,
    row_fates,
    text_file,
)

ONE_ISSUER = {
    "close over adjusted": ("Date,Adj Close,Close", "{d},1,{v}", "acme", "price"),
    "cap over close": ("Date,Close,Market Cap", "{d},1,{v}", "acme", "market_cap"),
    "close over last": ("Date,Last,Close", "{d},1,{v}", "acme", "price"),
    "empty cap": ("Date,Close,Market Cap", "{d},{v},", "acme", "price"),
    "no header": ("", "{d},{v}", "acme", "unlabelled"),
    "date last": ("Volume,Close,Date", "45000,{v},{d}", "acme", "price"),
    "pandas index": (",Date,Close", "0,{d},{v}", "acme", "price"),
    "blank corner": (",Open,Close", "{d},1,{v}", "acme", "price"),
    "unknown date header": ("Kelt,Close", "{d},{v}", "acme", "price"),
    "German": ("Datum;Erster;Schlusskurs;Stuecke", "{d:%d.%m.%Y};1;{v};5", "acme", "price"),
    "Chinese": ("日期,开盘,收盘,总市值", "{d},1,2,{v}", "acme", "market_cap"),
    "spaces": ("Date Close", "{d} {v}", "acme", "price"),
    "aligned": ("Date   Adj Close   Close", "{d}   1   {v}", "acme", "price"),
    "markdown": ("| Date | Close |\n|---|---|", "| {d} | {v} |", "acme", "price"),
    "sep line": ("sep=;\nDate;Close", "{d};{v}", "acme", "price"),
    "year and date": ("Year,Date,Close", "2024,{d},{v}", "acme", "price"),
    "export date": ("Date,2025-01-01\nTicker,XY\n\nDate,Close", "{d},{v}", "XY", "price"),
    "terminal": (
        "Security\tXY FP Equity\nStart Date\t1/12/2024\nPeriod\tD\n\nDate\tPX_LAST\tCUR_MKT_CAP",
        "{d}\t1\t{v}",
        "XY FP Equity",
        "market_cap",
    ),
    "yfinance": ("Price,Close,High\nTicker,XY,XY\nDate,,", "{d},{v},1", "XY", "price"),
    "quantmod": ("Index,XY.Open,XY.Close,XY.Adjusted", "{d},1,{v},2", "XY", "price"),
    "CRSP midpoint": ("date,PERMNO,PRC", "{d:%Y%m%d},10001,-{v}", "10001", "price"),
    "volume as shares": ("Date;Close;Number of Shares", "{d};{v};1000;7", "acme", "price"),
    "title": ("Market capitalisation\n\nDate,XY", "{d},{v}", "XY", "market_cap"),
}


@pytest.mark.parametrize(("header", "row", "name", "kind"), ONE_ISSUER.values(), ids=ONE_ISSUER)
def test_one_issuer(header, row, name, kind):
    reading = read(text_file(header, row, "Source: export"))
    (equity,) = reading.histories
    assert (equity.name, equity.history.kind, points(equity)) == (name, kind, POINTS)
    assert equity.notes == reading.warnings == ()


TWO_ISSUERS = {
    "wide": ("Date,A,B", "{d},{v},7", "unlabelled"),
    "long": ("Ticker,Date,Market cap", "B,{d},7\nA,{d},{v}", "market_cap"),
    "long, unknown headers": ("Kelt,Cég,Érték", "{d},A,{v}\n{d},B,7", "unlabelled"),
    "long, no header": ("", "{d},A,{v}\n{d},B,7", "unlabelled"),
    "fields over names": (
        "Price,Close,Close,Low,Low\nTicker,A,B,A,B\nDate",
        "{d},{v},7,1,1",
        "price",
    ),
    "merged names": (",A,,B,\nDate,Open,Close,Open,Close", "{d},1,{v},1,7", "price"),
    "merged field": (",Market cap,\nDate,A,B", "{d},{v},7", "market_cap"),
    "terminal": (",A,B\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST", "{d},{v},7", "price"),
    "own dates": ("B,,,A,\nDate,PX_LAST,,Date,PX_LAST", "{d:2023-%m-%d},7,,{d},{v}", "price"),
    "own dates, no fields": ("Date,B,Date,A", "{d:2023-%m-%d},7,{d},{v}", "unlabelled"),
    "name and field": ("Name,A - MARKET VALUE,B - MARKET VALUE", "{d},{v},7", "market_cap"),
    "field and name": ("Date,Close_A,Adj Close_A,Close_B", "{d},{v},1,7", "price"),
    "units": ("Date,A (EUR m),B (EUR m)", "{d},{v},7", "unlabelled"),
}


@pytest.mark.parametrize(("header", "row", "kind"), TWO_ISSUERS.values(), ids=TWO_ISSUERS)
def test_two_issuers(header, row, kind):
    found = issuers(read(text_file(header, row)))
    assert sorted(found) == ["A", "B"]
    assert (points(found["A"]), found["A"].history.kind) == (POINTS, kind)
    assert found["B"].history.values.tolist() == [7, 7, 7]


def test_dates_across_the_top():
    found = issuers(read("Issuer,{},{},{}\nA,{},{},{}\nB,1,2,3".format(*DAYS, *VALUES)))
    assert (list(found), points(found["A"])) == (["A", "B"], POINTS)


NAMES = ["NA", "007", "1E5", "=1+1", "![x](y)", "<b>", "../a\\b", "LOW", "DAY", "MV", "ALL", "NOK"]


def test_names_stay_text():
    wide = text_file(",".join(["", *NAMES]), "{d}" + ",45000" * len(NAMES))
    long = text_file("date,issuer,value", "\n".join(f"{{d}},{name},{{v}}" for name in NAMES))
    assert list(issuers(read(wide))) == list(issuers(read(long))) == NAMES


@pytest.mark.parametrize(
    ("name", "kind"),
    [("MarketCap2024.csv", "market_cap"), ("prices.csv", "price"), ("book.csv", "unlabelled")],
)
def test_the_file_name_labels_a_wide_table(name, kind):
    assert only(text_file("Date,A", "{d},{v}"), name=name).history.kind == kind


def test_a_source_names_the_file_but_not_its_folder():
    equity = only(text_file("Date,Close", "{d},{v}"), name="C:\\Users\\me\\acme.csv")
    assert (equity.name, equity.origin) == ("acme", "acme.csv, Close")


@pytest.mark.parametrize(
    ("column", "factor", "unit"),
    [("Shares outstanding", 10, ""), ("SHROUT", 10_000, "units"), ("Shares (m)", 10, "millions")],
)
def test_price_times_shares(column, factor, unit):
    acme = issuers(read(text_file(f"Date,Close,{column}", "{d},{v},10")))["acme"]
    assert acme.history.values.tolist() == [value * factor for value in VALUES]
    assert (acme.history.kind, acme.unit, acme.shares) == ("market_cap", unit, None)


def test_a_share_count_holds_until_the_next():
    equity = only("Date,Close,Shares\n2024-01-02,2,10\n2024-01-03,3,\n2024-01-04,4,10.2")
    assert equity.history.values.tolist() == [20, 30, 40.8]


def test_a_volume_headed_shares_is_not_multiplied():
    equity = only("Date,Close,Shares\n2024-01-02,2,900\n2024-01-03,3,4000\n2024-01-04,4,1500")
    assert equity.history.kind == "price"
    assert "trading volume" in str(equity.notes[0])


def test_adjusted_close_alone_is_noted():
    assert "dividends" in str(only(text_file("Date,Adj Close", "{d},{v}")).notes[0])


def test_exports_joined_end_to_end_are_one_table():
    assert len(only("Date,Close\n2024-01-02,3\nDate,Close\n2024-01-03,4").history) == 2


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Close (GBp)", "450"), ("Close", "450 GBX"), ("Close,Currency", "450,GBp")],
)
def test_pence_become_pounds_with_a_note(header, cells):
    equity = only(f"Date,{header}\n2024-01-02,{cells}")
    assert (equity.history.values[0], equity.money.currency) == (4.5, "GBP")
    assert "divided by 100" in str(equity.notes[0])


def test_blanks_before_listing_and_zeros_after_default_end_a_history():
    reading = read("Date,New,Gone\n2024-01-02,,5\n2024-01-03,7,5\n2024-01-04,8,0\n2024-01-05,9,")
    new, gone = reading.histories
    assert (new.history.first_date, gone.history.values.tolist()) == (date(2024, 1, 3), [5, 5])
    assert reading.warnings == new.notes == gone.notes == ()


def test_a_blank_between_values_is_reported():
    (warning,) = read("Date,Close\n2024-01-02,5\n2024-01-03,null\n2024-01-04,6").warnings
    assert "row 3" in str(warning)


@pytest.mark.parametrize(
    "rows",
    [
        "Date,Close\n2024-01-02 16:00,3\n2024-01-02 09:30,1\n2024-01-03 09:30,4",
        "Date,Time,Close\n2024-01-02,1:00 PM,3\n2024-01-02,11:00 AM,1\n2024-01-03,9:00 AM,4",
        "<DATE>,<TIME>,<CLOSE>\n20240102,160000,3\n20240102,93000,1\n20240103,93000,4",
        "Date,Close\n45293.7,3\n45293.4,1\n45294.4,4",
    ],
)
def test_intraday_rows_give_the_days_last_value(rows):
    assert points(only(rows)) == [(date(2024, 1, 2), 3), (date(2024, 1, 3), 4)]


def test_exact_duplicates_are_counted_and_two_values_are_refused():
    fates = row_fates(read("Date,Close\n2024-01-02,3\n2024-01-02,3"))
    assert fates == ["Header", "Exact duplicate", "Figures"]
    with pytest.raises(InputError, match="2024-01-02 has two values, 3 in row 2 and 4 in row 3"):
        read("Date,Close\n2024-01-02,3\n2024-01-02,4")


def test_one_bad_issuer_costs_only_itself():
    reading = read("date,issuer,value\n2024-01-02,A,3\n2024-01-02,A,4\n2024-01-02,B,4")
    assert list(issuers(reading)) == ["B"]
    assert "Left out A: 2024-01-02 has two values" in str(reading.warnings[0])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Date,Close\n2024-01-02,999.5\n2024-01-03,1,000.5", "Row 3 has 3 cells"),
        ("Date,Close,\n2024-01-02,1,000.5,", "Row 2 has 4 cells"),
        ("Open\tClose\n2024-01-02\t1\t2", "Row 2 has 3 cells"),
        (
            'Date,Close,Note\n2024-01-02,1,"a\n2024-01-03,2,\n2024-01-04,3,',
            "quotation mark in row 2",
        ),
        ("Date,Close\n2024-01-02,5\nDate,Dividend\n2024-01-05,1", "second table starts in row 3"),
        ("A\nDate,Close\n2024-01-02,5\nB\nDate,Close\n2024-01-05,1", "starts in row 4"),
        ("Date,Close\n1900-01-02,1\n2024-01-02,2", "limit is 100 years"),
        ("Date,Close,Currency\n2024-01-02,1,EUR\n2024-01-03,2,USD", "several currencies"),
        ("Date,Close\n2024-01-02,-1\n2024-01-03,-2", "not numbers above zero"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("header", "choice"),
    [("Date,Open,Volume", "open"), ("Date,Close,Close", "B"), ("", "Column B")],
)
def test_the_value_column_is_asked_for(header, choice):
    content = text_file(header, "{d},{v},5")
    with pytest.raises(ChoiceNeeded, match="Choose the value column"):
        read(content)
    assert points(only(content, value_column=choice)) == POINTS


def test_overrides():
    content = text_file("Date,Settled,Close,Market cap", "2020-01-01,{d},{v},5")
    content = content.replace("2020-01-01", "2020-01-02", 1)
    assert points(only(content, date_column="Settled", value_kind="price")) == POINTS
    options = {"date_column": "B", "value_column": "Close"}
    assert only(content, **options, value_kind="market_cap").history.kind == "market_cap"
    assert points(only(content, **options, first_row=3, last_row=3)) == POINTS[1:2]
    with pytest.raises(ChoiceNeeded, match='no column "Nope"'):
        read(content, value_column="Nope")


def test_the_header_row_can_lie_below_a_long_preamble():
    content = text_file("remark\n" * 80 + "Date,Close", "{d},{v}")
    assert points(only(content, header_row=81)) == POINTS
