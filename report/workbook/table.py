"""What a sheet is made of."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from analysis.wording.columns import Column

EXCEL_RATE = "0.00##%"

# One row of a sheet, with a value for each field's key. A missing key is an empty cell.
Record = Mapping[Any, Any]


class Field(NamedTuple):
    """A column of a sheet. It shows each record's `key`, or what `to_cell` makes of that."""

    heading: str
    key: Any
    number_format: str = "General"
    to_cell: Callable[[Any], Any] | None = None


class Quantity(NamedTuple):
    """A number with its own format, in a column of mixed values."""

    value: float
    number_format: str


class Sheet(NamedTuple):
    """One table, with `remarks` that stand above it."""

    name: str
    fields: Sequence[Field]
    records: Sequence[Record]
    remarks: Sequence[str] = ()


ISSUER = Field("Issuer", "issuer")


def declared_sheet(
    name: str, columns: Sequence[Column], rows: pd.DataFrame, remarks: Sequence[str]
) -> Sheet:
    """Make the sheet of a table that the pages show too."""
    fields = [
        Field(column.workbook, column.key, column.format.excel, column.format.to_cell)
        for column in columns
    ]
    table = pd.DataFrame({column.key: column.values(rows) for column in columns})
    return Sheet(name, fields, table.to_dict("records"), remarks)


def plain_sheet(name: str, headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> Sheet:
    """Make a sheet of rows that have one value for each heading, and need no number format."""
    fields = [Field(heading, position) for position, heading in enumerate(headings)]
    return Sheet(name, fields, [dict(enumerate(row)) for row in rows])
