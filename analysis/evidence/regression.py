"""The score, the straight lines in score and size, and the folds that test them."""

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray
from scipy.special import logit

from .estimate import Array

FOLDS = 10
_SMALLEST_PD = 1e-6
_SEED = 1974


def score_of(probability: ArrayLike) -> Array:
    """The log odds of a PD. Past one in a million, further safety says nothing more."""
    return logit(np.clip(probability, _SMALLEST_PD, 1 - _SMALLEST_PD))


def terms(probability: ArrayLike, size: ArrayLike) -> Array:
    """Three columns, signed so that more is riskier: one, the score, and minus the log of size."""
    score = np.atleast_1d(score_of(probability))
    return np.column_stack((np.ones_like(score), score, -np.log(np.asarray(size, dtype=float))))


def fit_line(x: Array, y: ArrayLike) -> Array:
    """Least squares with no slope below zero, so a worse score never gives a better figure."""
    lowest = np.zeros(x.shape[1])
    lowest[0] = -np.inf  # the constant is free
    values = np.asarray(y, dtype=float)
    return scipy.optimize.lsq_linear(x, values, (lowest, np.inf), method="bvls").x


def folds_by_issuer(issuers: ArrayLike) -> NDArray[np.intp]:
    """Each row's fold. All of an issuer's rows share one, so it is never judged on itself."""
    names, codes = np.unique(np.asarray(issuers, dtype=str), return_inverse=True)
    fold_of_issuer = np.random.default_rng(_SEED).permutation(len(names)) % FOLDS
    return fold_of_issuer[codes]
