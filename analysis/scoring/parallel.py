"""Work on many issuers, spread over processes when there is enough of it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import joblib

from analysis.progress import Progress
from data.issuers.issuer import Issuer

from . import fitting

Part = TypeVar("Part")

_FITS_PER_TASK = 1500
# Below this many fits, starting processes costs more than it saves, and threads do the work.
_FITS_WORTH_PROCESSES = 6000


def in_parts(
    work: Callable[[Sequence[Issuer]], Part],
    issuers: Sequence[Issuer],
    fits_each: int,
    progress: Progress,
    jobs: int | None = None,
) -> list[Part]:
    """The results of `work` on slices of the issuers, in order. `work` must be picklable."""
    size = max(_FITS_PER_TASK // fits_each, 1)
    slices = [issuers[start : start + size] for start in range(0, len(issuers), size)]
    jobs = min(jobs or joblib.cpu_count(), len(slices))
    if jobs > 1 and len(issuers) * fits_each >= _FITS_WORTH_PROCESSES:
        tasks = (joblib.delayed(_in_a_worker)(work, each) for each in slices)
        results = joblib.Parallel(jobs, return_as="generator", max_nbytes=None)(tasks)
    else:
        results = map(work, slices)
    parts = []
    for part in results:
        parts.append(part)
        progress(len(parts) / len(slices))
    return parts


def _in_a_worker(work: Callable[[Sequence[Issuer]], Part], issuers: Sequence[Issuer]) -> Part:
    fitting.use_threads(1)
    try:
        return work(issuers)
    finally:
        fitting.forget_fits()  # no part needs another's
