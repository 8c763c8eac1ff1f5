"""Where prices show a split that their source declares, or that the share count shows too.

A source can leave a split in, apply it twice, or apply it from the wrong day. Each leaves a step
of the declared ratio, up or down, near the declared date. Only the plainest case is taken out
unasked, and the data checks warn of the rest.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from .count_steps import CountStep
from .issuer import Split
from .returns import Series, Values

_PLAIN_LEFT_OVER = 0.25  # the day's own move, as a share of the split's
_EXACT = 0.002  # a share issue on the day of a crash can come close to a split's ratio
_NEAR = np.timedelta64(14, "D")
_NEIGHBOURS = 5
_CALMEST_MOVE = 0.01
# How many times likelier a move must be as a step than as a real one.
_ODDS_AS_DECLARED, _ODDS_ELSEWHERE = 20, 150
# Real moves of smaller ratios are too common.
_SMALLEST_AS_DECLARED, _SMALLEST_ELSEWHERE = np.log(1.09), np.log(1.4)
_MOST_LEFT_OVER = 0.3  # of a step that is not as declared


@dataclass(frozen=True)
class Step:
    """A move from `row` to the next that comes from a `split`, which multiplies it by `factor`."""

    row: int
    factor: float
    split: Split


def terms(ratio: float) -> tuple[float, float]:
    """Returns a split's ratio as new and old shares, in whole numbers if it is near to some.

    For example, 0.3333 is 1 for 3.
    """
    size = max(ratio, 1 / ratio)
    whole = Fraction(size).limit_denominator(20)
    is_only_rounded = abs(whole / size - 1) < 2e-4
    many, few = whole.as_integer_ratio() if is_only_rounded else (size, 1)
    return (many, few) if ratio > 1 else (few, many)


def plain_splits(
    prices: Series, declared: Sequence[Split], steps: Sequence[CountStep]
) -> dict[date, float]:
    """The days whose move is surely a split, each with the factor for the prices before it."""
    by_count = dict(_shown_by_count(prices, steps))
    return by_count | dict(_shown_as_declared(prices, declared))


def _shown_as_declared(prices: Series, splits: Sequence[Split]) -> Iterator[tuple[date, float]]:
    if not splits:
        return
    days, returns = prices[0], np.diff(np.log(prices[1]))
    steps = find_steps(days, returns, splits)
    for step in steps:
        day, size = np.datetime64(step.split.day), math.log(step.split.ratio)
        # Beside a second step, it may only be the end of a few stray rows.
        is_alone = sum(other.split == step.split for other in steps) == 1
        is_on_its_day = days[step.row] < day <= days[step.row + 1]
        if is_alone and is_on_its_day and _undoes(returns[step.row], size):
            yield days[step.row + 1].item(), step.factor


def _shown_by_count(prices: Series, steps: Sequence[CountStep]) -> Iterator[tuple[date, float]]:
    days, values = prices
    for step in steps:
        if is_round(step.size, _EXACT):
            moves = np.diff(np.log(values[step.before : step.row + 1]))
            found = np.flatnonzero(_undoes(moves, step.size))
            if len(found) == 1:
                yield days[step.before + 1 + found[0]].item(), math.exp(-step.size)


def _undoes(moves: Values, size: float) -> NDArray[np.bool_]:
    """Whether each log move in the price roughly offsets a log change of `size` in the count."""
    return np.abs(moves + size) < _PLAIN_LEFT_OVER * abs(size)


def is_round(size: float, leeway: float) -> bool:
    """Whether a log step is near 1.5, 2, 2.5 and so on. Real days match smaller ratios."""
    ratio = math.exp(abs(size))
    nearest_half = max(round(2 * ratio) / 2, 1.5)
    return abs(ratio / nearest_half - 1) < leeway


def find_steps(dates: np.ndarray, returns: np.ndarray, splits: Sequence[Split]) -> list[Step]:
    """The log returns that a declared split explains far better than the market does."""
    likely: list[tuple[float, Step]] = []
    for split in splits:
        new, old = terms(split.ratio)
        day, size = np.datetime64(split.day), abs(np.log(split.ratio))
        for row in np.flatnonzero((dates[1:] >= day - _NEAR) & (dates[:-1] < day + _NEAR)).tolist():
            is_left_in = (returns[row] > 0) == (old > new)
            factor = old / new if is_left_in else new / old
            if is_left_in and dates[row] < day <= dates[row + 1]:
                is_candidate = size > _SMALLEST_AS_DECLARED
                odds_needed = _ODDS_AS_DECLARED
            else:
                is_close = abs(abs(returns[row]) - size) < _MOST_LEFT_OVER * size
                is_candidate = is_close and size > _SMALLEST_ELSEWHERE
                odds_needed = _ODDS_ELSEWHERE
            if is_candidate and (odds := _odds(returns, row, factor)) > odds_needed:
                likely.append((odds, Step(row, factor, split)))
    best = {step.row: step for _, step in sorted(likely, key=lambda pair: pair[0])}
    return [best[row] for row in sorted(best)]


def rows_around(values: np.ndarray, first: int, last: int, rows: int = _NEIGHBOURS) -> np.ndarray:
    return np.concatenate((values[max(first - rows, 0) : first], values[last + 1 :][:rows]))


def _odds(returns: np.ndarray, row: int, factor: float) -> float:
    """The likelihood of a move less the step, over that of the whole move.

    Moves follow Student's t with 3 degrees of freedom, scaled to the days around.
    """
    move, rest = returns[row], returns[row] - np.log(factor)
    around = rows_around(returns, row, row)
    # The median, because the days around may hold further steps.
    scale = max(np.median(np.abs(around)) if around.size else 0, _CALMEST_MOVE)
    return float(((3 * scale**2 + move**2) / (3 * scale**2 + rest**2)) ** 2)
