"""Currency codes and exchange rates."""

import re
from datetime import date
from typing import NamedTuple

import pandas as pd

from data.errors import InputError
from data.reference.currencies import MINOR_UNITS

_WEEK = pd.Timedelta(days=7)
_BAD_TICK = 0.25  # how far a close may be from the median of the weeks around it


class Rate(NamedTuple):
    """An exchange rate, and the day on which it was quoted."""

    value: float
    day: date


def is_major(code: str) -> bool:
    """Whether the code is a currency's, such as GBP, and not its small unit's, such as GBp."""
    return bool(re.fullmatch("[A-Z]{3}", code)) and code not in MINOR_UNITS


def major_unit(code: str) -> tuple[str, int]:
    """The currency behind a quote's code, and how many quoted units make one of it."""
    if code in MINOR_UNITS:
        return MINOR_UNITS[code]
    if is_major(code):
        return code, 1
    raise InputError(
        f"Yahoo gives the prices in an unknown currency ({code or 'none stated'}).",
        "Choose another listing, or upload a file.",
    )


def rate_on(rates: pd.Series, day: date) -> Rate | None:
    """The last close in the week up to `day` that is not a bad tick."""
    end = pd.Timestamp(day)
    nearby = rates[end - _WEEK : end + _WEEK]
    if nearby.empty:
        return None
    sound = nearby[(nearby / nearby.median() - 1).abs() < _BAD_TICK][:end]
    return None if sound.empty else Rate(float(sound.iloc[-1]), sound.index[-1].date())
