"""Work on many issuers, spread over processes when there is enough of it."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from joblib.externals.loky import ProcessPoolExecutor, cpu_count

from analysis.progress import Progress
from data.issuers.issuer import Issuer

from . import fitting

Part = TypeVar("Part")

_FITS_PER_TASK = 1500
# Below this many fits, starting processes costs more than it saves, and threads do the work.
_FITS_WORTH_PROCESSES = 6000
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
_IDLE_SECONDS = 60  # after which a worker ends itself, should its parent have been killed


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
    jobs = min(jobs or cpu_count(), len(slices))

    def gather(results: Iterator[Part]) -> list[Part]:
        parts = []
        for part in results:
            parts.append(part)
            progress(len(parts) / len(slices))
        return parts

    if jobs < 2 or len(issuers) * fits_each < _FITS_WORTH_PROCESSES:
        return gather(map(work, slices))
    # Not joblib's own pool: all sessions would share it, and stopping one would stop them all.
    pool = ProcessPoolExecutor(jobs, timeout=_IDLE_SECONDS, env=_ONE_THREAD)
    try:
        tasks = [pool.submit(_in_a_worker, work, each) for each in slices]
        return gather(task.result() for task in tasks)
    finally:
        # The dashboard interrupts a run through `progress` when the user leaves the page.
        pool.shutdown(kill_workers=True)


def _in_a_worker(work: Callable[[Sequence[Issuer]], Part], issuers: Sequence[Issuer]) -> Part:
    fitting.use_threads(1)
    try:
        return work(issuers)
    finally:
        fitting.forget_fits()  # no part needs another's
