"""`score` as a user runs it, from a CSV to a CSV."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .books import simulated
from .timing import Result, megabytes, within


def measure() -> Iterator[Result]:
    small, _ = _score(500)
    large, memory = _score(5000)
    work = "`score`, 5,000 issuers × 4 models"
    yield within(work, large, 60)
    yield Result(
        "The same, peak memory of all processes", f"{memory:.0f} MB", "under 1 GB", memory < 1000
    )
    ratio = large / small
    measured = f"{ratio:.1f}× ({small:.1f} s for 500)"
    yield Result("The same, against 500 issuers", measured, "at most 12×", ratio <= 12)


def _score(count: int) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    issuers = simulated(count).issuers
    histories = {
        each.name: pd.Series(each.history.values, each.history.dates)
        for each in issuers
        if each.history
    }
    with tempfile.TemporaryDirectory() as name:
        caps, debts, out = (Path(name) / file for file in ("market_cap.csv", "debt.csv", "out.csv"))
        pd.DataFrame(histories).to_csv(caps, index_label="Date")
        pd.Series({each.name: each.debt for each in issuers}, name="debt").to_csv(
            debts, index_label="issuer"
        )

        command = [
            sys.executable,
            "-m",
            "cli",
            "score",
            str(caps),
            "--issuers",
            str(debts),
        ]
        started, peak = time.perf_counter(), 0.0
        with out.open("w") as output:
            process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
            while process.poll() is None:
                peak = max(peak, megabytes(process.pid))
                time.sleep(0.1)
        taken = time.perf_counter() - started
        if process.returncode or pd.read_csv(out)["pd"].count() < 0.98 * 4 * count:
            raise RuntimeError("`score` did not give a PD for the book, so its time means nothing.")
    return taken, peak
