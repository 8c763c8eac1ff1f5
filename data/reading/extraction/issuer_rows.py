"""A block's columns, parsed once and cut into one record for each issuer."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from data.errors import InputError
from data.notices import Kind, Notice
from data.reading.cells.amounts import Amounts, amounts_in, is_missing
from data.reading.cells.dates import Dates
from data.reading.cells.glossary import key_of
from data.reading.cells.units import Money, currency_code, money_in_label, money_in_unit_cell
from data.reading.cells.vocabulary import DEBT_FIELDS, EQUITY_FIELDS
from data.reading.contents import Dropped, Identity
from data.reading.formats.grid import CHUNK_ROWS, Rows, quoted
from data.reading.overrides import DecimalMark
from data.reading.shape.blocks import Block
from data.reading.shape.layout import Layout
from data.reading.shape.titles import Titles

from .identities import PERMANENT, bare, rows_by_issuer

NUMERIC_FIELDS = (*EQUITY_FIELDS, *DEBT_FIELDS, "shares", "maturity")
Mask = NDArray[np.bool_]
Days = NDArray[np.datetime64]


class Log:
    """What became of a table's rows."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.grid = layout, layout.grid
        self.used = np.zeros(self.grid.height, bool)
        self.dropped: dict[str, Dropped] = {}
        self.warnings: list[Notice] = []
        self._coded: dict[int, tuple[list[str], Rows]] = {}

    def coded(self, column: int) -> tuple[list[str], Rows]:
        """A column's different texts, with "" for a missing one, and which of them each row has."""
        if column not in self._coded:
            cells = self.grid.coded_column(column, np.arange(self.grid.height))
            texts = [bare(cell) for cell in cells.dictionary.to_pylist()]
            self._coded[column] = (
                [text * (not is_missing(text)) for text in texts],
                cells.indices.to_numpy(),
            )
        return self._coded[column]

    def drop(self, reason: str, rows: Rows, whose: str = "") -> None:
        if len(rows):
            first = self.grid.place(rows.min()) + (f" ({whose})" if whose else "")
            before = self.dropped.get(reason, Dropped(reason, 0, first))
            self.dropped[reason] = Dropped(reason, before.count + len(rows), before.first)


@dataclass
class Record:
    """One issuer's rows, by date and time where they have dates. `name` may be ""."""

    name: str
    block: Block
    log: Log
    rows: Rows
    amounts: dict[str, Amounts]
    days: NDArray[np.datetime64] | None = None
    seconds: NDArray[np.float64] | None = None
    notes: list[Notice] = field(default_factory=list)
    events: dict[str, Days] = field(default_factory=dict)

    def drop(self, reason: str, mask: Mask) -> None:
        self.log.drop(reason, self.rows[mask], self.name)

    def cite(self, field: str, mask: Mask) -> str:
        """The first of the masked cells, with its place, and how many more there are."""
        index, more = int(mask.argmax()), int(mask.sum()) - 1
        row = self.rows[index]
        day = "" if self.days is None else f", {self.days[index]}"
        columns = self.block.columns[field], *self.block.added.get(field, ())
        cell = " + ".join(quoted(self.log.grid.cell(row, column)) for column in columns)
        return f"{cell} ({self.log.grid.place(row)}{day})" + (f" and {more:,} more" if more else "")

    def cells(self, field: str) -> list[str]:
        texts, codes = self.log.coded(self.block.columns[field])
        return [texts[code] for code in codes[self.rows].tolist()]

    def texts(self, column: int | None) -> list[str]:
        """The different texts in a column, the latest first."""
        if column is None:
            return []
        texts, codes = self.log.coded(column)
        return [
            texts[code] for code in dict.fromkeys(codes[self.rows[::-1]].tolist()) if texts[code]
        ]

    def identity(self) -> Identity:
        aliases = self.block.aliases
        if len(aliases) == 1 and key_of(*aliases.values()) not in PERMANENT:
            return Identity()
        found = [
            (key_of(aliases[column]), text) for column in aliases for text in self.texts(column)
        ]
        return Identity(
            tuple(text for _, text in found),
            tuple((PERMANENT[key], text.lstrip("0")) for key, text in found if key in PERMANENT),
        )

    def money(self, field: str, titles: Titles) -> Money:
        """What the user, cells, header, columns, titles and vendor say, in that order."""
        column, columns = self.block.columns[field], self.block.columns
        decorated = self.rows[:0] if self.amounts[field].plain else self.rows
        ends = [self.log.grid.cell(row, column) for row in (*decorated[:1], *decorated[-1:])]
        currencies = {money_in_label(cell[:50]).currency for cell in ends} - {""}
        currencies = currencies or set(map(currency_code, self.texts(columns.get("currency"))))
        units = set(map(money_in_unit_cell, self.texts(columns.get("unit"))))
        if len(currencies) > 1 or len(units) > 1:
            raise InputError(
                "The figures are in several currencies or units.", "Convert them to one."
            )
        return (
            Money(1.0 if self.amounts[field].whole_units else titles.chosen_scale)
            | money_in_label(self.block.labels[field])
            | Money(None, "".join(currencies))
            | next(iter(units), Money())
            | titles.money
            | self.block.terms[field].money
        )

    def scale_of_shares(self) -> float | None:
        whole = Money(1.0 if self.amounts["shares"].whole_units else None)
        labelled = money_in_label(self.block.labels["shares"])
        return (whole | labelled | self.block.terms["shares"].money).scale

    def text(self, field: str) -> str:
        """The latest text in a field."""
        return next(iter(self.texts(self.block.columns.get(field))), "")


