"""The convolution of independent defaults, on a lattice of losses, for each value of a factor."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import fft

Array = NDArray[np.float64]
Indexes = NDArray[np.intp]

_WRAP_AROUND = 1e-10  # what is left of a loss that runs past the end of the transform
_NEGLIGIBLE = 1e-13
_SERIES_LIMIT = 0.4  # above this PD, the series for a name's logarithm converges too slowly


class Lattice:
    """The chances of losses of 0, 1, 2… times `unit`, up to `top`.

    `pds` has a column a name and a row for each of the factor's `weights`, and rises downwards.
    A name's loss is rounded to whole units, and its PD is scaled so that its mean stays. A
    large name keeps its PD, since the least change to one of 1% could move the 99% VaR far.
    """

    def __init__(self, losses: Array, pds: Array, weights: Array, top: float, most: int) -> None:
        common = _common_unit(losses, smallest=top / most)
        self.is_exact, self.unit = bool(common), common or top / most
        self.points = int(top / self.unit) + 2
        sizes = np.maximum(np.rint(losses / self.unit), 1)
        self._losses = np.where(losses > top / 4, losses, sizes * self.unit)
        pds = np.minimum(pds * (losses / self._losses), 1)
        self._mean_pds = weights @ pds
        self._sizes = np.minimum(sizes, self.points).astype(np.intp)
        # Chernoff's bound: at the worst values of the factor, the loss is surely past the lattice.
        tilts = np.geomspace(1, 1000, 13)
        bounds = tilts + pds @ np.expm1(-np.outer(self._sizes / self.points, tilts))
        within = np.log(weights) + bounds.min(axis=1) > np.log(_NEGLIGIBLE)
        self._pds, self._weights = pds[within], weights[within]

        # Transforms are taken on a circle inside the unit one, which damps what wraps around.
        self._length = fft.next_fast_len(2 * self.points, real=True)
        self._damping = _WRAP_AROUND ** (np.arange(self._length) / self._length)
        self._circle = np.exp(-2j * np.pi * np.arange(self._length) / self._length)
        self._transform = self._convolved()
        chances = fft.irfft(self._transform, self._length)[:, : self.points]
        self._chances = chances / self._damping[: self.points]
        self.cumulative: Array = (self._weights @ self._chances).cumsum()

    def losses_in_tail(self, var: int, level: float) -> Array:
        """Each name's expected loss over the worst 1 − `level` of outcomes, from point `var` on."""
        # The level splits the outcomes that lose exactly the VaR.
        before = self.cumulative[var - 1] if var else 0.0
        share = min((level - before) / (self.cumulative[var] - before), 1)
        below = self._chances.cumsum(axis=1) - (1 - share) * self._chances
        outside = np.zeros(len(self._sizes))  # the chance that a name defaults outside the tail
        for power, rows, names, terms in self._series(var):
            weighted = self._weights[rows] * terms * below[rows, var - power * self._sizes[names]]
            outside += np.bincount(names, weighted, len(outside))
        # The same for the risky names, by Parseval's identity.
        counted = np.append(np.ones(var), share) / self._damping[: var + 1]
        dual = np.conj(fft.rfft(counted, self._length)) / self._length
        dual[1 : (self._length + 1) // 2] *= 2
        rows, waves = np.nonzero(self._transform)
        whole = self._weights[rows] * self._transform[rows, waves] * dual[waves]
        for name in self._risky_names():
            first, survives, defaults = self._outcomes(name, rows, waves)
            outside[name] += (whole[first:] @ (defaults / (survives + defaults))).real
        return self._losses * (self._mean_pds - outside)

    def _convolved(self) -> NDArray[np.complex128]:
        """The product over the names of 1 − p + p·z^size, mostly as a sum of logarithms."""
        logarithm = np.zeros((len(self._pds), self._length))
        logarithm[:, 0] = np.log1p(-self._pds * (self._pds <= _SERIES_LIMIT)).sum(axis=1)
        for power, rows, names, terms in self._series(self.points - 1):
            places = rows * self._length + power * self._sizes[names]
            np.add.at(logarithm.reshape(-1), places, terms / power)
        transform = np.exp(fft.rfft(logarithm * self._damping))
        rows, waves = np.indices(transform.shape).reshape(2, -1)
        values = transform.ravel()
        for count, name in enumerate(self._risky_names()):
            if count % 16 == 0:  # a product only shrinks, and in a large book most of it vanishes
                matters = np.abs(values) * self._weights[rows] > _NEGLIGIBLE * _WRAP_AROUND**0.5
                rows, waves, values = rows[matters], waves[matters], values[matters]
            first, survives, defaults = self._outcomes(name, rows, waves)
            values[first:] *= survives + defaults
        transform = np.zeros_like(transform)
        transform[rows, waves] = values
        return transform

    def _series(self, furthest: int) -> Iterator[tuple[int, Indexes, Indexes, Array]]:
        """The terms −(−odds)^power, wherever a name is not risky."""
        rows, names = np.nonzero((self._pds <= _SERIES_LIMIT) & (self._sizes <= furthest))
        odds = self._pds[rows, names] / (1 - self._pds[rows, names])
        power, terms = 1, odds
        while len(rows):
            yield power, rows, names, terms
            power, terms = power + 1, -terms * odds
            is_large = np.abs(terms) * self._weights[rows] > _NEGLIGIBLE
            matters = np.flatnonzero(is_large & (power * self._sizes[names] <= furthest))
            rows, names, odds, terms = rows[matters], names[matters], odds[matters], terms[matters]

    def _risky_names(self) -> Indexes:
        """Those that the series leaves out somewhere, the riskiest first."""
        counts = (self._pds > _SERIES_LIMIT).sum(axis=0)
        return np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]

    def _outcomes(self, name: int, rows: Indexes, waves: Indexes) -> tuple[int, Array, np.ndarray]:
        """From which of these places on a name is risky, and there its 1 − p and its p·z^size."""
        first = int(rows.searchsorted(np.argmax(self._pds[:, name] > _SERIES_LIMIT)))
        pds, size = self._pds[rows[first:], name], self._sizes[name]
        turned = self._circle[waves[first:] * size % self._length]
        return first, 1 - pds, pds * self._damping[size] * turned


def _common_unit(losses: Array, smallest: float) -> float:
    """The largest unit of which every loss is a whole multiple, or 0 if it is under `smallest`."""
    unit = 0.0
    for loss in np.unique(losses).tolist():
        while loss > 1e-6 * smallest:
            unit, loss = loss, abs(unit - loss * round(unit / loss))
        if unit < smallest:
            return 0.0
    return unit and float(losses.max() / round(losses.max() / unit))
