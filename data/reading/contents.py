"""What was found in a file, and how it was read."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from data.issuers.history import History, ValueKind
from data.issuers.issuer import BalanceSheet
from data.notices import Notice

from .cells.units import Money
from .overrides import DateOrder, DecimalMark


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


@dataclass(frozen=True)
class Details:
    """What a table says of one issuer besides its history. `aliases` are its other names there."""

    name: str
    origin: str
    named: bool = True
    aliases: tuple[str, ...] = ()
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
    """One sheet or text file as it was read. `columns` are the choices for the column overrides."""

    sheet: str
    role: Literal["history", "issuers", "defaults"]
    shape: str
    columns: tuple[str, ...]
    header_row: int | None
    first_row: int
    last_row: int
    rows_used: int
    date_column: str | None
    date_order: DateOrder | None
    first_date: date | None
    last_date: date | None
    value_column: str | None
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
