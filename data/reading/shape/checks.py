"""Faults in a table's structure that would give wrong figures rather than none."""

import numpy as np

from data.errors import InputError
from data.reading.cells.amounts import is_number, matches
from data.reading.cells.dates import Dates
from data.reading.formats.grid import quoted

from .layout import Layout

MOST_STRAY_DATES, LARGEST_STRAY_SHARE = 20, 0.2


def check_alignment(layout: Layout) -> None:
    """Refuses a row of figures that has more cells than the header.

    A separator inside a number or a name moves the cells after it into the wrong columns.
    """
    grid = layout.grid
    if layout.header is None or not grid.separator:
        return
    width = max(grid.lengths[row] for row in layout.headers)
    longer = layout.rows[grid.lengths[layout.rows] > width]
    corner = grid.row(layout.header)[layout.date_column or 0]
    # Euronext's rows end in a column with no header. That is safe, as ";" is never in a number.
    if grid.separator not in ", " and layout.words.field(corner) in ("date", "issuer", "company"):
        return
    ends_blank = not any(grid.row(row)[width - 1] for row in layout.headers)
    if not ends_blank and len(longer):
        longer = longer[np.asarray(grid.column(width, longer)) != ""]
    for row in longer[:50]:
        if any(map(is_number, grid.row(int(row)))):
            raise InputError(
                f"Row {row + 1} has {grid.lengths[row]} cells and the header has {width}.",
                "Give each column a header, and put quotes round cells that hold the separator.",
            )


def check_dates(layout: Layout, column: int, dates: Dates) -> None:
    """Refuses a second table below the first, and a column with many unreadable dates."""
    grid, rows = layout.grid, layout.rows
    dated = ~np.isnat(dates.days)
    # A second table below the first would pass for more of its rows. A repeated header is safe.
    has_date_below = np.logical_or.accumulate(dated[::-1])[::-1]
    amid = rows[~dated & has_date_below][:100].tolist()
    is_headed = any(
        layout.words.field(grid.cell(row, column)) in ("date", "issuer") for row in amid
    )
    if is_headed and column == layout.date_column:
        for row in amid:
            cells = grid.row(row)
            if cells not in map(grid.row, layout.above) and not any(map(is_number, cells[:50])):
                raise InputError(
                    f"A second table starts in {grid.place(row)}.", "Give it its own file or sheet."
                )
    # With month names that are known only in part, what is left would be no history.
    lost = rows[~dated]
    lost = lost[matches(grid.column(column, lost), r"\d.*\d")]
    if len(lost) > max(MOST_STRAY_DATES, LARGEST_STRAY_SHARE * len(rows)):
        example = f"{quoted(grid.cell(lost[0], column))} in {grid.place(lost[0])}"
        raise InputError(
            f"{len(lost):,} dates cannot be read, such as {example}.", "Write them as 2024-01-31."
        )
