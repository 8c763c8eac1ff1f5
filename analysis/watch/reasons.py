"""One plain reason for where an issuer stands: a fact that a committee can check."""

import math
from collections.abc import Sequence
from datetime import date

from analysis.evidence.wording import rate
from analysis.wording import formats

from .changes import IMPROVEMENTS, RISE_MONTHS, RISING
from .entry import Comparison, Entry
from .paths import Point
from .rule import UNKNOWN

# A market cap or a debt must move by this factor to be the reason, and volatility by its root.
_MARKED_MOVE = 1.2


def reason_for(
    entry: Entry, recent: Sequence[Point], comparison: Comparison, unstressed_pd: float | None
) -> str:
    """Returns the words that explain an entry's standing.

    `recent` are the last year's points, today's last, if the issuer is to be discussed.
    """
    if without_pd := _why_no_pd(entry):
        return without_pd
    parts = []
    if entry.note:
        parts.append(entry.note)
    if entry.change == RISING:
        parts.append(f"PD has at least doubled in {RISE_MONTHS} months")
    if entry.now.level == UNKNOWN and entry.change != RISING:
        parts.append("would be clear but for its data")
    elif recent and unstressed_pd is not None and rate(unstressed_pd) != rate(entry.now.pd):
        parts.append(f"the scenario moves its PD from {rate(unstressed_pd)}")
    elif recent:
        at_meeting = comparison.paths.at(entry.name, comparison.since)
        parts.append(_what_moved(recent, at_meeting, is_worse=entry.change not in IMPROVEMENTS))
    return "; ".join(parts) or f"PD under {100 * comparison.thresholds.watch:g}%"


def needs_the_year(entry: Entry, comparison: Comparison) -> bool:
    """Whether the reason may rest on the last year's points, and not on the two dates alone."""
    if not entry.is_to_discuss or _why_no_pd(entry):
        return False
    at_meeting = comparison.paths.at(entry.name, comparison.since)
    now = comparison.paths.at(entry.name, comparison.today)
    return not _marked_move(at_meeting, now, is_worse=entry.change not in IMPROVEMENTS)


def _why_no_pd(entry: Entry) -> str:
    assessment = entry.assessment
    if entry.now.defaulted:
        default_date, today = assessment.issuer.default_date, assessment.settings.as_of
        if default_date and default_date <= (today or date.today()):
            return f"defaulted on {default_date}"
        return "its rating or its positions show it to be in default"
    if assessment.snapshot and assessment.snapshot.ended:
        return f"no prices since {assessment.snapshot.as_of}"
    if math.isnan(entry.now.pd):
        cause = assessment.reason.cause if assessment.reason else "The model has no fit."
        return f"no PD: {cause}"
    return ""


def _what_moved(recent: Sequence[Point], at_meeting: Point, is_worse: bool) -> str:
    """A marked move since the last meeting, or else since the year's best or worst point."""
    now = recent[-1]
    if move := _marked_move(at_meeting, now, is_worse):
        return f"{move} since {at_meeting.day}"
    newest_first = [point for point in reversed(recent) if not math.isnan(point.pd)]
    pick = min if is_worse else max
    then = pick(newest_first, key=lambda point: point.score)
    if move := _marked_move(then, now, is_worse):
        return f"{move} since {_month(then.day, now.day)}"
    return _where_it_stands(now)


def _marked_move(then: Point, now: Point, is_worse: bool) -> str:
    """The first of the market cap, debt and volatility to have moved markedly that way, or ""."""
    better, worse = (then, now) if is_worse else (now, then)
    if better.market_cap / worse.market_cap >= _MARKED_MOVE:
        return f"market cap {_move(now.market_cap / then.market_cap)}"
    if worse.debt / better.debt >= _MARKED_MOVE:
        return f"debt {_move(now.debt / then.debt)}"
    if worse.volatility / better.volatility >= math.sqrt(_MARKED_MOVE):
        before, after = formats.share(then.volatility, 0), formats.share(now.volatility, 0)
        return f"share volatility {'up' if is_worse else 'down'} from {before} to {after}"
    return ""


def _move(ratio: float) -> str:
    if ratio >= 3:
        return f"up {ratio:,.0f}-fold"
    if ratio < 0.01:
        return "down over 99%"
    return f"{'up' if ratio > 1 else 'down'} {formats.share(abs(ratio - 1), 0)}"


def _where_it_stands(now: Point) -> str:
    leverage = now.debt / now.market_cap
    if leverage >= 10:
        debt = f"{leverage:,.0f} times"
    elif leverage >= 1:
        debt = f"{leverage:.1f} times"
    else:
        debt = f"{formats.share(leverage, 0)} of"
    volatility = formats.share(now.volatility, 0)
    return f"debt is {debt} the market cap, and share volatility is {volatility}"


def _month(then: date, now: date) -> str:
    return f"{then:%B}" if then.year == now.year else f"{then:%B %Y}"
