"""A notebook as a caller: it gets Python warnings and one exception, and they name arguments."""

import json
import warnings
from collections.abc import Sequence
from types import TracebackType
from typing import Self

from analysis.progress import Progress, no_progress
from api.caller import Caller
from data.errors import InputError
from data.notices import Notice
from data.reading.answers import Choices, meaning_in

_MOST_OF_A_KIND = 5
_USERS_LINE = 3  # above `__exit__` and the public function
# Any other choice is an argument of its own name.
_ARGUMENTS = {
    "purpose": 'value_kind="market_cap" for a history, `issuers` for debt, `defaults` for defaults',
    "columns": "columns={FIELD: HEADER}",
    "value_column": "`value_column`, or say what each holds with columns={FIELD: HEADER}",
    "value_kind": 'value_kind="market_cap" or "price"',
    "amounts_in": "amounts_in={TABLE: UNIT} for each table, or `debt` in the equity's unit",
    "date_order": 'date_order="day-first", "month-first" or "year-first"',
    "decimal_mark": 'decimal_mark="." or ","',
    "rates": '`rates`, or rates={"USD": TABLE} to name its currency',
    "share_classes": 'share_classes="add" or "apart"',
    "currency": "a currency column in `issuers`",
    "debt": "`debt` or `issuers`",
    "shares": "`shares` or `issuers`",
    "money": "`currency` and `unit`, or `issuers`",
    "exchange_rate": "exchange_rates={CODE: N}",
}


class JumpcreditError(ValueError):
    """An input or argument cannot be used. The message gives the cause, and then the remedy."""

    __module__ = "jumpcredit"


class JumpcreditWarning(UserWarning):
    """Something in the data or the arguments may make a figure wrong."""

    __module__ = "jumpcredit"


class Notebook(Caller):
    """One call of a public function, whose body must be `with Notebook() as caller`.

    The warnings are given as the block ends, so that they point at the user's own line. `notes`
    gathers what a command would say beside its table. `answered` has the columns and labels that
    were given, which a further answer must repeat, since an argument can be given only once.
    """

    lists_every_repair = False

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.answered: Choices = ()
        self._warnings: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if isinstance(error, InputError):
            raise JumpcreditError(self.worded(error.notice)) from None
        if error is None:
            for line in dict.fromkeys(self._warnings):
                warnings.warn(line, JumpcreditWarning, stacklevel=_USERS_LINE)

    def warn(self, message: Notice | str) -> None:
        line = self.worded(message) if isinstance(message, Notice) else message
        self._warnings.append(" ".join(line.split()))

    def warn_of_each(self, lines: Sequence[str]) -> None:
        for line in lines[:_MOST_OF_A_KIND]:
            self.warn(line)
        if others := lines[_MOST_OF_A_KIND:]:
            self._warnings[-1] += f" The same holds for {len(others):,} more."

    def say(self, *sentences: str) -> None:
        self.notes += filter(None, sentences)

    def progress(self, label: str) -> Progress:
        return no_progress

    def worded(self, notice: Notice) -> str:
        line = " ".join(str(notice).split())
        if not notice.choice:
            return line
        argument = _ARGUMENTS.get(notice.choice, self.name(notice.choice))
        return f"{line.removesuffix('.')} ({argument})."

    def name(self, argument: str) -> str:
        return f"`{argument}`"

    def setting(self, argument: str, *values: str) -> str:
        return f"{argument}={' or '.join(map(_literal, values))}"

    def pair(self, argument: str, key: str, value: str) -> str:
        return f"{argument}={_literal({key: value})}"

    def key(self, key: str) -> str:
        return f"the key {_literal(key)}"

    def answer(self, choices: Choices) -> str:
        answered_again = {header for _, header in choices}
        earlier = [pair for pair in self.answered if pair[1] not in answered_again]
        labels: dict[str, str] = {}
        headers: dict[str, list[str]] = {}
        for role, header in (*earlier, *choices):
            if meaning := meaning_in(role):
                labels[header] = meaning
            else:
                headers.setdefault(role, []).append(header)
        columns = {role: each[0] if len(each) == 1 else each for role, each in headers.items()}
        arguments = {"columns": columns, "labels": labels}
        return ", ".join(f"{name}={_literal(value)}" for name, value in arguments.items() if value)


def _literal(value: object) -> str:
    """Text, or a list or mapping of it, as it is typed in Python."""
    return json.dumps(value, ensure_ascii=False)
