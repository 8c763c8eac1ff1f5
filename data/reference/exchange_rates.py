"""Exchange rates to the US dollar. They give an issuer's size, and convert positions.

The table has year ends, worked out from the European Central Bank's euro reference rates.
"""

import csv
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

_PEGGED = {"USD": 1.0, "AED": 3.6725, "QAR": 3.64, "SAR": 3.75}


class ExchangeRate(NamedTuple):
    per_dollar: float
    dated: date | None = None


def exchange_rate(currency: str, day: date) -> ExchangeRate | None:
    """The latest rate on `day`, or the first if the table starts later."""
    if currency in _PEGGED:
        return ExchangeRate(_PEGGED[currency])
    rates = _table().get(currency)
    if not rates:
        return None
    known = [rate for rate in rates if rate.dated and rate.dated <= day]
    return known[-1] if known else rates[0]


def currencies() -> list[str]:
    return sorted({*_PEGGED, *_table()})


@cache
def _table() -> dict[str, list[ExchangeRate]]:
    table: dict[str, list[ExchangeRate]] = {}
    for row in csv.DictReader(Path(__file__).with_suffix(".csv").read_text().splitlines()):
        day = date.fromisoformat(row.pop("date"))
        for currency, rate in row.items():
            if rate:
                table.setdefault(currency, []).append(ExchangeRate(float(rate), day))
    return table
