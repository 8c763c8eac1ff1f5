"""Whether new rows continue a series, and the two as one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from data.issuers.history import History
from data.issuers.returns import shared_rows

SAME_VALUE = 1e-6
ROWS_THAT_SHOW_HABITS = 260  # a year of daily rows has each of the market's holidays
LONGEST_HOLIDAY = 5  # in weekdays
OTHER_SPACING = 2.5  # times as wide as the rows before, or as narrow
# With no shared day, only the size of the step between two parts can show a change of basis. A step
# is in doubt beyond so many standard deviations, always near a 2-for-1 split, and never when small.
USUAL_DEVIATIONS = 6
NEVER_IN_DOUBT, ALWAYS_IN_DOUBT = np.log(1.15), np.log(1.8)


@dataclass(frozen=True)
class Mismatch:
    """Why new rows may not continue a series.

    `factor` takes the old rows to the basis of the new ones, if the shared days show one.
    """

    cause: str
    factor: float | None = None


def mismatch(old: History, new: History, what: str) -> Mismatch | None:
    """Says what stands against joining the two, if anything does. `what` names their values."""
    in_old, in_new = shared_rows(old.dates, new.dates)
    ratios = new.values[in_new] / old.values[in_old]
    differs = np.abs(ratios - 1) > SAME_VALUE
    if differs.any():
        first = int(differs.argmax())
        cause = (
            f"The {what} differ from the book's on {differs.sum():,} of {len(ratios):,} shared "
            f"days, first on {new.dates[in_new[first]]}: {new.values[in_new[first]]:,.10g} "
            f"against {old.values[in_old[first]]:,.10g}."
        )
        is_later = new.last_date >= old.last_date
        return Mismatch(cause, _steady_factor(ratios) if is_later else None)
    cause = _other_spacing(old, new, what)
    if not cause and not len(ratios):
        cause = _break_between(old, new, what)
    return Mismatch(cause) if cause else None


def joined(old: History, new: History, factor: float = 1.0) -> History:
    """Returns the rows of both, with the old ones times `factor`. On a shared day the new wins."""
    only_old = np.ones(len(old), bool)
    only_old[shared_rows(old.dates, new.dates)[0]] = False
    dates = np.concatenate([old.dates[only_old], new.dates])
    values = np.concatenate([old.values[only_old] * factor, new.values])
    order = np.argsort(dates, kind="stable")
    return History(dates[order], values[order], old.kind if new.kind == "unlabelled" else new.kind)


def _steady_factor(ratios: NDArray[np.float64]) -> float | None:
    """The ratio on the first shared days, unless they disagree as a corrected row would."""
    first = ratios[:3]
    factor = float(np.median(first))
    is_steady = np.ptp(np.log(first)) < abs(np.log(factor)) / 3
    return factor if is_steady else None


def _weekdays_between_rows(history: History) -> NDArray[np.int64]:
    dates = history.dates[-ROWS_THAT_SHOW_HABITS:]
    return np.busday_count(dates[:-1], dates[1:]).clip(min=1)


def _other_spacing(old: History, new: History, what: str) -> str:
    if min(len(old), len(new)) < 4:
        return ""
    before, now = (float(np.median(_weekdays_between_rows(each))) for each in (old, new))
    if max(before, now) < OTHER_SPACING * min(before, now):
        return ""
    return (
        f"The weekdays from row to row are {now:g} in the new {what}, and {before:g} in the book."
    )


def _break_between(old: History, new: History, what: str) -> str:
    """Describes a gap or a leap between two series that share no day, or returns ""."""
    first, then = (old, new) if old.first_date < new.first_date else (new, old)
    end, start = first.last_date, then.first_date
    if start < end:
        return f"The new {what} fall between the book's, with no day in common."
    longer = max(old, new, key=len)
    if np.busday_count(end, start) > _longest_usual_step(longer):
        return f"The {what} would have a gap from {end} to {start}."
    before, after = first.values[-1], then.values[0]
    if abs(np.log(after / before)) > _largest_usual_move(longer):
        return (
            f"The {what} go from {before:,.10g} on {end} to {after:,.10g} on {start}, and no "
            "shared day shows whether that is a real move, a split or another unit. After a "
            "split, export rows that overlap the book's by a few days."
        )
    return ""


def _longest_usual_step(history: History) -> float:
    """The most weekdays from one row to the next that a holiday or a long month explains."""
    steps = _weekdays_between_rows(history)
    usual = float(np.median(steps)) if len(steps) else 1.0
    return float(np.clip(steps.max(initial=0), 1.1 * usual + 1, usual + LONGEST_HOLIDAY))


def _largest_usual_move(history: History) -> float:
    returns = np.diff(np.log(history.values[-ROWS_THAT_SHOW_HABITS:]))
    deviation = returns.std() if len(returns) else 0.0
    return float(np.clip(USUAL_DEVIATIONS * deviation, NEVER_IN_DOUBT, ALWAYS_IN_DOUBT))
