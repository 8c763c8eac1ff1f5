"""Warns of the steps that a split may explain, where the evidence is too weak to take them out."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np

from data.issuers.count_steps import CountStep, count_steps, log_counts
from data.issuers.repairs import up_to
from data.issuers.snapshot import Snapshot
from data.issuers.splits import Step, is_round, terms
from data.notices import Kind, Notice

from .finding import Finding, bad_tick, unadjusted

LONGEST_BAD_RUN = 3
# A count that is reported by the quarter shows a split this long before or after the price does.
_LONGEST_LAG = np.timedelta64(140, "D")
_CALM_ROWS = 60
_TIMES_USUAL_MOVE = 15


def split_name(ratio: float) -> str:
    new, old = terms(ratio)
    return f"{new:,.6g}-for-{old:,.6g} {'split' if ratio > 1 else 'reverse split'}"


def split_findings(dates: np.ndarray, values: np.ndarray, steps: list[Step]) -> Iterator[Finding]:
    """A finding for each step that lasts, and one for each pair of steps that soon cancel."""
    left = list(steps)
    while left:
        step = left.pop(0)
        day = dates[step.row + 1].item()
        if left and _undoes(left[0], step):
            undoing = left.pop(0)
            yield _stray_rows(step, day, dates[undoing.row].item())
        else:
            yield _lasting_step(step, day, float(values[step.row + 1] / values[step.row]))


def _undoes(later: Step, step: Step) -> bool:
    is_soon = later.row - step.row <= LONGEST_BAD_RUN
    return is_soon and later.split == step.split and later.factor != step.factor


def _stray_rows(step: Step, first: date, last: date) -> Finding:
    split = f"{split_name(step.split.ratio)} of {step.split.day}"
    why = f"the value differs from the rows beside it by the ratio of the {split}."
    return bad_tick(first, last, why)


def _lasting_step(step: Step, day: date, move: float) -> Finding:
    name, factor = split_name(step.split.ratio), step.factor
    is_left_in = (factor > 1) == (step.split.ratio < 1)
    fault = "not to be adjusted" if is_left_in else "to be adjusted twice"
    change = f"is multiplied by {move:,.4g}" if move > 2 else f"moves by {move - 1:+.1%}"
    verb, size = ("Multiply", factor) if factor > 1 else ("Divide", 1 / factor)
    cause = (
        f"Earlier prices seem {fault} for the {name} of {step.split.day}: the value {change} on "
        f"{day}. Taking the split out leaves a move of {move / factor - 1:+z.0%}."
    )
    repair = f"{verb} the rows before {day} by {size:,.6g}, for the {name}"
    return unadjusted(cause, "the price", day, factor, repair)


def splits_by_count(snapshot: Snapshot) -> Iterator[Finding]:
    """Warns of price moves that a change in the share count nearly undoes.

    They are not taken out unasked, since a crash followed by a rescue issue looks the same.
    """
    issuer, dates = snapshot.issuer, snapshot.dates
    if not (issuer.history and issuer.prices):
        return
    steps = count_steps(issuer.history, issuer.prices, snapshot.as_of)
    if not steps:
        return
    days, prices = up_to(issuer.prices, snapshot.as_of)
    moves = np.diff(np.log(prices), prepend=math.log(prices[0]))
    for step in steps:
        row = _row_near(days, moves, step)
        if row is None or days[row] <= dates[0]:
            continue
        fitted = np.diff(np.log(snapshot.market_caps))
        day, move = days[row].item(), fitted[dates.searchsorted(days[row]) - 1]
        is_still_in = abs(move + step.size) < abs(step.size) / 2
        if is_still_in:
            ratio = math.exp(step.size)
            cause = (
                f"Possible unadjusted split on {day}: the price moves by {math.expm1(move):+.0%}, "
                f"and the share count is multiplied by {ratio:.3g} on {days[step.row]}. "
                "The move is fitted as a real one."
            )
            yield unadjusted(cause, "the price", day, 1 / ratio)


def _row_near(days: np.ndarray, moves: np.ndarray, step: CountStep) -> int | None:
    """The row on which the price may have shown the split that the count shows."""
    size = abs(step.size)
    if abs(moves[step.row] + step.size) < size / 2:
        return step.row if _stands_out(moves, step.row, step.size) else None
    if not is_round(size, leeway=0.02):
        return None
    day = days[step.row]
    first, last = days.searchsorted(
        [min(days[step.before], day - _LONGEST_LAG), day + _LONGEST_LAG]
    )
    near = np.abs(moves[first:last] + step.size) < min(0.15 * size, 0.25)
    found = [int(at) for at in first + np.flatnonzero(near) if _stands_out(moves, at, step.size)]
    up_to_the_step = [at for at in found if at <= step.row]
    return max(up_to_the_step) if up_to_the_step else min(found, default=None)


def _stands_out(moves: np.ndarray, row: int, step: float) -> bool:
    """Whether the step is far beyond the price's own moves. Troubled firms often issue shares."""
    earlier = np.abs(moves[max(1, row - _CALM_ROWS) : row])
    times = _TIMES_USUAL_MOVE if step > 0 else _TIMES_USUAL_MOVE / 2
    return not len(earlier) or abs(step) > times * float(np.median(earlier))


def counts_behind(snapshot: Snapshot) -> Iterator[Notice]:
    """Warns of a declared split that the price shows and the share count does not yet."""
    issuer, day = snapshot.issuer, snapshot.as_of
    if not (issuer.history and issuer.prices and issuer.splits):
        return
    caps, (days, prices) = up_to(issuer.history, day), up_to(issuer.prices, day)
    rows, counts = log_counts(caps, (days, prices))
    for split in issuer.splits:
        start, size = np.datetime64(split.day), math.log(split.ratio)
        earlier = counts[(days[rows] < start) & (days[rows] > start - _LONGEST_LAG)]
        if not len(earlier):
            continue
        is_in_window = snapshot.dates[0] < start <= days[rows[-1]]
        count_is_unchanged = np.abs(counts[-1] - earlier).max() < abs(size) / 2
        if not (is_in_window and count_is_unchanged):
            continue
        row = int(days.searchsorted(start))
        if abs(math.log(prices[row] / prices[row - 1]) + size) < abs(size) / 4:
            yield Notice(
                Kind.SHARE_COUNT,
                f"The price shows the {split_name(split.ratio)} of {split.day}, but the share "
                f"count does not, so the market cap may be {1 / split.ratio:.3g} times the "
                "true one.",
                "Bring the new share count or market cap.",
            )
