from datetime import date

import pytest

from data.errors import InputError
from data.importing.merging import merge
from data.issuers.issuer import BalanceSheet
from data.reading import ChoiceNeeded, read_file
from tests.builders import make_issuer
from tests.data.reading.files import read, text_file

END, FILED, FAILED = date(2023, 12, 31), date(2024, 3, 5), date(2024, 5, 20)


@pytest.mark.parametrize("header", ["published", "rdq", "Filing Date", "Publish Date"])
def test_a_publication_date_is_not_the_period_end(header):
    text = f"{header},issuer,period end,short-term debt,long-term debt\n5/3/2024,A,31/12/2023,,7"
    (details,) = read(text).details
    assert details.balance_sheets == (BalanceSheet(END, long_term_debt=7, published=FILED),)


@pytest.mark.parametrize(("cell", "notes"), [("", 0), ("soon", 1), ("2023-11-30", 1)])
def test_without_a_usable_publication_date_the_lag_decides(cell, notes):
    (details,) = read(f"issuer,date,published,debt\nA,{END},{cell},7").details
    assert (details.balance_sheets, len(details.notes)) == ((BalanceSheet(END, 7),), notes)


def test_a_sheet_with_only_a_filing_date_counts_from_it():
    (details,) = read(f"issuer,filing date,debt\nA,{FILED},7").details
    assert details.balance_sheets == (BalanceSheet(FILED, 7, published=FILED),)
    assert "No period end" in str(details.notes[0])


DEFAULTS = {
    "details": ("a.csv", "auto", f"issuer,debt,default date\nA,5,{FAILED}\nB,6,"),
    "alone": ("a.csv", "auto", f"issuer,default date\nA,{FAILED}\nB,"),
    "short header": ("a.csv", "auto", f"issuer,default\nA,{FAILED}"),
    "dated debt": ("a.csv", "auto", f"default date,issuer,date,debt\n{FAILED},A,{END},5"),
    "history": ("a.csv", "auto", text_file("issuer,date,mcap,default date", "A,{d},{v},20/5/2024")),
    "first event": ("a.csv", "defaults", f"firm,date,loss\nA,2025-01-01,4\nA,{FAILED},5"),
    "file name": ("defaults.csv", "auto", f"issuer,date,source\nA,{FAILED},court"),
    "flag": ("a.csv", "auto", f"issuer,date,default\nA,{END},0\nA,{FAILED},1\nB,{FAILED},0"),
    "flag as a float": ("a.csv", "auto", f"id,date,default\nA,{FAILED},1E+00\nB,{END},0.0"),
    "flag in words": ("a.csv", "defaults", f"id,date,Defaulted\nA,{FAILED},Yes\nB,{END},No"),
}


@pytest.mark.parametrize(("name", "role", "text"), DEFAULTS.values(), ids=DEFAULTS)
def test_default_dates(name, role, text):
    merged = merge([make_issuer("A"), make_issuer("B")], [read(text, name, role)])
    assert [issuer.default_date for issuer in merged.issuers] == [FAILED, None]


@pytest.mark.parametrize("header", ["outcome", "default"])
def test_a_flag_that_is_not_understood_is_refused(header):
    other = 2 if header == "default" else 0
    with pytest.raises(InputError, match="Say which of its values mean a default"):
        read(f"issuer,date,{header}\nA,{END},{other}", role="defaults")


def test_an_issuer_with_no_dated_row_stops_no_other():
    (details, _) = read(f"issuer,date,debt,default date\nA,{END},5,{FAILED}\nB,,6,").details
    assert details.defaults == (FAILED,)


def test_names_and_dates_alone_are_asked_about():
    with pytest.raises(ChoiceNeeded) as asked:
        read(f"issuer,date,status\nA,{END},merged", "exits.csv")
    assert (asked.value.override, asked.value.choices) == ("purpose", ("defaults",))


def test_another_names_default_is_said_and_reaches_nobody():
    history = read(text_file("issuer,date,mcap", "A,{d},{v}"))
    merged = merge([], [history, read(f"issuer,date\nZ,{FAILED}", role="defaults")])
    assert [(each.name, each.default_date) for each in merged.issuers] == [("A", None)]
    assert "no history matches Z" in str(merged.warnings[0])


def test_other_exits_are_not_taken_for_defaults():
    table = b"issuer,date,event\nA,2008-09-15,Chapter 11\nB,2008-09-14,acquired"
    with pytest.raises(InputError, match=r"acquired.*may say which rows are defaults"):
        read_file("list.csv", table, purpose="defaults")


@pytest.mark.parametrize(
    ("written", "vague"),
    [
        ("2008", True),
        ("Q3 2008", True),
        ("Sep 2008", True),
        ("2008-09-15", False),
        ("20080915", False),
    ],
)
def test_a_default_date_with_no_day_is_said(written, vague):
    (details,) = read_file(
        "list.csv", f"issuer,date\nA,{written}".encode(), purpose="defaults"
    ).details
    assert any("names no day" in note.cause for note in details.notes) == vague
