"""The engine against the PyPI package `merton`, on one core, in the same run."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from merton.calibration import vassalou_xing
from scipy import integrate, special, stats

from engine import Conventions, Fit, Merton, NegGamma, NegIG, SymVG, calibrate_many
from engine.calibration import TOLERANCE

from .books import authors
from .timing import Result, seconds

_TARGETS = ((Merton, 400), (NegIG, 200), (NegGamma, 100), (SymVG, 20))


def measure() -> Iterator[Result]:
    issuers = authors().issuers
    caps = np.array([each.history.values[-252:] for each in issuers if each.history])
    debts = np.array([each.debt for each in issuers])
    fit = partial(
        calibrate_many,
        market_caps=caps,
        debt=debts,
        conventions=Conventions(maturity_clock="fixed"),
    )

    # The peer's tolerance is absolute in σ and ours is relative, so ours is the stricter.
    def peer() -> list[float]:
        return [
            vassalou_xing(equity=cap, debt=debt, rf=0.0, T=1.0, tol=TOLERANCE).asset_vol
            for cap, debt in zip(caps, debts, strict=True)
        ]

    gap = np.abs(np.array(peer()) - [each.model.values[0] for each in fit(Merton)]).max()
    yield Result("Merton σ against the peer, largest gap", f"{gap:.0e}", "under 1e-6", gap < 1e-6)
    peer_time = seconds(peer)
    yield Result("Peer: Merton, 21 issuers", f"{peer_time:.2f} s")
    for model_type, target in _TARGETS:
        taken = seconds(partial(fit, model_type), repeats=15)
        speed = peer_time / taken
        measured = f"{speed:.0f}× the peer ({1000 * taken:.1f} ms)"
        yield Result(f"{model_type.label}, 21 issuers", measured, f"{target}×", speed >= target)

    error = max(abs(each.default_probability() / _quadrature(each) - 1) for each in fit(SymVG))
    work = "SymVG PD against quadrature, largest relative error"
    yield Result(work, f"{error:.0e}", "under 1e-6", error < 1e-6)


def _quadrature(fit: Fit) -> float:
    sigma, nu = fit.model.values
    distance, clock = fit.firm.distance_to_default(1.0), stats.gamma(1 / nu, scale=nu)

    def integrand(time: float) -> float:
        return special.ndtr(-distance / (sigma * time**0.5)) * clock.pdf(time)

    return integrate.quad(integrand, 0, np.inf, epsabs=0, epsrel=1e-11, limit=500)[0]
