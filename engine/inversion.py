"""Assets from equity: Newton's method on the pricing formula, for many rows at once.

Values are in units of the discounted debt K·e^(−rt), so no money unit matters. Equity is then
e = v·Δ − S, with S the survival probability and Δ its tilted twin, which is also de/dv. It is
convex and rises in v, and v ≤ e + 1. So Newton converges from that bound, and from any other
start after one step.
"""

import numpy as np
from numpy.typing import NDArray

from .models import Model

Array = NDArray[np.float64]
Lines = NDArray[np.intp]
Mask = NDArray[np.bool_]

_MAX_NEWTON_STEPS = 200
# One more step follows the test, and it squares the relative error left in equity.
_RESIDUAL = 1e-7
# Leaves about 1e-9 in implied equity after the closing step, far below any tolerance of a fit.
_FITTING_RESIDUAL = 1e-4
_ROUNDING = 4e-16


class Solver:
    """Implies assets for the same lines of equity again and again, as a fit's parameters move."""

    def __init__(self, equity: Array, maturities: Array) -> None:
        self._equity, self._maturities = equity, maturities
        self._assets, self._last_move = equity + 1, np.zeros_like(equity)

    def log_assets(self, lines: Lines, models: Model, trend: Array) -> tuple[Array, Mask]:
        """Solve from the guess that assets repeat the share `trend` of their last move."""
        earlier = self._assets[lines]
        guess = earlier + trend[:, None] * self._last_move[lines]
        assets, solved = self.solve(lines, models, guess)
        self._assets[lines], self._last_move[lines] = assets, assets - earlier
        return np.log(assets), solved

    def solve(self, lines: Lines, models: Model, guess: Array) -> tuple[Array, Mask]:
        """Return the assets of these `lines` from a `guess`, and whether each line was solved."""
        equity, maturities = self._equity[lines], self._maturities[lines]
        return imply_assets(models, equity, maturities, guess, _FITTING_RESIDUAL)


def imply_assets(
    models: Model,
    equity: Array,
    maturities: Array,
    start: Array | None = None,
    residual: float = _RESIDUAL,
) -> tuple[Array, Mask]:
    """The assets behind each line of `equity`, and whether that line was solved.

    `models` has one column of parameters, with a line for each line of `equity`.
    """
    value = equity + 1 if start is None else np.minimum(np.maximum(start, equity), equity + 1)
    drift, width = models.convexity_adjustment * maturities, equity.shape[1]
    # Where each value that is still being solved belongs in the flattened result.
    cells: Lines = np.arange(equity.size).reshape(equity.shape)
    for number in range(_MAX_NEWTON_STEPS):
        survival, delta = models.survival(np.log(value) + drift, maturities)
        excess = value * delta - survival - equity
        # Where Δ is zero the step is endless, and the bound takes over.
        step = excess / np.maximum(delta, 1e-200)
        value = np.minimum(np.maximum(value - step, equity), equity + 1)
        if number == 0:
            assets = np.ascontiguousarray(value)
        else:
            assets.ravel()[cells] = value
        done = np.abs(excess) <= residual * equity + _ROUNDING * survival
        if done.all():
            return assets, np.ones(len(assets), dtype=bool)
        # Only the unsolved values go on, in a line each.
        left = np.flatnonzero(~done)[:, None]
        models = models.select(left[:, 0] // value.shape[1])
        cells, value, equity = cells.take(left), value.take(left), equity.take(left)
        maturities, drift = maturities.take(left), drift.take(left)
    unsolved_lines = cells // width
    return assets, ~np.isin(np.arange(len(assets)), unsolved_lines)
