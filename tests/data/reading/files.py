"""Files made in memory, and short ways to read them."""

import io
from datetime import date

import xlsxwriter

from data.importing.merging import merge
from data.reading import Overrides, read_file

DAYS = [date(2024, 1, 12), date(2024, 1, 15), date(2024, 2, 1)]
VALUES = [1200.5, 1187.25, 990.0]
POINTS = list(zip(DAYS, VALUES, strict=True))


def text_file(header, row, footer=""):
    """`row` is a format with the day `d` and the value `v`."""
    return "\n".join([header, *(row.format(d=day, v=value) for day, value in POINTS), footer])


def workbook(sheets, hidden=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "d/m/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
            if name in hidden:
                sheet.hide()
    return content.getvalue()


def read(content, name="acme.csv", role="auto", **overrides):
    content = content.encode() if isinstance(content, str) else content
    return read_file(name, content, Overrides(**overrides), role)


def issuers(*readings, existing=()):
    return {issuer.name: issuer for issuer in merge(existing, readings).issuers}


def points(found):
    return list(zip(found.history.dates.tolist(), found.history.values.tolist(), strict=True))


def only(content, **options):
    (equity,) = read(content, **options).histories
    return equity


def fates(table, axis):
    """What the account says of each row or column, in order."""
    entries = [entry for entry in table.account if entry.axis == axis]
    return [what for _, what in sorted((p, e.what) for e in entries for p in e.places.tolist())]


def row_fates(reading):
    return fates(reading.tables[0], "row")
