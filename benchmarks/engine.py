"""The engine against the PyPI package `merton` and the first release, on one core."""

import importlib
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time
from types import ModuleType

import numpy as np
import pandas as pd
from scipy import integrate, special, stats

from engine import MODELS, Conventions, Fit, Merton, NegGamma, NegIG, SymVG, calibrate_many
from engine.calibration import TOLERANCE

from .books import WORKBOOK, authors_book
from .releases import unpack
from .timing import Result

_TIMES_THE_PEER = ((Merton, 400), (NegIG, 200), (NegGamma, 400), (SymVG, 200))
_TIMES_THE_RELEASE = {NegGamma.key: 2, SymVG.key: 3}
_ROWS_A_YEAR = 252
_RELEASE = "a851c6f"
_CRASH = WORKBOOK.parents[1] / "us_snapshots/2020-03-24"


def against_the_peer() -> Iterator[Result]:
    """Our σ and speed against the peer's on the paper's issuers, then SymVG against quadrature."""
    from merton.calibration import vassalou_xing  # no other part needs it installed

    issuers = authors_book().issuers
    caps = np.array([each.history.values[-_ROWS_A_YEAR:] for each in issuers if each.history])
    debts = np.array([each.debt for each in issuers])
    fit = partial(
        calibrate_many,
        market_caps=caps,
        debt=debts,
        conventions=Conventions(maturity_clock="fixed"),
    )

    # The peer's tolerance is absolute in σ and ours is relative, so ours is the stricter.
    def peer_volatilities() -> list[float]:
        return [
            vassalou_xing(equity=cap, debt=debt, rf=0.0, T=1.0, tol=TOLERANCE).asset_vol
            for cap, debt in zip(caps, debts, strict=True)
        ]

    our_volatilities = [np.sqrt(each.model.variance) for each in fit(Merton)]
    gap = np.abs(np.subtract(peer_volatilities(), our_volatilities)).max()
    yield Result("Merton σ against the peer, largest gap", f"{gap:.0e}", "under 1e-6", gap < 1e-6)
    (peer_time,) = _cpu_seconds(peer_volatilities)
    yield Result("Peer: Merton, 21 issuers", f"{peer_time:.2f} s")
    for model_type, target in _TIMES_THE_PEER:
        (taken,) = _cpu_seconds(partial(fit, model_type), repeats=15)
        speed = peer_time / taken
        measured = f"{speed:.0f}× the peer ({1000 * taken:.1f} ms)"
        yield Result(f"{model_type.label}, 21 issuers", measured, f"{target}×", speed >= target)
    yield _against_quadrature(fit(SymVG))


def _against_quadrature(fits: list[Fit]) -> Result:
    error = max(abs(fit.default_probability() / _pd_by_quadrature(fit) - 1) for fit in fits)
    work = "SymVG PD against quadrature, largest relative error"
    return Result(work, f"{error:.0e}", "under 1e-6", error < 1e-6)


def against_the_release() -> Iterator[Result]:
    release = _released_engine()
    if release is None or not _CRASH.exists():
        yield Result("Against the release", f"not run: needs commit {_RELEASE} and {_CRASH}")
        return
    debts = pd.read_csv(_CRASH / "issuers.csv", index_col="issuer", keep_default_na=False).debt
    caps = pd.read_parquet(_CRASH / "market_cap.parquet")[debts.index].to_numpy().T.copy()

    pairs: list[tuple[Fit, Fit]] = []
    for key, model_type in MODELS.items():
        ours = partial(calibrate_many, model_type, caps, debts)
        released = partial(release.calibrate_many, release.MODELS[key], caps, debts)
        pairs += zip(ours(), released(), strict=True)
        taken, before = _cpu_seconds(ours, released, repeats=5)
        speed, target = before / taken, _TIMES_THE_RELEASE.get(key, 0)
        work = f"{model_type.label}, {len(caps)} issuers on 2020-03-24"
        measured = f"{speed:.1f}× the release ({taken:.2f} s)"
        yield Result(work, measured, f"{target}×" if target else "", speed >= target)

    changed = sum(new.status != old.status for new, old in pairs)
    yield Result("The same, fits with another status", str(changed), "none", not changed)
    error = max(
        abs(new.default_probability() / old.default_probability() - 1)
        for new, old in pairs
        if new.converged and old.converged and old.default_probability() > 0
    )
    work = "The same, largest relative change in a PD"
    yield Result(work, f"{error:.0e}", "under 1e-5", error < 1e-5)


def _released_engine() -> ModuleType | None:
    """The first release's engine, which solves every row on every step."""
    with TemporaryDirectory() as folder:
        if not unpack(f"{_RELEASE}:engine", Path(folder, "released")):
            return None
        sys.path.append(folder)
        try:
            return importlib.import_module("released")
        finally:
            sys.path.remove(folder)


def _cpu_seconds(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The median time of each. They take turns, so that a busy spell slows them alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            started = process_time()
            work()
            taken.append(process_time() - started)
    return [median(taken) for taken in times]


def _pd_by_quadrature(fit: Fit) -> float:
    """A SymVG fit's one-year PD, as a normal tail integrated over the gamma clock."""
    sigma, nu = fit.model.values
    distance, clock = fit.firm.distance_to_default(1.0), stats.gamma(1 / nu, scale=nu)

    def integrand(time: float) -> float:
        return special.ndtr(-distance / (sigma * time**0.5)) * clock.pdf(time)

    return integrate.quad(integrand, 0, np.inf, epsabs=0, epsrel=1e-11, limit=500)[0]
