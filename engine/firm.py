"""A firm under a model: what its equity and debt are worth, and how likely it is to default."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .inversion import imply_assets
from .models.base import Floats, Model

_TINY = np.finfo(float).tiny


def require_positive(**arguments: Floats) -> None:
    for name, value in arguments.items():
        if not np.all(np.isfinite(value) & (np.asarray(value) > 0)):
            raise ValueError(f"{name} must be positive and finite everywhere.")


def require_rate(rate: Floats) -> None:
    if not np.all(np.abs(rate) <= 1):
        raise ValueError(f"rate must be a fraction a year, such as 0.02 for 2%; got {rate}.")


@dataclass(frozen=True)
class Firm:
    """Assets that follow `model`, owing `debt` in one payment. Any field may be an array.

    Times are in years, and `rate` is risk-free and continuously compounded. Methods that take a
    `drift` are risk-neutral without it and real-world with it.
    """

    model: Model
    asset_value: Floats
    debt: Floats
    rate: Floats = 0.0

    def __post_init__(self) -> None:
        require_positive(asset_value=self.asset_value, debt=self.debt)
        require_rate(self.rate)

    @classmethod
    def from_equity(
        cls, model: Model, market_cap: Floats, debt: Floats, maturity: Floats, rate: Floats = 0.0
    ) -> Self:
        """The firm whose equity is worth `market_cap`."""
        require_positive(market_cap=market_cap, debt=debt)
        return cls(model, market_cap + debt, debt, rate).with_equity(market_cap, maturity)

    @classmethod
    def stack(cls, firms: Sequence[Self]) -> Self:
        """Firms of one kind of model, as one firm made of arrays."""
        model = type(firms[0].model)(*np.array([firm.model.values for firm in firms]).T)
        columns = {name: [getattr(firm, name) for firm in firms] for name in firms[0]._numbers}
        return cls(model, **{name: np.array(column) for name, column in columns.items()})

    def select(self, index: Any) -> Self:
        """The firms at `index`, when the assets are an array."""
        shape = np.shape(self.asset_value)
        numbers = {name: np.broadcast_to(x, shape)[index] for name, x in self._numbers.items()}
        return replace(self, model=self.model.select(index), **numbers)

    def with_equity(self, market_cap: Floats, maturity: Floats) -> Self:
        """This firm, with the assets at which its equity is worth `market_cap`."""
        require_positive(market_cap=market_cap, maturity=maturity)
        riskless = self.riskless_debt_value(maturity)
        arrays = np.broadcast_arrays(market_cap / riskless, maturity, *self.model.values)
        equity, maturities, *parameters = (x.reshape(-1, 1).astype(float) for x in arrays)
        assets, solved = imply_assets(type(self.model)(*parameters), equity, maturities)
        if not solved.all():
            raise ValueError(
                "No asset value matches this market cap. Check its unit and the debt's."
            )
        return replace(self, asset_value=assets.reshape(arrays[0].shape) * riskless)

    def distance_to_default(self, horizon: Floats, drift: Floats | None = None) -> Floats:
        """The paper's log distance, k = ln(V/K) + (drift + ω)t."""
        require_positive(horizon=horizon)
        growth = (self.rate if drift is None else drift) + self.model.convexity_adjustment
        return np.log(self.asset_value / self.debt) + growth * horizon

    def standard_distance(self, horizon: Floats, drift: Floats | None = None) -> Floats:
        """How many standard deviations expected log assets lie above the debt: Merton's d₂."""
        expected = self.distance_to_default(horizon, drift) + self.model.mean * horizon
        return expected / np.sqrt(self.model.variance * horizon)

    def default_probability(self, horizon: Floats, drift: Floats | None = None) -> Floats:
        """The probability that assets are below the debt at the horizon."""
        return self.model.default(self.distance_to_default(horizon, drift), horizon).plain

    def riskless_debt_value(self, maturity: Floats) -> Floats:
        return self.debt * np.exp(-self.rate * maturity)

    def equity_value(self, maturity: Floats) -> Floats:
        survival, delta = self.model.survival(self.distance_to_default(maturity), maturity)
        value = self.asset_value * delta - self.riskless_debt_value(maturity) * survival
        return np.maximum(value, 0.0)

    def debt_value(self, maturity: Floats) -> Floats:
        """Repayment in full if the firm survives, and its assets if not."""
        survival = self.model.survival(self.distance_to_default(maturity), maturity).plain
        _, recovered = self._default_leg(maturity)
        return self.riskless_debt_value(maturity) * (survival + recovered)

    def credit_spread(self, maturity: Floats) -> Floats:
        """The debt's yield over the risk-free rate, as a fraction a year."""
        probability, recovered = self._default_leg(maturity)
        loss = np.maximum(probability - recovered, 0.0)
        kept = np.maximum(self.debt_value(maturity) / self.riskless_debt_value(maturity), _TINY)
        # Each form keeps its digits where the other would be a difference from one.
        return np.where(loss < 0.5, -np.log1p(-np.minimum(loss, 0.5)), -np.log(kept)) / maturity

    def expected_recovery(self, maturity: Floats) -> Floats:
        """Risk-neutral expected assets given default, as a share of the debt.

        Where default is too remote for a float to hold, this is 1.
        """
        probability, recovered = self._default_leg(maturity)
        share = np.minimum(recovered / np.maximum(probability, _TINY), 1.0)
        return np.where(probability > 1e-280, share, 1.0)[()]  # [()] keeps a scalar a scalar

    @property
    def _numbers(self) -> dict[str, Floats]:
        return {name: value for name, value in vars(self).items() if name != "model"}

    def _default_leg(self, maturity: Floats) -> tuple[Floats, Floats]:
        """The PD, and expected assets on default as a share of the debt."""
        probability, tilted = self.model.default(self.distance_to_default(maturity), maturity)
        return probability, tilted * self.asset_value / self.riskless_debt_value(maturity)
