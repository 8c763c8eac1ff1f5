"""The NegGamma model: downward jumps from a gamma process."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammainc, gammaincc

from .base import Floats, Model, Probabilities, parameter


@dataclass(frozen=True)
class NegGamma(Model):
    """−X_t is gamma with shape ρt and rate λ. The tilt raises the rate to λ + 1."""

    key = "neggamma"
    label = "NegGamma"
    summary = (
        "Assets drift up and fall in jumps of gamma-distributed size. One large fall can reach "
        "the debt at any time, so even short horizons carry risk."
    )
    formulas = (
        r"-X_t \sim \mathrm{Gamma}(\rho t,\ \lambda), \qquad \omega = \rho\ln(1 + 1/\lambda)",
        r"\mathrm{PD} = \Gamma(\rho t,\ \lambda k) \big/ \Gamma(\rho t)",
        r"\rho/\lambda^2 = \text{variance}, \qquad 6/\rho = \text{kurtosis}",
    )

    decay: Floats = parameter("λ", "decay of jump sizes")
    shape: Floats = parameter("ρ", "jump activity")

    @classmethod
    def from_moments(cls, variance: Floats, excess_kurtosis: Floats) -> Self:
        shape = 6 / excess_kurtosis
        return cls(np.sqrt(shape / variance), shape)

    @property
    def cumulants(self) -> tuple[Floats, Floats, Floats, Floats]:
        lam, rho = self.decay, self.shape
        return -rho / lam, rho / lam**2, -2 * rho / lam**3, 6 * rho / lam**4

    @property
    def convexity_adjustment(self) -> Floats:
        return self.shape * np.log1p(1 / self.decay)

    def default(self, distance: Floats, horizon: Floats) -> Probabilities:
        return self._tails(gammaincc, distance, horizon)

    def survival(self, distance: Floats, horizon: Floats) -> Probabilities:
        return self._tails(gammainc, distance, horizon)

    def _tails(self, incomplete_gamma: np.ufunc, distance: Floats, t: Floats) -> Probabilities:
        shape, k = self.shape * t, np.maximum(distance, 0.0)
        return Probabilities(
            incomplete_gamma(shape, self.decay * k), incomplete_gamma(shape, (self.decay + 1) * k)
        )
