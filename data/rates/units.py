"""Whether unmarked rates are in percent or are fractions."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from data.reading import ChoiceNeeded

from .curve import RATE_RANGE

RateUnit = Literal["percent", "fraction"]
_LIKELY_FRACTIONS = (-0.015, 0.2)
_YEARS_OF_DATES = 1000
_MOST_LIKE_FRACTIONS = 0.2  # of a file that is read as percent with no question


def unit_of(series: NDArray[np.float64]) -> RateUnit:
    """`series` has a line for each, in order of date. Raises ChoiceNeeded when in doubt.

    Rates near zero are the trouble: 0.05 is 5%, and was also the US one-year yield in 2021.
    """
    figures = series[~np.isnan(series)]
    if not figures.any():
        return "fraction"
    # Quotes in percent stop at the third decimal. Fitted ones go on, but do not stay so near zero.
    is_fine = np.abs(figures - figures.round(3)) > 1e-9
    is_quoted = np.abs(figures - figures.round(6)) < 1e-12
    is_small = (figures > _LIKELY_FRACTIONS[0]) & (figures < _LIKELY_FRACTIONS[1])
    example = figures[np.abs(figures).argmax()]
    if figures.max() > RATE_RANGE[1] or figures.min() < RATE_RANGE[0]:
        _require_no_hundredfold_step(figures)
        if (like_fractions := is_fine & is_small).mean() > _MOST_LIKE_FRACTIONS:
            raise _mixed(figures[like_fractions][0], example)
        return "percent"
    is_long = series.shape[1] > _YEARS_OF_DATES
    if is_fine.mean() > 0.5 and is_small.all() and (is_quoted.all() or is_long):
        return "fraction"
    raise _question(f"A rate of {example:g} could be {example:g}% or {100 * example:g}%.")


def _require_no_hundredfold_step(figures: NDArray[np.float64]) -> None:
    low, high = np.sort(np.abs([figures[1:], figures[:-1]]), axis=0)
    for n in np.flatnonzero((high > RATE_RANGE[1]) & (high > 70 * low) & (high < 140 * low))[:1]:
        raise _mixed(figures[n], figures[n + 1])


def _mixed(one: float, other: float) -> ChoiceNeeded:
    return _question(
        f"It has both {one:g} and {other:g}, so it may mix percent and fractions. All its rates "
        "must be written one way."
    )


def _question(cause: str) -> ChoiceNeeded:
    remedy = "Say whether the rates are in percent or are fractions."
    return ChoiceNeeded(cause, remedy, "rates_unit", ("percent", "fraction"))
