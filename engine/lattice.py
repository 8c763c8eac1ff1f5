"""The convolution of independent defaults, on a lattice of losses, for each value of a factor."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .conditional_pds import Array, ConditionalPds, Indexes

_WRAP_AROUND = 1e-10  # what is left of a loss that runs past the end of the transform
_NEGLIGIBLE = 1e-13
_SERIES_LIMIT = 0.4  # above this PD, the series for a name's logarithm converges too slowly


class Lattice:
    """The chances of losses of 0, 1, 2… times `unit`, up to `top`, on about `most` points.

    A name's loss is rounded to whole units, and its PD is scaled so that its mean stays. A
    large name keeps its PD, since the least change to one of 1% could move the 99% VaR far.

    A "row" is a value of the factor, and a "wave" a frequency of the Fourier transform. A name is
    "risky" in the rows where its PD is too high for the series.
    """

    def __init__(self, losses: Array, pds: ConditionalPds, top: float, most: int) -> None:
        common = _common_unit(losses, smallest=top / most)
        self.is_exact = bool(common)
        self.unit = common or top / most
        self.points = int(top / self.unit) + 2
        sizes = np.maximum(np.rint(losses / self.unit), 1)
        is_large = losses > top / 4
        self._losses = np.where(is_large, losses, sizes * self.unit)
        self._sizes = np.minimum(sizes, self.points).astype(np.intp)
        self._pds, self._pd_scales = pds, losses / self._losses
        self._mean_pds, within = self._means_and_rows_within()
        self._factors, self._weights = pds.factors[within], pds.weights[within]

        # Transforms are taken on a circle inside the unit one, which damps what wraps around.
        self._length = fft.next_fast_len(2 * self.points, real=True)
        self._damping = _WRAP_AROUND ** (np.arange(self._length) / self._length)
        self._circle = np.exp(-2j * np.pi * np.arange(self._length) / self._length)
        safe_part, self._risky_names = self._transform_by_series()
        self._transform = self._times_the_risky(safe_part)
        chances = fft.irfft(self._transform, self._length)[:, : self.points]
        self._chances = chances / self._damping[: self.points]
        self.cumulative: Array = (self._weights @ self._chances).cumsum()

    def losses_in_tail(self, var: int, confidence: float) -> Array:
        """Returns each name's expected loss over the worst outcomes, from the point `var` on."""
        # The confidence splits the outcomes that lose exactly the VaR.
        before = self.cumulative[var - 1] if var else 0.0
        share = min((confidence - before) / (self.cumulative[var] - before), 1)
        outside = self._safe_defaults_below(var, share) + self._risky_defaults_below(var, share)
        return self._losses * (self._mean_pds - outside)

    def _safe_defaults_below(self, var: int, share: float) -> Array:
        """Returns the chance that each name defaults outside the tail, where it is not risky.

        Of the outcomes at the point `var` itself, `share` are outside the tail.
        """
        below = self._chances.cumsum(axis=1) - (1 - share) * self._chances
        chances = np.zeros(len(self._sizes))
        for names, pds in self._blocks(self._factors):
            sizes = self._sizes[names]
            for power, rows, columns, terms in self._series(pds, sizes, var):
                weighted = self._weights[rows] * terms * below[rows, var - power * sizes[columns]]
                chances[names] += np.bincount(columns, weighted, len(names))
        return chances

    def _risky_defaults_below(self, var: int, share: float) -> Array:
        """Returns the chance that each name defaults outside the tail, where it is risky.

        The sum over those outcomes is taken over the waves instead, by Parseval's identity.
        """
        counted = np.append(np.ones(var), share) / self._damping[: var + 1]
        dual = np.conj(fft.rfft(counted, self._length)) / self._length
        dual[1 : (self._length + 1) // 2] *= 2  # a real transform omits these waves' mirror images
        rows, waves = np.nonzero(self._transform)
        whole = self._weights[rows] * self._transform[rows, waves] * dual[waves]
        chances = np.zeros(len(self._sizes))
        for name, pds in self._risky_columns():
            first, survives, defaults = self._outcomes(name, pds, rows, waves)
            chances[name] = (whole[first:] @ (defaults / (survives + defaults))).real
        return chances

    def _blocks(
        self, factors: Array, names: Indexes | None = None
    ) -> Iterator[tuple[Indexes, Array]]:
        """Yields blocks of names, each with their PDs as scaled for the lattice."""
        for block, pds in self._pds.blocks(factors, names):
            yield block, np.minimum(pds * self._pd_scales[block], 1)

    def _means_and_rows_within(self) -> tuple[Array, NDArray[np.bool_]]:
        """Returns each name's mean PD, and the rows in which the loss can be on the lattice."""
        # Chernoff's bound: at the worst values of the factor, the loss is surely past the lattice.
        tilts = np.geomspace(1, 1000, 13)
        bounds = np.tile(tilts, (len(self._pds.factors), 1))
        means = np.zeros(len(self._sizes))
        for names, pds in self._blocks(self._pds.factors):
            means[names] = self._pds.weights @ pds
            bounds += pds @ np.expm1(-np.outer(self._sizes[names] / self.points, tilts))
        return means, np.log(self._pds.weights) + bounds.min(axis=1) > np.log(_NEGLIGIBLE)

    def _transform_by_series(self) -> tuple[NDArray[np.complex128], Indexes]:
        """Returns the product of 1 − p + p·z^size over all that is not risky, from its logarithm.

        With it come the names that it leaves out in some row, the riskiest first.
        """
        logarithm = np.zeros((len(self._factors), self._length))
        risky_rows = np.zeros(len(self._sizes), np.intp)
        for names, pds in self._blocks(self._factors):
            is_risky, sizes = pds > _SERIES_LIMIT, self._sizes[names]
            risky_rows[names] = is_risky.sum(axis=0)
            logarithm[:, 0] += np.log1p(-np.where(is_risky, 0, pds)).sum(axis=1)
            for power, rows, columns, terms in self._series(pds, sizes, self.points - 1):
                places = rows * self._length + power * sizes[columns]
                np.add.at(logarithm.reshape(-1), places, terms / power)
        risky_names = np.argsort(-risky_rows, kind="stable")[: np.count_nonzero(risky_rows)]
        return np.exp(fft.rfft(logarithm * self._damping)), risky_names

    def _times_the_risky(self, transform: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """Returns the transform multiplied by 1 − p + p·z^size wherever a name is risky."""
        rows, waves = np.indices(transform.shape).reshape(2, -1)
        values = transform.ravel()
        for count, (name, pds) in enumerate(self._risky_columns()):
            if count % 16 == 0:  # a product only shrinks, and in a large book most of it vanishes
                matters = np.abs(values) * self._weights[rows] > _NEGLIGIBLE * _WRAP_AROUND**0.5
                rows, waves, values = rows[matters], waves[matters], values[matters]
            first, survives, defaults = self._outcomes(name, pds, rows, waves)
            values[first:] *= survives + defaults
        product = np.zeros_like(transform)
        product[rows, waves] = values
        return product

    def _series(
        self, pds: Array, sizes: Indexes, furthest: int
    ) -> Iterator[tuple[int, Indexes, Indexes, Array]]:
        """Yields each power, with the rows, columns and values of the terms −(−odds)^power.

        It leaves out what is risky or negligible, or lies past the point `furthest`.
        """
        rows, columns = np.nonzero((pds <= _SERIES_LIMIT) & (sizes <= furthest))
        odds = pds[rows, columns] / (1 - pds[rows, columns])
        power, terms = 1, odds
        while len(rows):
            yield power, rows, columns, terms
            power, terms = power + 1, -terms * odds
            is_large = np.abs(terms) * self._weights[rows] > _NEGLIGIBLE
            kept = np.flatnonzero(is_large & (power * sizes[columns] <= furthest))
            rows, columns, odds, terms = rows[kept], columns[kept], odds[kept], terms[kept]

    def _risky_columns(self) -> Iterator[tuple[int, Array]]:
        """Yields each risky name with its PD in every row."""
        for names, pds in self._blocks(self._factors, self._risky_names):
            yield from zip(names.tolist(), pds.T, strict=True)

    def _outcomes(
        self, name: int, pds: Array, rows: Indexes, waves: Indexes
    ) -> tuple[int, Array, np.ndarray]:
        """Returns the first place in `rows` where a name is risky, and its two terms from there on.

        The terms are 1 − p for its survival and p·z^size for its default.
        """
        first = int(rows.searchsorted(np.argmax(pds > _SERIES_LIMIT)))
        pds, size = pds[rows[first:]], self._sizes[name]
        turned = self._circle[waves[first:] * size % self._length]
        return first, 1 - pds, pds * self._damping[size] * turned


def _common_unit(losses: Array, smallest: float) -> float:
    """Returns the largest unit that divides every loss, or 0 if it is under `smallest`."""
    unit = 0.0
    # Euclid's algorithm, in which a remainder as small as rounding counts as none.
    for loss in np.unique(losses).tolist():
        while loss > 1e-6 * smallest:
            unit, loss = loss, abs(unit - loss * round(unit / loss))
        if unit < smallest:
            return 0.0
    return float(losses.max() / round(losses.max() / unit)) if unit else 0.0
