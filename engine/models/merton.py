"""The Merton model: Brownian assets."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from .base import Floats, Model, Probabilities, parameter


@dataclass(frozen=True)
class Merton(Model):
    """X_t is normal with mean 0 and variance σ²t."""

    key = "merton"
    label = "Merton"
    has_jumps = False
    summary = (
        "Assets move in small, continuous steps. A sound firm cannot reach its debt quickly, so "
        "short-term default probabilities are close to zero."
    )
    formulas = (
        r"X_t \sim \mathcal{N}(0,\ \sigma^2 t), \qquad \omega = -\sigma^2/2",
        r"\mathrm{PD} = N\!\left(-k \big/ \sigma\sqrt{t}\right)",
        r"\sigma^2 = \text{variance}",
    )

    volatility: Floats = parameter("σ", "volatility")

    @classmethod
    def admits(cls, variance: Floats, excess_kurtosis: Floats) -> Floats:
        return variance > 0

    @classmethod
    def from_moments(cls, variance: Floats, excess_kurtosis: Floats) -> Self:
        return cls(np.sqrt(variance))

    @property
    def cumulants(self) -> tuple[Floats, Floats, Floats, Floats]:
        return 0.0, self.volatility**2, 0.0, 0.0

    @property
    def convexity_adjustment(self) -> Floats:
        return -(self.volatility**2) / 2

    def default(self, distance: Floats, horizon: Floats) -> Probabilities:
        d2, d1 = self._standardised(distance, horizon)
        return Probabilities(ndtr(-d2), ndtr(-d1))

    def survival(self, distance: Floats, horizon: Floats) -> Probabilities:
        d2, d1 = self._standardised(distance, horizon)
        return Probabilities(ndtr(d2), ndtr(d1))

    def _standardised(self, distance: Floats, horizon: Floats) -> tuple[Floats, Floats]:
        """Merton's d₂ and d₁."""
        deviation = self.volatility * np.sqrt(horizon)
        d2 = distance / deviation
        return d2, d2 + deviation
