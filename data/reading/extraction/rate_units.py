"""What unit rates are in, and whether they are for a year or for one row's day or month."""

import numpy as np

from data.rates.curve import RATE_RANGE
from data.reading.formats.grid import Days, Values
from data.reading.knowledge import RATES, any_of
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column
from data.reading.roles.rates import Series

DIVISORS = {"percent": 100, "fraction": 1, "bp": 10_000}
PER_YEAR = {"day": 252, "week": 52, "month": 12, "year": 1}
RETURNS = any_of(RATES["returns"])
LIKELY_FRACTIONS = (-0.015, 0.2)
YEARS_OF_DATES = 1000
MOST_LIKE_FRACTIONS = 0.2  # of a file that is read as percent with no question


def guessed_unit(series: Values, period: str) -> str:
    """Returns the unit that the figures show, or asks.

    `series` has a line for each series, in order of date. If `period` is given, they may be returns
    over it. Rates near zero are the trouble: 0.05 is 5%, and was also the US one-year yield in
    2021.
    """
    figures = series[~np.isnan(series)]
    if not figures.any():
        return "fraction-a-year"
    # Quotes in percent stop at the third decimal. Fitted ones go on, but do not stay so near zero.
    is_fine = np.abs(figures - figures.round(3)) > 1e-9
    is_quoted = np.abs(figures - figures.round(6)) < 1e-12
    is_small = (figures > LIKELY_FRACTIONS[0]) & (figures < LIKELY_FRACTIONS[1])
    example = figures[np.abs(figures).argmax()]
    if figures.max() > RATE_RANGE[1] or figures.min() < RATE_RANGE[0]:
        low, high = np.sort(np.abs([figures[1:], figures[:-1]]), axis=0)
        # A step of about 100 times from one row to the next is a change of unit.
        has_step = ((high > RATE_RANGE[1]) & (high > 70 * low) & (high < 140 * low)).any()
        if not has_step and (is_fine & is_small).mean() <= MOST_LIKE_FRACTIONS:
            return "percent"
        raise question(
            f"It has both {np.abs(figures).min():g} and {example:g}, so it may mix percent and "
            "fractions. All its rates must be written one way.",
            ["percent", "fraction"],
        )
    is_long = series.shape[1] > YEARS_OF_DATES
    if is_fine.mean() > 0.5 and is_small.all() and (is_quoted.all() or is_long):
        return "fraction"
    cause = f"A rate of {example:g} could be {example:g}% or {100 * example:g}%"
    if period:
        choices = ["percent-a-year", "fraction-a-year", f"percent-a-{period}"]
        raise question(f"{cause} a year, or a return of {example:g}% a {period}.", choices)
    raise question(f"{cause}.", ["percent", "fraction"])


def period_of(days: Days) -> str:
    """Returns the period that usually lies between two rows."""
    gap = np.median(np.diff(days).astype(int)) if len(days) > 1 else 1
    for period, longest_gap in (("day", 5), ("week", 10), ("month", 40)):
        if gap < longest_gap:
            return period
    return "year"


def period_in_doubt(column: Column, series: Series, days: Days) -> str:
    """The period of a row, if the header may stand for a return over it."""
    may_be_return = RETURNS.fullmatch(column.header.strip(" (%)")) and not series.tenor
    if not may_be_return:
        return ""
    period = period_of(days)
    return "" if period == "year" else period


def full_unit(column: Column, series: Series, said: str, figures: Values, days: Days) -> str:
    """Returns a series' unit with its period, such as "percent-a-year".

    `said` is the unit of the figures that have none of their own.
    """
    base = (series.unit or said).partition("-a-")[0]
    period = series.unit.partition("-a-")[2] or said.partition("-a-")[2]
    if not period and (short := period_in_doubt(column, series, days)):
        highest = yearly(figures, f"{base}-a-{short}").max()
        if highest <= LIKELY_FRACTIONS[1]:
            raise question(
                f"{column.header} may be a return over one {short}: {figures.max():g} would then "
                f"be {highest:.2%} a year.",
                [f"{base}-a-{short}", f"{base}-a-year"],
            )
    if period == "row":
        period = period_of(days)
    return f"{base}-a-{period or 'year'}"


def yearly(figures: Values, unit: str) -> Values:
    base, _, period = unit.partition("-a-")
    return figures * PER_YEAR[period] / DIVISORS[base]


def in_words(series: Series, unit: str) -> str:
    if series.is_semi_annual:
        return f"{series.publisher}, converted from semi-annual to continuous compounding."
    if series.publisher:
        return f"{series.publisher}, which are continuously compounded."
    words = unit.replace("-", " ").replace("bp", "basis points").replace("fraction", "fractions")
    return f"The rates are in {words}, and are taken as continuously compounded."


def question(cause: str, choices: list[str]) -> ChoiceNeeded:
    return ChoiceNeeded(cause, "Say what unit the rates are in.", "unit", choices)
