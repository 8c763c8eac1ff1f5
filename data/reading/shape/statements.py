"""A financial statement: items down the side and periods along the top, perhaps among others."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from data.errors import InputError
from data.reading.cells.amounts import is_missing, is_number
from data.reading.cells.dates import is_date, is_month_end
from data.reading.cells.glossary import Glossary
from data.reading.cells.units import is_only_money
from data.reading.cells.vocabulary import DEBT_FIELDS
from data.reading.formats.grid import Grid
from data.reading.knowledge import DEBT, any_of

from .layout import Layout

MOST_ROWS, MOST_COLUMNS, LABEL_COLUMNS = 1000, 200, 4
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


def is_label(cell: str) -> bool:
    return bool(cell) and not is_number(cell)


def precision(grid: Grid, words: Glossary, row: int, section: Section) -> tuple[bool, bool]:
    """Period ends come before fiscal years, and those before dates of publication."""
    cells = grid.row(row)
    is_published = "published" in map(words.field, cells[: section.first_column])
    return is_published, len(cells[section.first_column]) < len("2024-1-31")


def sections_of(grid: Grid, words: Glossary) -> list[Section]:
    sections: list[Section] = []
    titles: list[list[str]] = []
    for row in grid.filled_rows.tolist():
        cells, last = grid.row(row), sections[-1] if sections else None
        if first := first_period(cells, words, is_first=not last):
            label = " ".join(cells[:first])
            if last and first == last.first_column and continues(grid, last, label):
                last.periods.append(row)
            else:
                if last:
                    last.end = row
                sections.append(Section([row], first, titles, grid.height))
            titles = []
        elif last and is_item(cells, grid.row(last.periods[0]), last.first_column):
            last.items[row], titles = cells[: last.first_column], []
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


def first_period(cells: list[str], words: Glossary, is_first: bool) -> int | None:
    """Where the periods start, if the row is a label and then nothing but periods."""
    for first in range(1, min(LABEL_COLUMNS + 1, len(cells))):
        if cells[first] and (cells[first].isdigit() or is_date(cells[first])):
            break
    else:
        return None
    fields = set(map(words.field, cells[:first]))
    periods = [c for c in cells[first:] if not is_missing(c) and not BESIDE_PERIODS.fullmatch(c)]
    is_announced = bool(fields & {"date", "published"})
    if fields & {*DEBT_FIELDS, "maturity", "default_date"} or any(map(is_date, cells[:first])):
        return None
    if all(re.fullmatch(r"(19|20)\d\d", cell) for cell in periods) and not is_announced:
        # Figures can look like years, but do not count up or down by one.
        steps = {int(b) - int(a) for a, b in pairwise(periods)}
        return first if steps in ({1}, {-1}) or (is_first and not steps) else None
    if is_first and len(periods) > 1 and all(re.fullmatch(r"[34]\d{4}", c) for c in periods):
        is_announced |= all(map(is_month_end, periods))  # a spreadsheet's serial numbers
    return first if all(is_date(cell, is_announced) for cell in periods) else None
