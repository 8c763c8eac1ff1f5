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
    """How often each issuer is drawn: once in the first row, then a row for each resample."""
    if not issuers:
        return np.ones((1 + resamples, 0))
    drawn = np.random.default_rng(_SEED).multinomial(issuers, [1 / issuers] * issuers, resamples)
    return np.vstack((np.ones(issuers), drawn))


@dataclass(frozen=True)
class Outcomes:
    """Whether each forecast ended in a default, and the number of its issuer.

    `counts` has a column for each issuer, with how often it is in the sample and in each resample.
    """

    defaulted: NDArray[np.bool_]
    issuer: NDArray[np.intp]
    counts: Array

    @classmethod
    def of(cls, forecasts: pd.DataFrame, resample: bool = True) -> Self:
        codes, names = pd.factorize(forecasts["issuer"], sort=True)
        counts = _counts(len(names), RESAMPLES) if resample else np.ones((1, len(names)))
        return cls(forecasts["defaulted"].to_numpy(dtype=bool), codes, counts)

    def total(self, values: Array | NDArray[np.bool_]) -> Array:
        """The sum of `values`, of which there is one for each forecast."""
        by_issuer = np.bincount(self.issuer, weights=values, minlength=self.counts.shape[1])
        return self.counts @ by_issuer

    def mean(self, values: Array | NDArray[np.bool_]) -> Array:
        return _ratio(self.total(values), self.total(np.ones(len(values))))

    def log_loss(self, probability: Array) -> Array:
        clipped = np.clip(probability, CLIP, 1 - CLIP)
        return self.mean(-np.where(self.defaulted, np.log(clipped), np.log1p(-clipped)))

    def brier(self, probability: Array) -> Array:
        return self.mean((probability - self.defaulted) ** 2)

    def accuracy_ratio(self, risk: Array) -> Array:
        """2·AUC − 1, where AUC is the chance that a default ranked above a survivor."""
        # Only the order counts, so each forecast is placed among the risks of the defaults.
        levels = np.unique(risk[self.defaulted])
        first_not_below = levels.searchsorted(risk, "left")
        first_above = levels.searchsorted(risk, "right")
        survived = ~self.defaulted

        defaults_at = self._count_by_level(self.defaulted, first_not_below, len(levels))
        survivors_up_to = self._count_by_level(survived, first_not_below, len(levels)).cumsum(
            axis=1
        )
        survivors_below = self._count_by_level(survived, first_above, len(levels)).cumsum(axis=1)
        # A survivor below a default is in both counts. One that ties is in one, and so counts half.
        twice_the_right_pairs = (defaults_at * (survivors_up_to + survivors_below)).sum(axis=1)
        pairs = self.total(self.defaulted) * self.total(survived)
        return _ratio(twice_the_right_pairs, pairs) - 1

    def _count_by_level(
        self, chosen: NDArray[np.bool_], level: NDArray[np.intp], levels: int
    ) -> Array:
        """How many `chosen` forecasts are at each level. Those past the last level are left out."""
        cells = self.issuer[chosen], level[chosen]
        shape = self.counts.shape[1], levels + 1
        by_issuer = sparse.csr_array((np.ones(chosen.sum()), cells), shape)
        return (self.counts @ by_issuer)[:, :-1]


def places(probability: pd.Series, score: pd.Series) -> pd.Series:
    """Each forecast's place, from the safest. Equal PDs, as at the floor, rank by the score."""
    pairs = pd.DataFrame({"probability": probability, "score": score})
    return pairs.groupby(["probability", "score"]).ngroup().astype(float)


def risk_of(forecasts: pd.DataFrame) -> Array:
    """What one model's forecasts rank by: the PD, unless they have a `risk` that parts its ties."""
    if "risk" in forecasts:
        return forecasts["risk"].fillna(forecasts["pd"]).to_numpy(float)
    return forecasts["pd"].to_numpy(float)


def power_curve(risk: Array, defaulted: NDArray[np.bool_], shares: Array) -> Array:
    """The share of all defaults among the riskiest `shares` of the forecasts."""
    _, level, forecasts_at = np.unique(-risk, return_inverse=True, return_counts=True)
    share_of_forecasts = forecasts_at.cumsum() / len(risk)
    share_of_defaults = np.bincount(level, weights=defaulted).cumsum() / defaulted.sum()
    return np.interp(shares, np.r_[0, share_of_forecasts], np.r_[0, share_of_defaults])


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.full(len(top), np.nan), where=bottom > 0)
