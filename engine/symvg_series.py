"""The paper's series for SymVG equity, kept as a cross-check on the gamma mixture."""

import numpy as np
from scipy.special import factorial, gamma, rgamma

from .firm import Firm
from .models import SymVG


def series_equity_value(firm: Firm, maturity: float, terms: int = 20) -> float:
    """Proposition 4.1 of Aguilar, Pesci and James, with n₁ from 0 and n₂ from 1 up to `terms`.

    It converges slowly far from default and has poles where 2T/ν is whole, so nothing is
    calibrated with it.
    """
    if not isinstance(firm.model, SymVG):
        raise ValueError(f"The series prices SymVG, not {firm.model.label}.")
    shape = maturity / firm.model.variance_rate
    if abs(2 * shape - round(2 * shape)) < 1e-9:
        raise ValueError(f"The series has a pole at T/ν = {shape:g}. Use Firm.equity_value.")

    k = firm.distance_to_default(maturity)
    scale = firm.model.volatility * np.sqrt(firm.model.variance_rate / 2)
    y = -scale if k > 0 else scale
    order = shape - 0.5
    n1, n2 = np.arange(terms + 1)[:, None], np.arange(1, terms + 1)
    ratio = abs(k) / scale
    regular = gamma((n2 - n1 + 1) / 2 + order) * rgamma((n2 - n1) / 2 + 1) * ratio**n1 * y**n2
    fractional = (
        2
        * gamma(-2 * n1 - n2 - 1 - 2 * order)
        * rgamma(0.5 - n1 - order)
        * ratio ** (2 * n1 + 1 + 2 * order)
        * (-k) ** n2
    )
    total = np.sum((-1.0) ** n1 / factorial(n1) * (regular + fractional))

    riskless_debt = firm.riskless_debt_value(maturity)
    value = riskless_debt * total / (2 * gamma(shape))
    return float(firm.asset_value - riskless_debt - value if k > 0 else value)
