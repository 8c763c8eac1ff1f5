"""Where the table lies in a grid: its header rows, its date column and which way it runs."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from data.errors import InputError
from data.reading.cells.amounts import is_missing, is_number
from data.reading.cells.dates import are_successive_years, is_date, year_in
from data.reading.cells.glossary import Glossary
from data.reading.cells.units import is_unit
from data.reading.cells.vocabulary import DETAIL_FIELDS, EQUITY_FIELDS, FIGURES
from data.reading.formats.grid import TOP_ROWS, Grid
from data.reading.overrides import NoTable, Overrides
from data.reference.notches import notch_of

from .layout import Layout
from .reshaping import reshaped
from .statements import find_statement, without_remarks

MAX_HEADER_ROWS = 8
# Dates are looked for this far from either edge, and under any header that announces them.
DATE_SEARCH_COLUMNS = 30
WITH_A_UNIT = {*FIGURES, "shares", "maturity", "exposure", "limit"}
NEVER_THE_DATE = ("maturity", "default_date", "default_flag", "ignore")
DATE_HEADERS = ("date", "time", "published")


class DateRank(NamedTuple):
    """How well a column would serve as the dates. The lowest wins, compared field by field."""

    is_publication_date: bool
    is_doubtful: bool
    spelling: float  # the rank of its header's spelling, or infinity if no header says "Date"
    dates_short_of_three: int
    column: int


class DateColumn(NamedTuple):
    """A column that could hold the dates. `label_row` has its header such as "Date", if any."""

    rank: DateRank
    first_date_row: int
    label_row: int | None


def find_layout(grid: Grid, words: Glossary, overrides: Overrides) -> Layout:
    layout = (
        find_statement(grid, words, overrides.header_row)
        or under_header(grid, words, overrides.header_row)
        or as_found(grid, words)
    )
    if overrides.date_column:
        column = layout.column_called(overrides.date_column, "date_column")
        found = dates_down(layout.grid, words, [column], vouched=True)
        layout = (
            found if found and not overrides.header_row else replace(layout, date_column=column)
        )
    return reshaped(bounded(layout, overrides))


def bounded(layout: Layout, overrides: Overrides) -> Layout:
    """Limits the table to the rows that the user chose, below any row of units."""
    if has_row_of_units(layout):
        units = int(layout.rows[0])
        layout = replace(layout, headers=(*layout.headers, units), start=units + 1)
    if overrides.first_row:
        layout = replace(layout, start=max(layout.start, overrides.first_row - 1))
    layout = replace(layout, stop=overrides.last_row)
    if not len(layout.rows):
        raise NoTable("There are no rows of data.", "Check the export, and the rows chosen.")
    return layout


def has_row_of_units(layout: Layout) -> bool:
    if len(layout.rows) < 2 or layout.grid.turned:
        return False
    cells = zip(layout.fields, layout.first_row, strict=True)
    figures = [cell for field, cell in cells if cell and field in WITH_A_UNIT]
    return any(map(is_unit, figures)) and not any(re.search("[2-9]", cell) for cell in figures)


def under_header(grid: Grid, words: Glossary, header_row: int | None) -> Layout | None:
    if not header_row:
        return None
    header = header_row - 1
    if not 0 <= header < grid.height:
        raise InputError(f"There is no row {header + 1}.", "Choose another header row.")
    below = grid.filled_rows[grid.filled_rows >= header][:TOP_ROWS].tolist()
    found = dates_down(grid, words, date_candidates(grid, words, below), top=below)
    return Layout(grid, words, header, (header,), header + 1, found.date_column if found else None)


def as_found(grid: Grid, words: Glossary) -> Layout:
    """Finds the layout unaided: by dates down a column, dates along a row, or known headers."""
    dated = dates_down(grid, words, date_candidates(grid, words, grid.top))
    corners = {corner for vendor in words.vendors for corner in vendor.corners}
    if any(grid.row(row)[0] in corners for row in grid.top):
        dated = dated or dates_down(grid, words, [0], vouched=True)
    if dated and is_lone_date(dated) and dates_across(grid, words, years=False):
        dated = None
    details = details_header(grid, words)
    if dated and not (details and is_incidental(dated, details)):
        return dated
    across = None if dated else dates_across(grid, words, years=details is None)
    if across:
        rows = grid.filled_rows[grid.filled_rows < (across.date_column or 0)].tolist()
        return replace(across, preamble=tuple(map(grid.row, rows)))
    down_the_side = {words.field(grid.row(row)[0]) for row in grid.top} & {"issuer", *DETAIL_FIELDS}
    if len(down_the_side) > (known_count(grid, words, details.start - 1) if details else 0):
        details = details_header(grid.transposed(), words) or details
    if details:
        return details
    first = next((row for row in grid.top if sum(map(bool, grid.row(row))) > 1), grid.top[0])
    if is_bare_list_across(grid, words, first):
        return Layout(grid.transposed(), words, None, (), 0)
    if any(map(is_number, grid.row(first))):
        return Layout(grid, words, None, (), first)
    return Layout(grid, words, first, (first,), first + 1)


def is_lone_date(dated: Layout) -> bool:
    """Whether the date column is one date with no header, which may start a row of dates."""
    column = dated.date_column or 0
    return not dated.header_cells[column] and sum(map(is_date, dated.values(column))) == 1


def is_bare_list_across(grid: Grid, words: Glossary, first: int) -> bool:
    """Whether the grid is names along one row and figures along the next, with no labels."""
    below = grid.row(first + 1) if first + 1 < grid.height else []
    return (
        len(grid.filled_rows) <= 5
        and not any(is_number(cell) or words.field(cell) == "date" for cell in grid.row(first))
        and any(below)
        and all(is_number(cell) or is_missing(cell) for cell in below)
    )


def is_incidental(dated: Layout, details: Layout) -> bool:
    """Whether the dates are only a remark in a table of details, such as the last review."""
    words, labels = details.words, details.grid.row(details.start - 1)
    label = labels[dated.date_column or 0]
    fields = set(map(words.field, labels))
    return bool(
        label
        and words.field(label) not in DATE_HEADERS
        and fields & {"issuer", "company"}
        and words.field(label) not in ("issuer", "company")
        and not fields & set(EQUITY_FIELDS)
    )


def known_count(grid: Grid, words: Glossary, row: int) -> int:
    """Counts the different fields that the cells of a row name."""
    return len(set(map(words.field, grid.row(row)[:200])) - {"", "other"})


def details_header(grid: Grid, words: Glossary) -> Layout | None:
    """Returns the layout under the row that best heads details such as debt, or None."""
    rows = [
        row
        for row in grid.top
        if not any(map(is_number, grid.row(row)[:200]))
        and set(map(words.field, grid.row(row)[:200])) & {*DETAIL_FIELDS, "company", "issuer"}
    ]
    if not rows:
        return None
    header = max(
        rows, key=lambda row: (known_count(grid, words, row), sum(map(bool, grid.row(row))))
    )
    return Layout(grid, words, header, (header,), header + 1)


def date_candidates(grid: Grid, words: Glossary, top: list[int]) -> list[int]:
    edges = {*range(grid.width)[:DATE_SEARCH_COLUMNS], *range(grid.width)[-3:]}
    announced = (
        [c for c, cell in enumerate(grid.row(top[0])) if words.field(cell) == "date"] if top else []
    )
    return sorted(edges.union(announced[:DATE_SEARCH_COLUMNS]))


def dates_down(
    grid: Grid,
    words: Glossary,
    columns: list[int],
    vouched: bool = False,
    top: list[int] | None = None,
) -> Layout | None:
    """Returns the layout around the column likeliest to hold the dates, or None.

    `vouched` says that the columns are known to be dates, so that bare numbers count as dates too.
    """
    top = grid.top if top is None else top
    candidates = (as_date_column(grid, words, column, top, vouched) for column in columns)
    best = min(filter(None, candidates), default=None)
    return layout_around(grid, words, best) if best else None


def as_date_column(
    grid: Grid, words: Glossary, column: int, top: list[int], vouched: bool
) -> DateColumn | None:
    """Judges a column by its cells in the rows `top`. Returns None if it cannot be the dates."""
    texts = grid.column(column, np.array(top, np.intp)).to_pylist()
    cells = {row: cell for row, cell in zip(top, texts, strict=True) if cell}
    fields = {row: words.field(cell) for row, cell in cells.items()}
    label_rows = [row for row in cells if fields[row] in DATE_HEADERS]
    date_rows = rows_with_dates(cells, label_rows, vouched)
    if not date_rows:
        return None
    first = date_rows[0]
    filled_from_first = sum(row >= first for row in cells)
    if len(date_rows) < filled_from_first / 2:
        return None

    # What stands above "Date", or above the "years:" of a row of tenors, does not head them.
    unit_rows = [row for row in cells if row < first and is_unit(cells[row])]
    highest_header = max([min(label_rows, default=0) - 1, *unit_rows])
    headers = [fields[row] for row in cells if highest_header <= row < first]
    if not vouched and any(field in NEVER_THE_DATE for field in headers):
        return None

    # A vendor's codes are surer than the names that it writes under them.
    above = [row for row in label_rows if row < first and not is_row_of_dates(grid, row, column)]
    of_vendor = [row for row in above if words.term(cells[row]).vendor]
    label_row = max(of_vendor or above, default=None)
    spelling = math.inf if label_row is None else words.term(cells[label_row]).rank
    rank = DateRank(
        is_publication_date=label_row is not None and fields[label_row] == "published",
        # DAY may be a ticker whose market caps pass for serial numbers, and "Year" is coarse.
        is_doubtful=spelling > 1 and not is_date(cells[first]),
        spelling=spelling,
        dates_short_of_three=max(3 - len(date_rows), 0),
        column=column,
    )
    return DateColumn(rank, first, label_row)


def rows_with_dates(cells: dict[int, str], label_rows: list[int], vouched: bool) -> list[int]:
    """Returns the rows of a column's dates. `cells` are its filled cells, by row.

    `label_rows` have a header such as "Date". Only what is under the first of them counts.
    """
    if label_rows:
        below = [row for row in cells if row > min(label_rows)]
        return [row for row in below if is_date(cells[row], bare_numbers=True)]
    rows = [row for row, cell in cells.items() if is_date(cell, vouched)]
    # A date with text under it belongs to the title.
    cell_under = {row: cells[next_row] for row, next_row in pairwise(cells)}
    while len(rows) > 1 and not re.search(r"\d", cell_under[rows[0]]):
        rows.pop(0)
    return rows


def is_row_of_dates(grid: Grid, row: int, column: int) -> bool:
    """Whether a row above the table only says when each column was published."""
    next_cell = grid.row(row)[column + 1 : column + 2]
    return not grid.turned and any(map(is_date, next_cell))


def layout_around(grid: Grid, words: Glossary, dates: DateColumn) -> Layout:
    """Returns the layout of the table with this date column: its headers and its first row."""
    column, start, label_row = dates.rank.column, dates.first_date_row, dates.label_row
    above = [row for row in grid.top if row < start and any(grid.row(row))]
    # Rows of figures whose date is broken are data, and are reported as such.
    while above and is_data_row(grid, words, above[-1], dates):
        start = above.pop()

    def filled_cells(row: int) -> int:
        return sum(bool(cell) for index, cell in enumerate(grid.row(row)) if index != column)

    def known_headers(row: int) -> int:
        return sum(bool(words.field(cell)) for cell in grid.row(row)[column + 1 :][:50])

    stacked = stacked_headers(above, label_row)
    headers = tuple(row for row in stacked if filled_cells(row) or row == label_row)
    if label_row is not None and filled_cells(label_row):
        return Layout(grid, words, label_row, headers, start, column)
    fullest = max(
        headers, key=lambda row: (filled_cells(row), known_headers(row), row), default=None
    )
    return Layout(grid, words, fullest, headers, start, column)


def is_data_row(grid: Grid, words: Glossary, row: int, dates: DateColumn) -> bool:
    """Whether a row above the first date holds figures or ratings, and so is no header."""
    cells, column = grid.row(row), dates.rank.column
    beside_the_date = cells[:column][-50:] + cells[column + 1 :][:50]
    has_numbers = any(map(is_number, beside_the_date))
    if dates.label_row is None:
        return has_numbers and bool(re.search(r"\d", cells[column]))
    if row <= dates.label_row or words.field(cells[column]):
        return False
    headed = zip(grid.row(dates.label_row)[:50], cells, strict=False)
    has_rating = any(words.field(header) == "rating" and notch_of(cell) for header, cell in headed)
    return has_numbers or has_rating


def stacked_headers(above: list[int], label_row: int | None) -> list[int]:
    """Returns those of the filled rows `above` the data that head it.

    Going up, a blank row ends them, unless the row that says "Date" is still to come.
    """
    headers = above[-1:]
    for row in reversed(above[-MAX_HEADER_ROWS:-1]):
        is_adjacent = row + 1 == headers[0]
        label_is_higher = label_row is not None and label_row < headers[0]
        if not (is_adjacent or label_is_higher):
            break
        headers.insert(0, row)
    return headers


def dates_across(grid: Grid, words: Glossary, years: bool) -> Layout | None:
    """Returns the turned layout of a table whose dates run along a row, or None.

    With `years`, bare years count as dates.
    """
    for row in grid.top[:20]:
        cells = [cell for cell in grid.row(row) if cell][:50]
        cells = without_remarks(cells, words)
        # A year that is formatted like an amount counts only among the years next to it.
        in_a_run = are_successive_years([cell for cell in cells if is_number(cell)])
        bare_years = {c for c in cells if years and year_in(c) and (in_a_run or c == year_in(c))}
        dated = [is_date(cell) or cell in bare_years for cell in cells]
        if sum(dated) >= 2 and all(dated[dated.index(True) :]):
            return dates_down(grid.transposed(), words, [row], vouched=True)
    return None
