"""A table's columns, declared once for the page, the CSV file, the pack and the workbook."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from data.notices import Notice

from . import formats

Output = Literal["page", "csv", "pack", "workbook"]

# As on the screen, rounding never makes a PD look impossible or certain.
EXCEL_PROBABILITY = '[<0.00001]"<0.001%";[>0.9999]">99.99%";0.000%'
EXCEL_SHARE = "0.00%"
EXCEL_AMOUNT = "#,##0.00"


@dataclass(frozen=True)
class Format:
    """How a column's values read. A CSV file ignores it, and has them at full precision.

    `text` writes a value for the page and the pack. The workbook keeps the value, or what
    `to_cell` makes of it, and shows a number in the `excel` format. In the pack, a column of
    prose is set to the left and may wrap.
    """

    text: Callable[[Any], str] = str
    excel: str = "General"
    to_cell: Callable[[Any], Any] | None = None
    is_prose: bool = False


def _statements(notices: Sequence[Notice]) -> str:
    return " ".join(notice.statement for notice in notices)


PLAIN = Format()
PROSE = Format(is_prose=True)
PROBABILITY = Format(formats.percent, EXCEL_PROBABILITY)
NOTICES = Format(_statements, to_cell=_statements, is_prose=True)


@dataclass(frozen=True)
class Column:
    """One column. It appears in each output for which it has a heading.

    Its values are the rows' column `key`, unless `derive` works them out from the rows.
    `help` is its tooltip on the page.
    """

    key: str
    format: Format = PLAIN
    page: str = ""
    csv: str = ""
    pack: str = ""
    workbook: str = ""
    help: str = ""
    derive: Callable[[pd.DataFrame], Any] | None = None

    def heading(self, output: Output) -> str:
        heading: str = getattr(self, output)
        return heading

    def values(self, rows: pd.DataFrame) -> pd.Series:
        if self.derive is None:
            return rows[self.key]
        return pd.Series(self.derive(rows), index=rows.index)


@dataclass(frozen=True)
class Columns:
    """All the columns of a table.

    `order` lists, for an output, the keys that come first. Any other column follows as it was
    declared, so a new one goes last and leaves the released ones in their places.
    """

    declared: Sequence[Column]
    order: Mapping[Output, Sequence[str]] = field(default_factory=dict)

    def of(self, output: Output, without: Iterable[str] = ()) -> list[Column]:
        """List the columns of one output in their order, leaving out the keys in `without`."""
        left_out = set(without)
        columns = [
            column
            for column in self.declared
            if column.heading(output) and column.key not in left_out
        ]
        first = list(self.order.get(output, ()))
        placed = [column for column in columns if column.key in first]
        placed.sort(key=lambda column: first.index(column.key))
        return placed + [column for column in columns if column.key not in first]

    def csv_table(self, rows: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({column.csv: column.values(rows) for column in self.of("csv")})