def records_of(
    block: Block,
    rows: Rows,
    dates: Dates | None,
    events: dict[str, Days],
    mark: DecimalMark,
    log: Log,
) -> Iterator[Record]:
    amounts = {
        field: summed(block, field, rows, mark, log)
        for field in block.columns
        if field in NUMERIC_FIELDS
    }
    has_figure = np.zeros(len(rows), bool)
    for each in amounts.values():
        has_figure |= each.values > 0
    # Arrow would hold on to the memory of the columns' text, which is most of a long table's.
    if len(rows) > CHUNK_ROWS:
        pa.default_memory_pool().release_unused()
    for name, members in groups(block, rows, dates, has_figure, log):
        notes: list[Notice] = []
        if dates is not None:
            undated = np.isnat(dates.days[members])
            if undated.any():
                lost = members[undated & has_figure[members]]
                notes = undated_notes(block, rows, lost, dates, log)
                members = members[~undated]
            times = () if dates.seconds is None else (dates.seconds[members],)
            members = members[np.lexsort((*times, dates.days[members].view(np.int64)))]
        if len(members) or notes or "issuer" not in block.columns:
            yield Record(
                name,
                block,
                log,
                rows[members],
                {field: each.on(members) for field, each in amounts.items()},
                None if dates is None else dates.days[members],
                None if dates is None or dates.seconds is None else dates.seconds[members],
                notes,
                {field: days[members] for field, days in events.items()},
            )


def summed(block: Block, field: str, rows: Rows, mark: DecimalMark, log: Log) -> Amounts:
    """A blank part counts as none. One that cannot be read spoils the sum."""
    first = amounts_in(log.grid, block.columns[field], rows, mark)
    if not (added := block.added.get(field)):
        return first
    if len({money_in_label(label) for label in (block.labels[field], *added.values())}) > 1:
        raise InputError(
            f"The columns to add to {block.labels[field]} are in another unit or currency.",
            "Convert them to one.",
        )
    parts = [first, *(amounts_in(log.grid, column, rows, mark) for column in added)]
    values = np.array([part.values for part in parts])
    spoilt = np.any([part.unreadable for part in parts], axis=0) | (values < 0).any(axis=0)
    total = np.where(np.isnan(values).all(axis=0) | spoilt, np.nan, np.nansum(values, axis=0))
    return Amounts(total, spoilt, any(part.whole_units for part in parts), first.plain)


def groups(
    block: Block, rows: Rows, dates: Dates | None, has_figure: Mask, log: Log
) -> Iterator[tuple[str, Rows]]:
    """Each issuer with the positions of its rows, in the order of the file."""
    if "issuer" not in block.columns:
        yield block.name, np.arange(len(rows))
        return
    for name, members in rows_by_issuer(log.grid, block, rows, dates.days if dates else None):
        if not name:
            log.drop("No issuer", rows[members])
            if len(lost := members[has_figure[members]]):
                log.warnings.append(
                    Notice(
                        Kind.SKIPPED_CELLS,
                        f"Rows with figures but no issuer were left out: {len(lost):,}, from "
                        f"{log.grid.place(rows[lost[0]])}.",
                    )
                )
        else:
            yield name, members


def undated_notes(block: Block, rows: Rows, lost: Rows, dates: Dates, log: Log) -> list[Notice]:
    """A note on rows that have a figure but no date, unless they are a summary under the table."""
    assert block.date_column is not None
    cells = [log.grid.cell(rows[index], block.date_column) for index in lost[:20]]
    for index, cell in zip(lost, cells, strict=False):
        is_label = cell.strip() and not any(letter.isdigit() for letter in cell)
        if not is_label or is_missing(cell) or not np.isnat(dates.days[index:]).all():
            more = f", as were {len(lost) - 1:,} more" if len(lost) > 1 else ""
            place = log.grid.place(rows[index]).capitalize()
            return [
                Notice(
                    Kind.SKIPPED_CELLS, f"{place} was left out{more}: {quoted(cell)} is not a date."
                )
            ]
    return []
