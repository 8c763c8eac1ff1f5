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


@dataclass(frozen=True)
class Overrides:
    """Whatever is left as None is worked out from the file.

    A column is named by its header or its letter, and rows count from 1. With `sheet`, the other
    sheets only add what that one lacks: debt to a history, or histories to debt. `per_sheet`
    gives sheets their own overrides, in which `role` says what the sheet holds.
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


class ChoiceNeeded(InputError):
    """The file can be read in several ways. `override` is the field of Overrides that decides."""

    kind = Kind.CHOICE_NEEDED

    def __init__(self, cause: str, remedy: str, override: str, choices: Sequence[str]) -> None:
        super().__init__(cause, remedy, choice=override)
        self.override, self.choices, self.sheet = override, tuple(choices), ""
