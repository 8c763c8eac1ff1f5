"""Numbers as people type them, in a box, a cell or a flag.

They arrive as text, since a browser's number box reads "4.998,5" as 4.9985 without a word.
"""

import math
import re

from .errors import InputError

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,\s]\d{3})+(\.\d*)?")


def written(number: float | None) -> str:
    return "" if number is None or math.isnan(number) else f"{number:,.14g}"


def parsed(typed: object) -> float | None:
    """Reads a typed number. It returns None for an empty box, and raises InputError for text."""
    text = typed.strip() if isinstance(typed, str) else ""
    if not text:
        return None
    has_thousands_separators = _GROUPED.fullmatch(text)
    digits = re.sub(r"[,\s]", "", text) if has_thousands_separators else text
    try:
        number = float(digits)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(
            f"{text} is not a number.", "Use a decimal point and no unit, as in 2.5 or 6,300.5."
        )
    return number
