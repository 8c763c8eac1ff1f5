"""What was found in a file, and how it was read."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from data.issuers.history import History, ValueKind
from data.issuers.issuer import BalanceSheet, Split
from data.notices import Notice

from .cells.units import Money
from .overrides import Choices, Column, DateOrder, DecimalMark


@dataclass(frozen=True)
class Identity:
    """An issuer's other names in a table, and its permanent identifiers by their scheme."""

    aliases: tuple[str, ...] = ()
    permanent: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Equity:
    """One issuer's history. `named` is False when the name is only the file's or the sheet's."""

    name: str
    history: History
    money: Money
    origin: str
    named: bool = True
    notes: tuple[Notice, ...] = ()
    shares: float | None = None  # the last count, if the history is price × shares
    prices: History | None = None  # beside a history of market caps
    splits: tuple[Split, ...] = ()
    identity: Identity = Identity()


@dataclass(frozen=True)
class Details:
    """What a table says of one issuer besides its history."""

    name: str
    origin: str
    named: bool = True
    identity: Identity = Identity()
    debt: float | None = None
    balance_sheets: tuple[BalanceSheet, ...] = ()
    money: Money = field(default_factory=Money)
    shares: float | None = None
    shares_scale: float | None = None
    maturity: float | None = None
    company: str = ""
    rating: str = ""
    sector: str = ""
    notes: tuple[Notice, ...] = ()
    default_date: date | None = None
    share_counts: History | None = None  # if they change, by the day on which each was known


@dataclass(frozen=True)
class Dropped:
    """Rows left out for one reason. With one column an issuer, `count` is in cells."""

    reason: str
    count: int
    first: str


@dataclass(frozen=True)
class Table:
    """One sheet or text file as it was read.

    `chosen` are the user's choices that it was read with, and `signature` stands for its headers.
    A table that was turned or rebuilt has no row numbers.
    """

    sheet: str
    role: Literal["history", "issuers", "defaults"]
    shape: str
    columns: tuple[Column, ...]
    chosen: Choices
    signature: str
    vendor: str
    header_row: int | None
    first_row: int | None
    last_row: int | None
    rows_used: int
    date_order: DateOrder | None
    first_date: date | None
    last_date: date | None
    value_kind: ValueKind | None
    decimal_mark: DecimalMark
    dropped: tuple[Dropped, ...]
    histories: tuple[Equity, ...]
    details: tuple[Details, ...]
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class Reading:
    """One file. `sheets` names all of a workbook's sheets, read or not; text has an `encoding`."""

    name: str
    tables: tuple[Table, ...]
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    warnings: tuple[Notice, ...] = ()

    @property
    def histories(self) -> tuple[Equity, ...]:
        return tuple(equity for table in self.tables for equity in table.histories)

    @property
    def details(self) -> tuple[Details, ...]:
        return tuple(details for table in self.tables for details in table.details)
