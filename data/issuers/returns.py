"""Returns from prices, where market caps are known too: a share issue is no move."""

import math

import numpy as np
from numpy.typing import NDArray

from .history import History

Values = NDArray[np.float64]
Series = tuple[NDArray[np.datetime64], Values]


def moving_as_prices(caps: Series, prices: Series) -> Series:
    """The history at the share count of the last market cap. It rests on these rows alone."""
    if np.array_equal(caps[0], prices[0]):
        days, index = prices
    else:
        in_caps, in_prices = shared_rows(caps[0], prices[0])
        if not len(in_caps):
            return caps
        days, index = _filled(caps, prices, in_caps, in_prices)
    if not len(days):
        return caps
    cap_days, cap_values = without_copies(caps)
    return days, index / index[days.searchsorted(cap_days[-1])] * cap_values[-1]


def without_copies(caps: Series) -> Series:
    """A market cap that repeats the one before is late or copied down, and says nothing new."""
    days, values = caps
    is_new = np.diff(values, prepend=0) != 0
    return days[is_new], values[is_new]


def move_together(caps: History, prices: History) -> bool:
    """Whether they can be one share's: between most of their rows, the share count is steady."""
    days, values = without_copies((caps.dates, caps.values))
    in_caps, in_prices = shared_rows(days, prices.dates)
    if len(in_caps) < 2:
        return bool(len(in_caps))
    moves = np.diff(np.log(prices.values[in_prices]))
    steps = np.diff(np.log(values[in_caps])) - moves
    return bool((np.abs(steps) < 0.002 + 0.25 * np.abs(moves)).mean() >= 0.5)


def restatements(old: History | None, new: History | None) -> Values:
    """The size of the log change on each shared day but the last, which may have been intraday."""
    if old is None or new is None:
        return np.empty(0)
    before, after = shared_rows(old.dates[:-1], new.dates)
    return np.abs(np.log(new.values[after] / old.values[before]))


def shared_rows(
    one: NDArray[np.datetime64], other: NDArray[np.datetime64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    if not len(other):
        return np.arange(0), np.arange(0)
    one, other = one.view(np.int64), other.view(np.int64)  # dates compare far more slowly
    rows = np.minimum(other.searchsorted(one), len(other) - 1)
    shared = np.flatnonzero(other[rows] == one)
    return shared, rows[shared]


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
