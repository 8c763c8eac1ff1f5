"""A named set of shocks."""

import math
from dataclasses import dataclass
from typing import Literal

from .errors import InputError

DebtUse = Literal["paid-out", "buys-assets"]
DEBT_USES: dict[DebtUse, str] = {"paid-out": "leaves the firm", "buys-assets": "buys assets"}
RELATIVE_SHOCKS = {
    "equity_shock": "market cap",
    "debt_shock": "debt",
    "volatility_shock": "volatility",
    "kurtosis_shock": "kurtosis",
}


@dataclass(frozen=True)
class Scenario:
    """A named set of shocks to an issuer's inputs.

    Shocks are relative (−0.3 is a fall of 30%), except `rate_shock`, which is added.
    """

    name: str = ""
    equity_shock: float = 0.0
    debt_shock: float = 0.0
    debt_use: DebtUse = "paid-out"
    volatility_shock: float = 0.0
    kurtosis_shock: float = 0.0
    rate_shock: float = 0.0

    def __post_init__(self) -> None:
        for field, what in RELATIVE_SHOCKS.items():
            shock = getattr(self, field)
            if not -1 < shock <= 100:
                raise InputError(
                    f"A {what} shock of {shock:g} is out of range.",
                    "Give a fraction above -1 and up to 100, such as -0.3 for a fall of 30%.",
                )
        if not math.isfinite(self.rate_shock) or abs(self.rate_shock) > 0.25:
            raise InputError("The rate shock must be a fraction from -0.25 to 0.25.")

    def describe(self) -> str:
        parts = []
        for field, what in RELATIVE_SHOCKS.items():
            if shock := getattr(self, field):
                use = f" ({DEBT_USES[self.debt_use]})" if field == "debt_shock" else ""
                parts.append(f"{what} {100 * shock:+.4g}%{use}")
        if self.rate_shock:
            parts.append(f"rate {100 * self.rate_shock:+.4g} points")
        return ", ".join(parts).replace("-", "−") or "no shock"
