"""Checks of a notebook's arguments, as argparse checks the flags.

Each takes the argument's name and its value. None means that the argument was not given, and
passes through, except where the value is one item of a list or a dict.
"""

import math
import os
import reprlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from data.errors import InputError
from data.reference.currencies import MINOR_UNITS

_Choice = TypeVar("_Choice", bound=str)


def refusal(name: str, value: object, wanted: str) -> InputError:
    is_table = isinstance(value, pd.DataFrame | pd.Series)
    given = f"a {type(value).__name__}" if is_table else reprlib.repr(value)
    return InputError(f"`{name}` cannot be {given}.", f"Give {wanted}.")


def number_item(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise refusal(name, value, "a number, such as 1500 or 0.02")
    return float(value)


def number(name: str, value: object) -> float | None:
    return None if value is None else number_item(name, value)


def numbers(name: str, value: object) -> list[float] | None:
    """One number, or several without repeats."""
    if value is None:
        return None
    return list(dict.fromkeys(number_item(name, each) for each in _items(name, value)))


def whole_number(name: str, value: object, lowest: int) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < lowest:
        raise refusal(name, value, f"a whole number from {lowest} up")
    return int(value)


def switch(name: str, value: object) -> bool | None:
    if value is None:
        return None
    if not isinstance(value, bool | np.bool_):
        raise refusal(name, value, "True or False")
    return bool(value)


def text_item(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise refusal(name, value, "text")
    return str(value)  # NumPy's own kind cannot be saved in a book


def text(name: str, value: object) -> str | None:
    return None if value is None else text_item(name, value)


def texts(name: str, value: object) -> tuple[str, ...] | None:
    """One text, or several without repeats."""
    if value is None:
        return None
    return tuple(dict.fromkeys(text_item(name, each) for each in _items(name, value)))


def keywords(name: str, value: object) -> tuple[str, ...] | None:
    """Names of ours, such as the models', in which case does not matter."""
    given = texts(name, value)
    return given and tuple(dict.fromkeys(each.strip().lower() for each in given))


def choice_item(name: str, value: object, choices: Collection[_Choice]) -> _Choice:
    for each in choices:
        if isinstance(value, str) and value.lower() == each:
            return each
    raise refusal(name, value, "one of " + ", ".join(f'"{each}"' for each in choices))


def choice(name: str, value: object, choices: Collection[_Choice]) -> _Choice | None:
    return None if value is None else choice_item(name, value, choices)


def day(name: str, value: object) -> date | None:
    """Returns the argument called `name` as a date, or None if it was not given.

    A time of day is dropped. Text must be ISO, since 01/02/03 could be any of three dates.
    """
    if value is None:
        return None
    moment = pd.Timestamp(value) if isinstance(value, np.datetime64) else value
    if isinstance(moment, str):
        with suppress(ValueError):
            return date.fromisoformat(moment)
    elif isinstance(moment, date) and moment is not pd.NaT:
        return moment.date() if isinstance(moment, datetime) else moment
    raise refusal(name, value, 'a date, such as "2020-10-13"')


def currency_item(name: str, value: object) -> str:
    code = text_item(name, value)
    if code in MINOR_UNITS or not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise refusal(name, value, 'the code of a main currency, such as "USD"')
    return code.upper()


def currency(name: str, value: object) -> str | None:
    return None if value is None else currency_item(name, value)


def pairs(name: str, value: object) -> list[tuple[str, Any]]:
    """The items of a mapping whose keys are text or paths."""
    if value is None:
        return []
    if not isinstance(value, Mapping | pd.Series):
        raise refusal(name, value, "a dict")
    return [
        (os.fspath(key) if isinstance(key, os.PathLike) else text_item(name, key), item)
        for key, item in value.items()
    ]


def path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise refusal(name, value, "a path")
    written = os.fspath(value)
    if "\n" in written or "\0" in written or "://" in written:
        raise refusal(name, value, "the path of a file on this computer")
    return Path(os.path.expanduser(written))  # noqa: PTH111, since Path's fails on "~$book.xlsx"


def _items(name: str, value: object) -> list[object]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [value]
    items = list(value)
    if not items:
        raise InputError(f"`{name}` is empty.", "Give at least one, or leave it out.")
    return items
