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
    """The default rate is floor + (ceiling − floor) × expit(intercept + slope × score)."""

    intercept: float
    slope: float
    floor: float = 0.0
    ceiling: float = 1.0

    @classmethod
    def of(cls, parameters: Array) -> Self:
        """The curve for the optimiser's four `parameters`, which `_BOUNDS` describes."""
        intercept, slope = parameters[:2].tolist()
        floor, share = expit(parameters[2:]).tolist()
        return cls(intercept, slope, floor, floor + (1 - floor) * share)

    def at(self, score: Array) -> tuple[Array, Array]:
        """The chance of no default at each score, and how fast each parameter lowers that chance.

        The second has a row for each score, and a column for each of the optimiser's parameters.
        """
        odds = self.intercept + self.slope * score
        span = self.ceiling - self.floor
        share_risen, share_left = expit(odds), expit(-odds)
        survival = 1 - self.ceiling + span * share_left

        by_intercept = span * share_risen * share_left
        by_slope = by_intercept * score
        by_floor = self.floor * survival
        by_ceiling = share_risen * span * (1 - self.ceiling) / (1 - self.floor)
        return survival, np.column_stack((by_intercept, by_slope, by_floor, by_ceiling))


def fit_curve(score: Array, defaulted: ArrayLike, weights: Array) -> tuple[Curve, Array]:
    """The curve of maximum likelihood, and how far each observation moves each parameter."""
    failed = np.asarray(defaulted, dtype=bool)

    def gradients(survival: Array, slopes: Array) -> Array:
        """Each observation's part of the gradient of the log likelihood."""
        return slopes * (weights / (failed - survival))[:, None]

    def loss_and_gradient(parameters: Array) -> tuple[float, Array]:
        survival, slopes = Curve.of(parameters).at(score)
        chance_of_outcome = np.where(failed, 1 - survival, survival)
        log_likelihood = float(np.sum(weights * np.log(chance_of_outcome)))
        return -log_likelihood, -gradients(survival, slopes).sum(axis=0)

    best = scipy.optimize.minimize(
        loss_and_gradient, _START, jac=True, bounds=_BOUNDS, options={"ftol": 1e-13, "gtol": 1e-7}
    )
    curve = Curve.of(best.x)
    survival, slopes = curve.at(score)
    precision = weights / (survival * (1 - survival))
    fisher_information = slopes.T @ (slopes * precision[:, None])
    return curve, gradients(survival, slopes) @ np.linalg.pinv(fisher_information, 1e-10)
