"""Debt in the wrong unit can be plausible for one bank, but not for a whole table of issuers."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from statistics import median

from data.errors import NotScorable
from data.issuers.debt import debt_on
from data.issuers.issuer import Issuer
from data.issuers.repairs import share_count
from data.notices import Kind, Notice

FEWEST_ISSUERS = 3
LOWEST_MEDIAN_DEBT_OVER_CAP = 1 / 30


def with_unit_doubts(issuers: Sequence[Issuer]) -> dict[str, Issuer]:
    """Returns the issuers by name, each with a warning, if their median debt is too small.

    Returns none if the debts look right, or are too few to judge.
    """
    ratios = {issuer.name: ratio for issuer in issuers if (ratio := debt_over_cap(issuer))}
    if len(ratios) < FEWEST_ISSUERS or median(ratios.values()) >= LOWEST_MEDIAN_DEBT_OVER_CAP:
        return {}
    note = Notice(
        Kind.UNIT,
        f"Across the {len(ratios):,} issuers imported with it, the median debt is "
        f"1/{1 / median(ratios.values()):,.0f} of the market cap. They may be in different units.",
        choice="amounts_in",
        on_debt=True,
    )
    return {
        issuer.name: replace(issuer, notes=tuple(dict.fromkeys((*issuer.notes, note))))
        for issuer in issuers
        if issuer.name in ratios
    }


def debt_over_cap(issuer: Issuer) -> float | None:
    history = issuer.history
    if history is None or (history.kind == "price" and not issuer.shares):
        return None
    try:
        market_cap = float(history.values[-1]) * (share_count(issuer) or 1)
        return debt_on(issuer, date.max, 0).reported / market_cap
    except NotScorable:
        return None
