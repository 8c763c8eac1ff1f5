"""The work that people wait for on a whole market, against version 1.2 in the same run."""

import compileall
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from study.books import arguments

from .books import MARKET
from .commands import Run, run_python
from .releases import ROOT, unpack
from .timing import Result

_RELEASE = "8cb5806"
_TURNS = 2
_FUND = Path("holdings", "goldman_bond_fund_2023-03-31.csv")
_FUNDS_DATE = ("--as-of", "2023-03-31")
# The page has its book already, so only the ranking is timed.
_COMPARE = """
import sys, time
from analysis.ranking import rank
from cli.loading import load
from cli.options import parse
book, _ = load(parse(["score", *sys.argv[1:]]))
started = time.perf_counter()
rank(book.issuers, book.dated_settings, 1.0, "empirical", book.scale)
print(time.perf_counter() - started)
"""


class _Work(NamedTuple):
    name: str
    words: list[str]  # what follows `python`
    times_as_fast: float
    prints_its_time: bool = False


def measure(data: Path = MARKET.parent, turns: int = _TURNS) -> Iterator[Result]:
    with TemporaryDirectory() as folder:
        release = Path(folder, "release")
        if not (data / MARKET.name).exists() or not unpack(_RELEASE, release):
            yield Result("A whole market", f"not run: needs commit {_RELEASE} and {data}")
            return
        compileall.compile_dir(release, quiet=1)
        for work in _works(data, Path(folder, "pack.pdf")):
            # They take turns, so that a busy spell slows them alike.
            runs = [(_run(work, ROOT), _run(work, release)) for _ in range(turns)]
            yield from _results(work, [ours for ours, _ in runs], [old for _, old in runs])


def _works(data: Path, pack: Path) -> list[_Work]:
    book = arguments(data, MARKET.name)
    agenda = ["--exposures", str(data / _FUND), "--agenda", "--out", str(pack)]
    return [
        _Work("`watch`", ["-m", "cli", "watch", *book, *_FUNDS_DATE], 3),
        _Work("`report --agenda`", ["-m", "cli", "report", *book, *_FUNDS_DATE, *agenda], 3),
        _Work("Compare's ranking", ["-c", _COMPARE, *book], 2, prints_its_time=True),
        _Work("`backtest`", ["-m", "cli", "backtest", *book, "--from", "2022-02-28"], 2),
    ]


def _run(work: _Work, tree: Path) -> Run:
    run = run_python(work.words, tree)
    return run._replace(seconds=float(run.output)) if work.prints_its_time else run


def _results(work: _Work, ours: list[Run], released: list[Run]) -> Iterator[Result]:
    taken = min(run.seconds for run in ours)
    before = min(run.seconds for run in released)
    yield Result(
        f"{work.name} on `{MARKET.name}`, against {_RELEASE}",
        f"{before / taken:.1f}× as fast ({taken:.1f} s against {before:.1f} s)",
        f"{work.times_as_fast:g}×",
        before >= work.times_as_fast * taken,
    )
    peak = max(run.megabytes for run in ours)
    peak_before = max(run.megabytes for run in released)
    measured = f"{peak:,.0f} MB against {peak_before:,.0f} MB"
    yield Result("The same, peak memory", measured, "no higher", peak <= peak_before)
