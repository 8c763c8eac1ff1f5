"""Amounts in editable tables. They are text, as a column of numbers drops "6,300" unremarked."""

import re

import pandas as pd

from jumpcredit.data.errors import InputError

_AMOUNT = re.compile(r"-?(?=\.?\d)([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][+-]?\d\d?)?", re.ASCII)


def written(amount: float | None) -> str:
    return "" if pd.isna(amount) else f"{amount:,.14g}"


def parsed(cell: str | None) -> float | None:
    bare = "" if pd.isna(cell) else re.sub(r"\s", "", str(cell))
    if bare and not _AMOUNT.fullmatch(bare):
        raise InputError(f"{cell} is not a number. Write it as 6300.5 or 6,300.5, with no unit.")
    return float(bare.replace(",", "")) if bare else None
