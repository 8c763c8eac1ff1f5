"""`score` and `backtest` as a user runs them, from files to a CSV."""

import io
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from study.books import arguments

from .books import MARKET, simulated, write_csv
from .releases import ROOT
from .timing import Result, megabytes, times, within


class Run(NamedTuple):
    """What a command took and wrote. `megabytes` is the peak of all its processes together."""

    seconds: float
    megabytes: float
    output: str
    messages: str

    @property
    def table(self) -> pd.DataFrame:
        return pd.read_csv(io.StringIO(self.output))


def measure_score() -> Iterator[Result]:
    small, large = _score(500), _score(5000)
    yield within("`score`, 5,000 issuers × 4 models", large.seconds, 60)
    yield _memory(large, gigabytes=1)
    yield times("The same, against 500 issuers", large.seconds, small.seconds, 12)


def measure_backtest() -> Iterator[Result]:
    work = "`backtest` on `us_defaults`, 14 dates × 4 models"
    if not MARKET.exists():
        yield Result(work, f"not run: needs {MARKET}")
        return
    book = arguments(MARKET.parent, MARKET.name)
    run = run_python(["-m", "cli", "backtest", *book, "--from", "2022-02-28"])
    if len(run.table) != 4 or "Forecasting on 14 dates" not in run.messages:
        raise RuntimeError("`backtest` did not show its progress on 14 dates and four models.")
    yield within(work, run.seconds, 90)
    yield _memory(run, gigabytes=1.5)


def _memory(run: Run, gigabytes: float) -> Result:
    work, is_met = "The same, peak memory of all processes", run.megabytes < 1000 * gigabytes
    return Result(work, f"{run.megabytes:,.0f} MB", f"under {gigabytes:g} GB", is_met)


def _score(count: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        caps, debts = write_csv(simulated(count), Path(folder))
        run = run_python(["-m", "cli", "score", str(caps), "--issuers", str(debts)])
    if run.table["pd"].count() < 0.98 * 4 * count:
        raise RuntimeError("`score` did not give a PD for the book, so its time means nothing.")
    return run


def run_python(words: list[str], tree: Path = ROOT) -> Run:
    """Runs Python with these arguments on the source in `tree`."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    with tempfile.TemporaryDirectory() as folder:
        out, log = Path(folder, "out.csv"), Path(folder, "log.txt")
        started, peak = time.perf_counter(), 0.0
        with out.open("w") as output, log.open("w") as errors:
            command = [sys.executable, *words]
            process = subprocess.Popen(
                command, stdout=output, stderr=errors, cwd=tree, env=environment
            )
            while process.poll() is None:
                peak = max(peak, megabytes(process.pid))
                time.sleep(0.1)
        taken, messages = time.perf_counter() - started, log.read_text("utf-8")
        if process.returncode:
            raise RuntimeError(f"`{' '.join(words[:3])}` failed in {tree}:\n{messages}")
        return Run(taken, peak, out.read_text("utf-8"), messages)
