"""Where the table lies in a grid: its header rows, its date column and which way it runs."""

import math
import re
from dataclasses import replace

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
    if not dated and (across := dates_across(grid, words, years=details is None)):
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
        and words.field(label) not in ("date", "time", "published")
        and fields & {"issuer", "company"}
        and words.field(label) not in ("issuer", "company")
        and not fields & set(EQUITY_FIELDS)
    )


def known_count(grid: Grid, words: Glossary, row: int) -> int:
    return len(set(map(words.field, grid.row(row)[:200])) - {"", "other"})


def details_header(grid: Grid, words: Glossary) -> Layout | None:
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
    found = []
    for column in columns:
        cells = dict(zip(top, grid.column(column, np.array(top, np.intp)).to_pylist(), strict=True))
        cells = {row: cell for row, cell in cells.items() if cell}
        fields = {row: words.field(cell) for row, cell in cells.items()}
        announcing = [row for row in cells if fields[row] in ("date", "time", "published")]
        after = min(announcing, default=-1)
        dates = [
            row
            for row, cell in cells.items()
            if row > after and is_date(cell, vouched or bool(announcing))
        ]
        # A date with text under it belongs to the title.
        following = dict(zip(cells, list(cells.values())[1:], strict=False))
        while len(dates) > 1 and not re.search(r"\d", following[dates[0]]) and not announcing:
            dates.pop(0)
        if not dates or len(dates) < sum(row >= dates[0] for row in cells) / 2:
            continue
        # What stands above "Date", or above the "years:" of a row of tenors, does not head them.
        units = (row for row in cells if row < dates[0] and is_unit(cells[row]))
        highest = max(after - 1, *units, -1)
        headers = (fields[row] for row in cells if highest <= row < dates[0])
        if not vouched and any(field in NEVER_THE_DATE for field in headers):
            continue
        # A vendor's codes are surer than the names that it writes under them.
        above = (
            row for row in announcing if row < dates[0] and not dates_series(grid, row, column)
        )
        anchor = max(above, key=lambda r: (bool(words.term(cells[r]).vendor), r), default=None)
        # DAY may be a ticker whose market caps pass for serial numbers, and "Year" is coarse.
        spelling = math.inf if anchor is None else words.term(cells[anchor]).rank
        is_doubtful = spelling > 1 and not is_date(cells[dates[0]])
        is_last_resort = anchor is not None and fields[anchor] == "published"
        rank = is_last_resort, is_doubtful, spelling, -min(len(dates), 3), column
        found.append((rank, dates[0], anchor))
    if not found:
        return None
    (*_, column), first, anchor = min(found)
    return around(grid, words, column, first, anchor)


def dates_series(grid: Grid, row: int, column: int) -> bool:
    """Whether a row above the table only says when each column was published."""
    return not grid.turned and any(map(is_date, grid.row(row)[column + 1 :][:1]))


def around(grid: Grid, words: Glossary, column: int, first: int, anchor: int | None) -> Layout:
    """The layout whose first date is in row `first`, under the word "Date" in row `anchor`."""
    above = [row for row in grid.top if row < first and any(grid.row(row))]

    def is_data(row: int) -> bool:
        cells = grid.row(row)
        has_numbers = any(map(is_number, cells[:column][-50:] + cells[column + 1 :][:50]))
        if anchor is not None:
            headed = zip(grid.row(anchor)[:50], cells, strict=False)
            is_rated = any(words.field(head) == "rating" and notch_of(c) for head, c in headed)
            return (has_numbers or is_rated) and row > anchor and not words.field(cells[column])
        return has_numbers and bool(re.search(r"\d", cells[column]))

    # Rows of figures whose date is broken are data, and are reported as such.
    while above and is_data(above[-1]):
        first = above.pop()
    headers = above[-1:]
    for row in reversed(above[-MAX_HEADER_ROWS:-1]):
        if row + 1 != headers[0] and (anchor is None or headers[0] <= anchor):
            break
        headers.insert(0, row)

    def filled(row: int) -> int:
        return sum(bool(cell) for index, cell in enumerate(grid.row(row)) if index != column)

    def known(row: int) -> int:
        return sum(bool(words.field(cell)) for cell in grid.row(row)[column + 1 :][:50])

    headers = [row for row in headers if filled(row) or row == anchor]
    if anchor is not None and filled(anchor):
        return Layout(grid, words, anchor, tuple(headers), first, column)
    header = max(headers, key=lambda row: (filled(row), known(row), row), default=None)
    return Layout(grid, words, header, tuple(headers), first, column)


def dates_across(grid: Grid, words: Glossary, years: bool) -> Layout | None:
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
