"""The default point: which debt figure a calibration uses on a given date."""

import math
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from data.errors import NotScorable

from .issuer import DEFAULT_POINTS, BalanceSheet, DefaultPoint, Issuer


class Debt(NamedTuple):
    amount: float  # after the adjustment
    reported: float  # before it
    basis: str
    period_end: date | None
    passed_over: date | None  # a newer public sheet that lacks the rows needed


def debt_on(issuer: Issuer, as_of: date, reporting_lag_days: int) -> Debt:
    """The latest figure that was public on `as_of`, with the issuer's adjustment."""
    if issuer.debt is not None:
        reported, basis = issuer.debt, "One figure for all dates"
        period_end = passed_over = None
    else:
        reported, period_end, passed_over = _latest_public(issuer, as_of, reporting_lag_days)
        basis = DEFAULT_POINTS[issuer.default_point] + (f" at {period_end}" if period_end else "")
    reported *= debt_scale(issuer)

    amount = reported + issuer.debt_adjustment
    if issuer.debt_adjustment:
        note = f" ({issuer.adjustment_note})" if issuer.adjustment_note else ""
        basis += f", adjusted by {issuer.debt_adjustment:+,.10g}{note}"
    if not 0 < amount < math.inf:
        raise NotScorable(
            "no_debt",
            f"The debt comes to {amount:,.10g}, and a default needs a debt above zero. "
            "Check the debt and its adjustment.",
        )
    return Debt(amount, reported, basis, period_end, passed_over)


def debt_scale(issuer: Issuer) -> float:
    return math.prod(each.factor for each in issuer.repairs if each.action == "scale_debt")


def without_debt_scale(issuer: Issuer) -> Issuer:
    """For a new debt figure, to which a repair of the old one's unit does not apply."""
    return replace(issuer, repairs=tuple(r for r in issuer.repairs if r.action != "scale_debt"))


def _latest_public(
    issuer: Issuer, as_of: date, lag_days: int
) -> tuple[float, date | None, date | None]:
    """The figure, its period end, and that of a newer public sheet that lacks its rows."""
    if not issuer.balance_sheets:
        raise NotScorable("no_debt", "No debt is given. Enter it, in the market cap's unit.")
    cutoff = date.fromordinal(max(as_of.toordinal() - lag_days, 1))
    public = [sheet for sheet in issuer.balance_sheets if (sheet.period_end or cutoff) <= cutoff]
    public.sort(key=lambda sheet: sheet.period_end or date.min)
    for sheet in reversed(public):
        if (figure := _figure(sheet, issuer.default_point)) is not None:
            end, newest = sheet.period_end, public[-1].period_end
            return figure, end, newest if end and newest != end else None

    ends = [
        sheet.period_end
        for sheet in issuer.balance_sheets
        if sheet.period_end and _figure(sheet, issuer.default_point) is not None
    ]
    if not ends:
        raise NotScorable(
            "no_debt",
            f"The balance sheet does not give {DEFAULT_POINTS[issuer.default_point].lower()}. "
            "Choose another default point, or enter the debt.",
        )
    raise NotScorable(
        "no_public_debt",
        f"No debt figure was public on {as_of}: the first is for {min(ends)} "
        f"and the reporting lag is {lag_days} days. Choose a later date, or enter the debt.",
    )


def _figure(sheet: BalanceSheet, default_point: DefaultPoint) -> float | None:
    if default_point == "liabilities":
        return sheet.total_liabilities
    if default_point == "total" and sheet.total_debt is not None:
        return sheet.total_debt
    if sheet.short_term_debt is None or sheet.long_term_debt is None:
        return None
    return sheet.short_term_debt + sheet.long_term_debt * (1 if default_point == "total" else 0.5)
