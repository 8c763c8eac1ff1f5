"""Compares the prices with the splits that their source declares.

A source can leave a split in, apply it twice, or apply it from the wrong day. Each leaves a step
of the declared ratio, up or down, near the declared date.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

import numpy as np

from data.issuers.issuer import Repair, Split
from data.notices import Kind

from .finding import Finding, bad_tick

LONGEST_BAD_RUN = 3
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
    """The value is multiplied by `factor` from `row` to the next, because of `split`."""

    row: int
    factor: float
    split: Split


def terms(ratio: float) -> tuple[float, float]:
    """New and old shares, in whole numbers if a file has only rounded them: 0.3333 is 1 for 3."""
    size = max(ratio, 1 / ratio)
    whole = Fraction(size).limit_denominator(20)
    many, few = whole.as_integer_ratio() if abs(whole / size - 1) < 2e-4 else (size, 1)
    return (many, few) if ratio > 1 else (few, many)


def split_name(ratio: float) -> str:
    new, old = terms(ratio)
    return f"{new:,.6g}-for-{old:,.6g} {'split' if ratio > 1 else 'reverse split'}"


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
                is_candidate, needed = size > _SMALLEST_AS_DECLARED, _ODDS_AS_DECLARED
            else:
                is_close = abs(abs(returns[row]) - size) < _MOST_LEFT_OVER * size
                is_candidate, needed = is_close and size > _SMALLEST_ELSEWHERE, _ODDS_ELSEWHERE
            if is_candidate and (odds := _odds(returns, row, factor)) > needed:
                likely.append((odds, Step(row, factor, split)))
    best = {step.row: step for _, step in sorted(likely, key=lambda pair: pair[0])}
    return [best[row] for row in sorted(best)]


def _odds(returns: np.ndarray, row: int, factor: float) -> float:
    """The likelihood of a move less the step, over that of the whole move.

    Moves follow Student's t with 3 degrees of freedom, scaled to the days around.
    """
    move, rest = returns[row], returns[row] - np.log(factor)
    around = np.r_[returns[max(row - _NEIGHBOURS, 0) : row], returns[row + 1 :][:_NEIGHBOURS]]
    # The median, because the days around may hold further steps.
    scale = max(np.median(np.abs(around)) if around.size else 0, _CALMEST_MOVE)
    return float(((3 * scale**2 + move**2) / (3 * scale**2 + rest**2)) ** 2)


def split_findings(dates: np.ndarray, values: np.ndarray, steps: list[Step]) -> Iterator[Finding]:
    left = list(steps)
    while left:
        step = left.pop(0)
        if left and _undoes(left[0], step):
            yield _stray_rows(step, dates[step.row + 1].item(), dates[left.pop(0).row].item())
        else:
            move = float(values[step.row + 1] / values[step.row])
            yield _lasting_step(step, dates[step.row + 1].item(), move)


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
    return Finding(
        Kind.SPLIT,
        f"Earlier prices seem {fault} for the {name} of {step.split.day}: the value {change} on "
        f"{day}. Taking the split out leaves a move of {move / factor - 1:+z.0%}.",
        "Repair it, unless the price really moved that much.",
        repair=Repair(
            "adjust_split",
            f"{verb} the rows before {day} by {size:,.6g}, for the {name}",
            day,
            day,
            factor,
        ),
    )
