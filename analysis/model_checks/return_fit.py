"""Observed asset returns against the fitted law of a return over the same span."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine import Fit
from engine.models.base import Floats

_KOLMOGOROV_AT_1_PERCENT = 1.63


@dataclass(frozen=True)
class ReturnCheck:
    """A comparison of a fit's asset returns with the law that was fitted to them.

    The returns are over `span` rows each, do not overlap, and are measured from their mean.
    """

    fit: Fit
    span: int = 1

    @cached_property
    def returns(self) -> NDArray[np.float64]:
        """The observed returns, sorted with the worst first."""
        # Counted back from the last row, so that the latest return is always included.
        sampled_values = self.fit.asset_values[:: -self.span][::-1]
        returns = np.diff(np.log(sampled_values))
        return np.sort(returns - returns.mean())

    @property
    def years(self) -> float:
        return self.span / self.fit.conventions.periods_per_year

    @property
    def observed_shares(self) -> NDArray[np.float64]:
        """For each return, the share of returns that are as bad or worse."""
        return np.arange(1, len(self.returns) + 1) / len(self.returns)

    def model_share(self, returns: Floats) -> Floats:
        """Gives the chance, under the fitted law, of a return as bad as each of these or worse."""
        model = self.fit.model
        return model.default(-(returns + model.mean * self.years), self.years).plain

    @property
    def largest_gap(self) -> float:
        """Kolmogorov's distance between the observed and the fitted distribution."""
        gaps = self.observed_shares - self.model_share(self.returns)
        return float(max(gaps.max(), 1 / len(gaps) - gaps.min()))

    @property
    def chance_of_the_worst(self) -> float:
        """The chance that as many returns from the fitted law include one as bad as our worst."""
        return float(1 - (1 - self.model_share(self.returns[0])) ** len(self.returns))

    @property
    def is_poor(self) -> bool:
        """Whether the fitted law is rejected at the 1% level.

        Kolmogorov's test hardly sees the far tail, so the worst fall is tested as well.
        """
        limit = _KOLMOGOROV_AT_1_PERCENT / len(self.returns) ** 0.5
        return self.largest_gap > limit or self.chance_of_the_worst < 0.01

    @property
    def observed_skewness(self) -> float:
        return float(np.mean(self.returns**3) / np.mean(self.returns**2) ** 1.5)

    @property
    def implied_skewness(self) -> float:
        return float(self.fit.model.skewness / self.years**0.5)
