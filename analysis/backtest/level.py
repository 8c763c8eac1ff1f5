"""How the empirical PD's level did on later dates, in sentences and a table.

Each function's `level` is the table of `unseen.level_by_date`, at one horizon.
"""

import pandas as pd

from analysis.wording import formats
from data.default_point import DefaultPoint
from data.reference.evidence.tables import study_table

_TOTALS = ["defaults", "expected", "low", "high", "by_past_rate"]
_SMALL = 0.3  # up to here, one decimal would say too little


def our_level(horizon: float, point: DefaultPoint = "total") -> pd.DataFrame:
    """The `level` of our own study."""
    level = study_table("level")
    return level[(level["horizon"] == horizon) & (level["default_point"] == point)]


def times(level: pd.DataFrame, column: str = "expected") -> str:
    """Expected over observed defaults, from the fit that expected fewest to the one with most."""
    fits = _totals(level, "fitted_on").query("defaults > 0")
    return span(fits[column] / fits["defaults"])


def span(values: pd.Series, decimals: int = 1) -> str:
    """The lowest and highest value, as in "1.1 to 2.2", or one figure if they read the same."""
    low, high = (
        formats.number(value, decimals if value > _SMALL else 2)
        for value in (values.min(), values.max())
    )
    return low if low == high else f"{low} to {high}"


def held(level: pd.DataFrame) -> str:
    """How often the number of defaults lay between the sums of the ranges' two ends."""
    tests, missed = _totals(level, "fitted_on", "date"), level[~_is_held(level)]
    said = (
        "Total defaults fell within the predicted range in "
        f"{_out_of(_is_held(tests).sum(), len(tests), 'test')}. Split into low, middle and high "
        f"PDs, they did in {len(level) - len(missed)} of {len(level)}."
    )
    if missed.empty:
        return said
    if above := (missed["defaults"] > missed["high"]).sum():
        return f"{said} Defaults were above the range in {above} of the misses."
    return f"{said} In every miss, defaults were below the range."


def against_past_rate(level: pd.DataFrame) -> str:
    fits = _totals(level, "fitted_on")
    our_error = abs(fits["expected"] - fits["defaults"])
    past_rates_error = abs(fits["by_past_rate"] - fits["defaults"])
    return (
        "Simply giving every firm the past default rate came closer to the total in "
        f"{_out_of((past_rates_error < our_error).sum(), len(fits), 'fit')}."
    )


def record(level: pd.DataFrame) -> str:
    """How often the range held, always beside the naive baseline."""
    return f"{held(level)} {against_past_rate(level)}"


def level_table(level: pd.DataFrame) -> pd.DataFrame:
    fits = _totals(level, "fitted_on")
    defaults = fits["defaults"].where(fits["defaults"] > 0)
    columns = {
        "Expected": fits["expected"].map("{:,.0f}".format),
        "Defaults": fits["defaults"].map("{:,}".format),
        "Expected over observed": (fits["expected"] / defaults).map(formats.number),
        "The same for one past rate": (fits["by_past_rate"] / defaults).map(formats.number),
    }
    return pd.DataFrame(columns).rename_axis("Fitted on outcomes to").reset_index()


def _out_of(some: int, total: int, noun: str) -> str:
    """Words such as "4 of 5 fits" or "all 5 fits"."""
    if some == total and total > 1:
        return f"all {formats.count(total, noun)}"
    return f"{some} of {formats.count(total, noun)}"


def _totals(level: pd.DataFrame, *by: str) -> pd.DataFrame:
    return level.groupby(list(by))[_TOTALS].sum()


def _is_held(totals: pd.DataFrame) -> pd.Series:
    return totals["defaults"].between(totals["low"], totals["high"])
