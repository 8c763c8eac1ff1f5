"""What every measurement shares."""

from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import NamedTuple

import psutil

from analysis.scoring.fitting import forget_fits


class Result(NamedTuple):
    """One row of the printed table. `work` describes what was measured."""

    work: str
    measured: str
    target: str = ""
    met: bool = True


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The median time, each run starting with no fit in the cache."""
    times = []
    for _ in range(repeats):
        forget_fits()
        started = perf_counter()
        work()
        times.append(perf_counter() - started)
    return median(times)


def within(work: str, taken: float, limit: float) -> Result:
    """The result of work that should take under `limit` seconds."""
    return Result(work, f"{taken:.2f} s", f"under {limit:g} s", taken < limit)


def times(work: str, taken: float, yardstick: float, limit: float) -> Result:
    """The result of work that should take at most `limit` times the `yardstick`."""
    measured = f"{taken / yardstick:.1f}× ({taken:.2f} s against {yardstick:.2f} s)"
    return Result(work, measured, f"at most {limit:g}×", taken <= limit * yardstick)


def megabytes(process_id: int) -> float:
    """Resident memory of a process and its children. Pages that they share count in each."""
    try:
        parent = psutil.Process(process_id)
        return (
            sum(each.memory_info().rss for each in (parent, *parent.children(recursive=True))) / 1e6
        )
    except psutil.Error:
        return 0.0
