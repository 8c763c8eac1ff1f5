"""What the title of a series of rates says: its tenor, currency and compounding."""

import re
from typing import NamedTuple

from data.reading.cells.units import CURRENCY_CODES

from .curve import ANY_TENOR

US_TREASURY, FRED, ECB = "US Treasury par yields", "FRED's Treasury yields", "ECB spot rates"
_TREASURY_TITLES = {"3 Mo", "6 Mo", "1 Yr", "2 Yr", "3 Yr", "5 Yr", "7 Yr", "10 Yr"}
REAL_YIELD_TITLES = ["5 YR", "7 YR", "10 YR", "20 YR", "30 YR"]
_PER_YEAR = {"d": 365, "w": 52, "m": 12, "y": 1}
_TENOR = re.compile(
    r"(?i)(?<![\d.,])(\d+(?:[.,]\d+)?)[ -]?(d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?)"
    r"(?![a-z])"
)
_RATE_WORDS = re.compile(
    r"(?i)(?<![a-z])(r|rfr?|rates?|yields?|risk ?-?free|interest|taux|zins|zinssatz|tasso|tipo"
    r"|sofr|sonia|[e€]str|euribor)(?![a-z])"
)


class Series(NamedTuple):
    """A `publisher` settles the currency, the compounding and that the figures are in percent."""

    tenor: float = ANY_TENOR
    currency: str = ""
    publisher: str = ""
    in_percent: bool = False

    @property
    def is_semi_annual(self) -> bool:
        return self.publisher in (US_TREASURY, FRED)


def is_treasury_header(titles: list[str]) -> bool:
    return set(titles) >= _TREASURY_TITLES and not any(map(currency_in, titles))


def tenor_in(text: str) -> float | None:
    """In years. "1Y6M" is 1.5."""
    parts = _TENOR.findall(text)
    years = sum(float(n.replace(",", ".")) / _PER_YEAR[unit[0].lower()] for n, unit in parts)
    return round(years, 9) or None


def currency_in(text: str) -> str:
    codes = CURRENCY_CODES.split()
    return next((word for word in re.findall(r"[A-Za-z]+", text) if word in codes), "")


def series_titled(title: str, from_treasury: bool = False) -> Series | None:
    """None if the title does not say that it is of risk-free rates."""
    if re.search(r"\bYC\.[A-Z]\.", title):
        spot = re.search(r"\.EUR\..*\.SR_(\w+)", title)
        tenor = tenor_in(spot[1]) if spot else None
        return Series(tenor, "EUR", ECB, True) if tenor else None
    if fred := re.fullmatch(r"DGS([1-9]\d*)(MO)?", title):
        return Series(round(int(fred[1]) / (12 if fred[2] else 1), 9), "USD", FRED, True)
    title = title.replace("_", " ")
    tenor, currency = tenor_in(title), currency_in(title)
    if tenor and from_treasury:
        return Series(tenor, "USD", US_TREASURY, True)
    if tenor or _RATE_WORDS.search(title) or (currency and currency == title.strip(" (%)")):
        in_percent = bool(re.search(r"(?i)%|per ?cent|\bpct\b", title))
        return Series(tenor or ANY_TENOR, currency, in_percent=in_percent)
    return None
