"""Rating bands and their historical default rates."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from data.errors import InputError

from .notches import LADDER, notch_of


@dataclass(frozen=True)
class RatingBand:
    name: str
    default_rates: tuple[float, ...]


@dataclass(frozen=True)
class RatingScale:
    """Cumulative default rates, as fractions, for bands from best to worst at rising horizons."""

    source: str
    horizons: tuple[float, ...]
    bands: tuple[RatingBand, ...]

    def __post_init__(self) -> None:
        if len(self.bands) < 2 or len(set(self.names)) < len(self.bands):
            raise InputError("A master scale needs two or more bands, each with its own name.")
        if not self.horizons or any(not a < b for a, b in pairwise((0, *self.horizons))):
            raise InputError("A master scale's horizons must be years above zero, in rising order.")
        for band in self.bands:
            rates = band.default_rates
            if len(rates) != len(self.horizons) or not all(0 < rate <= 1 for rate in rates):
                raise InputError(
                    f"Band {band.name} needs a default rate above 0% and up to 100% at every "
                    "horizon.",
                    "Merge a band whose rate is zero with its neighbour.",
                )
        for better, worse in pairwise(self.bands):
            if any(a >= b for a, b in zip(better.default_rates, worse.default_rates, strict=True)):
                raise InputError(
                    f"Band {worse.name} does not default more often than {better.name} at every "
                    "horizon.",
                    "List the bands from best to worst, and merge any that cross.",
                )

    @property
    def names(self) -> list[str]:
        return [band.name for band in self.bands]

    def rates_at(self, horizon: float) -> NDArray[np.float64] | None:
        """Each band's rate, linear in time from zero; None past the scale's last horizon."""
        if horizon > self.horizons[-1]:
            return None
        years = (0, *self.horizons)
        return np.array([np.interp(horizon, years, (0, *b.default_rates)) for b in self.bands])

    def thresholds(self, horizon: float) -> dict[str, float]:
        """Returns the PD at which each band after the first begins.

        That is the geometric mean of its default rate and the better band's.
        """
        return dict(zip(self.names[1:], _thresholds(self, horizon), strict=False))

    def equivalent(self, probability: float, horizon: float) -> str:
        """The band whose default rate is nearest to the PD; "" if there is none."""
        thresholds = _thresholds(self, horizon)
        if not thresholds or np.isnan(probability):
            return ""
        return self.bands[bisect_right(thresholds, probability)].name

    def band_of(self, rating: str) -> str:
        """The band that holds an agency rating; "" if none does.

        The rating and the bands may each be in S&P's or Moody's spelling, notched or not.
        """
        members = _bands_by_rating(tuple(self.names))
        written = _plain(rating)
        candidates = [written]
        if notch := notch_of(rating):
            written = LADDER[notch - 1]
        if found := re.match(rf"(?:\(P\) ?)?({_LETTERS})(?![A-TV-Z])({_NOTCH})", written):
            letters, sign = _in_sp_spelling(*found.groups())
            candidates += [letters + sign, letters, *_NEXT_BEST.get(letters, ())]
        return next((members[each] for each in candidates if each and each in members), "")


_LETTERS, _NOTCH = "A{1,3}|[BC]A{1,2}|B{1,3}|C{1,3}", "[123+-]?"
_MOODYS = {"BAA": "BBB", "BA": "BB", "CAA": "CCC", "CA": "CC", "1": "+", "2": "", "3": "-"}
# Many scales stop at CCC, and mean it to hold all that is worse.
_NEXT_BEST = {"CC": ("CCC-", "CCC"), "C": ("CC", "CCC-", "CCC")}


def worst_of(ratings: Sequence[str]) -> str:
    """Returns the worst of the ratings on the agencies' scale, or the first if none is on it."""

    def severity(rating: str) -> tuple[int, int]:
        notch = notch_of(rating) or 0
        # A spelling with no notch, such as a national scale's, may still have a band.
        band = STANDARD_SCALE.band_of(rating)
        if not band:
            return (len(STANDARD_SCALE.bands), notch) if notch else (-1, 0)
        return STANDARD_SCALE.names.index(band), notch

    return max(filter(None, ratings), key=severity, default="")


@lru_cache(maxsize=32)
def _thresholds(scale: RatingScale, horizon: float) -> tuple[float, ...]:
    rates = scale.rates_at(horizon)
    return () if rates is None else tuple(np.sqrt(rates[:-1] * rates[1:]).tolist())


def _plain(text: str) -> str:
    return re.sub("[−–]", "-", text.strip().upper())


def _in_sp_spelling(letters: str, notch: str) -> tuple[str, str]:
    return _MOODYS.get(letters, letters), _MOODYS.get(notch, notch)


@lru_cache(maxsize=16)
def _bands_by_rating(names: tuple[str, ...]) -> dict[str, str]:
    """Maps each rating that these band names cover to its band.

    A name as it is written wins over a rating that another name stands for.
    """
    parts = {_plain(part): name for name in names for part in name.split("/")}
    meant = {rating: name for part, name in parts.items() for rating in _ratings_in(part)}
    return meant | parts | {_plain(name): name for name in names}


def _ratings_in(name: str) -> list[str]:
    """Lists the ratings that a name such as BAA2 or CAA-C stands for, in S&P's spelling."""
    rating = f"({_LETTERS})({_NOTCH})"
    if found := re.fullmatch(rating, name):
        return ["".join(_in_sp_spelling(*found.groups()))]
    if found := re.fullmatch(f"{rating} *(?:-|TO) *{rating}", name):
        ends = ["".join(_in_sp_spelling(*found.group(at, at + 1))) for at in (1, 3)]
        if set(ends) <= set(LADDER):
            best, worst = sorted(map(LADDER.index, ends))
            return list(LADDER[best : worst + 1])
    return []


# Average cumulative default rates in percent, years 1 to 15.
_SP_PERCENT = {
    "AAA": "0 .03 .13 .23 .34 .44 .49 .57 .62 .67 .70 .73 .75 .81 .86",
    "AA": ".02 .05 .11 .19 .28 .37 .45 .52 .59 .65 .71 .76 .81 .86 .90",
    "A": ".05 .11 .19 .29 .39 .51 .65 .78 .90 1.03 1.14 1.25 1.35 1.45 1.56",
    "BBB": ".14 .38 .67 1.01 1.36 1.71 2.00 2.30 2.58 2.86 3.13 3.35 3.56 3.78 4.01",
    "BB": ".56 1.76 3.12 4.48 5.75 6.93 7.94 8.86 9.68 10.44 11.06 11.65 12.17 12.60 13.05",
    "B": "2.93 6.93 10.46 13.31 15.6 17.45 18.9 20.06 21.08 22.02 22.82 23.43 24.02 24.57 25.11",
    "CCC/C": "26.12 35.92 41.32 44.35 46.53 47.57 48.61 49.29 49.89 50.43 50.85 51.32 51.86 52.26"
    " 52.30",
}


def _standard_scale() -> RatingScale:
    rates = {name: np.array(row.split(), dtype=float) / 100 for name, row in _SP_PERCENT.items()}
    # AAA has a zero and crosses AA, so the two become one band at their mean.
    rates = {"AAA/AA": (rates.pop("AAA") + rates.pop("AA")) / 2, **rates}
    return RatingScale(
        "S&P Global Ratings, 2024 Annual Global Corporate Default and Rating Transition Study, "
        "table 24 (1981–2024), from public copies",
        tuple(float(year) for year in range(1, 16)),
        tuple(RatingBand(name, tuple(row.tolist())) for name, row in rates.items()),
    )


STANDARD_SCALE = _standard_scale()
