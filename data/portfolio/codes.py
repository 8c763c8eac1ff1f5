"""The identifiers of positions and issuers, in a form in which they can be compared."""

import re
from collections.abc import Iterable
from typing import NamedTuple

TICKER, CUSIP, ISIN, LEI = "ticker", "cusip", "isin", "lei"
_CUSIP_ISSUER_LENGTH, _SHORTEST_CUSIP = 6, 8
_AMERICAN_ISIN = re.compile(r"(US|CA)(?P<cusip>\w{9})\d")
_BLOOMBERG_SUFFIX = re.compile(r"(?i)([\s_]US)?[\s_]equity$")
_NUMBER = re.compile(r"\d+")
_SHAPES = {
    LEI: re.compile(r"[0-9A-Z]{20}"),
    ISIN: re.compile(r"[A-Z]{2}(?!0{9}|9{9})[0-9A-Z]{9}\d"),
    # The numbers with 99 at the start, or in places four and five, are for a holder's own use.
    CUSIP: re.compile(r"(?!99)[0-9A-Z]\d\d(?!99)[0-9A-Z]{3}"),
    "cik": _NUMBER,
    "gvkey": _NUMBER,
    "permno": _NUMBER,
}
_PLACEHOLDER = re.compile(r"0*|9{5,}|X{6,}")


class Code(NamedTuple):
    """An identifier. Of a CUSIP or an American ISIN, only the part that names the issuer."""

    scheme: str
    value: str

    @property
    def names_one_firm(self) -> bool:
        """Whether it has its scheme's shape. "N/A" has not, and a ticker can cover a group."""
        shape = _SHAPES.get(self.scheme)
        return shape is not None and shape.fullmatch(self.value) is not None


def codes_of(identifiers: Iterable[tuple[str, str]]) -> set[Code]:
    """Returns the codes of (scheme, text) pairs, without blanks and placeholders such as 0000."""
    codes = (_code(scheme, written) for scheme, written in identifiers)
    return {code for code in codes if not _PLACEHOLDER.fullmatch(code.value)}


def _code(scheme: str, written: str) -> Code:
    if scheme == TICKER:
        return ticker_code(written)
    value = written.strip().upper()
    american = _AMERICAN_ISIN.fullmatch(value)
    if scheme == ISIN and american:
        scheme, value = CUSIP, american["cusip"]
    if scheme == CUSIP:
        return Code(CUSIP, value[:_CUSIP_ISSUER_LENGTH] if len(value) >= _SHORTEST_CUSIP else "")
    if scheme == LEI:
        return Code(LEI, value)
    return Code(scheme, value.lstrip("0"))


def ticker_code(written: str) -> Code:
    """Returns the same code for "aapl" and "AAPL US Equity"."""
    bare = re.sub(r"[\s_]+", "", _BLOOMBERG_SUFFIX.sub("", written))
    return Code(TICKER, bare.upper().lstrip("0"))
