"""Tells a bad tick or an unadjusted split from a real crash.

A crash comes with wild days on either side. An error stands alone among calm ones.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from data.issuers.issuer import Split
from data.issuers.splits import find_steps, rows_around, terms

from .finding import Finding, bad_tick, unadjusted
from .splits import LONGEST_BAD_RUN, split_findings, split_name

_SPLIT_RATIOS = (1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000)
_LARGE_MOVE = 0.2  # a log move
_WIDEST_MISS = 0.15  # or among wild days any step would pass for the nearest common ratio
_TIMES_LOCAL_MOVE = 8
_CALM_DAILY_MOVE = 0.055
_NEVER_REAL = np.log(40)
# Smaller moves are common, so one needs more against it before it is called a tick.
_USUAL_DAYS = 20  # on each side
_TIMES_USUAL_MOVE = 12  # the median; about 8 standard deviations of a normal law
_SMALL_TIMES_LOCAL_MOVE = 6
_SMALL_LEFT_OVER = 0.15
_SMALLEST_TICK = 0.04  # or a price that hardly trades would be suspect whenever it moved
_NEIGHBOURS = 5  # on each side
_EACH_NEIGHBOUR = np.ones(_NEIGHBOURS)
_LARGEST_NEIGHBOUR = np.log(3)  # a second error close by must not hide the first


def suspect_jumps(
    dates: np.ndarray, values: np.ndarray, frequency: float, splits: Sequence[Split] = ()
) -> Iterator[Finding]:
    """Findings for the moves that look more like errors in the data than like the market's."""
    logs = np.log(values)
    returns = logs[1:] - logs[:-1]
    if splits:
        steps = find_steps(dates, returns, splits)
        yield from split_findings(dates, values, steps)
        returns[[step.row for step in steps]] = 0
    calm = _CALM_DAILY_MOVE * math.sqrt(max(252 / frequency, 1))
    sizes = np.abs(returns)
    small_ticks = _small_ticks(returns, sizes)
    explained = -1  # the last row that a finding covers
    large = (sizes > _LARGE_MOVE).nonzero()[0].tolist()
    for row in sorted([*large, *small_ticks]):
        if row <= explained:
            continue
        if row in small_ticks:
            explained = small_ticks[row]
            yield _bad_tick(dates, values, row + 1, explained, neighbour=row, is_likely=False)
            continue
        back = _row_that_undoes(returns, row)
        if back is not None:
            explained = back
            yield _bad_tick(dates, values, row + 1, back, neighbour=row)
            continue
        size, local = abs(returns[row]), _local_move(returns, row, row)
        if size > _NEVER_REAL or (local < calm and size > _TIMES_LOCAL_MOVE * local):
            yield from _level_shift(dates, values, row, local, splits)


def _small_ticks(returns: np.ndarray, sizes: np.ndarray) -> dict[int, int]:
    """The moves that are large only for this issuer and soon undone: each row, and its undoing."""
    rows = _small_moves_after_calm_days(sizes)
    if not rows:
        return {}
    moves, ticks = returns.tolist(), {}
    for row in rows:
        size = abs(moves[row])
        for back in range(row + 1, min(row + 1 + LONGEST_BAD_RUN, len(moves))):
            if (
                abs(moves[row] + moves[back]) < _SMALL_LEFT_OVER * size
                and size > _SMALL_TIMES_LOCAL_MOVE * _local_move(returns, row, back)
                and size > _TIMES_USUAL_MOVE * np.median(rows_around(sizes, row, back, _USUAL_DAYS))
            ):
                ticks[row] = back
            # A wrong level is as calm as the right one, so another big move ends the search.
            if abs(moves[back]) > size / 3:
                break
    return ticks


def _small_moves_after_calm_days(sizes: np.ndarray) -> list[int]:
    """The rows that could be small ticks. The days before any other are too wild by themselves."""
    rows = ((sizes > _SMALLEST_TICK) & (sizes <= _LARGE_MOVE)).nonzero()[0]
    if not len(rows):
        return []
    squares = np.zeros(_NEIGHBOURS + len(sizes))
    np.square(sizes, out=squares[_NEIGHBOURS:], where=sizes < _LARGEST_NEIGHBOUR)
    sums_before = np.correlate(squares, _EACH_NEIGHBOUR)[rows]
    least_local_move = np.sqrt(sums_before / (2 * _NEIGHBOURS))
    return rows[sizes[rows] > _SMALL_TIMES_LOCAL_MOVE * least_local_move].tolist()


def _local_move(returns: np.ndarray, first: int, last: int) -> float:
    """The typical size of the returns round those from `first` to `last`."""
    around = rows_around(returns, first, last, _NEIGHBOURS)
    around = around[np.abs(around) < _LARGEST_NEIGHBOUR]
    return math.sqrt((around**2).sum() / around.size) if around.size else 0.0


def _row_that_undoes(returns: np.ndarray, row: int) -> int | None:
    size = abs(returns[row])
    for back in range(row + 1, min(row + 1 + LONGEST_BAD_RUN, len(returns))):
        if (left_over := abs(returns[row] + returns[back])) < 0.3 * size:
            local = _local_move(returns, row, back)
            if left_over < 0.02 + 4 * local and size > _TIMES_LOCAL_MOVE * local:
                return back
    return None


def _bad_tick(
    dates: np.ndarray,
    values: np.ndarray,
    first: int,
    last: int,
    neighbour: int,
    is_likely: bool = True,
) -> Finding:
    why = f"the value is {values[first] / values[neighbour]:.3g} times that of the rows beside it."
    return bad_tick(dates[first].item(), dates[last].item(), why, is_likely)


def _matching_ratio(ratios: Sequence[float], size: float, local: float) -> float:
    """The ratio that explains a log move of this size, or zero if none does."""
    nearest = min(ratios, key=lambda ratio: abs(math.log(ratio) - size), default=1)
    # Real one-day falls of a third are common, so 3-for-2 must match closely.
    leeway = min(2 * local, 0.03) if nearest < 2 else min(0.02 + 3 * local, _WIDEST_MISS)
    return float(nearest) if abs(np.log(nearest) - size) < leeway else 0.0


def _level_shift(
    dates: np.ndarray, values: np.ndarray, row: int, local: float, splits: Sequence[Split]
) -> Iterator[Finding]:
    """The finding, if any, for a move after `row` that stands alone and is not undone."""
    ratio, day = float(values[row + 1] / values[row]), dates[row + 1].item()
    size = abs(np.log(ratio))
    declared = [max(pair) / min(pair) for pair in (terms(each.ratio) for each in splits)]
    known = _matching_ratio(declared, size, local)
    split = known or _matching_ratio(_SPLIT_RATIOS, size, local)
    is_unit = split >= 100 and not known
    if not split and size < np.log(1.8 if ratio > 1 else 5):
        return

    if row == 0:
        yield _bad_tick(dates, values, 0, 0, neighbour=1)
    elif row + 2 == len(values) and (is_unit or not split):
        yield _bad_tick(dates, values, row + 1, row + 1, neighbour=row)
    else:
        factor = ratio
        if split:
            factor = split if ratio > 1 else 1 / split
        if is_unit:
            cause = "Likely change of unit, or an unadjusted split,"
        elif split:
            cause = f"Likely unadjusted {split_name(1 / factor)}"
            if ratio > 1:
                cause += ", or a share issue,"
        else:
            cause = "Possible split, merger or share issue"
        cause += (
            f" on {day}: the value moves by {ratio - 1:+.0%}, far more than on the days around, "
            "and stays there."
        )
        yield unadjusted(cause, "the company's value", day, factor)
