"""One fit under many shocks: a grid of PDs, and the shock that reaches a given PD."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from data.scenario import DebtUse
from engine import Fit
from engine.models.base import Floats

from .scoring.stress import shock_debt, shock_equity

EQUITY_SHOCKS = (-0.8, -0.6, -0.4, -0.3, -0.2, -0.1, 0.0, 0.2)
DEBT_SHOCKS = (0.0, 0.1, 0.25, 0.5, 1.0)
DEEPEST_FALL = -0.9999
MOST_NEW_DEBT = 100.0


@dataclass(frozen=True)
class WhatIf:
    """One fit, whose PD at `horizon` can be worked out under shocks to market cap and debt."""

    fit: Fit
    market_cap: float
    horizon: float
    drift: float
    debt_use: DebtUse

    def probability(self, equity_shock: Floats = 0.0, debt_shock: Floats = 0.0) -> Floats:
        firm = shock_equity(self.fit.firm, self.market_cap, self.fit.maturity, equity_shock)
        firm = shock_debt(firm, debt_shock, self.debt_use)
        return firm.default_probability(self.horizon, self.drift)

    def grid(self) -> pd.DataFrame:
        """Returns the PDs, with a row for each debt shock and a column for each cap shock."""
        values = self.probability(np.array(EQUITY_SHOCKS), np.array(DEBT_SHOCKS)[:, None])
        return pd.DataFrame(values, DEBT_SHOCKS, EQUITY_SHOCKS)

    def fall_to_reach(self, target: float) -> float | None:
        """Finds the relative change in market cap that takes the PD up to `target`.

        It is 0 if the PD is already that high, and None if no fall is enough.
        """
        return _shock_to_reach(lambda shock: self.probability(shock, 0.0), DEEPEST_FALL, target)

    def debt_to_reach(self, target: float) -> float | None:
        """Finds the new debt, as a share of today's, that takes the PD up to `target`.

        It is 0 if the PD is already that high, and None if no amount is enough.
        """
        return _shock_to_reach(lambda shock: self.probability(0.0, shock), MOST_NEW_DEBT, target)


def _shock_to_reach(
    probability: Callable[[float], float], largest: float, target: float
) -> float | None:
    if probability(0.0) >= target:
        return 0.0
    if probability(largest) < target:
        return None
    return float(brentq(lambda shock: probability(shock) - target, 0.0, largest, xtol=1e-9))
