"""What was found in a file, and how it was read."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from data.issuers.history import History, ValueKind
from data.issuers.issuer import BalanceSheet, DatedRating, Split
from data.notices import Notice
from data.portfolio.holdings import Holdings
from data.rates.curve import Curve
from data.sec.facts import Filer

from .answers import Choices, DateOrder, DecimalMark, Purpose
from .cells.units import Money

Axis = Literal["sheet", "column", "row", "filing"]


@dataclass(frozen=True)
class Identity:
    """An issuer's other names in a table, and its permanent identifiers by their scheme."""

    aliases: tuple[str, ...] = ()
    permanent: tuple[tuple[str, str], ...] = ()
    for_positions: tuple[tuple[str, str], ...] = ()  # such as an ISIN, the latest first


@dataclass(frozen=True, kw_only=True)
class Found:
    """What a table gives for one issuer.

    `named` is False when the name is only the file's or the sheet's.
    """

    name: str
    origin: str
    money: Money = Money()
    named: bool = True
    identity: Identity = Identity()
    notes: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Equity(Found):
    history: History
    shares: float | None = None  # the last count, if the history is price × shares
    prices: History | None = None  # beside a history of market caps
    splits: tuple[Split, ...] = ()
    # Prices that are of no use for these rows alone, but can continue those that a book has.
    spare_prices: History | None = None


@dataclass(frozen=True)
class Details(Found):
    """What a table says of one issuer besides its history. `values` are by the issuer's field.

    `rating` is set if that one figure can stand for the `ratings` at all dates.
    """

    debt: float | None = None
    balance_sheets: tuple[BalanceSheet, ...] = ()
    shares: float | None = None
    shares_scale: float | None = None
    share_counts: History | None = None  # if they change, by the day on which each was known
    values: dict[str, Any] = field(default_factory=dict)
    defaults: tuple[date, ...] = ()
    filer: Filer | None = None
    rating: str = ""
    ratings: tuple[DatedRating, ...] = ()
    ratings_origin: str = ""  # if they are from another table than the debt
    rating_remarks: tuple[Notice, ...] = ()


class Entry(NamedTuple):
    """Sheets, columns or rows of the file that were used as one thing, or left out for one reason.

    `places` count from 0. `names` are their headers, where they have any.
    """

    axis: Axis
    used: bool
    what: str
    places: NDArray[np.integer]
    names: tuple[str, ...] = ()


class Heading(NamedTuple):
    """A column as the user sets it. `values` are a few of its different cells."""

    header: str
    role: str
    values: tuple[str, ...]


class Label(NamedTuple):
    """One of the different texts in a column of kinds, seniorities or the like.

    `amount` is that of its rows, in words. `meaning` is "" until it is known or answered.
    """

    header: str
    role: str
    text: str
    amount: str
    meaning: str = ""
    is_answered: bool = False

    @property
    def address(self) -> str:
        """The name by which an answer refers to it."""
        return f"{self.header}:{self.text}"


@dataclass(eq=False)
class Table:
    """One sheet or text file as it was read.

    `chosen` are the user's choices that it was read with, and `signature` stands for its headers.
    `top` are its first rows by their numbers. A table that was turned has no `header_row`.
    `rows_of` are the rows of the file that gave each issuer's details, and nothing else.
    """

    sheet: str
    purpose: Purpose
    chosen: Choices
    signature: str
    top: dict[int, list[str]]
    headings: list[Heading] = field(default_factory=list)
    account: tuple[Entry, ...] = ()
    remarks: list[str] = field(default_factory=list)
    header_row: int | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    histories: list[Equity] = field(default_factory=list)
    details: list[Details] = field(default_factory=list)
    rows_of: dict[str, NDArray[np.integer]] = field(default_factory=dict)
    curves: list[Curve] = field(default_factory=list)
    holdings: Holdings | None = None
    labels: list[Label] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    @property
    def value_kind(self) -> ValueKind | None:
        return self.histories[0].history.kind if self.histories else None


@dataclass(frozen=True, eq=False)
class Reading:
    """One file. `account` has an entry for each of its sheets, read or not."""

    name: str
    tables: tuple[Table, ...]
    account: tuple[Entry, ...]
    encoding: str | None
    warnings: tuple[Notice, ...]

    @property
    def sheets(self) -> list[str]:
        return [name for entry in self.account for name in entry.names]

    @property
    def histories(self) -> tuple[Equity, ...]:
        return tuple(equity for table in self.tables for equity in table.histories)

    @property
    def details(self) -> tuple[Details, ...]:
        return tuple(details for table in self.tables for details in table.details)

    @property
    def curves(self) -> tuple[Curve, ...]:
        return tuple(curve for table in self.tables for curve in table.curves)
