"""Where an issuer's figures came from, and which of them the analyst has since replaced.

The source of an editable figure opens with the value that Yahoo gave. That shows it to the reader,
and is how an edit is recognised, even in a book that was saved and opened again.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Generic, TypeVar

from data.books.editing import BY_HAND
from data.issuers.issuer import BalanceSheet, Issuer, Source
from data.notices import Notice

T = TypeVar("T")

SHARES, COMPANY, SECTOR, SHEET = "Shares", "Company", "Sector", "Balance sheet"
PRICES, RATE = "Prices", "Exchange rate"
FIELDS = {SHARES: "shares", COMPANY: "company", SECTOR: "sector"}
_IN_BRIEF = {PRICES: "prices to", SHARES: "share count of", SHEET: "balance sheets to"}
_SHEET_ROWS = ("total debt", "short-term", "long-term", "liabilities")
_NOTHING = "None"
_SEPARATOR = " · "
_NOT_USED = ", not used"


@dataclass(frozen=True)
class Sourced(Generic[T]):
    """A figure with its sources and warnings."""

    value: T
    sources: tuple[Source, ...]
    notes: tuple[Notice, ...] = ()


def millions(amount: float | None) -> str:
    return _NOTHING if amount is None else f"{_digits(amount, 6)} million"


def rounded_millions(amount: float) -> str:
    return millions(float(f"{amount:.5g}"))


def sheet_value(sheet: BalanceSheet) -> str:
    rows = zip(_SHEET_ROWS, sheet.amounts, strict=True)
    given = (f"{row} {_digits(amount, 1)}" for row, amount in rows if amount is not None)
    return ", ".join(given).capitalize() or _NOTHING


def value_of(issuer: Issuer, figure: str) -> str:
    value = getattr(issuer, FIELDS[figure])
    return millions(value) if figure == SHARES else value or _NOTHING


def stated(figure: str, value: str, origin: str, dated: date | None = None) -> Source:
    return Source(figure, f"{value or _NOTHING}{_SEPARATOR}{origin}", dated)


def is_edited(issuer: Issuer, figure: str) -> bool:
    """Whether the issuer holds a value for `figure` that did not come from Yahoo."""
    value = value_of(issuer, figure)
    return value != _NOTHING and not any(_states(each, figure, value) for each in issuer.sources)


def own_sheets(issuer: Issuer) -> list[BalanceSheet]:
    """The balance sheets that the analyst added or changed."""
    return [
        sheet
        for sheet in issuer.balance_sheets
        if not any(_states_sheet(source, sheet) for source in issuer.sources)
    ]


def current_sources(issuer: Issuer) -> list[Source]:
    """The analyst's own figures, then Yahoo's, with those that no longer count marked so."""
    if not issuer.ticker:
        return list(issuer.sources)
    own = [stated(f, value_of(issuer, f), BY_HAND) for f in FIELDS if is_edited(issuer, f)]
    if issuer.debt is not None:
        own.append(stated("Debt", millions(issuer.debt), BY_HAND))
    own += [stated(SHEET, sheet_value(s), BY_HAND, s.period_end) for s in own_sheets(issuer)]
    return own + [
        replace(source, figure=source.figure + _NOT_USED) if _unused(source, issuer) else source
        for source in issuer.sources
    ]


def summed_up(sources: Sequence[Source]) -> list[Source]:
    """Yahoo's sources as one and the analyst's changes to them as another, then any others."""
    theirs = [source for source in sources if _is_yahoos(source)]
    used = [each for each in theirs if not _states(each, each.figure, _NOTHING)]
    own = [source for source in sources if source.origin.endswith(_SEPARATOR + BY_HAND)]
    dated = {
        figure: max(days)
        for figure in _IN_BRIEF
        if (days := [each.dated for each in used if each.figure == figure and each.dated])
    }
    brief = ", ".join(f"{_IN_BRIEF[figure]} {day}" for figure, day in dated.items())
    if SHEET in dated and any(source.figure == RATE for source in used):
        brief += " (converted at its period-end exchange rates)"
    changed = ", ".join(dict.fromkeys(source.figure.lower() for source in own))
    lines = (Source("Yahoo Finance", brief), Source(BY_HAND.capitalize(), changed))
    others = [source for source in sources if source not in (*theirs, *own)]
    return [*(line for line in lines if line.origin), *others]


def _is_yahoos(source: Source) -> bool:
    is_known = source.figure.removesuffix(_NOT_USED) in (*FIELDS, PRICES, SHEET, RATE)
    origin = source.origin.rpartition(_SEPARATOR)[2]
    has_our_form = _SEPARATOR in source.origin or source.figure == PRICES
    return is_known and has_our_form and origin.startswith("Yahoo")


def _unused(source: Source, issuer: Issuer) -> bool:
    if _SEPARATOR not in source.origin or _states(source, source.figure, _NOTHING):
        return False
    if source.figure == SHEET:
        held = any(_states_sheet(source, sheet) for sheet in issuer.balance_sheets)
        return issuer.debt is not None or not held
    return source.figure in FIELDS and not _states(
        source, source.figure, value_of(issuer, source.figure)
    )


def _states(source: Source, figure: str, value: str) -> bool:
    return source.figure == figure and source.origin.startswith(value + _SEPARATOR)


def _states_sheet(source: Source, sheet: BalanceSheet) -> bool:
    return source.dated == sheet.period_end and _states(source, SHEET, sheet_value(sheet))


def _digits(amount: float, decimals: int) -> str:
    return f"{amount:,.{decimals}f}".rstrip("0").rstrip(".")
