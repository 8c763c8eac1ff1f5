"""Returns from prices, where market caps are known too: a share issue or a split is no move."""

import math

import numpy as np
from numpy.typing import NDArray

from .history import History

Values = NDArray[np.float64]
Series = tuple[NDArray[np.datetime64], Values]

SMALLEST_SPLIT, SMALLEST_PLAIN_SPLIT, SMALLEST_LATE_SPLIT = map(math.log, (1.04, 1.2, 1.45))
CALM_ROWS, TIMES_USUAL_MOVE = 60, 15
# A count that is reported by the quarter shows a split this long before or after the price does.
LONGEST_LAG = np.timedelta64(140, "D")


def moving_as_prices(caps: Series, prices: Series) -> Series:
    """The history at the share count of the last market cap. It rests on these rows alone."""
    (cap_days, cap_values), (price_days, _) = caps, prices
    if same_days := np.array_equal(cap_days, price_days):
        in_caps = in_prices = np.arange(len(cap_days))
    else:
        in_caps, in_prices = _shared_rows(cap_days, price_days)
    if not len(in_caps):
        return caps
    index, _ = _without_splits(prices, in_prices, cap_values[in_caps])
    days, last_cap = price_days, -1
    if not same_days:
        days, index = _filled(caps, (price_days, index), in_caps, in_prices)
        last_cap = int(days.searchsorted(cap_days[-1]))
    return days, index / index[last_cap] * cap_values[-1]


def guessed_splits(caps: Series, prices: Series) -> list[tuple[np.datetime64, float]]:
    """The days taken for splits though the count moved on another, each with the price's move."""
    in_caps, in_prices = _shared_rows(caps[0], prices[0])
    days, values = prices
    _, rows = _without_splits(prices, in_prices, caps[1][in_caps])
    return [(days[row], values[row] / values[row - 1] - 1) for row in rows]


def move_together(caps: History, prices: History) -> bool:
    """Whether they can be one share's: between most of their rows, the share count is steady."""
    fresh = np.append(True, caps.values[1:] != caps.values[:-1])
    in_caps, in_prices = _shared_rows(caps.dates[fresh], prices.dates)
    if len(in_caps) < 2:
        return bool(len(in_caps))
    moves = np.diff(np.log(prices.values[in_prices]))
    steps = np.diff(np.log(caps.values[fresh][in_caps])) - moves
    return bool((np.abs(steps) < 0.002 + 0.25 * np.abs(moves)).mean() >= 0.5)


def _shared_rows(
    one: NDArray[np.datetime64], other: NDArray[np.datetime64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    if not len(other):
        return np.arange(0), np.arange(0)
    one, other = one.view(np.int64), other.view(np.int64)  # dates compare far more slowly
    rows = np.minimum(other.searchsorted(one), len(other) - 1)
    shared = np.flatnonzero(other[rows] == one)
    return shared, rows[shared]


def _without_splits(
    prices: Series, rows: NDArray[np.intp], caps: Values
) -> tuple[Values, list[int]]:
    """`caps` are on these `rows` of the prices. Also gives the rows of splits that are a guess."""
    days, values = prices
    steps = np.diff(np.log(caps / values[rows]))
    large = np.flatnonzero(np.abs(steps) >= SMALLEST_SPLIT).tolist()
    if not large:
        return values, []
    guessed = []
    moves, index = np.diff(np.log(values), prepend=math.log(values[0])), values.copy()
    for at in large:
        step, before, row = float(steps[at]), int(rows[at]), int(rows[at + 1])
        if at and caps[at - 1] == caps[at] == caps[at + 1]:
            continue  # a market cap that is copied down says nothing of the count
        leeway = abs(step) * (0.5 if abs(step) >= SMALLEST_PLAIN_SPLIT else 0.25)
        if is_same_day := row == before + 1 and abs(moves[row] + step) < leeway:
            split = row if _is_round(step) or _stands_out(moves, row, step) else None
        else:
            split = _split_near(days, moves, before, row, step)
        if split:
            index[:split] *= math.exp(-step)
            moves[split] += step
            guessed += [split] * (not is_same_day)
    return index, guessed


def _is_round(step: float) -> bool:
    """Whether the count changed by a split's ratio, or by a stock dividend of 5%, 10% and so on."""
    ratio = math.exp(abs(step))
    nearest = min(round(20 * ratio) / 20, 4 / 3, key=lambda each: abs(each - ratio))
    if ratio < 1.45:
        return abs(ratio / nearest - 1) < 0.002
    return abs(ratio / (round(2 * ratio) / 2) - 1) < 0.02


def _stands_out(moves: Values, row: int, step: float) -> bool:
    """Whether the step is far beyond the price's own moves. Troubled firms often issue shares."""
    earlier = np.abs(moves[max(1, row - CALM_ROWS) : row])
    times = TIMES_USUAL_MOVE if step > 0 else TIMES_USUAL_MOVE / 2
    return not len(earlier) or abs(step) > times * float(np.median(earlier))


def _split_near(
    days: NDArray[np.datetime64], moves: Values, before: int, row: int, step: float
) -> int | None:
    """The row on which the price showed a split that the count shows between two other rows.

    A crash and then a rescue issue look much alike, so this asks more than a split on one day.
    """
    if abs(step) < SMALLEST_LATE_SPLIT or not _is_round(step):
        return None
    first, last = days.searchsorted(
        [min(days[before], days[row] - LONGEST_LAG), days[row] + LONGEST_LAG]
    )
    near = np.abs(moves[first:last] + step) < min(0.15 * abs(step), 0.25)
    found = [int(at) for at in first + np.flatnonzero(near) if _stands_out(moves, at, step)]
    return max((at for at in found if at <= row), default=min(found, default=None))


def _filled(
    caps: Series, index: Series, in_caps: NDArray[np.intp], in_index: NDArray[np.intp]
) -> Series:
    """The index on the days of both. On a day with no price, it moves as the market cap does."""
    if len(in_caps) == len(caps[0]):
        return index
    days = np.union1d(caps[0], index[0])
    cap_rows, index_rows = days.searchsorted(caps[0]), days.searchsorted(index[0])
    shared = cap_rows[in_caps]
    counts = caps[1][in_caps] / index[1][in_index]
    latest = (shared.searchsorted(cap_rows, side="right") - 1).clip(min=0)
    values, has_price = np.empty(len(days)), np.zeros(len(days), bool)
    values[cap_rows] = caps[1] / counts[latest]
    values[index_rows], has_price[index_rows] = index[1], True
    # If the count changed while prices were missing, their return would undo that change.
    for at in np.flatnonzero(~has_price[shared[1:] - 1]) + 1:
        row, step = shared[at], counts[at] / counts[at - 1]
        move = values[row] / values[row - 1]
        if abs(math.log(move * step)) < abs(math.log(move)):
            values[:row] /= step
    return days, values
