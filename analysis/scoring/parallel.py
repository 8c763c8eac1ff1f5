"""Work on many issuers, spread over processes when there is enough of it."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TypeVar

from joblib.externals.loky import ProcessPoolExecutor, cpu_count

from analysis.progress import Progress
from data.issuers.issuer import Issuer
from data.memory import rarely_collecting_garbage

from . import fitting

Part = TypeVar("Part")

_FITS_PER_TASK = 1500
# Below this many fits, starting processes costs more than it saves, and threads do the work.
_FITS_WORTH_PROCESSES = 6000
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
_REPORT_SECONDS = 0.25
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
    if jobs > 1 and len(issuers) * fits_each >= _FITS_WORTH_PROCESSES:
        return _in_processes(work, slices, jobs, progress)
    parts = []
    for each in slices:
        parts.append(work(each))
        progress(len(parts) / len(slices))
    return parts


def _in_processes(
    work: Callable[[Sequence[Issuer]], Part],
    slices: list[Sequence[Issuer]],
    jobs: int,
    progress: Progress,
) -> list[Part]:
    # Not joblib's own pool: all sessions would share it, and stopping one would stop them all.
    pool = ProcessPoolExecutor(jobs, timeout=_IDLE_SECONDS, env=_ONE_THREAD)
    tasks: list[Future[Part]] = []
    running: set[Future[Part]] = set()
    try:
        while running or len(tasks) < len(slices):
            # The pool cannot be stopped cleanly with more tasks than its own queue holds.
            waiting, room = slices[len(tasks) :], 2 * jobs - len(running)
            for each in waiting[:room]:
                tasks.append(pool.submit(_in_a_worker, work, each))
                running.add(tasks[-1])
            done, running = wait(running, _REPORT_SECONDS, FIRST_COMPLETED)
            for task in done:
                task.result()  # a failure ends the run at once
            progress((len(tasks) - len(running)) / len(slices))
        return [task.result() for task in tasks]
    finally:
        # The dashboard interrupts a run through `progress` when the user leaves the page.
        pool.shutdown(kill_workers=True)


@rarely_collecting_garbage()
def _in_a_worker(work: Callable[[Sequence[Issuer]], Part], issuers: Sequence[Issuer]) -> Part:
    fitting.use_threads(1)
    try:
        return work(issuers)
    finally:
        fitting.forget_fits()  # no part needs another's
