"""One currency's risk-free rates, by date and tenor."""

import hashlib
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from data.notices import Notice

RATE_RANGE = (-0.1, 0.5)
ANY_TENOR = 0.0  # of a rate whose source names none
STALE_DAYS = 35  # lets a monthly table through


@dataclass(frozen=True)
class Rates:
    """One day's curve, continuously compounded. With no date it is the book's flat rate.

    `sources` has one entry a tenor. `notices` say why an issuer's rates may not be the right ones.
    `narrowed` is the last date of longer or shorter tenors that have since stopped.
    """

    values: tuple[float, ...]
    tenors: tuple[float, ...] = (ANY_TENOR,)
    sources: tuple[str, ...] = ("",)
    currency: str = ""
    dated: date | None = None
    notices: tuple[Notice, ...] = ()
    narrowed: date | None = None

    def at(self, maturity: float) -> float:
        """Returns the rate at a maturity: linear between tenors, and flat beyond the ends."""
        below, above = self._around(maturity)
        if below == above:
            return self.values[below]
        share = (maturity - self.tenors[below]) / (self.tenors[above] - self.tenors[below])
        return self.values[below] + share * (self.values[above] - self.values[below])

    def sources_at(self, maturity: float) -> list[str]:
        return list(dict.fromkeys(self.sources[each] for each in self._around(maturity)))

    def _around(self, maturity: float) -> tuple[int, int]:
        """Returns the positions of the tenors either side of a maturity, or one position twice."""
        after = bisect_right(self.tenors, maturity)
        below = max(after - 1, 0)
        is_between = after < len(self.tenors) and self.tenors[below] < maturity
        return below, (below + 1 if is_between else below)


