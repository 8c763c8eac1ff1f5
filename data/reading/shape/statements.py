"""A financial statement: items down the side and periods along the top, perhaps among others."""

import re
from dataclasses import dataclass, field
from itertools import product

from data.errors import InputError
from data.reading.cells.amounts import CURRENCY, is_missing, is_number
from data.reading.cells.dates import are_successive_years, is_date, is_month_end, readings, year_in
from data.reading.cells.glossary import Glossary
from data.reading.cells.units import is_only_money
from data.reading.cells.vocabulary import DEBT_FIELDS, FIGURES
from data.reading.formats.grid import Grid
from data.reading.knowledge import DEBT, any_of

from .layout import Layout

MOST_ROWS, MOST_COLUMNS, LABEL_COLUMNS = 1000, 200, 4
MOST_REMARKS = 3  # columns among the periods
NO_REMARK = {*FIGURES, "shares", "maturity", "default_date"}
SIGN = re.compile(CURRENCY)
BESIDE_PERIODS = any_of(DEBT["beside_periods"])
OF_FLOWS, OF_BALANCES = any_of(DEBT["of_flows"]), any_of(DEBT["of_balances"])


@dataclass
class Section:
    """One statement, from its row of periods. `items` are its rows of figures, by their labels."""

    periods: list[int]
    first_column: int
    titles: list[list[str]]
    end: int
    items: dict[int, list[str]] = field(default_factory=dict)
    units: list[str] = field(default_factory=list)  # a row under the periods

    def mentions(self, words: re.Pattern[str]) -> bool:
        return any(
            words.search(" ".join(line)) for line in (*self.titles[-1:], *self.items.values())
        )


def find_statement(grid: Grid, words: Glossary, header_row: int | None) -> Layout | None:
    """The statement that has the debt, turned so that each item is a column."""
    if grid.width > MOST_COLUMNS or len(grid.filled_rows) > MOST_ROWS:
        return None
    grid = with_signs_joined(grid)
    sections = [section for section in sections_of(grid, words) if section.items]

    def debt_labels(section: Section) -> list[int]:
        cells = (pair for labels in section.items.values() for pair in enumerate(labels))
        return [column for column, cell in cells if words.field(cell) in DEBT_FIELDS]

    found = [section for section in sections if debt_labels(section)]
    if header_row:
        found = [section for section in sections if header_row - 1 in section.periods]
    elif len(found) > 1:
        found = [section for section in found if not section.mentions(OF_FLOWS)] or found
    elif not found and len(sections) > 1:
        found = [section for section in sections if section.mentions(OF_BALANCES)][:1]
    if len(found) > 1:
        one, other = (grid.place(section.periods[0]) for section in found[:2])
        raise InputError(
            f"There is debt in two statements, from {one} and from {other}.",
            "Give each its own file or sheet.",
        )
    if not found:
        return None
    (section,) = found
    left = range(section.first_column)
    filled = [sum(is_label(labels[c]) for labels in section.items.values()) for c in left]
    header = next(iter(debt_labels(section)), filled.index(max(filled)))
    headers = tuple(c for c in left if c == header or filled[c] == len(section.items))
    date_row = min(section.periods, key=lambda row: precision(grid, words, row, section))
    own_titles = section.titles if section is not sections[0] else []
    return Layout(
        grid.transposed(range(section.periods[0], section.end)),
        words,
        header,
        headers,
        section.first_column,
        date_row,
        preamble=(
            section.units,
            *own_titles,
            *map(grid.row, grid.filled_rows[grid.filled_rows < sections[0].periods[0]].tolist()),
        ),
    )


def with_signs_joined(grid: Grid) -> Grid:
    """Joins a column of currency signs to the figures beside it.

    A printed statement gives "$" a column of its own, and the period may stand over either.
    """
    if grid.height > 2 * MOST_ROWS:
        return grid
    rows = [grid.row(row).copy() for row in range(grid.height)]
    signs = {
        column
        for cells in rows
        for column in range(1, grid.width - 1)
        if is_sign(cells[column]) and is_number(cells[column + 1])
    }
    if not signs:
        return grid
    for cells, column in product(rows, sorted(signs)):
        left, right = cells[column : column + 2]
        if is_sign(left):
            cells[column : column + 2] = "", left + right if is_number(right) else right
        elif not right or right == left:
            cells[column : column + 2] = "", left
    return Grid.from_batches([rows], sheet=grid.sheet)


