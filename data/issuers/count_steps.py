"""Steps in the share count, which market caps and prices give between them."""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from .history import History
from .returns import Series, Values, paired_rows

_STEADY = 0.005  # rounding moves a count that is a market cap over a price
_ROWS_TO_CATCH_UP = 5
_SMALLEST_STEP = math.log(1.09)


class CountStep(NamedTuple):
    """A change in the share count, by `size` in logs, between two rows of the prices.

    A late market cap also looks like a new count, until it catches up. So a step is believed only
    from the day of the next count, and no longer once half of it has been undone.
    """

    before: int
    row: int
    size: float
    confirmed_on: date
    undone_on: date | None


# For each history of prices that is still in use: the market caps beside it, and their steps.
_steps_by_prices: WeakKeyDictionary[History, tuple[History, list[CountStep]]] = WeakKeyDictionary()


def count_steps(caps: History, prices: History, known_on: date | None) -> list[CountStep]:
    """Finds the changes from one steady share count to another that were known by a day."""
    searched_caps, steps = _steps_by_prices.get(prices, (None, []))
    if searched_caps != caps:
        steps = list(_all_steps(caps, prices))
        _steps_by_prices[prices] = caps, steps
    day = known_on or date.max
    confirmed = (step for step in steps if step.confirmed_on <= day)
    return [step for step in confirmed if step.undone_on is None or day < step.undone_on]


def log_counts(caps: Series, prices: Series) -> tuple[NDArray[np.intp], Values]:
    """Returns the rows of the prices that have a market cap, and the log count on each."""
    rows, cap_values, price_values = paired_rows(caps, prices)
    return rows, np.log(cap_values / price_values)


def _all_steps(caps: History, prices: History) -> Iterator[CountStep]:
    rows, counts = log_counts((caps.dates, caps.values), (prices.dates, prices.values))
    changes = counts[1:] - counts[:-1]
    for at in np.flatnonzero(np.abs(changes[:-1]) > _SMALLEST_STEP).tolist():
        size = float(changes[at])
        was_steady = at == 0 or abs(changes[at - 1]) < _STEADY
        stays_steady = abs(changes[at + 1]) < _STEADY
        if not (was_steady and stays_steady):
            continue
        following = range(at + 1, min(at + 2 + _ROWS_TO_CATCH_UP, len(counts)))
        undone = [rows[each] for each in following if (counts[each] - counts[at]) / size <= 0.5]
        yield CountStep(
            before=int(rows[at]),
            row=int(rows[at + 1]),
            size=size,
            confirmed_on=prices.dates[rows[at + 2]].item(),
            undone_on=prices.dates[undone[0]].item() if undone else None,
        )
