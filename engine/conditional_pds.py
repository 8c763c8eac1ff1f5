"""Each name's PD given the common factor, and the values of the factor that are summed over."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, roots_legendre

Array = NDArray[np.float64]
Indexes = NDArray[np.intp]

_MOST_CELLS = 2**19
_FACTOR_GRID = np.linspace(-7.5, 8.5, 81)
_PANEL_LENGTH, _POINTS_A_PANEL = 6, 8


class ConditionalPds:
    """A table of PDs with a column a name and a row for each of the `factors`, where high is bad.

    `weights` are the rows' probabilities. The whole table of a large book would take gigabytes,
    so it is never held, and its columns are worked out a block at a time.
    """

    def __init__(self, pds: Array, correlations: Array) -> None:
        self._thresholds, self._correlations = ndtri(pds), correlations
        self._names = np.arange(len(pds))
        self.factors, self.weights = self._quadrature()

    def given(self, factors: Array, names: Indexes | None = None) -> Array:
        """Returns the PDs of these names, or of all, with a row for each of `factors`."""
        names = self._names if names is None else names
        correlations = self._correlations[names]
        shifted = self._thresholds[names] + np.sqrt(correlations) * factors[:, None]
        return ndtr(shifted / np.sqrt(1 - correlations))

    def blocks(
        self, factors: Array, names: Indexes | None = None
    ) -> Iterator[tuple[Indexes, Array]]:
        """Yields blocks of names, each with the PDs that `given` returns for them."""
        names = self._names if names is None else names
        width = max(_MOST_CELLS // max(len(factors), 1), 1)
        for start in range(0, len(names), width):
            block = names[start : start + width]
            yield block, self.given(factors, block)

    def _quadrature(self) -> tuple[Array, Array]:
        """Returns the nodes and weights of Gauss-Legendre panels over the factor.

        The panels are equally long by a measure of how far the names' PDs move, so they are
        narrow where the defaults say most about the factor.
        """
        squared_steps = (3 * np.diff(_FACTOR_GRID)) ** 2
        for _, pds in self.blocks(_FACTOR_GRID):
            squared_steps += (np.diff(2 * np.arcsin(np.sqrt(pds)), axis=0) ** 2).sum(axis=1)
        lengths = np.append(0, np.sqrt(squared_steps).cumsum())
        panel_ends = np.linspace(0, lengths[-1], int(lengths[-1] / _PANEL_LENGTH) + 2)
        edges = np.interp(panel_ends, lengths, _FACTOR_GRID)[:, None]
        roots, root_weights = roots_legendre(_POINTS_A_PANEL)
        half_widths = np.diff(edges, axis=0) / 2
        factors = (edges[:-1] + half_widths * (1 + roots)).ravel()
        weights = (half_widths * root_weights).ravel() * np.exp(-(factors**2) / 2)
        return factors, weights / weights.sum()
