"""Fit a model to a history of market caps."""

import numpy as np
from numpy.typing import ArrayLike

from .conventions import Conventions
from .firm import require_positive, require_rate
from .fit import Fit, Start
from .iteration import AFTER_PARAMETERS, Iteration, Outcome
from .models.base import Failure, Model

MIN_ROWS = 30
TOLERANCE = 1e-6
PAPER_CONVENTIONS = Conventions()
_ROWS_AT_ONCE = 80_000  # more would leave the processor's cache, and take memory for no gain

FLAT_HISTORY = Failure(
    "flat_history",
    "The market cap does not vary in the window, so it has no volatility to fit. "
    "Check the value column, or choose another as-of date.",
)


def calibrate(
    model_type: type[Model],
    market_cap: ArrayLike,
    debt: float,
    maturity: float = 1.0,
    *,
    rate: float = 0.0,
    conventions: Conventions = PAPER_CONVENTIONS,
    tolerance: float = TOLERANCE,
) -> Fit:
    """Fit `model_type` to every row of `market_cap`, oldest first, in the unit of `debt`.

    It stops when no parameter changes by more than the relative `tolerance`. Unusable arguments
    raise ValueError. A fit that does not exist is returned with its `status` and `message`.
    """
    history = np.asarray(market_cap, dtype=float)[None]
    return calibrate_many(
        model_type, history, debt, maturity, rate=rate, conventions=conventions, tolerance=tolerance
    )[0]


def calibrate_many(
    model_type: type[Model],
    market_caps: ArrayLike,
    debt: ArrayLike,
    maturity: ArrayLike = 1.0,
    *,
    rate: ArrayLike = 0.0,
    conventions: Conventions = PAPER_CONVENTIONS,
    tolerance: float = TOLERANCE,
) -> list[Fit]:
    """Fit `model_type` to each line of the matrix `market_caps`, as `calibrate` does to one.

    `debt`, `maturity` and `rate` are each one number for all lines, or one for each.
    """
    caps = np.asarray(market_caps, dtype=float)
    if caps.ndim != 2 or caps.shape[1] < MIN_ROWS:
        raise ValueError(f"Each history must be one series of at least {MIN_ROWS} market caps.")
    debts, maturities, rates = (
        np.broadcast_to(np.asarray(x, dtype=float), len(caps)) for x in (debt, maturity, rate)
    )
    require_positive(market_cap=caps, debt=debts, maturity=maturities, tolerance=tolerance)
    require_rate(rates)

    remaining = maturities[:, None] + conventions.extra_maturity(caps.shape[1])
    riskless_debt = debts[:, None] * np.exp(-rates[:, None] * remaining)
    equity = caps / riskless_debt
    iteration = Iteration(model_type, conventions, tolerance)

    no_steps = np.empty((0, len(model_type.parameters()) + len(AFTER_PARAMETERS)))
    outcomes = [Outcome(FLAT_HISTORY, no_steps, np.zeros(caps.shape[1]))] * len(caps)
    starts: list[Start] = ["equity"] * len(caps)
    # The equity's own moments can lie outside a model's range when the assets' do not.
    attempts: dict[Start, float] = {"equity": 0.0, "equity plus debt": 1.0}
    varies = np.diff(np.log(caps)).std(axis=1) > 1e-12
    unfitted = np.flatnonzero(varies)
    lines_at_once = 1 + _ROWS_AT_ONCE // caps.shape[1]
    for start, debt_share in attempts.items():
        for first in range(0, unfitted.size, lines_at_once):
            batch = unfitted[first : first + lines_at_once]
            returns = np.diff(np.log(caps[batch] + debt_share * debts[batch, None]))
            results = iteration.run(equity[batch], remaining[batch], returns)
            for line, outcome in zip(batch.tolist(), results, strict=True):
                outcomes[line], starts[line] = outcome, start
        has_failed = [outcomes[line].failure is not None for line in unfitted]
        unfitted = unfitted[has_failed]

    fits = []
    for line, (failure, trace, assets) in enumerate(outcomes):
        asset_values = assets * riskless_debt[line]
        asset_values.flags.writeable = False
        terms = float(debts[line]), float(maturities[line]), float(rates[line])
        fits.append(
            Fit(model_type, *terms, conventions, starts[line], failure, trace, asset_values)
        )
    return fits
