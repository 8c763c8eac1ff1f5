"""Debt in another unit: some balance sheets beside the rest, or all of it beside the equity."""

import math
from collections.abc import Iterator
from datetime import date
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from data.issuers.debt import debt_scale
from data.issuers.issuer import Repair
from data.issuers.repairs import share_count, up_to
from data.issuers.snapshot import Snapshot
from data.notices import Kind
from data.settings import Settings

from .finding import Finding

# Even banks seldom owe 100 times their best market cap of the year.
_MOST_DEBT_OVER_CAP = 100
_LEAST_DEBT_OVER_CAP = 1 / 100
_USUAL_DEBT_OVER_CAP = 0.3
# A merger into a listed shell can multiply the liabilities by over 100.
_UNIT_STEP = 200


class _Sheet(NamedTuple):
    end: date
    debt: float
    liabilities: float


def debt_units(snapshot: Snapshot, settings: Settings) -> list[Finding]:
    sheets = _public_sheets(snapshot, settings)
    # The whole is judged once its parts agree, so that no sheet is scaled twice.
    return [*_odd_sheets(sheets, snapshot)] or [*_beside_equity(sheets, snapshot)]


def _public_sheets(snapshot: Snapshot, settings: Settings) -> list[_Sheet]:
    """The public sheets up to the one in use, oldest first, and as repaired so far."""
    issuer, in_use = snapshot.issuer, snapshot.debt.period_end
    if in_use is None:
        return []
    day = snapshot.as_of if snapshot.ended else settings.as_of or snapshot.as_of
    sheets = {}
    for sheet in issuer.balance_sheets:
        end = sheet.period_end
        if end is None or end > in_use or not sheet.is_public(day, settings.reporting_lag_days):
            continue
        total, short, long, liabilities = [max(each or 0, 0) for each in sheet.amounts]
        debt = total or short + long
        if debt or liabilities:
            scale = debt_scale(issuer, end) if issuer.repairs else 1
            sheets[end] = _Sheet(end, debt * scale, liabilities * scale)
    return sorted(sheets.values())


def _step(earlier: _Sheet, later: _Sheet) -> float:
    """The later sheet over the earlier. Liabilities say more, as a first loan multiplies debt."""
    if earlier.liabilities and later.liabilities:
        return later.liabilities / earlier.liabilities
    return later.debt / earlier.debt if earlier.debt and later.debt else 1.0


def _powers(sheets: list[_Sheet]) -> list[int]:
    """Each sheet's likely unit, as the power of 1,000 by which it differs from the first's."""
    powers = [0]
    for earlier, later in pairwise(sheets):
        step = _step(earlier, later)
        power = powers[-1] + round(math.log(step, 1000))
        # The way back to an earlier unit needs less proof.
        is_new_unit = power in powers or not 1 / _UNIT_STEP < step < _UNIT_STEP
        powers.append(power if is_new_unit else powers[-1])
    return powers


def _odd_sheets(sheets: list[_Sheet], snapshot: Snapshot) -> Iterator[Finding]:
    powers = _powers(sheets)
    if not any(powers):
        return
    over_cap = [(s.liabilities or s.debt) / _market_cap_near(s.end, snapshot) for s in sheets]

    def doubt(power: int) -> float:
        """How unlikely a unit is. Suiting the market cap, and many sheets, both speak for it."""
        own = [ratio for ratio, each in zip(over_cap, powers, strict=True) if each == power]
        return abs(math.log(median(own) / _USUAL_DEBT_OVER_CAP)) - math.log(len(own))

    right = min(sorted(set(powers)), key=doubt)
    for power, run in groupby(range(len(sheets)), key=powers.__getitem__):
        if power != right:
            rows = list(run)
            yield _odd_run(sheets, rows[0], rows[-1], power - right)


def _market_cap_near(day: date, snapshot: Snapshot) -> float:
    """The market cap as reported on a day. The fitted series is at the latest share count."""
    issuer = snapshot.issuer
    assert issuer.history
    values = up_to(issuer.history, min(day, snapshot.as_of))[1]
    value = values[-1] if len(values) else issuer.history.values[0]
    return float(value) * (share_count(issuer) or 1)


def _odd_run(sheets: list[_Sheet], first: int, last: int, power: int) -> Finding:
    start, end = sheets[first].end, sheets[last].end
    earlier, later = sheets[first - 1 : first + 1] if first else sheets[last : last + 2]
    step = _step(earlier, later)
    what = "Total liabilities are" if earlier.liabilities and later.liabilities else "The debt is"
    change = f"multiplied by {step:,.0f}" if step > 1 else f"divided by {1 / step:,.0f}"
    which = f"sheet of {start}" if start == end else f"sheets from {start} to {end}"
    return Finding(
        Kind.UNIT,
        f"{what} {change} between {earlier.end} and {later.end}. "
        f"The balance {which} may be in another unit.",
        "Repair it, unless the debt really changed that much.",
        repair=_scaling(f"the balance {which}", power, start, end),
    )


def _beside_equity(sheets: list[_Sheet], snapshot: Snapshot) -> Iterator[Finding]:
    debt, caps, issuer = snapshot.debt.reported, snapshot.market_caps, snapshot.issuer
    too_high = debt / caps.max() > _MOST_DEBT_OVER_CAP
    # A tiny debt is a fact beside liabilities of a usual size, or if one source gave both units.
    owed = max(debt, sheets[-1].liabilities if sheets else 0)
    is_sure = issuer.debt is None and (issuer.ticker or issuer.counts_in_use)
    too_low = debt > 0 and not is_sure and owed / caps.min() < _LEAST_DEBT_OVER_CAP
    if too_high or too_low:
        ratio = debt / snapshot.market_cap
        power = max(round(abs(math.log(ratio, 1000))), 1)
        comparison = f"{ratio:,.0f} times" if too_high else f"1/{1 / ratio:,.0f} of"
        yield Finding(
            Kind.UNIT,
            f"The debt is {comparison} the market cap on {snapshot.as_of}. "
            "They may be in different units.",
            choice="amounts_in",
            repair=_scaling("the debt", power if too_high else -power),
        )


def _scaling(what: str, power: int, first: date | None = None, last: date | None = None) -> Repair:
    """The repair of amounts that are too large by a factor of 1,000 to this `power`."""
    size = 1000 ** abs(power)
    verb, factor = ("Divide", 1 / size) if power > 0 else ("Multiply", float(size))
    return Repair("scale_debt", f"{verb} {what} by {size:,}", first, last, factor)
