import io
import zipfile
from datetime import date

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from data.errors import InputError
from data.importing.template import template
from data.reading import ChoiceNeeded, Overrides
from data.reading.formats import grid, parquet, sheets
from tests.data.reading.files import (
    DAYS,
    POINTS,
    VALUES,
    issuers,
    only,
    points,
    read,
    text_file,
    workbook,
)

CAPS = [("Date", "A", "B"), *((day, value, 1.234) for day, value in POINTS)]
DEBT = [("Issuer", "Debt"), ("A", 500), ("B", 1.234)]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            ("Société Générale", each)
            for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        ("Газпром нефть", "cp1251"),
    ],
)
def test_encodings(name, encoding):
    equity = only(text_file(f"Date,{name}", "{d},{v}").replace("\n", "\r\n").encode(encoding))
    assert (equity.name, points(equity)) == (name, POINTS)


def test_a_guessed_encoding_is_said_and_can_be_overridden():
    content = text_file("Date,Łódź", "{d},{v}").encode("cp1250")
    assert read(content).warnings[0].choice == "encoding"
    assert only(content, encoding="cp1250").name == "Łódź"
    with pytest.raises(ChoiceNeeded, match="cannot be read as nonsense"):
        read(content, encoding="nonsense")


def test_ods():
    def row(*cells):
        cells = "".join(f"<table:table-cell office:value-type={cell}/>" for cell in cells)
        return f"<table:table-row>{cells}</table:table-row>"

    rows = row(*(f'"string" office:string-value="{head}"' for head in ("Date", "Close")))
    for day, value in POINTS:
        rows += row(f'"date" office:date-value="{day}"', f'"float" office:value="{value}"')
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Sheet1">{rows}</table:table>')
    assert points(only(content.getvalue())) == POINTS


def test_xls():
    xlwt = pytest.importorskip("xlwt")
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for row, (day, value) in enumerate([("Date", "Close"), *POINTS]):
        sheet.write(row, 0, day, xlwt.easyxf(num_format_str="D-MMM-YY"))
        sheet.write(row, 1, value)
    book.save(content)
    assert points(only(content.getvalue())) == POINTS


@pytest.mark.parametrize("columns", [["A", "B"], [("Close", "A"), ("Close", "B")]])
def test_parquet_from_pandas(columns):
    index = pd.DatetimeIndex(DAYS).tz_localize("Asia/Tokyo")
    frame = pd.DataFrame([(value, 1.234) for value in VALUES], index, pd.Index(columns))
    a, b = issuers(read(frame.to_parquet())).values()
    assert (a.name, points(a), b.history.values[0]) == ("A", POINTS, 1.234)


def test_a_parquet_file_that_is_read_in_pieces_keeps_each_value_in_its_place(monkeypatch):
    monkeypatch.setattr(parquet, "COLUMNS_AT_ONCE", 2)
    monkeypatch.setattr(parquet, "BATCH_CELLS", 2)
    columns = {f"Firm {n}": [n * value for value in VALUES] for n in range(1, 5)}
    found = issuers(read(pd.DataFrame({"Date": DAYS, **columns}).to_parquet()))
    assert {name: each.history.values.tolist() for name, each in found.items()} == columns
    assert points(found["Firm 1"]) == POINTS


def test_a_workbook_joins_its_sheets_and_says_which_it_left():
    sheets = {
        "Read me": [("Hello",)],
        "Market cap": CAPS,
        "Debt": DEBT,
        "Volume": CAPS,
        "Old": CAPS,
    }
    reading = read(workbook(sheets, hidden=["Old"]), "book.xlsx")
    a, b = issuers(reading).values()
    assert (points(a), a.history.kind, a.debt, b.debt) == (POINTS, "market_cap", 500, 1.234)
    assert [table.sheet for table in reading.tables] == ["Market cap", "Debt"]
    assert len(reading.warnings) == 3


def test_one_sheet_an_issuer():
    rows = [("Date", "Close"), *POINTS]
    assert list(issuers(read(workbook({"Acme": rows, "Beta": rows})))) == ["Acme", "Beta"]


