"""Where an issuer's figures came from, and which of them the analyst has since replaced.

The source of an editable figure opens with the value that Yahoo gave. That shows it to the reader,
and is how an edit is recognised, even in a book that was saved and opened again.
"""

from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

from ..issuer import BalanceSheet, Issuer, Source

T = TypeVar("T")

SHARES, DEBT, COMPANY, SECTOR = "Shares", "Debt", "Company", "Sector"
_NOTHING = "None"
_SEPARATOR = " · "


@dataclass(frozen=True)
class Finding(Generic[T]):
    """A figure with its sources and warnings."""

    value: T
    sources: tuple[Source, ...]
    notes: tuple[str, ...] = ()


def millions(amount: float | None) -> str:
    return _NOTHING if amount is None else f"{amount:,.6f}".rstrip("0").rstrip(".") + " million"


def rounded_millions(amount: float) -> str:
    return millions(float(f"{amount:.5g}"))


def latest_debt(sheets: tuple[BalanceSheet, ...]) -> str:
    totals = [sheet.total_debt for sheet in sheets if sheet.total_debt is not None]
    if totals:
        return millions(round(totals[-1], 2))
    return "No total" if sheets else _NOTHING


def stated(figure: str, value: str, origin: str, dated: date | None) -> Source:
    return Source(figure, f"{value or _NOTHING}{_SEPARATOR}{origin}", dated)


def value_of(issuer: Issuer, figure: str) -> str:
    values = {
        SHARES: millions(issuer.shares),
        DEBT: latest_debt(issuer.balance_sheets),
        COMPANY: issuer.company,
        SECTOR: issuer.sector,
    }
    return values[figure] or _NOTHING


def is_edited(issuer: Issuer, figure: str) -> bool:
    """Whether the issuer holds a value for `figure` that did not come from Yahoo."""
    value = value_of(issuer, figure)
    return value != _NOTHING and not any(
        source.figure == figure and source.origin.startswith(value + _SEPARATOR)
        for source in issuer.sources
    )


def current_sources(issuer: Issuer) -> list[Source]:
    """The issuer's sources, with the analyst's own figures in front of those they replace."""
    own = {
        figure: value_of(issuer, figure)
        for figure in (SHARES, DEBT, COMPANY, SECTOR)
        if is_edited(issuer, figure)
    }
    if issuer.debt is not None:
        own[DEBT] = millions(issuer.debt)
    sources = []
    for source in issuer.sources:
        if source.figure in own:
            sources.append(stated(source.figure, own[source.figure], "entered by you", None))
            sources.append(Source(f"{source.figure}, not used", source.origin, source.dated))
        else:
            sources.append(source)
    return sources
