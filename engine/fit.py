"""The outcome of a calibration."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .conventions import Conventions
from .firm import Firm
from .iteration import AFTER_PARAMETERS
from .models.base import Failure, Model

PAPER_TOLERANCE = 1e-3
Start = Literal["equity", "equity plus debt"]


class CalibrationError(Exception):
    """A result was asked of a fit that did not converge."""


class Step(NamedTuple):
    """The parameters after one step, and their largest change. Step 0 is the start."""

    number: int
    model: Model
    relative_change: float | None
    absolute_change: float | None
    damped: bool


@dataclass(frozen=True, eq=False)
class Fit:
    """One calibration. Unless it `converged`, asking for a result raises `CalibrationError`."""

    model_type: type[Model]
    debt: float
    maturity: float
    rate: float
    conventions: Conventions
    start: Start
    _failure: Failure | None
    # A line a step: the parameters, the relative and the absolute change, and the step's length.
    _trace: NDArray[np.float64] = field(repr=False)
    _asset_values: NDArray[np.float64] = field(repr=False)

    @property
    def converged(self) -> bool:
        return self._failure is None

    @property
    def status(self) -> str:
        """`ok`, or the name of the reason why there is no result."""
        return self._failure.status if self._failure else "ok"

    @property
    def message(self) -> str:
        return self._failure.message if self._failure else ""

    @property
    def steps(self) -> tuple[Step, ...]:
        steps = []
        for number, (*values, relative, absolute, length) in enumerate(self._trace.tolist()):
            if number == 0:
                relative = absolute = None
            steps.append(Step(number, self.model_type(*values), relative, absolute, length < 1))
        return tuple(steps)

    @property
    def step_count(self) -> int:
        return max(len(self._trace) - 1, 0)

    @property
    def paper_rule_step(self) -> int | None:
        """The first step at which no parameter moved by 0.001, where the paper stops."""
        column = len(self.model_type.parameters()) + AFTER_PARAMETERS.index("absolute change")
        met = np.flatnonzero(self._trace[1:, column] < PAPER_TOLERANCE)
        return int(met[0]) + 1 if met.size else None

    @property
    def model(self) -> Model:
        return self.model_type(*self.parameter_values)

    @property
    def parameter_values(self) -> list[float]:
        self._require_result()
        return self._trace[-1, : -len(AFTER_PARAMETERS)].tolist()

    @property
    def asset_values(self) -> NDArray[np.float64]:
        self._require_result()
        return self._asset_values

    @property
    def asset_returns(self) -> NDArray[np.float64]:
        return np.diff(np.log(self.asset_values))

    @property
    def firm(self) -> Firm:
        """The firm on the last row."""
        return Firm(self.model, float(self.asset_values[-1]), self.debt, self.rate)

    @property
    def mean_log_return(self) -> float:
        """The assets' mean log return, a year."""
        values = self.asset_values
        return float(np.log(values[-1] / values[0]) / self._years_observed)

    @property
    def drift(self) -> float:
        """The real-world growth rate of assets: mean log return − E[X₁] − ω."""
        model = self.model
        return float(self.mean_log_return - model.mean - model.convexity_adjustment)

    @property
    def drift_standard_error(self) -> float:
        """Volatility over the root of the years observed. More rows a year do not shrink it."""
        return float(np.sqrt(self.model.variance / self._years_observed))

    def default_probability(
        self, horizon: float | None = None, *, real_world: bool = False
    ) -> float:
        """The PD at the fit's maturity, or at another horizon with the same parameters."""
        years = self.maturity if horizon is None else horizon
        return float(self.firm.default_probability(years, self.drift if real_world else None))

    @property
    def _years_observed(self) -> float:
        return (len(self.asset_values) - 1) / self.conventions.periods_per_year

    def _require_result(self) -> None:
        if self._failure:
            raise CalibrationError(self._failure.message)
