"""How well PDs foretold outcomes, with intervals from resampling issuers.

Every statistic is computed for the sample and for all its resamples at once: element 0 is the
sample's own. Issuers are resampled whole, because one issuer's forecasts overlap.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from analysis.evidence.estimate import Array

RESAMPLES = 500
CLIP = 1e-6  # or one default at a PD of zero would make the log loss endless
_SEED = 20080915


@lru_cache(maxsize=2)
def _counts(issuers: int, resamples: int) -> Array:
    """How often each issuer is drawn, a row a resample."""
    if not issuers:
        return np.ones((1 + resamples, 0))
    drawn = np.random.default_rng(_SEED).multinomial(issuers, [1 / issuers] * issuers, resamples)
    return np.vstack((np.ones(issuers), drawn))


@dataclass(frozen=True)
class Outcomes:
    """Whether each forecast ended in a default, and whose it was."""

    defaulted: NDArray[np.bool_]
    issuer: NDArray[np.intp]
    counts: Array

    @classmethod
    def of(cls, forecasts: pd.DataFrame, resample: bool = True) -> Self:
        codes, names = pd.factorize(forecasts["issuer"], sort=True)
        counts = _counts(len(names), RESAMPLES) if resample else np.ones((1, len(names)))
        return cls(forecasts["defaulted"].to_numpy(dtype=bool), codes, counts)

    def total(self, values: Array | NDArray[np.bool_]) -> Array:
        return self.counts @ np.bincount(self.issuer, values, self.counts.shape[1])

    def mean(self, values: Array | NDArray[np.bool_]) -> Array:
        return _ratio(self.total(values), self.total(np.ones(len(values))))

    def log_loss(self, probability: Array) -> Array:
        clipped = np.clip(probability, CLIP, 1 - CLIP)
        return self.mean(-np.where(self.defaulted, np.log(clipped), np.log1p(-clipped)))

    def brier(self, probability: Array) -> Array:
        return self.mean((probability - self.defaulted) ** 2)

    def accuracy_ratio(self, risk: Array) -> Array:
        """2·AUC − 1, where AUC is the chance that a default ranked above a survivor."""
        levels = np.unique(risk[self.defaulted])

        def by_level(rows: NDArray[np.bool_], position: NDArray[np.intp]) -> Array:
            shape = self.counts.shape[1], len(levels) + 1
            table = sparse.csr_array(
                (np.ones(rows.sum()), (self.issuer[rows], position[rows])), shape
            )
            return (self.counts @ table)[:, :-1]

        # A survivor that ties with a default is below it by one of these counts, and so by half.
        left, right = levels.searchsorted(risk, "left"), levels.searchsorted(risk, "right")
        below = (by_level(~self.defaulted, left) + by_level(~self.defaulted, right)).cumsum(axis=1)
        pairs = self.total(self.defaulted) * self.total(~self.defaulted)
        return _ratio((by_level(self.defaulted, left) * below).sum(axis=1), pairs) - 1


def places(probability: pd.Series, score: pd.Series) -> pd.Series:
    """From the safest. Equal PDs, as at the floor, rank by the score."""
    pairs = pd.DataFrame({"probability": probability, "score": score})
    return pairs.groupby(["probability", "score"]).ngroup().astype(float)


def power_curve(risk: Array, defaulted: NDArray[np.bool_], shares: Array) -> Array:
    """The share of all defaults among the riskiest `shares` of the forecasts."""
    _, level, sizes = np.unique(-risk, return_inverse=True, return_counts=True)
    caught = np.bincount(level, defaulted).cumsum() / defaulted.sum()
    return np.interp(shares, np.r_[0, sizes.cumsum() / len(risk)], np.r_[0, caught])


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.full(len(top), np.nan), where=bottom > 0)
