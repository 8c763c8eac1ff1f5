"""A block's columns, cut into one record for each issuer."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from data.errors import InputError
from data.notices import Kind, Notice
from data.reading.cells.amounts import Amounts, is_missing
from data.reading.cells.dates import Dates
from data.reading.cells.glossary import key_of
from data.reading.cells.units import Money, currency_code, money_in_label, money_in_unit_cell
from data.reading.cells.vocabulary import is_qualified
from data.reading.contents import Identity
from data.reading.formats.grid import CHUNK_ROWS, Days, Mask, Rows, quoted
from data.reading.knowledge import NAMES
from data.reading.roles.column import Block, Column
from data.reference.currencies import MINOR_UNITS
from data.reference.notches import notch_of

from .identities import NAME_ROLES, PERMANENT, by_class, rows_by_issuer
from .parsing import NUMBERS, Cells, in_time_order


@dataclass
class Record:
    """One issuer's rows, by date and time where they have dates. `name` may be "".

    `members` are their positions among the table's rows. Undated rows all have one day.
    """

    name: str
    block: Block
    cells: Cells
    members: Rows
    amounts: dict[str, Amounts]
    days: Days
    notes: list[Notice]

    @property
    def is_dated(self) -> bool:
        return self.block.dates is not None

    def note(self, kind: Kind, cause: str, remedy: str = "", choice: str = "") -> None:
        self.notes.append(Notice(kind, cause, remedy, choice=choice))

    def note_cells(
        self, role: str, mask: Mask, cause: str, kind: Kind = Kind.SKIPPED_CELLS
    ) -> None:
        """Adds a note if the mask marks any cells, citing them in place of the "{}" in `cause`."""
        if np.count_nonzero(mask):
            self.note(kind, cause.replace("{}", self.cite(role, mask), 1))

    def drop(self, reason: str, mask: Mask | Rows | slice = slice(None)) -> None:
        self.cells.drop(reason, self.members[mask])

    def use(self, mask: Mask | Rows, *roles: str) -> None:
        """Logs the masked rows as used, and the columns with these roles or the issuer's name."""
        columns = self.block.all(*roles, *NAME_ROLES, "time", "currency", "unit", "share_class")
        self.cells.log.use(self.cells.rows[self.members[mask]], columns)

    def place(self, index: int) -> str:
        return self.cells.place(self.members[index])

    def cite(self, role: str, mask: Mask) -> str:
        """The first of the masked cells, with its place, and how many more there are."""
        index, more = int(mask.argmax()), int(mask.sum()) - 1
        row = self.cells.rows[self.members[index]]
        day = f", {self.days[index]}" if self.is_dated else ""
        cell = " + ".join(quoted(self.cells.grid.cell(row, c.index)) for c in self.block.all(role))
        first = f"{cell} ({self.place(index)}{day})"
        return f"{first} and {more:,} more" if more else first

    def column(self, role: str) -> list[str]:
        """Each row's text, which is "" if it is missing."""
        texts, codes = self.cells.texts(self.block[role].index)
        found = (texts[code] for code in codes[self.members].tolist())
        return ["" if is_missing(text) else text for text in found]

    def texts(self, column: Column | None) -> list[str]:
        """Returns the different texts that the issuer's rows have in a column, the latest first."""
        if column is None:
            return []
        texts, codes = self.cells.texts(column.index)
        found = (texts[code] for code in dict.fromkeys(codes[self.members[::-1]].tolist()))
        return [text for text in found if not is_missing(text)]

    def text(self, role: str) -> str:
        """Returns the latest text of the column with this role, or ""."""
        return next(iter(self.texts(self.block.get(role))), "")

    def dates(self, role: str) -> Days:
        return self.cells.dates(self.block[role].index).days[self.members]

    def identity(self) -> Identity:
        """Returns the issuer's other names and its identifiers, from all its rows."""
        columns = self.block.all(*NAME_ROLES)
        if not columns:
            return Identity()
        found = [(key_of(c.label), text) for c in columns for text in self.texts(c)]
        permanent = [(PERMANENT[key], text.lstrip("0")) for key, text in found if key in PERMANENT]
        if len(columns) == 1 and not permanent:
            return Identity()
        codes = tuple((k, t) for k, t in (*permanent, *found) if k in NAMES["for_positions"])
        return Identity(tuple(text for _, text in found), tuple(permanent), codes)

    def money(self, role: str) -> Money:
        """Returns the unit and currency of a role's figures.

        The first to say holds, of the user, the cells, the header, columns of currency or unit, the
        titles and the vendor.
        """
        column, amounts = self.block[role], self.amounts[role]
        is_for_all = amounts.plain and "currency" not in self.block and "unit" not in self.block
        if is_for_all and column in self.cells.moneys:
            return self.cells.moneys[column]
        ends = () if amounts.plain else (*self.members[:1], *self.members[-1:])
        cells = (self.cells.grid.cell(self.cells.rows[end], column.index) for end in ends)
        currencies = {money_in_label(cell[:50]).currency for cell in cells} - {""}
        currencies = currencies or set(map(currency_code, self.texts(self.block.get("currency"))))
        units = set(map(money_in_unit_cell, self.texts(self.block.get("unit"))))
        if len(currencies) > 1 or len(units) > 1:
            raise InputError(
                "The figures are in several currencies or units.", "Convert them to one."
            )
        self.cells.moneys[column] = (
            Money(1.0 if amounts.whole_units else self.chosen_scale)
            | money_in_label(column.label)
            | Money(currency="".join(currencies))
            | next(iter(units), Money())
            | self.cells.titles.money
            | column.term.money
        )
        return self.cells.moneys[column]

    @property
    def chosen_scale(self) -> float | None:
        return money_in_unit_cell(self.cells.overrides.unit or "").scale

    def scale_of_shares(self) -> float | None:
        column = self.block["shares"]
        whole = Money(1.0 if self.amounts["shares"].whole_units else None)
        return (whole | money_in_label(column.label) | column.term.money).scale

    def note_minor_unit(self, money: Money) -> None:
        if minor := MINOR_UNITS.get(money.currency):
            cause = f"The currency is {money.currency}, {minor}. Nothing was converted."
            self.note(Kind.UNIT, cause, "Check that debt and market cap are in the same unit.")

    def note_unclear_header(self, role: str) -> None:
        """Notes brackets that were not understood, as "Debt (secured)" may be only a part."""
        column = self.block[role]
        if not column.term.vendor and not column.term.part and is_qualified(column.label):
            self.note(
                Kind.UNCLEAR_HEADER,
                f"The brackets in the header {quoted(column.label)} were not understood.",
                "Check that the column is the whole figure, in the right unit.",
            )


