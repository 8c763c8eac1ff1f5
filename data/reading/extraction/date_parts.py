"""A date that is spread over columns, such as Year and Quarter."""

import pyarrow as pa
import pyarrow.compute as pc

from data.reading.formats.grid import Rows
from data.reading.shape.layout import Layout

YEAR = ("year", "fiscal year", "année", "jahr")
QUARTER = ("quarter", "fiscal quarter", "qtr", "trimestre", "quartal")
MONTH, DAY = ("month", "mois", "monat"), ("day", "jour", "tag")


def date_cells(layout: Layout, column: int, rows: Rows) -> pa.DictionaryArray:
    """The date column's cells. A bare year would mean December, so it gets its finer parts."""
    grid, labels = layout.grid, [label.casefold() for label in layout.labels]

    def part(names: tuple[str, ...]) -> list[pa.Array]:
        return [grid.column(labels.index(name), rows) for name in names if name in labels][:1]

    parts = []
    if labels[column] in YEAR:
        quarters = [pc.replace_substring_regex(each, r"^(\d)$", r"Q\1") for each in part(QUARTER)]
        months = part(MONTH)
        parts = months + part(DAY) if months else quarters
    if not parts:
        return grid.coded_column(column, rows)
    joined = pc.binary_join_element_wise(grid.column(column, rows), *parts, "-")
    return pc.utf8_trim(joined, "-").dictionary_encode()
