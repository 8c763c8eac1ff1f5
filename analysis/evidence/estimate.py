"""A figure with its range."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

LEVEL = 0.9


class Estimate(NamedTuple):
    """A value, and the ends of its 90% range."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Array) -> Self:
        """The estimate from a statistic's value in the sample, followed by those in its resamples.

        Resamples in which the statistic does not exist, for want of a default, are left out.
        """
        resampled = draws[1:][np.isfinite(draws[1:])]
        if not np.isfinite(draws[0]) or not resampled.size:
            return cls(np.nan, np.nan, np.nan)
        low, high = np.quantile(resampled, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
        return cls(float(draws[0]), low, high)

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}
