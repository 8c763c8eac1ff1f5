"""What became of each column and row of a sheet: used as what, or left out and why."""

import numpy as np

from .contents import Axis, Entry
from .formats.grid import Grid, Rows
from .knowledge import ROLE_NAMES
from .overrides import ROLES
from .roles.column import NOT_NEEDED, Column
from .shape.layout import Layout, Source

Fate = tuple[bool, str]  # whether it was used, and as what or why not

BLANK, OUTSIDE = (False, "Blank"), (False, "Outside the table")
TITLE, HEADER, FIGURES = (True, "Title"), (True, "Header"), (True, "Figures")
ROLE_WORDS = ROLES | ROLE_NAMES["found"]


class Log:
    """What became of each row and column, filled in as a table is read.

    `rows` has the code of each row's fate. A row counts as used if any of its cells is.
    """

    def __init__(self, layout: Layout, unread: str = "Nothing to read") -> None:
        self.columns: dict[int, str] = {}
        self._codes: dict[Fate, int] = {}
        self.rows = self.outline(layout)
        self._unread = self.code((False, unread))
        self.rows[layout.rows] = self._unread

    def code(self, fate: Fate) -> int:
        """Returns the number that stands for a fate, which is its index in `fates`."""
        return self._codes.setdefault(fate, len(self._codes))

    @property
    def fates(self) -> list[Fate]:
        return list(self._codes)

    def outline(self, layout: Layout) -> Rows:
        """Returns each row's fate before any is read: blank, title, header or outside the table."""
        rows = np.full(layout.grid.height, self.code(BLANK), np.int16)
        rows[layout.grid.filled_rows] = self.code(OUTSIDE)
        rows[layout.above] = self.code(TITLE)
        rows[list(layout.headers)] = self.code(HEADER)
        return rows

    def use(self, rows: Rows, columns: list[Column]) -> None:
        self.rows[rows] = self.code(FIGURES)
        for column in columns:
            self.columns[column.index] = ROLE_WORDS[column.role]
            if column.dates is not None:
                self.columns.setdefault(column.dates, ROLE_WORDS["date"])

    def drop(self, reason: str, rows: Rows) -> None:
        """Records why these rows are left out, unless they have a fate already."""
        if len(rows):
            self.rows[rows[self.rows[rows] == self._unread]] = self.code((False, reason))


def account_of(sheet: Grid, layout: Layout, columns: list[Column], log: Log) -> tuple[Entry, ...]:
    """Returns what became of each column and row of a sheet.

    They are the file's own, though the table may have been turned or rebuilt.
    """
    # Both arrays hold codes of fates, one for each of the table's rows and columns.
    rows = log.rows
    across = np.array([log.code(fate_of(layout, each, log)) for each in columns])
    if source := layout.source:
        rows = rows_of_source(source, rows, across, log)
        across = columns_of_source(source, across, log)
        layout = source.layout
    names = layout.header_cells
    if not layout.grid.turned:
        return (*entries("column", across, log, names), *entries("row", rows, log))
    # The rows of other statements were blanked or cut off when this one was turned.
    across = np.pad(across, (0, sheet.height - len(across)), constant_values=log.code(BLANK))
    hidden = sheet.filled_rows[across[sheet.filled_rows] == log.code(BLANK)]
    across[hidden] = log.code(OUTSIDE)
    return (*entries("column", rows, log), *entries("row", across, log, names))


def rows_of_source(source: Source, rows: Rows, across: Rows, log: Log) -> Rows:
    """Returns the fates of the file's rows, given the rebuilt table's `rows` and columns."""
    fates = rows[source.new_rows]
    if source.new_columns is not None:
        of_columns = across[source.new_columns]
        is_used = np.array([used for used, _ in log.fates])
        fates = np.where(is_used[of_columns], fates, of_columns)
    found = log.outline(source.layout)
    found[source.rows] = fates
    # A row that went to several new ones is used if any of them is.
    found[source.rows[fates == log.code(FIGURES)]] = log.code(FIGURES)
    return found


def columns_of_source(source: Source, across: Rows, log: Log) -> Rows:
    """Returns the fates of the file's columns, given those of the rebuilt table's."""
    fates = []
    for index in range(source.layout.grid.width):
        destination = source.columns.get(index)
        if isinstance(destination, int):
            fates.append(across[destination])
        elif destination:
            fates.append(log.code((True, destination)))
        else:
            fates.append(log.code((False, NOT_NEEDED)))
    return np.array(fates)


def fate_of(layout: Layout, column: Column, log: Log) -> Fate:
    if column.index in log.columns:
        return True, log.columns[column.index]
    if not layout.values(column.index, 1):
        if not layout.header_cells[column.index]:
            return BLANK
        is_above = layout.grid.turned and column.index < (layout.date_column or 0)
        return TITLE if is_above else (False, "It has no figures")
    return False, column.why


def entries(axis: Axis, codes: Rows, log: Log, names: list[str] | None = None) -> list[Entry]:
    """Gathers the rows or columns by their fate, with those that were used first."""
    found = []
    for code, (used, what) in enumerate(log.fates):
        if len(places := np.flatnonzero(codes == code)):
            headers = (names[place] for place in places if place < len(names)) if names else ()
            found.append(Entry(axis, used, what, places, tuple(filter(None, headers))))
    return sorted(found, key=lambda entry: (not entry.used, entry.places[0]))
