"""One year's default rate by score: a logistic curve from a floor to a ceiling.

A plain logistic line runs from 0 to 100%, and no sample bears out either end.
"""

from typing import NamedTuple, Self

import numpy as np
import scipy  # it loads `optimize` on first use, which spares the dashboard's start
from numpy.typing import ArrayLike
from scipy.special import expit

from .estimate import Array

# Intercept, slope, and the log odds of the floor and of the share of the rest under the ceiling.
# The slope's limit keeps a few defaults from making a step of the curve.
_BOUNDS = ((-40, 40), (0, 4), (-20, 5), (-20, 10))
_START = (0.0, 1.0, -6.0, 0.0)


class Curve(NamedTuple):
    intercept: float
    slope: float
    floor: float = 0.0
    ceiling: float = 1.0

    @classmethod
    def of(cls, parameters: Array) -> Self:
        intercept, slope = parameters[:2].tolist()
        floor, share = expit(parameters[2:]).tolist()
        return cls(intercept, slope, floor, floor + (1 - floor) * share)

    def at(self, score: Array) -> tuple[Array, Array]:
        """The chance of no default, and a row a score of how each parameter lowers it."""
        odds, span = self.intercept + self.slope * score, self.ceiling - self.floor
        rise, rest = expit(odds), expit(-odds)
        survival, steepness = 1 - self.ceiling + span * rest, span * rise * rest
        by_ceiling = rise * span * (1 - self.ceiling) / (1 - self.floor)
        slopes = (steepness, steepness * score, self.floor * survival, by_ceiling)
        return survival, np.column_stack(slopes)


def fit_curve(score: Array, defaulted: ArrayLike, weights: Array) -> tuple[Curve, Array]:
    """By maximum likelihood, with a row an observation of how far it moves each parameter."""
    failed = np.asarray(defaulted, dtype=bool)

    def gradients(survival: Array, slopes: Array) -> Array:
        return slopes * (weights / (failed - survival))[:, None]

    def loss(parameters: Array) -> tuple[float, Array]:
        survival, slopes = Curve.of(parameters).at(score)
        likelihood = np.log(np.abs(failed - survival))
        return -float(np.sum(weights * likelihood)), -gradients(survival, slopes).sum(axis=0)

    best = scipy.optimize.minimize(
        loss, _START, jac=True, bounds=_BOUNDS, options={"ftol": 1e-13, "gtol": 1e-7}
    )
    curve = Curve.of(best.x)
    survival, slopes = curve.at(score)
    information = slopes.T @ (slopes * (weights / (survival * (1 - survival)))[:, None])
    return curve, gradients(survival, slopes) @ np.linalg.pinv(information, 1e-10)
