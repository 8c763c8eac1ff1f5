"""The loss distribution against FinancePy's recursion, a large portfolio, and the watchlist."""

import subprocess
import sys
import tempfile
import tracemalloc
import venv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.portfolio.losses import CONFIDENCES, portfolio_of
from analysis.ranking import rank
from analysis.watch.watchlist import watchlist
from data.books.book import Book
from data.portfolio.holdings import Holdings, Position
from engine.portfolio import LossModel
from study.books import read_book

from .books import MARKET
from .timing import Result, seconds, times, within

_SPEED_BOOK = MARKET.parents[1] / "reference/portfolio/speed_book.csv"
_CORRELATION = 0.2
_PEER = "financepy==1.1.2"
# Of 20, 30 and 40 steps of the factor, only 40 gives it a VaR within 0.5%.
_PEER_SCRIPT = f"""
import sys, timeit, numpy as np
from financepy.models.gauss_copula_onefactor import loss_dbn_recursion_gcd as recursion
_, losses, pds = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T.copy()
work = lambda: recursion(len(pds), pds, losses, np.full(len(pds), {_CORRELATION} ** 0.5), 40)
print(np.argmax(work().cumsum() >= 0.999), np.median(timeit.repeat(work, number=1, repeat=5)))
"""


def measure() -> Iterator[Result]:
    yield from _large_portfolio()
    if not MARKET.exists():
        yield Result("FinancePy, and the watchlist", f"not run: needs {MARKET.parents[1]}")
        return
    yield _against_the_peer()
    book = read_book(MARKET.parent, MARKET.name)
    settings = book.dated_settings
    compare = seconds(lambda: rank(book.issuers, settings, 1.0, "neggamma", book.scale), repeats=1)
    watch = seconds(lambda: watchlist(book), repeats=1)
    yield times("The watchlist of `us_defaults`, against Compare's ranking", watch, compare, 2)


def _against_the_peer() -> Result:
    _, losses, pds = np.loadtxt(_SPEED_BOOK, delimiter=",", skiprows=1).T

    def ours() -> float:
        model = LossModel(losses, pds, _CORRELATION)
        tails = [model.tail(confidence) for confidence in CONFIDENCES]  # all are timed
        return tails[-1].var

    # FinancePy needs older versions of NumPy and SciPy than ours, so it gets its own environment.
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = Path(folder, "Scripts" if sys.platform == "win32" else "bin", "python")
        subprocess.run([python, "-m", "pip", "install", "--quiet", _PEER], check=True)
        printed = subprocess.check_output([python, "-c", _PEER_SCRIPT, _SPEED_BOOK], text=True)
    peer_var, peer_time = map(float, printed.split()[-2:])
    if abs(peer_var / ours() - 1) > 0.005:
        raise RuntimeError(f"FinancePy's VaR is {peer_var}, and ours {ours()}.")
    taken = seconds(ours, repeats=5)
    measured = f"{peer_time / taken:.1f}× ({taken:.2f} s against {peer_time:.2f} s)"
    work = "VaR and ES of 1,000 names, against FinancePy"
    return Result(work, measured, "2×", peer_time >= 2 * taken)


def _large_portfolio() -> Iterator[Result]:
    random = np.random.default_rng(0)
    amounts, pds = random.lognormal(0, 1.5, 5000), 10 ** random.uniform(-3.5, -0.7, 5000)
    positions = (Position(f"Borrower {n}", amounts[n], pd=pds[n]) for n in range(5000))
    book = replace(Book(), holdings=Holdings(tuple(positions)))

    def work() -> None:
        losses = portfolio_of(book, ["empirical"]).lead
        for confidence in CONFIDENCES:
            losses.contributions(confidence)

    yield within("5,000 exposures, with contributions at two levels", seconds(work), 5)
    tracemalloc.start()
    work()
    _, peak_bytes = tracemalloc.get_traced_memory()
    peak = peak_bytes / 1e6
    tracemalloc.stop()
    yield Result("The same, peak memory allocated", f"{peak:,.0f} MB", "under 1 GB", peak < 1000)
