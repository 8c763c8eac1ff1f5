"""An issuer's equity through time."""

import hashlib
from datetime import date
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

# "unlabelled": the source did not say. Such values are prices if the issuer has a share count,
# and market caps if not; the data checks tell the user which.
ValueKind = Literal["market_cap", "price", "unlabelled"]


class History:
    """Positive, finite values on strictly rising dates. Immutable, and compared by content."""

    def __init__(self, dates: ArrayLike, values: ArrayLike, kind: ValueKind = "market_cap") -> None:
        self.dates: NDArray[np.datetime64] = np.ascontiguousarray(dates, dtype="datetime64[D]")
        self.values: NDArray[np.float64] = np.ascontiguousarray(values, dtype=np.float64)
        self.kind = kind
        if self.dates.ndim != 1 or self.dates.shape != self.values.shape or not len(self.dates):
            raise ValueError("a history needs one value for each date, and at least one date")
        if np.isnat(self.dates).any() or (self.dates[1:] <= self.dates[:-1]).any():
            raise ValueError("the dates of a history must rise")
        if not (np.isfinite(self.values) & (self.values > 0)).all():
            raise ValueError("the values of a history must be positive")
        self.dates.flags.writeable = self.values.flags.writeable = False

    @property
    def first_date(self) -> date:
        return self.dates[0].item()

    @property
    def last_date(self) -> date:
        return self.dates[-1].item()

    @cached_property
    def digest(self) -> str:
        days, values = self.dates.astype("<i8"), self.values.astype("<f8")
        return hashlib.sha256(self.kind.encode() + days.tobytes() + values.tobytes()).hexdigest()

    def __len__(self) -> int:
        return len(self.dates)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"History({len(self)} rows of {self.kind}, {self.first_date} to {self.last_date})"
