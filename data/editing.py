"""Figures that the analyst puts in place of a source's, and the record that they did."""

from dataclasses import replace
from typing import Any

from .debt import without_debt_scale
from .issuer import Issuer, Source

TYPED_DEBT, EDITED_SHEETS = "Debt in use", "Balance sheets"
_FIGURES = {"debt": TYPED_DEBT, "shares": "Shares", "balance_sheets": EDITED_SHEETS}
BY_HAND = "set by the analyst"


def edited(issuer: Issuer, **fields: Any) -> Issuer:
    """The issuer with these fields. A debt stays as it is given, whatever was repaired before."""
    if "debt" in fields:
        issuer = without_debt_scale(issuer)
    # An issuer from Yahoo tells edits by comparing them with its sources.
    figures = {} if issuer.ticker else {_FIGURES[f]: fields[f] for f in _FIGURES if f in fields}
    kept = [source for source in issuer.sources if source.figure not in figures]
    own = [Source(figure, BY_HAND) for figure, value in figures.items() if value]
    return replace(issuer, sources=(*kept, *own), **fields)
