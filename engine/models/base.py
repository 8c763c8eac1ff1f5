"""What every model provides: the law of the log shock X_t to the firm's assets."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np

# A float, or an array of floats that broadcasts against the other arguments.
Floats: TypeAlias = Any


class Probabilities(NamedTuple):
    """One event's probability under the law of X_t, and under that law tilted by e^x."""

    plain: Floats
    tilted: Floats


class Failure(NamedTuple):
    """Why there is no fit: a name for scripts and a sentence for people."""

    status: str
    message: str


class Parameter(NamedTuple):
    name: str
    symbol: str
    meaning: str


def parameter(symbol: str, meaning: str) -> Any:
    return field(metadata={"symbol": symbol, "meaning": meaning})


@dataclass(frozen=True)
class Model(ABC):
    """A Lévy process X, with assets V_t = V·exp((drift + ω)t + X_t).

    Parameters are floats, or arrays that hold many models at once. `distance` is always the log
    distance to default k, and the firm defaults when X_t < −k.
    """

    key: ClassVar[str]
    label: ClassVar[str]
    summary: ClassVar[str]
    formulas: ClassVar[tuple[str, ...]]
    has_jumps: ClassVar[bool] = True

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not np.logical_and(value > 0, value < np.inf).all():
                raise ValueError(f"{self.label} needs a positive, finite {name}; got {value}.")

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        return tuple(Parameter(each.name, **each.metadata) for each in fields(cls))

    @property
    def values(self) -> tuple[Floats, ...]:
        """The parameters' values, in the order of `parameters()`."""
        return tuple(vars(self).values())

    def select(self, index: Any) -> Self:
        """The models at `index`, when the parameters are arrays."""
        chosen = object.__new__(type(self))  # they have been checked
        vars(chosen).update((name, value[index]) for name, value in vars(self).items())
        return chosen

    @classmethod
    def admits(cls, variance: Floats, excess_kurtosis: Floats) -> Floats:
        """Whether some model of this family has these one-year moments."""
        return (variance > 0) & (excess_kurtosis > 0)

    @classmethod
    def objection(cls, variance: float, excess_kurtosis: float) -> Failure:
        """Why moments that the family does not admit have no fit."""
        return Failure(
            "thin_tails",
            f"The returns have a kurtosis of 3 or less, so they show no jumps for {cls.label} to "
            "fit. Use Merton, which is its limit, or the paper's kurtosis setting.",
        )

    @classmethod
    @abstractmethod
    def from_moments(cls, variance: Floats, excess_kurtosis: Floats) -> Self:
        """The model whose X_1 has this variance and excess kurtosis."""

    @property
    @abstractmethod
    def cumulants(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The first four cumulants of X_1. Those of X_t are t times as large."""

    @property
    @abstractmethod
    def convexity_adjustment(self) -> Floats:
        """ω = −ln E[e^(X_1)], which makes discounted assets a martingale."""

    @abstractmethod
    def default(self, distance: Floats, horizon: Floats) -> Probabilities:
        """P(X_t < −k), accurate far into the tail."""

    @abstractmethod
    def survival(self, distance: Floats, horizon: Floats) -> Probabilities:
        """P(X_t ≥ −k), accurate far into the tail."""

    @property
    def mean(self) -> Floats:
        return self.cumulants[0]

    @property
    def variance(self) -> Floats:
        return self.cumulants[1]

    @property
    def skewness(self) -> Floats:
        return self.cumulants[2] / self.variance**1.5

    @property
    def excess_kurtosis(self) -> Floats:
        return self.cumulants[3] / self.variance**2
