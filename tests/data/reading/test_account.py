"""The account of a file, against tables whose every row and column is planted."""

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cli import main
from tests.data.reading.files import fates, issuers, points, read, row_fates, workbook

# What each kind of row holds, and what must become of it.
ROWS = {
    "good": ("{day},{value}", "Figures"),
    "blank": ("", "Blank"),
    "no value": ("{day},", "Blank or zero"),
    "no date": ("2024-02-30,{value}", "No date"),
}
COLUMNS = {"Volume": "Not needed", "Kelpo": "Its header is not known", "Adj Close": "Not needed"}


def day(number):
    return date(2024, 1, 1) + timedelta(number)


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(list(ROWS)), max_size=8),
    st.lists(st.sampled_from(list(COLUMNS)), unique=True),
    st.integers(0, 2),
    st.booleans(),
)
def test_used_and_left_out_add_up_to_the_whole(kinds, extras, titles, is_turned):
    kinds = ["good"] * 9 + [k for k in kinds if not is_turned or k != "no date"] + ["good"]
    body = [ROWS[kind][0].format(day=day(n), value=10 + n) for n, kind in enumerate(kinds)]
    table = [["Date", "Close", *extras]]
    table += [(line.split(",") + ["7"] * len(extras)) if line else [] for line in body]
    down = ["Header", *(ROWS[kind][1] for kind in kinds)]
    across = ["Date", "Price", *map(COLUMNS.get, extras)]
    if is_turned:
        table = list(zip(*(row or [""] * len(across) for row in table), strict=True))
        down, across = across, down
    lines = ["Our export"] * titles + [",".join(row) for row in table]
    (found,) = read("\n".join(lines)).tables
    assert fates(found, "row") == ["Title"] * titles + down
    assert fates(found, "column") == across
    for axis, size in (("row", len(lines)), ("column", len(across))):
        places = [p for entry in found.account if entry.axis == axis for p in entry.places]
        assert sorted(places) == list(range(size))
    used = [e for e in found.account if e.what == "Figures"]
    assert len(used[0].places) == len(found.histories[0].history) == kinds.count("good")


def test_a_row_is_used_if_any_issuer_uses_it():
    text = f"Date,A,B\n{day(1)},5,\n{day(2)},,7\n{day(3)},6,8"
    assert row_fates(read(text)) == ["Header", *["Figures"] * 3]


def test_an_identifier_that_joins_rows_counts_as_used():
    text = "PERMNO,date,TICKER,PRC,RET,SHROUT\n1,2024-01-02,A,5,0.1,9\n1,2024-01-03,B,6,0.2,9"
    assert fates(read(text).tables[0], "column") == [
        *("Another name or identifier", "Date", "Issuer", "Price", "Not needed", "Shares")
    ]


def test_a_table_of_fields_and_values_is_accounted_for_in_its_own_rows():
    text = "Date,Issuer,Field,Value,By\n2024-03,A,Debt,9,x\n2024-03,A,Cash,5,x\nSoon,A,Debt,1,x"
    reading = read(text)
    assert row_fates(reading) == ["Header", "Figures", "Its header is not known", "No date"]
    assert fates(reading.tables[0], "column") == [
        *("Date", "Issuer", "The figure's name", "The figure", "Not needed")
    ]


def test_another_statement_is_outside_the_table():
    text = "Year,2022,2023\nDebt,4,5\n\nCash flow\nYear,2022,2023\nOperating activities,1,2"
    assert row_fates(read(text)) == [
        "Date",
        "Total debt",
        "Blank",
        "It has no figures",
        *["Outside the table"] * 2,
    ]


def test_every_sheet_is_accounted_for():
    rows = [("Date", "A"), (day(1), 5), (day(2), 6)]
    content = workbook({"Caps": rows, "Nothing": [], "Old": rows}, hidden=["Old"])
    assert {e.names[0]: (e.used, e.what) for e in read(content).account} == {
        "Caps": (True, "Histories"),
        "Nothing": (False, "Empty"),
        "Old": (False, "It is hidden"),
    }


def test_inspect_prints_the_account_under_the_flags_of_score(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("Date,Kurssi,Muu\n2024-01-02,5,1\nx1,6,1\n2024-01-04,7,1")
    assert main(["inspect", str(path), "--column", "price=Kurssi"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Prices of a, 2024-01-02 to 2024-01-04." in lines
    assert "Column B Kurssi Used Price" in lines
    assert "Column C Muu Left out Its header is not known" in lines
    assert "Rows 2, 4 Used Figures" in lines
    assert "Row 3 Left out No date" in lines


def test_inspect_shows_tenors_and_the_defaults_that_match_nobody(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("Date,Issuer,Market cap\n2024-01-02,A,5")
    (tmp_path / "d.csv").write_text("Issuer,Date\nZ,2024-05-20\nA,2024-05-21")
    (tmp_path / "r.csv").write_text("Date,DGS3MO,DGS10\n2024-01-02,5.2,4.1")
    assert main(["inspect", "a.csv", "--defaults", "d.csv", "--rates", "r.csv"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Row 3 Used Figures" in lines
    assert "Row 2 Left out No history has its name" in lines
    assert "Column B DGS3MO Used Rate for 3M" in lines
    assert "Column C DGS10 Used Rate for 10Y" in lines


SHEETS = st.lists(
    st.tuples(
        st.sampled_from(["INDL", "FS"]),
        *[st.sampled_from(["", "0", "40", "900"])] * 2,
        st.sampled_from(["", "5000"]),
    ),
    min_size=1,
    max_size=3,
)


@settings(max_examples=60)
@given(SHEETS, SHEETS, st.integers(0, 5))
def test_an_issuer_reads_the_same_whoever_else_is_in_the_file(own, other, offset):
    def of(**sheets):
        debt = ["tic,datadate,indfmt,dlc,dltt,lt", "Z,2020-12-31,INDL,1,1,1"]
        caps = ["date,issuer,market cap"]
        for shift, (name, rows) in enumerate(sheets.items()):
            debt += [f"{name},{2021 + n}-12-31,{','.join(row)}" for n, row in enumerate(rows)]
            caps += [f"{day(2 * n + shift * offset)},{name},{n + 1}" for n in range(3)]
        return issuers(read("\n".join(caps)), read("\n".join(debt), "debt.csv", "issuers"))["A"]

    alone, together = of(A=own), of(A=own, B=other)
    assert points(alone) == points(together)
    assert (alone.balance_sheets, alone.default_point, alone.unit) == (
        together.balance_sheets,
        together.default_point,
        together.unit,
    )


@pytest.mark.parametrize("others", ["", "\nB,2023-12-31,5,20,40"])
def test_liabilities_alone_are_scored_with_a_warning(others):
    text = f"issuer,date,st debt,lt debt,total liabilities\nA,2023-12-31,,,90{others}"
    a = issuers(read(f"Date,A,B\n{day(1)},5,6"), read(text))["A"]
    assert a.default_point == "liabilities"
    assert "Total liabilities stand in for the debt" in str(*a.notes)
