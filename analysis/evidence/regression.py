"""The one mechanism behind the three figures: a straight line in the score, and perhaps in size.

Slopes keep the sign that credit sense gives them, so a worse score never gives a better figure.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, logit

Array = NDArray[np.float64]

FOLDS = 10
_SMALLEST_PD = 1e-6
_NEWTON_STEPS = 50
_SEED = 1974


class NoLine(Exception):
    """The data do not settle the line, as when the score separates the outcomes perfectly."""


class Line(NamedTuple):
    """`influence` has a row an observation: how far it moves each coefficient."""

    coefficients: Array
    influence: Array


def score_of(probability: ArrayLike) -> Array:
    """The log odds of a PD. Past one in a million, further safety says nothing more."""
    return logit(np.clip(probability, _SMALLEST_PD, 1 - _SMALLEST_PD))


def terms(probability: ArrayLike, size: ArrayLike | None = None) -> Array:
    """A row an observation: one, the score, and minus the log of size. Each adds to risk."""
    score = np.atleast_1d(score_of(probability))
    smallness = () if size is None else (-np.log(np.asarray(size, dtype=float)),)
    return np.column_stack((np.ones_like(score), score, *smallness))


def fit_line(x: Array, y: ArrayLike, *, logistic: bool = False) -> Line:
    """Least squares, or for outcomes of 0 and 1 a logistic regression.

    A slope that would come out below zero is held at zero, and the others are fitted again.
    """
    free = np.ones(x.shape[1], dtype=bool)
    while True:
        found = _newton(x[:, free], np.asarray(y, dtype=float), logistic)
        line = Line(np.zeros(x.shape[1]), np.zeros(x.shape))
        line.coefficients[free], line.influence[:, free] = found
        if (line.coefficients[1:] >= 0).all():
            return line
        free[1 + line.coefficients[1:].argmin()] = False


def _newton(x: Array, y: Array, logistic: bool) -> Line:
    coefficients = np.zeros(x.shape[1])
    for _ in range(_NEWTON_STEPS):
        fitted = expit(x @ coefficients) if logistic else x @ coefficients
        weights = fitted * (1 - fitted) if logistic else np.ones(len(y))
        try:
            influence = (x * (y - fitted)[:, None]) @ np.linalg.inv(x.T @ (x * weights[:, None]))
        except np.linalg.LinAlgError:
            break
        step = influence.sum(axis=0)
        if np.abs(step).max() < 1e-9:
            return Line(coefficients, influence)
        coefficients = (
            coefficients + step / max(1, np.abs(step).max() / 2)
            if logistic
            else coefficients + step
        )
    raise NoLine


def folds_by_issuer(issuers: ArrayLike) -> NDArray[np.intp]:
    """Each row's fold. All of an issuer's rows share one, so it is never judged on itself."""
    names, codes = np.unique(np.asarray(issuers, dtype=str), return_inverse=True)
    return (np.random.default_rng(_SEED).permutation(len(names)) % FOLDS)[codes]
