"""Many calibrations at once: batched, spread over the cores, and remembered by content."""

import math
import os
import threading
from collections import defaultdict
from collections.abc import Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from cachetools import LRUCache

from analysis.progress import Progress, no_progress
from data.issuers.snapshot import Snapshot
from data.settings import Settings
from engine import Conventions, Fit, Model, calibrate_many

CACHE_BYTES = 150_000_000
_FITS_WORTH_THREADS = 100
_ROWS_PER_BATCH = 80_000  # enough to hide Python's overhead, and few enough to report progress


class Request(NamedTuple):
    """A fit that is wanted."""

    snapshot: Snapshot
    model_type: type[Model]
    maturity: float

    @property
    def rate(self) -> float:
        """The risk-free rate at the maturity. It holds over the whole window, as in the paper."""
        return self.snapshot.rates.at(self.maturity)


def _bytes_of(fit: Fit) -> int:
    rows = len(fit.asset_values) if fit.converged else 1000
    return 1200 + 8 * rows + 40 * fit.step_count


class _Key(NamedTuple):
    """Every input of a fit, so visitors can share the cache and never see another's figure.

    `slot` has the inputs other than the debt and the rate. The cache keeps one fit for each slot,
    so that trying other figures costs no memory.
    """

    slot: Hashable
    debt: float
    rate: float


_cache: LRUCache[Hashable, Fit] = LRUCache(CACHE_BYTES, getsizeof=_bytes_of)
_cache_lock = threading.Lock()
_threads = min(os.cpu_count() or 1, 8)


def use_threads(count: int) -> None:
    """Sets how many threads share a batch of fits."""
    global _threads
    _threads = count


def forget_fits() -> None:
    with _cache_lock:
        _cache.clear()


def conventions_for(snapshot: Snapshot, settings: Settings) -> Conventions:
    return Conventions(settings.kurtosis, settings.maturity_clock, snapshot.periods_per_year)


def fit_all(
    requests: Sequence[Request], settings: Settings, progress: Progress = no_progress
) -> list[Fit]:
    """The fit for each request, in order. Only those that the cache lacks are worked out."""
    keys = [_key(request, settings) for request in requests]
    fits = _remembered(keys)
    missing = {key: request for key, request in zip(keys, requests, strict=True) if key not in fits}

    def fit_batch(batch: list[_Key]) -> list[Fit]:
        snapshots, model_types, maturities = zip(*(missing[key] for key in batch), strict=True)
        return calibrate_many(
            model_types[0],
            [snapshot.market_caps for snapshot in snapshots],
            [snapshot.debt.amount for snapshot in snapshots],
            maturities,
            rate=[missing[key].rate for key in batch],
            conventions=conventions_for(snapshots[0], settings),
        )

    batches = _batches(missing)
    # NumPy releases the interpreter lock, but on small arrays threads only queue for it.
    pool = ThreadPoolExecutor(_threads if len(missing) >= _FITS_WORTH_THREADS else 1)
    try:
        results = zip(batches, pool.map(fit_batch, batches), strict=True)
        for done, (batch, found) in enumerate(results, 1):
            with _cache_lock:
                for key, fit in zip(batch, found, strict=True):
                    fits[key] = _cache[key.slot] = fit
            progress(done / len(batches))
    finally:
        # The dashboard interrupts a run through `progress` when the user changes something.
        pool.shutdown(wait=False, cancel_futures=True)
    return [fits[key] for key in keys]


def _remembered(keys: Sequence[_Key]) -> dict[_Key, Fit]:
    with _cache_lock:
        held = {key: _cache[key.slot] for key in keys if key.slot in _cache}
    return {key: fit for key, fit in held.items() if (fit.debt, fit.rate) == (key.debt, key.rate)}


def _key(request: Request, settings: Settings) -> _Key:
    snapshot, model_type, maturity = request
    kurtosis = settings.kurtosis if model_type.has_jumps else ""
    window = snapshot.digest, snapshot.periods_per_year
    slot = (model_type.key, maturity, kurtosis, settings.maturity_clock, *window)
    return _Key(slot, snapshot.debt.amount, request.rate)


def _batches(requests: dict[_Key, Request]) -> list[list[_Key]]:
    """The requests in batches that each make one array: one model, and windows of one length."""
    groups = defaultdict(list)
    for key, (snapshot, model_type, _) in requests.items():
        groups[model_type, len(snapshot.dates), snapshot.periods_per_year].append(key)
    batches = []
    for (_, rows, _), keys in groups.items():
        count = min(math.ceil(len(keys) * rows / _ROWS_PER_BATCH), len(keys))
        batches += [keys[start::count] for start in range(count)]
    # The last models in the registry are the slowest, so they start first.
    return batches[::-1]