def is_sign(cell: str) -> bool:
    return not cell.isalpha() and bool(SIGN.fullmatch(cell))


def is_label(cell: str) -> bool:
    return bool(cell) and not is_number(cell)


def precision(grid: Grid, words: Glossary, row: int, section: Section) -> tuple[bool, bool]:
    """Ranks a row of periods as the source of dates, the lowest being the best.

    Period ends come before fiscal years, and those before dates of publication.
    """
    cells = grid.row(row)
    is_published = "published" in map(words.field, cells[: section.first_column])
    period = cells[section.first_column]
    is_coarse = len(year_in(period) or period) < len("2024-1-31")
    return is_published, is_coarse


def sections_of(grid: Grid, words: Glossary) -> list[Section]:
    sections: list[Section] = []
    titles: list[list[str]] = []
    for row in grid.filled_rows.tolist():
        cells = grid.row(row)
        last = sections[-1] if sections else None
        earlier = grid.row(sections[0].periods[0]) if sections else None
        if first := first_period(cells, words, earlier):
            label = " ".join(cells[:first])
            if last and first == last.first_column and continues(grid, last, label):
                last.periods.append(row)
            else:
                if last:
                    last.end = row
                sections.append(Section([row], first, titles, grid.height))
            titles = []
        elif last and is_item(cells, grid.row(last.periods[0]), last.first_column):
            last.items[row] = cells[: last.first_column]
            titles = []
        elif last and not last.items and is_only_money(" ".join(cells[last.first_column :])):
            last.units = cells[last.first_column :]
        else:
            titles.append(cells)
    return sections


def is_item(cells: list[str], periods: list[str], first: int) -> bool:
    figures = (cell for cell, period in zip(cells[first:], periods[first:], strict=True) if period)
    return any(map(is_label, cells[:first])) and any(map(is_number, figures))


def continues(grid: Grid, section: Section, label: str) -> bool:
    """Whether a row of dates says more of the same periods, as that of the filing dates does."""
    earlier = [" ".join(grid.row(row)[: section.first_column]) for row in section.periods]
    names_a_date = re.search(r"(?i)date|year|period|filed|published", label)
    return not section.items or (bool(names_a_date) and label not in earlier)


def first_period(cells: list[str], words: Glossary, earlier: list[str] | None) -> int | None:
    """Where the periods start, if the row is a label and then periods.

    `earlier` is the grid's first row of periods, unless this may be it.
    """
    for first in range(1, min(LABEL_COLUMNS + 1, len(cells))):
        if cells[first].isdigit() or year_in(cells[first]) or is_date(cells[first]):
            break
    else:
        return None
    fields = set(map(words.field, cells[:first]))
    if fields & {*DEBT_FIELDS, "maturity", "default_date"} or any(map(is_date, cells[:first])):
        return None
    periods = [c for c in cells[first:] if not is_missing(c) and not BESIDE_PERIODS.fullmatch(c)]
    if earlier is None or cells[first:] == earlier[first:]:
        periods = without_remarks(periods, words)
    is_announced = bool(fields & {"date", "published"})
    if all(map(year_in, periods)) and not is_announced:
        return first if are_period_years(periods, any(cells[:first]), earlier) else None
    if not earlier and len(periods) > 1 and all(re.fullmatch(r"[34]\d{4}", c) for c in periods):
        is_announced |= all(map(is_month_end, periods))  # a spreadsheet's serial numbers
    return first if all(is_date(cell, is_announced) for cell in periods) else None


def without_remarks(cells: list[str], words: Glossary) -> list[str]:
    """A row without the few words, such as "Comment", that stand after its first period."""
    numbered = [place for place, cell in enumerate(cells) if re.search(r"\d", cell)]
    remarks = set(range(min(numbered, default=len(cells)), len(cells))) - set(numbered)
    if len(remarks) > MOST_REMARKS or any(words.field(cells[p]) in NO_REMARK for p in remarks):
        return cells
    return [cell for place, cell in enumerate(cells) if place not in remarks]


def are_period_years(cells: list[str], has_label: bool, earlier: list[str] | None) -> bool:
    """Whether bare numbers such as 2001 and 2000 head the columns, and are not an item's."""
    if earlier is None:
        return len(cells) <= 1 or are_successive_years(cells)
    known = {str(day.year) for cell in earlier for day in readings(cell, True) if day}
    repeats_a_year = not known.isdisjoint(map(year_in, cells))
    return are_successive_years(cells) and (repeats_a_year or not has_label)
