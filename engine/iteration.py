"""Algorithm 1 of the paper, run on many histories at once.

Each step implies assets from equity with the current parameters, then takes new parameters from
the moments of those assets' returns. No history's result depends on the others in its batch.
"""

from dataclasses import dataclass, fields
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from .conventions import Conventions
from .grid import Grid
from .inversion import Array, Lines, Mask, Solver
from .models.base import Failure, Model

MAX_STEPS = 500
# A trace has a line for each step: the parameters, and then these columns.
AFTER_PARAMETERS = ("relative change", "absolute change", "step length")
# The grid's error stays well below the tolerance, and does not grow with a loose one.
_GRID_ERROR_IN_TOLERANCES = 0.2
_LARGEST_GRID_ERROR = 2e-7
# Early steps often swing and then settle. From here on, a swing that hardly shrinks is a cycle.
_PLAIN_STEPS = 12
_CYCLE_RATIO = -0.8
_SHORTEST_STEP = 1 / 16

NOT_CONVERGED = Failure(
    "not_converged",
    f"The parameters were still moving after {MAX_STEPS} steps. "
    "Try a shorter maturity, another window or another model.",
)
NO_ASSET_VALUE = Failure(
    "no_asset_value",
    "No asset value matches the market cap on some row. Check that it has the debt's unit.",
)


class Outcome(NamedTuple):
    """How one history's iteration ended. `assets` are in units of each row's discounted debt."""

    failure: Failure | None
    trace: Array
    assets: Array


@dataclass
class _Running:
    """The histories that are still iterating, a line each."""

    index: Lines
    moments: Array
    parameters: Array
    move: Array  # the last change in the log moments
    move_ratio: Array  # how much of the change before it `move` repeats
    step_length: Array  # the share of a full step that is taken, halved while it cycles
    settled: Mask

    def select(self, keep: Mask) -> Self:
        return type(self)(*(getattr(self, each.name)[keep] for each in fields(self)))


class Iteration:
    """Fits one kind of model to a batch of histories, which are the lines of each array."""

    def __init__(self, model_type: type[Model], conventions: Conventions, tolerance: float) -> None:
        self._model_type = model_type
        self._conventions = conventions
        self._tolerance = tolerance

    def run(self, equity: Array, maturities: Array, start_returns: Array) -> list[Outcome]:
        """Iterate from the moments of `start_returns`. `equity` is over the discounted debt."""
        count = len(equity)
        self._failures: list[Failure | None] = [NOT_CONVERGED] * count
        self._steps: list[tuple[Lines, Array]] = []
        self._assets = np.zeros_like(equity)
        # Without jumps, solving every row costs no more than interpolating it.
        jumps = self._model_type.has_jumps
        accuracy = min(_GRID_ERROR_IN_TOLERANCES * self._tolerance, _LARGEST_GRID_ERROR)
        self._solver = Grid(equity, maturities, accuracy) if jumps else Solver(equity, maturities)

        moments = self._moments(start_returns)
        index = np.flatnonzero(self._admit_or_fail(np.arange(count), moments))
        no_change = np.zeros(index.size)
        running = _Running(
            index=index,
            moments=moments[index],
            parameters=self._parameters(moments[index]),
            move=np.zeros((index.size, 2)),
            move_ratio=no_change,
            step_length=np.ones(index.size),
            settled=np.zeros(index.size, dtype=bool),
        )
        self._record(running, no_change, no_change)

        # The extra pass implies the assets of the histories that settle on the last step.
        for number in range(1, MAX_STEPS + 2):
            if running.index.size:
                running, log_assets = self._imply(running)
            if not running.index.size or number > MAX_STEPS:
                break
            running = self._update(running, log_assets, number)

        return list(map(Outcome, self._failures, self._traces(), self._assets))

    def _imply(self, running: _Running) -> tuple[_Running, Array]:
        """Imply log assets, and retire the histories that have settled or cannot be solved."""
        models = self._model_type(*running.parameters.T[:, :, None])
        # Assets tend to move as the moments do, which gives Newton a close first guess.
        trend = running.move_ratio.clip(-1, 1)
        log_assets, solved = self._solver.log_assets(running.index, models, trend)
        finished = running.settled | ~solved
        if not finished.any():
            return running, log_assets
        self._assets[running.index[finished]] = np.exp(log_assets[finished])
        for index, is_solved in zip(running.index[finished], solved[finished], strict=True):
            self._failures[index] = None if is_solved else NO_ASSET_VALUE
        return running.select(~finished), log_assets[~finished]

    def _update(self, running: _Running, log_assets: Array, number: int) -> _Running:
        """Move the parameters to the moments of the implied assets."""
        # The discount factor adds one constant to every return, which no central moment sees.
        target = self._moments(log_assets[:, 1:] - log_assets[:, :-1])
        admitted = self._admit_or_fail(running.index, target)
        if not admitted.all():
            running, target = running.select(admitted), target[admitted]

        # Convergence is judged on the full step, so that damping cannot fake it.
        old, new = running.parameters, self._parameters(target)
        change = np.abs(new - old)
        relative = (change / old).max(axis=1)
        running.settled = relative < self._tolerance

        move = np.log(target / running.moments)
        if number > _PLAIN_STEPS:
            cycling = _ratio(move * running.step_length[:, None], running.move) < _CYCLE_RATIO
            running.step_length[cycling & (running.step_length > _SHORTEST_STEP)] /= 2
        damped = running.step_length < 1
        if damped.any():
            move *= running.step_length[:, None]
            target[damped] = (running.moments * np.exp(move))[damped]
            new = self._parameters(target)
        running.move_ratio, running.move = _ratio(move, running.move), move
        running.moments, running.parameters = target, new
        self._record(running, relative, change.max(axis=1))
        return running

    def _moments(self, log_returns: Array) -> Array:
        """Return a line for each history, with its variance and excess kurtosis."""
        variance, kurtosis = self._conventions.moments(log_returns)
        # A model without jumps ignores kurtosis, which must then not steer its steps.
        used = kurtosis if self._model_type.has_jumps else np.ones_like(kurtosis)
        return np.column_stack((variance, used))

    def _parameters(self, moments: Array) -> Array:
        return np.column_stack(self._model_type.from_moments(*moments.T).values)

    def _admit_or_fail(self, indices: Lines, moments: Array) -> Mask:
        """Return which moments the model admits, and record a failure for the other lines."""
        admitted = self._model_type.admits(*moments.T)
        for index, (variance, kurtosis) in zip(indices[~admitted], moments[~admitted], strict=True):
            objection = self._model_type.objection(variance, kurtosis)
            self._failures[index] = objection if variance > 0 else NO_ASSET_VALUE
        return admitted

    def _record(self, running: _Running, relative: Array, absolute: Array) -> None:
        lines = np.column_stack((running.parameters, relative, absolute, running.step_length))
        self._steps.append((running.index, lines))

    def _traces(self) -> list[Array]:
        """The recorded steps of each history, with a line for each step."""
        owners = np.concatenate([index for index, _ in self._steps])
        lines = np.concatenate([lines for _, lines in self._steps])
        by_owner = lines[np.argsort(owners, kind="stable")]
        ends = np.bincount(owners, minlength=len(self._failures)).cumsum().tolist()
        # Copies, or one fit that is kept would keep the steps of its whole batch.
        return [by_owner[start:end].copy() for start, end in pairwise([0, *ends])]


def _ratio(move: Array, earlier: Array) -> Array:
    """How much of the earlier move this one repeats: −1 when it goes straight back."""
    return (move * earlier).sum(axis=1) / np.maximum((earlier * earlier).sum(axis=1), 1e-300)
