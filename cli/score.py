"""`jumpcredit score`: PDs as CSV on standard output."""

import sys
from argparse import Namespace
from typing import Any

import joblib
import pandas as pd

from analysis.scoring import fitting
from analysis.scoring.scores import score
from analysis.wording import formats
from analysis.wording.csv_export import to_csv

from . import messages
from .loading import load
from .row_warnings import warn_of

_ISSUERS_PER_TASK = 90
# Below this many fits, starting processes costs more than it saves, and threads do the work.
_FITS_WORTH_PROCESSES = 3000


def run(options: Namespace) -> None:
    book, scenario = load(options)
    issuers, jobs = book.issuers, options.jobs or joblib.cpu_count()
    fits = len(issuers) * len(book.settings.models) * len(options.horizons)
    processes = jobs if fits >= _FITS_WORTH_PROCESSES else 1

    tasks = [
        joblib.delayed(_score_part)(
            issuers[start : start + _ISSUERS_PER_TASK],
            book.settings,
            options.horizons,
            scenario=scenario,
            band=options.band,
            threads=jobs // processes,
        )
        for start in range(0, len(issuers), _ISSUERS_PER_TASK)
    ]
    progress = messages.progress(f"Scoring {formats.count(len(issuers), 'issuer')}")
    parts = []
    for part in joblib.Parallel(min(processes, len(tasks)), return_as="generator")(tasks):
        parts.append(part)
        progress(len(parts) / len(tasks))

    scores = pd.concat(parts, ignore_index=True)
    if scenario:
        messages.warn(f"The results are stressed: {scenario.describe()}.")
    warn_of(scores, "the columns warnings and message")
    sys.stdout.write(to_csv(scores))


def _score_part(*arguments: Any, threads: int, **options: Any) -> pd.DataFrame:
    fitting.use_threads(threads)
    scores = score(*arguments, **options)
    fitting.forget_fits()  # no part needs another's
    return scores