class Curve:
    """One currency's rates on many dates. It is immutable, and compared by content.

    `values` has a row a date and a column a tenor in years, with NaN where there is no rate.
    `origins` has the same shape, and says which of the `sources` gave each rate.
    """

    def __init__(
        self,
        currency: str,
        dates: ArrayLike,
        tenors: ArrayLike,
        values: ArrayLike,
        sources: Sequence[str],
        origins: ArrayLike = 0,
    ) -> None:
        self.currency, self.sources = currency, tuple(sources)
        self.dates: NDArray[np.datetime64] = np.array(dates, dtype="datetime64[D]")
        self.tenors: NDArray[np.float64] = np.array(tenors, dtype=np.float64)
        self.values: NDArray[np.float64] = np.array(values, dtype=np.float64, order="C")
        if self.values.shape != (*self.dates.shape, *self.tenors.shape) or not self.values.size:
            raise ValueError("a curve needs a row for each date, and a column for each tenor")
        known = ~np.isnan(self.values)
        self.values[~known] = np.nan  # one bit pattern, for the digest
        self.origins: NDArray[np.uint16] = np.where(known, origins, 0).astype(np.uint16, order="C")
        if np.isnat(self.dates).any() or (self.dates[1:] <= self.dates[:-1]).any():
            raise ValueError("the dates of a curve must rise")
        if not (np.diff(self.tenors, prepend=-1e-9) > 0).all():
            raise ValueError("the tenors of a curve must rise")
        if (self.values < RATE_RANGE[0]).any() or (self.values > RATE_RANGE[1]).any():
            raise ValueError("a rate is out of range")
        if not known.any(axis=1).all() or self.origins.max() >= len(self.sources):
            raise ValueError("each date of a curve needs a rate, and each rate a source")
        for array in (self.dates, self.tenors, self.values, self.origins):
            array.flags.writeable = False
        self._by_row: dict[int, Rates] = {}

    @property
    def first_date(self) -> date:
        return self.dates[0].item()

    @property
    def last_date(self) -> date:
        return self.dates[-1].item()

    def on(self, day: date) -> Rates | None:
        """Returns each tenor's latest rate on or before `day`, leaving out stale tenors."""
        row = bisect_right(self._days, day) - 1
        if row >= 0 and row not in self._by_row:
            self._by_row[row] = self._rates_at(row)
        return self._by_row.get(row)

    def _rates_at(self, row: int) -> Rates:
        rows = self._latest_rows[row]
        begun = rows >= 0
        fresh = begun & ((self.dates[row] - self.dates[rows]).astype(int) <= STALE_DAYS)
        has_tenor = self.tenors != ANY_TENOR
        # A rate with no tenor serves only if no rate with a tenor is fresh.
        usable = fresh & has_tenor
        columns = np.flatnonzero(usable if usable.any() else fresh)
        tenors = self.tenors[columns]
        latest = rows[columns].max()
        is_outside = (self.tenors < tenors[0]) | (self.tenors > tenors[-1])
        lost = rows[begun & has_tenor & is_outside]
        sources = []
        for own_row, column in zip(rows[columns], columns, strict=True):
            source = self.sources[self.origins[own_row, column]]
            if own_row < latest:
                source += f" ({self._days[own_row]})"
            sources.append(source)
        return Rates(
            tuple(self.values[rows[columns], columns].tolist()),
            tuple(tenors.tolist()),
            tuple(sources),
            self.currency,
            self._days[latest],
            narrowed=self._days[lost.max()] if len(lost) else None,
        )

    def for_currency(self, currency: str) -> "Curve":
        return Curve(currency, self.dates, self.tenors, self.values, self.sources, self.origins)

    @cached_property
    def _latest_rows(self) -> NDArray[np.int32]:
        """For each date and tenor, the last row by then that has a rate, or -1."""
        rows = np.arange(len(self.dates), dtype=np.int32)[:, None]
        return np.maximum.accumulate(np.where(np.isnan(self.values), -1, rows))

    @cached_property
    def _days(self) -> list[date]:
        return self.dates.tolist()

    @cached_property
    def figures_digest(self) -> str:
        """A hash of all that can move a result, which leaves out the sources' names."""
        arrays = self.dates.astype("<i8"), self.tenors.astype("<f8"), self.values.astype("<f8")
        head = f"{self.currency} {self.values.shape}".encode()
        return hashlib.sha256(head + b"".join(each.tobytes() for each in arrays)).hexdigest()

    @cached_property
    def digest(self) -> str:
        labels = "\0".join((self.figures_digest, *self.sources)).encode()
        return hashlib.sha256(labels + self.origins.astype("<u2").tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles the curve without its caches."""
        parts = self.currency, self.dates, self.tenors, self.values, self.sources, self.origins
        return Curve, parts

    def __repr__(self) -> str:
        return f"Curve({self.currency!r}, {self.first_date} to {self.last_date})"


def merged(curves: Iterable[Curve]) -> tuple[Curve, ...]:
    """Joins the curves of each currency into one. Later curves win where they overlap."""
    held: dict[str, list[Curve]] = {}
    for curve in curves:
        held.setdefault(curve.currency, []).append(curve)
    return tuple(_joined(own) if len(own) > 1 else own[0] for _, own in sorted(held.items()))


def _joined(curves: Sequence[Curve]) -> Curve:
    dates = np.unique(np.concatenate([curve.dates for curve in curves]))
    tenors = np.unique(np.concatenate([curve.tenors for curve in curves]))
    names = list(dict.fromkeys(name for curve in curves for name in curve.sources))
    values = np.full((len(dates), len(tenors)), np.nan)
    origins = np.zeros(values.shape, np.uint16)
    for curve in curves:
        rows, columns = np.nonzero(~np.isnan(curve.values))
        cells = dates.searchsorted(curve.dates)[rows], tenors.searchsorted(curve.tenors)[columns]
        values[cells] = curve.values[rows, columns]
        renumbered = np.array([names.index(name) for name in curve.sources])
        origins[cells] = renumbered[curve.origins[rows, columns]]
    used = np.unique(origins[~np.isnan(values)])
    sources = [names[index] for index in used]
    return Curve(curves[0].currency, dates, tenors, values, sources, used.searchsorted(origins))
