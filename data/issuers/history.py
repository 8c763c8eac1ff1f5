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
_FIRST_DAY = date(1970, 1, 1).toordinal()


def day_numbers(dates: NDArray[np.datetime64]) -> NDArray[np.int64]:
    """The dates as days since 1970. NumPy compares and subtracts these far faster than dates."""
    return dates.view(np.int64)


class History:
    """Positive, finite values on strictly rising dates. Immutable, and compared by content."""

    def __init__(self, dates: ArrayLike, values: ArrayLike, kind: ValueKind = "market_cap") -> None:
        self.dates: NDArray[np.datetime64] = np.ascontiguousarray(dates, dtype="datetime64[D]")
        self.values: NDArray[np.float64] = np.ascontiguousarray(values, dtype=np.float64)
        self.kind = kind
        if self.dates.ndim != 1 or self.dates.shape != self.values.shape or not len(self.dates):
            raise ValueError("a history needs one value for each date, and at least one date")
        days = day_numbers(self.dates)
        # NaT is the lowest number, so among rising dates only the first can be one.
        if np.isnat(self.dates[0]) or (days[1:] <= days[:-1]).any():
            raise ValueError("the dates of a history must rise")
        if not (self.values.min() > 0 and self.values.max() < np.inf):
            raise ValueError("the values of a history must be positive")
        self.dates.flags.writeable = self.values.flags.writeable = False

    @property
    def first_date(self) -> date:
        return self.dates[0].item()

    @property
    def last_date(self) -> date:
        return self.dates[-1].item()

    def count_up_to(self, day: date) -> int:
        """How many rows are dated on or before `day`."""
        return int(day_numbers(self.dates).searchsorted(day.toordinal() - _FIRST_DAY, "right"))

    @cached_property
    def digest(self) -> str:
        days, values = self.dates.astype("<i8"), self.values.astype("<f8")
        return hashlib.sha256(self.kind.encode() + days.tobytes() + values.tobytes()).hexdigest()

    def __len__(self) -> int:
        return len(self.dates)

    def __eq__(self, other: object) -> bool:
        return other is self or (isinstance(other, History) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash((len(self), self.values[0], self.values[-1]))

    def __repr__(self) -> str:
        return f"History({len(self)} rows of {self.kind}, {self.first_date} to {self.last_date})"
