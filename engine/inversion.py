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

_MAX_NEWTON_STEPS = 200
# One more step follows the test, and it squares the relative error left in equity.
_RESIDUAL = 1e-7
_ROUNDING = 4e-16


def imply_assets(
    models: Model,
    equity: Array,
    maturities: Array,
    start: Array | None = None,
    residual: float = _RESIDUAL,
) -> tuple[Array, NDArray[np.bool_]]:
    """The assets behind each line of `equity`, and whether that line was solved.

    `models` has one column of parameters, with a line for each line of `equity`.
    """
    assets = equity + 1 if start is None else start.copy()
    solved = np.zeros(len(equity), dtype=bool)
    lines = np.arange(len(equity))
    value, drift = assets, models.convexity_adjustment * maturities
    for _ in range(_MAX_NEWTON_STEPS):
        survival, delta = models.survival(np.log(value) + drift, maturities)
        excess = value * delta - survival - equity
        # Where Δ is zero the step is endless, and the bound takes over.
        step = excess / np.maximum(delta, 1e-200)
        value = np.minimum(np.maximum(value - step, equity), equity + 1)
        done = (np.abs(excess) <= residual * equity + _ROUNDING * survival).all(axis=1)
        if done.any():
            assets[lines[done]], solved[lines[done]] = value[done], True
            if done.all():
                break
            left = ~done
            models = models.select(left)
            lines, value, equity = lines[left], value[left], equity[left]
            maturities, drift = maturities[left], drift[left]
    return assets, solved