def test_numbers_and_text_in_one_column():
    rows = [("Date", "Close"), (DAYS[0], 1.234), (DAYS[1], "1.234,5")]
    assert only(workbook({"Sheet1": rows})).history.values.tolist() == [1.234, 1234.5]


def test_choosing_a_sheet_keeps_the_debt():
    content = workbook({"One": [("Date", "C"), *POINTS], "Two": CAPS, "Debt": DEBT})
    assert [each.debt for each in issuers(read(content, sheet="two")).values()] == [500, 1.234]
    assert list(issuers(read(content, per_sheet=(("Two", Overrides(purpose="skip")),)))) == ["C"]
    with pytest.raises(ChoiceNeeded, match="One, Two, Debt"):
        read(content, sheet="Three")


def test_a_chosen_column_is_looked_for_on_every_sheet():
    content = workbook({"A": [("Date", "Open", "Close"), (DAYS[0], 1, 2)], "Debt": DEBT})
    a = issuers(read(content, value_column="Open"))["A"]
    assert (a.history.values[0], a.debt) == (1, 500)
    with pytest.raises(InputError, match='No sheet has a column "Nope"'):
        read(content, value_column="Nope")


def test_a_question_names_its_sheet():
    with pytest.raises(ChoiceNeeded) as asked:
        read(workbook({"Caps": [("Date", "A"), ("01/02/2024", 5)], "Debt": DEBT}))
    assert asked.value.sheet == "Caps"


def test_the_template_reads_back():
    reading = read(template(), "template.xlsx")
    a = issuers(reading)["Example A"]
    assert (a.history.kind, a.history.first_date) == ("market_cap", date(2025, 1, 2))
    assert (a.debt, a.maturity, a.currency, a.unit) == (3100, 5, "EUR", "millions")
    assert reading.warnings == a.notes == ()


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "not a table"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
        (zipped("readme.txt", "Date,Close"), "zip archive"),
        (zipped("word/document.xml", "<a/>"), "not a spreadsheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_far_away_cell_does_not_take_the_process_down():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Date")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="too many cells"):
        read(content.getvalue())


def test_limits_on_bytes(monkeypatch):
    monkeypatch.setattr(sheets, "MAX_FILE_BYTES", 100_000)
    monkeypatch.setattr(grid, "MAX_UNPACKED_BYTES", 1_000_000)
    repeated = io.BytesIO()
    pq.write_table(pa.table({"issuer": ["x" * 200] * 10_000}), repeated)
    for content in (b"1" * 100_001, zipped("a.xml", " " * 2_000_000), repeated.getvalue()):
        with pytest.raises(InputError, match="limit"):
            read(content)


def test_a_small_workbook_that_unpacks_to_a_huge_one_is_refused():
    with pytest.raises(InputError, match="unpacks to 60 MB"):
        read(zipped("xl/sharedStrings.xml", " " * 60_000_000))


def test_a_fault_in_the_only_history_is_not_hidden_by_a_sheet_of_debt():
    rows = [("Date", "A"), (DAYS[0], 1), (DAYS[0], 2)]
    with pytest.raises(InputError, match="Sheet Caps: A: 2024-01-12 has two values"):
        read(workbook({"Caps": rows, "Debt": DEBT}))


def test_a_small_parquet_file_of_very_many_rows_is_refused():
    content = io.BytesIO()
    pq.write_table(pa.table({name: pa.nulls(1_000_000) for name in map(str, range(61))}), content)
    with pytest.raises(InputError, match="1,000,000 rows by 61 columns"):
        read(content.getvalue())


def test_too_many_issuers():
    names = [f"N{number}" for number in range(10_002)]
    wide = f"Date,{','.join(names)}\n2024-01-02{',1' * len(names)}"
    long = "date,issuer,value\n" + "".join(f"2024-01-02,{name},1\n" for name in names)
    for content in (wide, long):
        with pytest.raises(InputError, match="at most 10,000"):
            read(content)
