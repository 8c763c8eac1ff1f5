"""Where an issuer's figures came from, and which of them the analyst has since replaced.

The source of an editable figure opens with the value that was downloaded. That shows it to the
reader, and is how an edit is recognised, even in a book that was saved and opened again.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Generic, TypeVar

from data.notices import Notice

from .issuer import BalanceSheet, Issuer, Source

T = TypeVar("T")

SHARES, COMPANY, SECTOR, SHEET = "Shares", "Company", "Sector", "Balance sheet"
PRICES, RATE, PAST_SHARES = "Prices", "Exchange rate", "Share count"
TYPED_DEBT, EDITED_SHEETS = "Debt in use", "Balance sheets"
# The end of the warning about a split, which a new share count answers.
OLD_COUNT = "but the share count is the old one."
BY_HAND = "set by the analyst"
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
    if figure == SHARES:
        return millions(value)
    return value or _NOTHING


def stated(figure: str, value: str, origin: str, dated: date | None = None) -> Source:
    """Builds a source whose origin opens with the figure's value, so that edits show."""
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


def names_a_filing(source: Source) -> bool:
    return source.origin.partition(_SEPARATOR)[2].startswith("SEC ")


def filed_sheets(issuer: Issuer) -> list[BalanceSheet]:
    """The balance sheets that stand as a filing gave them."""
    filed = [source for source in issuer.sources if names_a_filing(source)]
    return [s for s in issuer.balance_sheets if any(_states_sheet(each, s) for each in filed)]


def under_own(
    sheets: Sequence[BalanceSheet], own: Sequence[BalanceSheet], held: Issuer
) -> tuple[BalanceSheet, ...]:
    """Returns the new `sheets`, with the analyst's `own` in place of any for the same period.

    If every sheet that the issuer has `held` is the analyst's own, no new one is mixed in.
    """
    if own and len(own) == len(held.balance_sheets):
        return held.balance_sheets  # a series of the analyst's own may define debt differently
    by_date = {sheet.period_end or date.min: sheet for sheet in (*sheets, *own)}
    return tuple(by_date[day] for day in sorted(by_date))


def current_sources(issuer: Issuer) -> list[Source]:
    """Lists the analyst's own figures, then the downloaded ones, marking any not in use."""
    marked = []
    for source in issuer.sources:
        is_downloaded = bool(issuer.ticker) or names_a_filing(source)
        if is_downloaded and _unused(source, issuer):
            source = replace(source, figure=source.figure + _NOT_USED)
        marked.append(source)
    if not issuer.ticker:
        return marked
    own = [stated(f, value_of(issuer, f), BY_HAND) for f in FIELDS if is_edited(issuer, f)]
    if issuer.debt is not None:
        own.append(stated("Debt", millions(issuer.debt), BY_HAND))
    own += [stated(SHEET, sheet_value(s), BY_HAND, s.period_end) for s in own_sheets(issuer)]
    return own + marked


def summed_up(sources: Sequence[Source]) -> list[Source]:
    """Condenses the sources to a line each for Yahoo, the SEC and the analyst's changes.

    Sources of any other kind follow as they are.
    """
    from_yahoo = [source for source in sources if _is_yahoos(source)]
    filed = [source for source in sources if names_a_filing(source)]
    own = [source for source in sources if source.origin.endswith(_SEPARATOR + BY_HAND)]
    others = [source for source in sources if source not in (*from_yahoo, *filed, *own)]
    changed = ", ".join(dict.fromkeys(source.figure.lower() for source in own))
    lines = (
        Source("Yahoo Finance", _yahoo_in_brief(from_yahoo)),
        Source("Filings", _filings_in_brief(filed)),
        Source(BY_HAND.capitalize(), changed),
    )
    return [line for line in lines if line.origin] + others


def _yahoo_in_brief(sources: Sequence[Source]) -> str:
    """Says up to which date Yahoo gave the prices, the share count and the balance sheets."""
    used = [each for each in sources if not _states(each, each.figure, _NOTHING)]
    latest = {}
    for figure in _IN_BRIEF:
        days = [each.dated for each in used if each.figure == figure and each.dated]
        if days:
            latest[figure] = max(days)
    brief = ", ".join(f"{_IN_BRIEF[figure]} {day}" for figure, day in latest.items())
    if SHEET in latest and any(source.figure == RATE for source in used):
        brief += " (converted at its period-end exchange rates)"
    return brief


def _filings_in_brief(sources: Sequence[Source]) -> str:
    """Names the filings that gave the latest balance sheet and the latest share count."""
    oldest_first = sorted(sources, key=lambda source: source.dated or date.min)
    latest = {source.figure: source for source in oldest_first}
    return "; ".join(
        f"{figure.lower()}s to {latest[figure].dated} ({_filing_of(latest[figure])})"
        for figure in (SHEET, PAST_SHARES)
        if figure in latest
    )


def _filing_of(source: Source) -> str:
    return source.origin.partition(_SEPARATOR)[2].partition(",")[0]


def _is_yahoos(source: Source) -> bool:
    is_known = source.figure.removesuffix(_NOT_USED) in (*FIELDS, PRICES, SHEET, RATE)
    origin = source.origin.rpartition(_SEPARATOR)[2]
    has_our_form = _SEPARATOR in source.origin or source.figure == PRICES
    return is_known and has_our_form and origin.startswith("Yahoo")


def _unused(source: Source, issuer: Issuer) -> bool:
    """Whether the issuer no longer uses the value that this source gave."""
    if _SEPARATOR not in source.origin or _states(source, source.figure, _NOTHING):
        return False
    if source.figure == PAST_SHARES:
        return not issuer.counts_in_use
    if source.figure == SHEET:
        held = any(_states_sheet(source, sheet) for sheet in issuer.balance_sheets)
        return issuer.debt is not None or not held
    if source.figure in FIELDS:
        return not _states(source, source.figure, value_of(issuer, source.figure))
    return False


def _states(source: Source, figure: str, value: str) -> bool:
    """Whether this is the source of `figure`, and gave exactly this `value`."""
    return source.figure == figure and source.origin.startswith(value + _SEPARATOR)


def _states_sheet(source: Source, sheet: BalanceSheet) -> bool:
    # Yahoo and a filing can give the same figures, but only a filing says when they came out.
    is_its_kind = not names_a_filing(source) or f"filed {sheet.published}" in source.origin
    is_its_period = source.dated == sheet.period_end
    return is_its_period and is_its_kind and _states(source, SHEET, sheet_value(sheet))


def _digits(amount: float, decimals: int) -> str:
    return f"{amount:,.{decimals}f}".rstrip("0").rstrip(".")
