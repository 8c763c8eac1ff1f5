"""Assets on every row of a history, from assets at a few dozen points.

Implied assets are a smooth function of a row's equity and maturity, and neither changes during a
fit. So Newton's method runs on a Chebyshev grid in (ln equity, √maturity), and a polynomial gives
the rows. A few real rows are solved with the grid, on every step. Where the polynomial misses one
of them, every row of that history is solved, and what it missed by corrects the later steps.
"""

from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from .inversion import Array, Lines, Mask, Solver
from .models.base import Model

# Nodes along maturity and along equity, for each maturity clock.
_ROLLING_NODES = 6, 9
_FIXED_NODES = 1, 14
_LEAST_SHARE_RUNNING = 0.7


class Grid:
    """A faster `Solver` for histories, a line each.

    `accuracy` is the error allowed in log assets, as a share of their usual move between rows.
    Each call takes some of the lines of the call before, in rising order.
    """

    def __init__(self, equity: Array, maturities: Array, accuracy: float) -> None:
        log_equity = np.log(equity)
        self._accuracy = accuracy
        self._checked = _rows_to_check(log_equity)
        rolling = (maturities[:, 0] > maturities[:, -1]).any()
        self._shape = _ROLLING_NODES if rolling else _FIXED_NODES
        maturity_count, equity_count = self._shape
        # Histories mostly share one maturity, and then one line of nodes and weights serves all.
        self._has_one_maturity = bool((maturities == maturities[0]).all())
        distinct = maturities[:1] if self._has_one_maturity else maturities
        maturity_nodes, self._maturity_weights = _axis(np.sqrt(distinct), maturity_count)
        maturity_nodes = np.broadcast_to(maturity_nodes, (len(equity), maturity_count))
        self._lines_held = np.arange(len(equity))  # the lines whose weights are still held
        equity_nodes, self._equity_weights = _axis(log_equity, equity_count)
        node_equity = np.tile(np.exp(equity_nodes), maturity_count)
        node_maturities = np.repeat(maturity_nodes**2, equity_count, axis=1)

        self._every_row = Solver(equity, maturities)
        self._points = Solver(
            np.hstack((node_equity, np.take_along_axis(equity, self._checked, axis=1))),
            np.hstack((node_maturities, np.take_along_axis(maturities, self._checked, axis=1))),
        )
        # The polynomial gives only the gap to the bound v ≤ e + 1, which is nil for a sound firm.
        self._node_base, self._row_base = np.log1p(node_equity), np.log1p(equity)

    def log_assets(self, lines: Lines, models: Model, trend: Array) -> tuple[Array, Mask]:
        """Return the log assets on every row of these `lines`, and whether each was solved."""
        at_points, solved = self._points.log_assets(lines, models, trend)
        at_nodes, at_checked = np.hsplit(at_points, [self._node_base.shape[1]])
        at_rows = self._interpolate(lines, at_nodes)

        misses = at_rows[np.arange(len(lines))[:, None], self._checked[lines]] - at_checked
        usual_move = np.abs(at_rows[:, 1:] - at_rows[:, :-1]).mean(axis=1)
        is_accurate = np.abs(misses).max(axis=1) < self._accuracy * usual_move
        rough = ~(solved & is_accurate)
        if rough.any():
            assets, solved[rough] = self._every_row.solve(
                lines[rough], models.select(rough), np.exp(at_rows[rough])
            )
            exact = np.log(assets)
            self._row_base[lines[rough]] += exact - at_rows[rough]
            at_rows[rough] = exact
        return at_rows, solved

    def _interpolate(self, lines: Lines, at_nodes: Array) -> Array:
        # Copying the weights costs more than using them, so finished lines stay in for a while.
        if len(lines) < _LEAST_SHARE_RUNNING * len(self._lines_held):
            self._keep_weights_of(lines)
        running = self._lines_held.searchsorted(lines)
        gaps = np.zeros((len(self._lines_held), *self._shape))
        gaps[running] = (at_nodes - self._node_base[lines]).reshape(-1, *self._shape)
        # The axes are l for the line, m for the node of maturity and r for the row.
        at_rows = np.einsum("lmr,lmr->lr", gaps @ self._equity_weights, self._maturity_weights)
        return self._row_base[lines] + at_rows[running]

    def _keep_weights_of(self, lines: Lines) -> None:
        kept = self._lines_held.searchsorted(lines)
        self._lines_held, self._equity_weights = lines, self._equity_weights[kept]
        if not self._has_one_maturity:
            self._maturity_weights = self._maturity_weights[kept]


def _rows_to_check(log_equity: Array) -> Lines:
    """Rows spread over the window, the extremes of equity, and both ends of its largest move."""
    count, rows = log_equity.shape
    spread = np.tile(np.arange(4) * (rows - 1) // 3, (count, 1))
    jump = np.abs(np.diff(log_equity)).argmax(axis=1)
    return np.column_stack(
        (spread, log_equity.argmin(axis=1), log_equity.argmax(axis=1), jump, jump + 1)
    )


def _axis(values: Array, count: int) -> tuple[Array, Array]:
    """Chebyshev nodes over each line's range, and each node's weight in each row."""
    low, high = values.min(axis=1, keepdims=True), values.max(axis=1, keepdims=True)
    middle, half = (high + low) / 2, np.maximum((high - low) / 2, 1e-300)
    nodes, to_weights = _chebyshev(count)
    basis = chebvander(((values - middle) / half).clip(-1, 1), count - 1)
    return middle + half * nodes, to_weights @ basis.transpose(0, 2, 1)


@cache
def _chebyshev(count: int) -> tuple[Array, Array]:
    nodes = chebpts1(count)
    return nodes, np.linalg.inv(chebvander(nodes, count - 1)).T.astype(float)
