"""A table's cells as dates, amounts and texts, each column parsed once."""

import re
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.errors import InputError
from data.issuers.issuer import DETAILS
from data.notices import Kind, Notice
from data.reading.account import Log
from data.reading.cells.amounts import Amounts, amounts_in, decide_mark, matches, read_amounts
from data.reading.cells.dates import Dates, read_dates, year_in
from data.reading.cells.units import Money, money_in_label
from data.reading.cells.vocabulary import EQUITY_FIELDS, SHEET_FIELDS
from data.reading.contents import Table
from data.reading.formats.grid import Days, Mask, Rows, quoted, tidy
from data.reading.knowledge import DATES
from data.reading.overrides import DecimalMark, Overrides
from data.reading.roles.column import Column, having
from data.reading.shape.checks import check_dates
from data.reading.shape.layout import Layout
from data.reading.shape.titles import Titles, year_ends

OF_POSITIONS = ("exposure", "limit", "lgd", "recovery", "pd", "weight")
NUMBERS = {*OF_POSITIONS, *EQUITY_FIELDS, *SHEET_FIELDS, "quote_unit", "revision", "rate"}
NUMBERS |= {name for name, detail in DETAILS.items() if detail.kind == "number"}


class Cells:
    """A table that is being read, with its parsed columns.

    Every array has an entry for each of the layout's `rows`, and a position is an index into them.
    What is found goes to `table`, and what became of each row to `log`.
    """

    def __init__(
        self,
        layout: Layout,
        columns: list[Column],
        titles: Titles,
        overrides: Overrides,
        table: Table,
    ) -> None:
        self.layout, self.grid, self.rows = layout, layout.grid, layout.rows
        self.columns, self.titles, self.overrides, self.table = columns, titles, overrides, table
        self.log = Log(layout)
        table.date_order = overrides.date_order
        self.moneys: dict[Column, Money] = {}  # the latest issuer's
        self._dates: dict[int, Dates] = {}
        self._in_time_order: dict[int, tuple[Rows, Days]] = {}
        self._texts: dict[int, tuple[list[str], Rows]] = {}

    @cached_property
    def mark(self) -> DecimalMark:
        figures = (column.index for column in having(self.columns, *NUMBERS))
        return self.overrides.decimal_mark or decide_mark(self.grid, self.rows, figures)

    def place(self, position: int) -> str:
        return self.grid.place(self.rows[position])

    def drop(self, reason: str, positions: Mask | Rows | list[int]) -> None:
        self.log.drop(reason, self.rows[positions])

    def warn(self, what: str, positions: Rows | list[int]) -> None:
        """Warns that these rows were left out, with their count and the place of the first."""
        if len(positions):
            cause = f"{what}: {len(positions):,}, first in {self.place(min(positions))}."
            self.table.warnings.append(Notice(Kind.SKIPPED_CELLS, cause))

    def texts(self, index: int) -> tuple[list[str], Rows]:
        """A column's different texts, and which of them each row has."""
        if index not in self._texts:
            cells = self.grid.coded_column(index, self.rows)
            texts = pa.array(
                map(bare, cells.dictionary.to_pylist()), pa.string()
            ).dictionary_encode()
            small = pa.int16() if len(texts.dictionary) < 2**15 else pa.int32()
            codes = texts.indices.cast(small).take(cells.indices).to_numpy()
            self._texts[index] = texts.dictionary.to_pylist(), codes
        return self._texts[index]

    def dates(self, index: int, times: Column | None = None) -> Dates:
        """Returns a column's dates. A second column takes the first's order of day and month."""
        if index not in self._dates:
            clock = self.grid.column(times.index, self.rows) if times else None
            dates = read_dates(self.date_cells(index), self.table.date_order, self.place, clock)
            self._dates[index] = dates
            self.table.date_order = self.table.date_order or dates.order
        return self._dates[index]

    def row_dates(self, index: int, times: Column | None = None) -> Dates:
        """The dates of the rows' figures, without which a row is left out."""
        if index not in self._dates:
            dates = self.dates(index, times)
            check_dates(self.layout, index, dates)
            self.drop("No date", np.isnat(dates.days))
        return self._dates[index]

    def rows_in_time_order(self, index: int) -> tuple[Rows, Days]:
        """The positions of the rows that have a date in this column, and their days."""
        if index not in self._in_time_order:
            dates = self.dates(index)
            positions = in_time_order(np.flatnonzero(~np.isnat(dates.days)), dates)
            days = dates.days[positions]
            positions.flags.writeable = days.flags.writeable = False
            self._in_time_order[index] = positions, days
        return self._in_time_order[index]

    def date_cells(self, index: int) -> pa.DictionaryArray:
        """Returns a column's dates as text, with any month or quarter joined to a bare year."""
        labels = [label.casefold() for label in self.layout.labels]

        def part(name: str) -> list[pa.Array]:
            found = [labels.index(header) for header in DATES[name] if header in labels][:1]
            self.log.columns |= dict.fromkeys(found, "Part of the date")
            return [self.grid.column(each, self.rows) for each in found]

        if self.grid.turned and index == self.layout.date_column:
            periods = self.grid.column(index, self.rows).to_pylist()
            if all(year_in(period) for period in periods if re.search(r"\d", period)):
                years = list(map(year_in, periods))
                return pa.array(year_ends(self.layout, years)).dictionary_encode()
        parts = []
        if labels[index] in DATES["year"] and (parts := part("month")):
            parts += part("day")
        elif labels[index] in DATES["year"]:
            parts = [pc.replace_substring_regex(q, r"^(\d)$", r"Q\1") for q in part("quarter")]
        if not parts:
            return self.grid.coded_column(index, self.rows)
        joined = pc.binary_join_element_wise(self.grid.column(index, self.rows), *parts, "-")
        return pc.utf8_trim(joined, "-").dictionary_encode()

    def amounts(self, columns: list[Column]) -> Amounts:
        """Returns the columns' sum in each row, with a blank part counted as zero.

        A row is blank if all its parts are. It is unreadable if one is, or if their signs differ.
        """
        parts = [amounts_in(self.grid, column.index, self.rows, self.mark) for column in columns]
        if len(parts) == 1:
            return parts[0]
        if len({money_in_label(column.label) for column in columns}) > 1:
            raise InputError(
                f"The parts of {quoted(columns[0].label)} are in different units or currencies.",
                "Convert them to one.",
            )
        values = np.array([part.values for part in parts])
        has_both_signs = (values < 0).any(axis=0) & (values > 0).any(axis=0)
        unreadable = np.any([part.unreadable for part in parts], axis=0) | has_both_signs
        is_blank = np.isnan(values).all(axis=0)
        return Amounts(
            values=np.where(is_blank | unreadable, np.nan, np.nansum(values, axis=0)),
            unreadable=unreadable,
            whole_units=any(part.whole_units for part in parts),
            plain=parts[0].plain,
        )

    def percentages(self, index: int) -> tuple[Amounts, Mask]:
        """The column's figures, and which of them are written with a percent sign."""
        texts = self.grid.column(index, self.rows)
        return read_amounts(pc.utf8_rtrim(texts, "% \xa0"), self.mark), matches(texts, "%$")

    @cached_property
    def main_versions(self) -> list[Mask]:
        """For each vendor's column of versions, a mask of the rows that are the main one.

        Vendors list a report again, as restated or for the parent company alone.
        """
        wanted = {h: v for vendor in self.layout.words.vendors for h, v in vendor.versions.items()}
        headers = enumerate(map(str.casefold, self.layout.header_cells))
        found = {index: wanted[header] for index, header in headers if header in wanted}
        self.log.columns |= dict.fromkeys(found, "Version of a report")
        return [matches(self.grid.column(c, self.rows), rf"^{v}(\.0)?$") for c, v in found.items()]


def in_time_order(positions: Rows, dates: Dates) -> Rows:
    """Sorts the positions by their day, and then by their time of day."""
    times = () if dates.seconds is None else (dates.seconds[positions],)
    return positions[np.lexsort((*times, dates.days[positions].view(np.int64)))]


def bare(cell: str) -> str:
    """Returns a cell without the quoting that keeps a code's zeros, as in '000001."""
    return re.sub(r"""^(?:'(\d+)|="(\w+)")$""", r"\1\2", tidy(cell))


def split_by(codes: Rows) -> list[Rows]:
    """The positions of each code, in the order of the codes."""
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
