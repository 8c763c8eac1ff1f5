"""A filing's tagged lines as a balance sheet, or the reason why they give no debt."""

import math
from typing import NamedTuple

from data.issuers.issuer import BalanceSheet

from .facts import TAGS, Amount, Filing

_SAME_DEBT = 0.015  # one loan under two tags, at its face value and net of costs
_ROUNDING = 1.01
_DEPOSITS_OF_A_BANK = 0.2  # of its liabilities
_NOTHING = Amount(0.0, ())
BANK = "is a bank's, whose borrowings leave out its deposits"


class Debts(NamedTuple):
    """`gap` ends a sentence about the filing. It says why there is no total."""

    total: Amount | None = None
    short: Amount | None = None
    long: Amount | None = None
    gap: str = ""


def sheet_of(filing: Filing, scale: float) -> BalanceSheet:
    amounts = *debts_of(filing)[:3], _liabilities(filing), filing.lines.get("current_liabilities")
    total, short, long, liabilities, current = (
        each.value / scale if each and each.value >= 0 else None for each in amounts
    )
    return BalanceSheet(filing.period_end, total, short, long, liabilities, filing.filed, current)


def debts_of(filing: Filing) -> Debts:
    liabilities = _liabilities(filing)
    owed = liabilities.value if liabilities else math.inf
    if filing.value("deposits") > _DEPOSITS_OF_A_BANK * owed:
        return Debts(gap=BANK)
    is_split = "current_liabilities" in filing.lines
    debts = _split(filing, owed) if is_split else _unsplit(filing)
    if not debts.total and "total" in filing.lines:
        debts = Debts(filing.lines["total"])
    if any(each and not 0 <= each.value <= owed * _ROUNDING for each in debts[:3]):
        return Debts(gap="tags a debt that is negative or above its total liabilities")
    if debts.total and not debts.total.value:
        return Debts(_NOTHING._replace(tags=debts.total.tags), _NOTHING, _NOTHING)
    if debts.total or debts.gap:
        return debts
    return Debts(gap="has no standard tag for debt, which need not mean that there is none")


def _split(filing: Filing, owed: float) -> Debts:
    lines, short = filing.lines, _short(filing)
    room = owed - filing.value("current_liabilities")
    long = lines.get("long") or lines.get("long_parts")
    if not filing.value("long") and filing.value("long_or_all") > filing.value("long_parts"):
        long = lines["long_or_all"]
        maturing = lines.get("maturing") or short
        if long.value > room * _ROUNDING or _is_same(long, maturing):
            long = long._replace(value=max(long.value - maturing.value, 0))
    if long is None and not short.value:
        return Debts()
    # Debt turns current before a default. Otherwise the long-term debt may have a tag of its own.
    if long is None and room - filing.value("operating_leases") > short.value:
        return Debts(short=short, gap="tags short-term debt, but not its larger long-term debts")
    return Debts(_sum(short, long or _NOTHING), short, long or _NOTHING)


def _short(filing: Filing) -> Amount:
    whole, maturing, borrowings = (
        filing.lines.get(line, _NOTHING) for line in ("short", "maturing", "borrowings")
    )
    if whole.tags:  # some filers use the tag of the whole for their borrowings alone
        return whole if whole.value * _ROUNDING >= maturing.value else _sum(whole, maturing)
    is_twice = _is_same(borrowings, maturing) and TAGS["never_maturing"] not in borrowings.tags
    return borrowings if is_twice else _sum(maturing, borrowings)


def _unsplit(filing: Filing) -> Debts:
    """Each way of adding up may lack a part, so the largest is taken."""
    lines = filing.lines
    ways = [lines[line] for line in ("total", "all_long", "instruments") if line in lines]
    if "long" in lines:
        ways.append(_sum(_short(filing), lines["long"]))
    return Debts(max(ways, default=None))


def _liabilities(filing: Filing) -> Amount | None:
    if "liabilities" in filing.lines:
        return filing.lines["liabilities"]
    equity = ["equity"] if "equity" in filing.lines else ["owners_equity", "minorities"]
    if equity[0] not in filing.lines:
        return None
    others = sum(map(filing.value, (*equity, "temporary_equity")))
    return Amount(filing.value("assets") - others, ())


def _is_same(one: Amount, other: Amount) -> bool:
    return one.value > 0 and math.isclose(one.value, other.value, rel_tol=_SAME_DEBT)


def _sum(one: Amount, other: Amount) -> Amount:
    return Amount(one.value + other.value, one.tags + other.tags)