def records_of(block: Block, cells: Cells) -> Iterator[Record]:
    dates = None if block.dates is None else cells.row_dates(block.dates, block.get("time"))
    amounts = {role: cells.amounts(block.all(role)) for role in block.keys() & NUMBERS}
    # Arrow would hold on to the memory of the columns' text, which is most of a long table's.
    if len(cells.rows) > CHUNK_ROWS:
        pa.default_memory_pool().release_unused()
    is_plain = block.keys().isdisjoint(("issuer", "share_class", "default_date"))
    if is_plain and block.dates is not None and not cells.main_versions:
        # Thousands of issuers side by side may share one column of dates, which is sorted once.
        members, days = cells.rows_in_time_order(block.dates)
        if len(members) == len(cells.rows):
            own = {role: each.on(members) for role, each in amounts.items()}
            yield Record(block.owner, block, cells, members, own, days, [])
            return
    has_figure = rows_with_a_figure(block, cells, amounts)
    for name, members in named_rows(block, cells, dates):
        if "issuer" in block and not name:
            cells.drop("No issuer", members)
            cells.warn("Rows with no issuer were left out", members[has_figure[members]])
            continue
        members = without_other_versions(cells, members)
        notes, days = [], np.zeros(len(members), "datetime64[D]")
        if dates and block.dates is not None:
            undated = np.isnat(dates.days[members])
            notes = undated_notes(cells, block.dates, members[undated & has_figure[members]], dates)
            members = in_time_order(members[~undated], dates)
            days = dates.days[members]
        if len(members) or notes or "issuer" not in block:
            own = {role: each.on(members) for role, each in amounts.items()}
            yield Record(name, block, cells, members, own, days, notes)


def named_rows(block: Block, cells: Cells, dates: Dates | None) -> list[tuple[str, Rows]]:
    """Returns the name and the rows of each issuer, or class of share, that the block has."""
    groups: list[tuple[str, Rows]] = [(block.owner, np.arange(len(cells.rows)))]
    if "issuer" in block:
        groups = rows_by_issuer(block, cells, dates.days if dates else None)
    if not dates or "share_class" not in block:
        return groups
    classes = []
    for name, members in groups:
        classes += by_class(block, cells, dates.days, name, members)
    return classes


def without_other_versions(cells: Cells, members: Rows) -> Rows:
    """Keeps a vendor's main version of an issuer's reports, if the issuer has that version."""
    for is_main in cells.main_versions:
        if is_main[members].any():
            cells.drop("Another version of the report", members[~is_main[members]])
            members = members[is_main[members]]
    return members


def rows_with_a_figure(block: Block, cells: Cells, amounts: dict[str, Amounts]) -> Mask:
    has_figure = np.full(len(cells.rows), False)
    for each in amounts.values():
        has_figure |= each.values > 0
    if "default_date" in block:
        has_figure |= ~np.isnat(cells.dates(block["default_date"].index).days)
    for column in block.all("rating"):
        texts, codes = cells.texts(column.index)
        has_figure |= np.array([notch_of(text) is not None for text in texts], bool)[codes]
    return has_figure


def undated_notes(cells: Cells, column: int, lost: Rows, dates: Dates) -> list[Notice]:
    """A note on rows that have a figure but no date, unless they are a summary under the table."""
    for position in lost[:20]:
        cell = cells.grid.cell(cells.rows[position], column)
        is_label = not is_missing(cell.strip()) and not any(map(str.isdigit, cell))
        is_summary = is_label and np.isnat(dates.days[position:]).all()
        if not is_summary:
            more = f", as were {len(lost) - 1:,} more" if len(lost) > 1 else ""
            place = cells.place(position)
            cause = (
                f"{place[0].upper()}{place[1:]} was left out{more}: {quoted(cell)} is not a date."
            )
            return [Notice(Kind.SKIPPED_CELLS, cause)]
    return []
