"""The NegIG model: downward jumps from an inverse Gaussian process."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import erfcx, ndtr

from .base import Floats, Model, Probabilities, parameter

# At or below zero distance default is certain; this gives the same without dividing by zero.
_SMALLEST_DISTANCE = 1e-200


@dataclass(frozen=True)
class NegIG(Model):
    """−X_t is inverse Gaussian with mean μt and shape λt². The tilt shrinks μ alone."""

    key = "negig"
    label = "NegIG"
    summary = (
        "Like NegGamma, with inverse Gaussian jumps: more small falls and slightly fewer "
        "middling ones. The two usually give almost the same curve."
    )
    formulas = (
        r"-X_t \sim \mathrm{IG}(\mu t,\ \lambda t^2), \qquad "
        r"\omega = \tfrac{\lambda}{\mu}\left(\sqrt{1 + 2\mu^2/\lambda} - 1\right)",
        r"\mathrm{PD} = N(-a_-) - e^{2\lambda t/\mu} N(-a_+), \qquad "
        r"a_\pm = \sqrt{\lambda/k}\,(k/\mu \pm t)",
        r"\mu^3/\lambda = \text{variance}, \qquad 15\mu/\lambda = \text{kurtosis}",
    )

    shape: Floats = parameter("λ", "shape")
    mean_fall: Floats = parameter("μ", "mean fall a year")

    @classmethod
    def from_moments(cls, variance: Floats, excess_kurtosis: Floats) -> Self:
        mean_fall = np.sqrt(15 * variance / excess_kurtosis)
        return cls(15 * mean_fall / excess_kurtosis, mean_fall)

    @property
    def cumulants(self) -> tuple[Floats, Floats, Floats, Floats]:
        lam, mu = self.shape, self.mean_fall
        return -mu, mu**3 / lam, -3 * mu**5 / lam**2, 15 * mu**7 / lam**3

    @property
    def convexity_adjustment(self) -> Floats:
        return 2 * self.mean_fall / (1 + self._tilt)

    def default(self, distance: Floats, horizon: Floats) -> Probabilities:
        terms = self._terms(distance, horizon)
        return Probabilities(*(np.maximum(ndtr(-a) - mirror, 0.0) for a, mirror in terms))

    def survival(self, distance: Floats, horizon: Floats) -> Probabilities:
        terms = self._terms(distance, horizon)
        return Probabilities(*(np.minimum(ndtr(a) + mirror, 1.0) for a, mirror in terms))

    @property
    def _tilt(self) -> Floats:
        return np.sqrt(1 + 2 * self.mean_fall**2 / self.shape)

    def _terms(self, distance: Floats, t: Floats) -> list[tuple[Floats, Floats]]:
        """a₋ and e^(2λt/μ)·N(−a₊), plain then tilted. erfcx absorbs the factor that overflows."""
        k = np.maximum(distance, _SMALLEST_DISTANCE)
        root = np.sqrt(self.shape / k)
        centre, offset = root * k / self.mean_fall, root * t
        terms = []
        for middle in (centre, centre * self._tilt):
            a = middle - offset
            terms.append((a, 0.5 * np.exp(-0.5 * a * a) * erfcx((middle + offset) * 0.5**0.5)))
        return terms
