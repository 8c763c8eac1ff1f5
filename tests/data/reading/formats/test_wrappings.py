import gzip
import io
import zipfile

import pytest

from data.books.book import Book
from data.errors import InputError
from data.reading.formats import archive
from report import build_pack, write_pack
from tests.builders import make_issuer
from tests.data.reading.files import POINTS, only, points, read, text_file

CSV = text_file("Date,A", "{d},{v}")


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return buffer.getvalue()


WRAPPED = {
    "zip": zipped({"x/market cap.csv": CSV, "__MACOSX/._a": "", "TRD[DES][csv].txt": "Fields"}),
    "gzip": gzip.compress(text_file("Date,A Market cap", "{d},{v}").encode()),
    "html": text_file(
        "<html><style>td {}</style><h1>Market cap</h1><table><tr><th rowspan=2>Date<th>&nbsp;"
        "<tr><th><b>A</b>",
        "<tr><td>{d}</td><td>{v:,.2f}</td></tr>",
        "</table>",
    ),
    "xml": text_file(
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Market cap"><Table>'
        '<Row><Cell><Data>Date</Data></Cell><Cell ss:Index="3"><Data>A</Data></Cell></Row>',
        '<Row><Cell><Data>{d}T00:00:00.000</Data></Cell><Cell/><Cell><Data ss:Type="Number">{v}'
        "</Data></Cell></Row>",
        "</Table></Worksheet></Workbook>",
    ),
    "field and value": text_file(
        "Date,Ticker,Field,Value", "{d},A,CUR_MKT_CAP,{v}\n{d},A,PX_VOLUME,7"
    ),
}


@pytest.mark.parametrize("content", WRAPPED.values(), ids=WRAPPED)
def test_the_table_inside(content):
    equity = only(content, name="export.xls")
    assert (equity.name, equity.history.kind, points(equity)) == ("A", "market_cap", POINTS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            zipped({"a.csv": CSV, "b.csv": CSV}),
            "a.csv, b.csv all have figures for the same issuers",
        ),
        (zipped({"a.csv": "1" * 5000}), "MB when unpacked"),
        (gzip.compress(b"1" * 5000), "MB when unpacked"),
        (gzip.compress(CSV.encode())[:-9], "damaged"),
    ],
    ids=["two", "zip", "gzip", "cut"],
)
def test_archives_that_are_refused(content, cause, monkeypatch):
    monkeypatch.setattr(archive, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match=cause):
        read(content)


def test_our_own_pack_is_not_offered_as_issuers():
    content = write_pack(build_pack(Book((make_issuer("A"),)), ["A"]), "xlsx")
    with pytest.raises(InputError, match="committee pack"):
        read(content, "pack.xlsx")
