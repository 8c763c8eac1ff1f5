"""How a history is turned into one-year moments and times to maturity."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from .models.base import Floats

Kurtosis = Literal["paper", "excess", "scaled"]
MaturityClock = Literal["rolling", "fixed"]


@dataclass(frozen=True)
class Conventions:
    """The choices that the paper leaves implicit. The defaults reproduce its tables."""

    kurtosis: Kurtosis = "paper"
    maturity_clock: MaturityClock = "rolling"
    periods_per_year: float = 252.0

    def __post_init__(self) -> None:
        for name, choices in (("kurtosis", Kurtosis), ("maturity_clock", MaturityClock)):
            if getattr(self, name) not in get_args(choices):
                raise ValueError(f"{name} must be one of {', '.join(get_args(choices))}.")
        if not 0 < self.periods_per_year < np.inf:
            raise ValueError("periods_per_year must be positive, such as 252 for daily rows.")

    def moments(self, log_returns: NDArray[np.float64]) -> tuple[Floats, Floats]:
        """One year's variance and what stands for its excess kurtosis, along the last axis."""
        count = log_returns.shape[-1]
        squares = (log_returns - log_returns.sum(axis=-1, keepdims=True) / count) ** 2
        total = squares.sum(axis=-1)
        kurtosis = count * (squares * squares).sum(axis=-1) / np.maximum(total * total, 1e-300)
        if self.kurtosis != "paper":
            kurtosis = kurtosis - 3
        if self.kurtosis == "scaled":
            kurtosis = kurtosis / self.periods_per_year
        return total / (count - 1) * self.periods_per_year, kurtosis

    def extra_maturity(self, rows: int) -> NDArray[np.float64]:
        """How many more years the debt has to run on each row than on the last."""
        if self.maturity_clock == "fixed":
            return np.zeros(rows)
        return np.arange(rows - 1, -1, -1) / self.periods_per_year
