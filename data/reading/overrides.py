"""What the user can decide in the reader's place, and how the reader asks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from data.errors import InputError
from data.notices import Kind

Role = Literal["auto", "history", "issuers", "defaults"]
DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal[".", ","]
# Pairs of a field and the header of a column that holds it.
Choices = tuple[tuple[str, str], ...]

# What a column can be said to hold.
FIELDS = {
    "issuer": "Issuer",
    "date": "Date",
    "published": "Publication date",
    "market_cap": "Market cap",
    "price": "Price",
    "shares": "Shares",
    "total_debt": "Total debt",
    "short_term_debt": "Short-term debt",
    "long_term_debt": "Long-term debt",
    "total_liabilities": "Total liabilities",
    "unit": "Unit",
    "currency": "Currency",
    "maturity": "Maturity",
    "company": "Company name",
    "rating": "Rating",
    "sector": "Sector",
    "default_date": "Default date",
    "default_flag": "Default, yes or no",
    "splits": "Splits",
    "series": "An issuer of its own",
    "ignore": "Ignore",
}
MAY_REPEAT = (
    "total_debt",
    "short_term_debt",
    "long_term_debt",
    "total_liabilities",
    "series",
    "ignore",
)
# Among the choices, this stands beside the unit of the whole table, and not beside a header.
AMOUNTS_IN = "amounts_in"


@dataclass(frozen=True)
class Column:
    """`field` is what it was taken for: "" for nothing, and otherwise mostly one of FIELDS."""

    header: str
    field: str
    example: str


@dataclass(frozen=True)
class Overrides:
    """Whatever is left as None is worked out from the file.

    A column is named by its header or its letter, and rows count from 1. With `sheet`, the other
    sheets only add what that one lacks: debt to a history, or histories to debt. `per_sheet`
    gives sheets their own overrides, in which `role` says what the sheet holds. Without
    `columns`, a table takes those `remembered` under the signature of its headers. `scale`
    is the unit of all the file's amounts, and leaves the remembered columns in force.
    """

    sheet: str | None = None
    date_column: str | None = None
    date_order: DateOrder | None = None
    value_column: str | None = None
    value_kind: Literal["market_cap", "price"] | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    first_date: date | None = None
    last_date: date | None = None
    role: Role | Literal["skip"] | None = None
    per_sheet: tuple[tuple[str, "Overrides"], ...] = ()
    columns: Choices | None = None
    remembered: tuple[tuple[str, Choices], ...] = ()
    scale: float | None = None


class Unread(InputError):
    """A table that was found and not understood. It has what the user needs to map its columns."""

    sheet: str = ""
    columns: tuple[Column, ...] = ()
    chosen: Choices = ()


class ChoiceNeeded(Unread):
    """The file can be read in several ways. `override` is the field of Overrides that decides."""

    kind = Kind.CHOICE_NEEDED

    def __init__(self, cause: str, remedy: str, override: str, choices: Sequence[str]) -> None:
        super().__init__(cause, remedy, choice=override)
        self.override, self.choices = override, tuple(choices)
