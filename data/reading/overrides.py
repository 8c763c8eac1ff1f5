"""What the user can decide in the reader's place, and how the reader asks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from data.errors import InputError
from data.issuers.issuer import DETAILS
from data.notices import Kind

from .answers import Choices, DateOrder, DecimalMark, Purpose
from .knowledge import ROLE_NAMES

if TYPE_CHECKING:
    from .contents import Table

OF_DETAILS = {name: detail.title for name, detail in DETAILS.items() if name != "debt"}
ROLES = ROLE_NAMES["issuers"] | OF_DETAILS | ROLE_NAMES["rates"] | ROLE_NAMES["exposures"]
ROLES |= {"ignore": "Ignore"}
MAY_REPEAT = {*(role for role in ROLES if "debt" in role), "total_liabilities", "rate"}
MAY_REPEAT |= {"series", "kind", "in_default", "rating", "rating_date", "ignore"}
# A plain "percent" may turn out to be for one day. "a-row" is the day or month that a row covers.
RATE_UNITS = ["percent", "fraction", "bp"] + [
    f"{unit}-a-{period}"
    for unit in ("percent", "fraction")
    for period in ("year", "month", "week", "day", "row")
]
# Among the choices, this stands beside the unit of the whole table, and not beside a header.
AMOUNTS_IN = "amounts_in"
MOST_LABELS_ASKED = 40


def roles_for(purpose: Purpose) -> list[str]:
    if purpose in ("rates", "exposures"):
        return [*ROLE_NAMES[purpose], "ignore"]
    return [*(ROLE_NAMES["issuers"] | OF_DETAILS), "ignore"]


@dataclass(frozen=True)
class Overrides:
    """The user's answers about a file. Whatever is left as None is worked out from the file.

    A column is named by its header or its letter, and rows count from 1. With `sheet`, the other
    sheets only add what that one lacks: debt to a history, or histories to debt. `per_sheet` gives
    sheets their own overrides, in which `purpose` says what the sheet holds. Without `columns`, a
    table takes those `remembered` under the signature of its headers. `unit` is that of all the
    file's amounts or rates, and `labels` say what labels mean. Both leave the remembered columns in
    force.
    """

    sheet: str | None = None
    date_column: str | None = None
    date_order: DateOrder | None = None
    value_column: str | None = None
    value_kind: Literal["market_cap", "price"] | None = None
    decimal_mark: DecimalMark | None = None
    share_classes: Literal["add", "apart"] | None = None
    encoding: str | None = None
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    purpose: Purpose | Literal["skip"] | None = None
    per_sheet: tuple[tuple[str, "Overrides"], ...] = ()
    columns: Choices | None = None
    remembered: tuple[tuple[str, Choices], ...] = ()
    unit: str | None = None
    labels: Choices = ()


class Unread(InputError):
    """A table that was not understood. `table` has what the user needs to set its columns."""

    sheet: str = ""
    table: "Table | None" = None


class NoTable(Unread):
    """A sheet has no table that can be read. Among several sheets, it is left out."""

    kind = Kind.NO_TABLE


class ChoiceNeeded(Unread):
    """The file can be read in several ways. `override` is the field of Overrides that decides.

    Where that is `columns` or `labels`, each of the `answers` says in words what its choices do.
    """

    kind = Kind.CHOICE_NEEDED

    def __init__(
        self,
        cause: str,
        remedy: str,
        override: str,
        choices: Sequence[str] = (),
        answers: Mapping[str, Choices] | None = None,
    ) -> None:
        super().__init__(cause, remedy, choice=override)
        self.override, self.choices, self.answers = override, tuple(choices), dict(answers or {})


class NothingToRead(ChoiceNeeded, NoTable):
    """No column could be read unaided.

    Alone in its file, the table is asked about. Among several sheets, it is left out.
    """
