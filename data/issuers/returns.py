"""Returns from prices, where market caps are known too: a share issue is no move."""

import math

import numpy as np
from numpy.typing import NDArray

from .history import History, day_numbers

Values = NDArray[np.float64]
Series = tuple[NDArray[np.datetime64], Values]


def moving_as_prices(caps: Series, prices: Series) -> Series:
    """The market caps as they would have been at the share count of the last one."""
    if _are_same_days(caps[0], prices[0]):
        days, index = prices
    else:
        in_caps, in_prices = shared_rows(caps[0], prices[0])
        if not len(in_caps):
            return caps
        days, index = _filled(caps, prices, in_caps, in_prices)
    if not len(days):
        return caps
    last = first_of_copies(caps[1], len(caps[1]) - 1)
    row = day_numbers(days).searchsorted(day_numbers(caps[0])[last])
    return days, index / index[row] * caps[1][last]


def first_of_copies(values: Values, row: int) -> int:
    """The row that first had this row's value, which every row between them repeats."""
    while row > 0 and values[row] == values[row - 1]:
        row -= 1
    return row


def paired_rows(caps: Series, prices: Series) -> tuple[NDArray[np.intp], Values, Values]:
    """The rows of the prices that have a market cap of their own, with both figures on each.

    A market cap that repeats the one before is late or copied down, and says nothing new.
    """
    is_new = np.ones(len(caps[1]), bool)
    is_new[1:] = caps[1][1:] != caps[1][:-1]
    if _are_same_days(caps[0], prices[0]):
        return np.flatnonzero(is_new), caps[1][is_new], prices[1][is_new]
    in_caps, rows = shared_rows(caps[0][is_new], prices[0])
    return rows, caps[1][is_new][in_caps], prices[1][rows]


def move_together(caps: History, prices: History) -> bool:
    """Whether both can be of one share: between most of their rows, the share count is steady."""
    _, cap_values, price_values = paired_rows(
        (caps.dates, caps.values), (prices.dates, prices.values)
    )
    if len(cap_values) < 2:
        return bool(len(cap_values))
    log_caps, log_prices = np.log(cap_values), np.log(price_values)
    moves = log_prices[1:] - log_prices[:-1]
    count_changes = log_caps[1:] - log_caps[:-1] - moves
    is_steady = np.abs(count_changes) < 0.002 + 0.25 * np.abs(moves)
    return bool(2 * np.count_nonzero(is_steady) >= len(is_steady))


def restatements(old: History | None, new: History | None) -> Values:
    """Returns how far the new values differ from the old on each shared day, in logs.

    The old history's last day is left out, as its value may have been taken before the close.
    """
    if old is None or new is None:
        return np.empty(0)
    before, after = shared_rows(old.dates[:-1], new.dates)
    return np.abs(np.log(new.values[after] / old.values[before]))


def shared_rows(
    one: NDArray[np.datetime64], other: NDArray[np.datetime64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The days that both have, as rows of `one` and as rows of `other`."""
    if not len(other):
        return np.arange(0), np.arange(0)
    days, other_days = day_numbers(one), day_numbers(other)
    rows = np.minimum(other_days.searchsorted(days), len(other) - 1)
    shared = np.flatnonzero(other_days[rows] == days)
    return shared, rows[shared]


def _are_same_days(one: NDArray[np.datetime64], other: NDArray[np.datetime64]) -> bool:
    return day_numbers(one).tobytes() == day_numbers(other).tobytes()


def _filled(
    caps: Series, index: Series, in_caps: NDArray[np.intp], in_index: NDArray[np.intp]
) -> Series:
    """Returns the prices on every day that has a price or a market cap.

    On a day with no price, the price moves as the market cap does.
    """
    if len(in_caps) == len(caps[0]):
        return index
    days = np.union1d(caps[0], index[0])
    cap_rows, index_rows = days.searchsorted(caps[0]), days.searchsorted(index[0])
    shared = cap_rows[in_caps]
    counts = caps[1][in_caps] / index[1][in_index]
    latest = (shared.searchsorted(cap_rows, side="right") - 1).clip(min=0)
    values = np.empty(len(days))
    values[cap_rows] = caps[1] / counts[latest]
    values[index_rows] = index[1]
    has_price = np.zeros(len(days), bool)
    has_price[index_rows] = True
    # If the count changed while prices were missing, their return would undo that change.
    for at in np.flatnonzero(~has_price[shared[1:] - 1]) + 1:
        row, step = shared[at], counts[at] / counts[at - 1]
        move = values[row] / values[row - 1]
        if abs(math.log(move * step)) < abs(math.log(move)):
            values[:row] /= step
    return days, values
