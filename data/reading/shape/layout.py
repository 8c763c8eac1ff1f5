"""A table in its grid: its header rows, its date column and what its headers mean."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from data.reading.cells.amounts import is_missing, is_number
from data.reading.cells.dates import is_date
from data.reading.cells.glossary import BY_HAND, Glossary, Term, term_for
from data.reading.cells.units import is_unit
from data.reading.formats.grid import Grid, Rows, column_letter, quoted, tidy
from data.reading.overrides import ChoiceNeeded

# Columns are looked through this far for figures under headers that are not known.
MOST_EXAMINED = 200


class Source(NamedTuple):
    """The table from which another was rebuilt, and where each of its rows and columns went."""

    layout: "Layout"
    rows: Rows
    new_rows: Rows
    new_columns: Rows | None  # if each row holds one figure
    columns: dict[int, int | str]  # a column's new place, or what it was used as


@dataclass(frozen=True)
class Layout:
    """Where a table lies in its grid, and what its headers mean.

    `headers` are the rows of labels just above the data, and `header` the main one.

    `chosen` are the roles that the user gave to columns. `preamble` has the titles of a table that
    was turned or rebuilt, which are no longer in its grid.
    """

    grid: Grid
    words: Glossary
    header: int | None
    headers: tuple[int, ...]
    start: int
    date_column: int | None = None
    stop: int | None = None
    chosen: dict[int, str] = field(default_factory=dict)
    preamble: tuple[list[str], ...] = ()
    source: Source | None = None

    @cached_property
    def rows(self) -> Rows:
        filled = self.grid.filled_rows
        first, end = filled.searchsorted([self.start, self.stop or self.grid.height])
        return filled[first:end]

    @cached_property
    def above(self) -> list[int]:
        """The filled rows above the data: titles, export details and headers."""
        return [row for row in self.grid.top if row <= max(self.headers, default=self.start - 1)]

    @cached_property
    def header_cells(self) -> list[str]:
        cells = [""] * self.grid.width if self.header is None else self.grid.row(self.header)
        return list(map(tidy, cells))

    @cached_property
    def labels(self) -> list[str]:
        """A different name for each column, by which the user can choose it."""
        labels: dict[str, None] = {}
        for index, cell in enumerate(self.header_cells):
            fallback = self.grid.column_name(index)
            if cell in labels:
                labels[f"{cell} ({fallback})"] = None
            else:
                labels[cell or fallback] = None
        return list(labels)

    @cached_property
    def fields(self) -> list[str]:
        return [self.term(column, cell).field for column, cell in enumerate(self.header_cells)]

    @property
    def is_plain(self) -> bool:
        """Whether its rows are the file's own."""
        return not self.grid.turned and not self.source

    @property
    def examined(self) -> range:
        return range(min(self.grid.width, MOST_EXAMINED))

    @property
    def first_row(self) -> list[str]:
        return self.grid.row(int(self.rows[0]))

    @property
    def seen(self) -> str:
        """A sentence that lists the table's columns, for use in an error."""
        named = [label for label, cell in zip(self.labels, self.header_cells, strict=True) if cell]
        what = "rows" if self.grid.turned else "columns"
        return f"The {what} are {listed(named or self.labels, 12)}."

    def term(self, column: int, label: str) -> Term:
        """Returns what a column's label means, with any role that the user chose put first.

        A column that the user confirms keeps its vendor's unit.
        """
        term = self.words.term(label)
        if column not in self.chosen:
            return term
        said = term_for(self.chosen[column], BY_HAND)
        known = term if term.field == said.field else said
        qualifiers = said.qualifiers or known.qualifiers
        return known._replace(rank=BY_HAND, part=str(column), qualifiers=qualifiers)

    def unit_of(self, column: int) -> str:
        """What a row of units, above or below the header, says of the column."""
        cells = (self.grid.row(row)[column] for row in self.headers if row != self.header)
        return " ".join(filter(is_unit, cells))

    def column_called(self, name: str, override: str) -> int:
        wanted = tidy(name).casefold()
        letters = [column_letter(index) for index in range(self.grid.width)]
        for names in (self.labels, letters):
            if wanted in (folded := [each.casefold() for each in names]):
                return folded.index(wanted)
        raise NoSuchColumn(
            f"There is no column {quoted(name)}.",
            f"Choose one of {listed(self.labels)}.",
            override,
            self.labels,
        )

    def sample(self, column: int) -> list[str]:
        """Some filled cells from all along a column."""
        rows = self.rows[:: max(1, len(self.rows) // 20)]
        return [cell for cell in self.grid.column(column, rows).to_pylist() if not is_missing(cell)]

    def values(self, column: int, most: int = 20) -> list[str]:
        """The column's first different cells."""
        cells = self.grid.column(column, self.rows[:20_000]).unique()[: most + 1].to_pylist()
        return [cell for cell in cells if not is_missing(cell)][:most]

    def holds_numbers(self, column: int) -> bool:
        cells = self.sample(column)
        return sum(map(is_number, cells)) > len(cells) / 2

    def holds_dates(self, column: int) -> bool:
        return any(map(is_date, self.values(column)))

    def holds_text(self, column: int) -> bool:
        if self.grid.numbers(column, self.rows[:0]) is not None:
            return False
        cells = self.sample(column)
        return sum(not is_number(cell) and not is_date(cell) for cell in cells) > len(cells) / 2


class NoSuchColumn(ChoiceNeeded):
    """The error for a chosen column that this table lacks, though another sheet may have it."""


def listed(names: list[str], most: int = 6) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
