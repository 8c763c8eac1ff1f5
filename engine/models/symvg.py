"""The SymVG model: symmetric variance gamma jumps."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .base import Failure, Floats, Model, Probabilities, parameter
from .gamma_mixture import far_tail


@dataclass(frozen=True)
class SymVG(Model):
    """X_t = σ·W(G_t), where the clock G_t is gamma with mean t and variance νt."""

    key = "symvg"
    label = "SymVG"
    summary = (
        "Assets jump up as well as down, by running a Brownian motion on a random clock. Its "
        "short-term risk usually lies between Merton's and NegGamma's."
    )
    formulas = (
        r"X_t = \sigma W_{G_t}, \quad G_t \sim \mathrm{Gamma}(t/\nu,\ 1/\nu), \qquad "
        r"\omega = \ln(1 - \sigma^2\nu/2)/\nu",
        r"\mathrm{PD} = \mathbb{E}\left[N\!\left(-k \big/ \sigma\sqrt{G_t}\right)\right]",
        r"\sigma^2 = \text{variance}, \qquad 3\nu = \text{kurtosis}",
    )

    volatility: Floats = parameter("σ", "volatility")
    variance_rate: Floats = parameter("ν", "variance of the clock")

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.any(self._squared_jump_scale >= 1):
            raise ValueError(
                f"SymVG needs σ²ν/2 < 1, or expected assets are infinite; got σ = "
                f"{self.volatility}, ν = {self.variance_rate}. Lower one of them."
            )

    @classmethod
    def admits(cls, variance: Floats, excess_kurtosis: Floats) -> Floats:
        # The margin keeps rounding from carrying an admitted pair over σ²ν/2 = 1.
        return super().admits(variance, excess_kurtosis) & (variance * excess_kurtosis < 6 - 1e-9)

    @classmethod
    def objection(cls, variance: float, excess_kurtosis: float) -> Failure:
        if excess_kurtosis <= 0:
            return super().objection(variance, excess_kurtosis)
        return Failure(
            "no_martingale",
            "Volatility and kurtosis are together too high for SymVG: σ²ν/2 reaches "
            f"{variance * excess_kurtosis / 6:.3g} and must stay below 1, or upward jumps make "
            "expected assets infinite. Use the other models for this issuer.",
        )

    @classmethod
    def from_moments(cls, variance: Floats, excess_kurtosis: Floats) -> Self:
        return cls(np.sqrt(variance), excess_kurtosis / 3)

    @property
    def cumulants(self) -> tuple[Floats, Floats, Floats, Floats]:
        return 0.0, self.volatility**2, 0.0, 3 * self.volatility**4 * self.variance_rate

    @property
    def convexity_adjustment(self) -> Floats:
        return np.log1p(-self._squared_jump_scale) / self.variance_rate

    def default(self, distance: Floats, horizon: Floats) -> Probabilities:
        return self._side(distance >= 0, distance, horizon)

    def survival(self, distance: Floats, horizon: Floats) -> Probabilities:
        return self._side(distance < 0, distance, horizon)

    @property
    def _squared_jump_scale(self) -> Floats:
        return self.volatility**2 * self.variance_rate / 2

    def _side(self, is_far: Floats, distance: Floats, horizon: Floats) -> Probabilities:
        """The far tail where `is_far`, and one minus it elsewhere."""
        tails = far_tail(distance, horizon / self.variance_rate, np.sqrt(self._squared_jump_scale))
        return Probabilities(*(np.where(is_far, tail, 1 - tail)[()] for tail in tails))
