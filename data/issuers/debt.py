"""The default point: which debt figure a calibration uses on a given date."""

import math
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from data.default_point import DefaultPoint
from data.errors import NotScorable
from data.notices import Kind

from .issuer import DEFAULT_POINTS, BalanceSheet, Issuer


class Debt(NamedTuple):
    """The debt that a fit uses on one date, and how it was arrived at."""

    amount: float  # after the adjustment
    reported: float  # before it
    basis: str
    sheet: BalanceSheet  # an empty one, if one figure serves all dates
    passed_over: date | None  # a newer public sheet that lacks the rows needed
    blank_row: str  # "short-term" or "long-term", where a blank was counted as none

    @property
    def period_end(self) -> date | None:
        return self.sheet.period_end


def debt_on(issuer: Issuer, as_of: date, reporting_lag_days: int) -> Debt:
    """Returns the latest debt that was public on `as_of`, with the issuer's adjustment."""
    if issuer.debt is not None:
        reported = issuer.debt
        basis = "One figure for all dates"
        sheet = BalanceSheet()
        passed_over = None
        blank_row = ""
    else:
        sheet, passed_over = _latest_public(issuer, as_of, reporting_lag_days)
        reported, blank_row = _amount_and_blank_row(sheet, issuer) or (0.0, "")
        basis = DEFAULT_POINTS[_default_point_for(sheet, issuer)]
        if sheet.period_end:
            basis += f" at {sheet.period_end}"
    if issuer.repairs:
        reported *= debt_scale(issuer, sheet.period_end)

    amount = reported + issuer.debt_adjustment
    if issuer.debt_adjustment:
        note = f" ({issuer.adjustment_note})" if issuer.adjustment_note else ""
        basis += f", adjusted by {issuer.debt_adjustment:+,.10g}{note}"
    if not 0 < amount < math.inf:
        raise NotScorable(
            Kind.NO_DEBT,
            f"The debt comes to {amount:,.10g}, and a default needs a debt above zero.",
            "Check the debt and its adjustment.",
            choice="debt",
        )
    return Debt(amount, reported, basis, sheet, passed_over, blank_row)


def debt_scale(issuer: Issuer, period_end: date | None) -> float:
    """Returns the factor by which accepted repairs multiply the debt of this period."""
    return math.prod(each.factor for each in issuer.repairs if each.scales(period_end))


def without_debt_scale(issuer: Issuer) -> Issuer:
    """Drops the repairs of the debt's unit, which do not apply to a new debt figure."""
    return replace(issuer, repairs=tuple(r for r in issuer.repairs if r.action != "scale_debt"))


def _latest_public(issuer: Issuer, as_of: date, lag_days: int) -> tuple[BalanceSheet, date | None]:
    """The sheet to use, and the period end of a newer public one that lacks the rows needed."""
    if not issuer.balance_sheets:
        raise NotScorable(
            Kind.NO_DEBT, "No debt is given.", "Enter it, in the market cap's unit.", choice="debt"
        )
    public = [sheet for sheet in issuer.balance_sheets if sheet.is_public(as_of, lag_days)]
    public.sort(key=lambda sheet: sheet.period_end or date.min)
    for sheet in reversed(public):
        if _amount_and_blank_row(sheet, issuer):
            newest_end = public[-1].period_end
            if sheet.period_end and sheet.period_end != newest_end:
                return sheet, newest_end
            return sheet, None

    usable = [sheet for sheet in issuer.balance_sheets if _amount_and_blank_row(sheet, issuer)]
    if not usable:
        raise NotScorable(
            Kind.NO_DEBT,
            f"The balance sheet does not give {DEFAULT_POINTS[issuer.default_point].lower()}.",
            "Choose another default point, or enter the debt.",
            choice="debt",
        )
    first = min(usable, key=lambda sheet: sheet.period_end or date.min)
    if first.published:
        why_not_public = f"was published on {first.published}"
    else:
        why_not_public = f"the reporting lag is {lag_days} days"
    raise NotScorable(
        Kind.NO_PUBLIC_DEBT,
        f"No debt figure was public on {as_of}: the first is for "
        f"{first.period_end or 'all dates'} and {why_not_public}.",
        "Choose a later date, or enter the debt.",
    )


def _default_point_for(sheet: BalanceSheet, issuer: Issuer) -> DefaultPoint:
    """Returns the issuer's default point, or KMV's if the sheet has no short-term debt line.

    Textbooks call current liabilities short-term debt, so they can stand in for it. They are not
    needed beside a total debt, which implies the short-term debt.
    """
    lacks_short_term = sheet.omits_short_term and sheet.total_debt is None
    if issuer.default_point == "short-plus-half-long" and lacks_short_term:
        return "kmv"
    return issuer.default_point


def _amount_and_blank_row(sheet: BalanceSheet, issuer: Issuer) -> tuple[float, str] | None:
    """The issuer's default point on this sheet, and the row that was blank, if one was."""
    total, short, long, liabilities = sheet.amounts
    point = _default_point_for(sheet, issuer)
    if point == "liabilities":
        return None if liabilities is None else (liabilities, "")
    if point == "kmv":
        if sheet.current_liabilities is None:
            return None
        if long is None:
            return float(sheet.current_liabilities), "long-term"
        return sheet.current_liabilities + long / 2, ""
    if point == "total" and total is not None:
        return total, ""
    if short is None and long is None:
        return None
    blank_row = ""
    if short is None or long is None:
        # A row that Yahoo lacks is a gap in its data, and says nothing of the company.
        if issuer.ticker:
            return None
        if total is None:
            blank_row = "short-term" if short is None else "long-term"
        # The missing part is whatever the other part leaves of the total.
        rest = max((total or 0) - (short or long or 0), 0)
        short = rest if short is None else short
        long = rest if long is None else long
    return short + (long if point == "total" else long / 2), blank_row
