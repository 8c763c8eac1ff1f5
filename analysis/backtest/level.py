"""How the empirical PD's level did on later dates. Each takes `level_by_date` at one horizon."""

import pandas as pd

from analysis.wording import formats
from data.default_point import DefaultPoint
from data.reference.evidence.tables import study_table

_TOTALS = ["forecasts", "defaults", "expected", "low", "high", "by_past_rate"]


def our_level(horizon: float, point: DefaultPoint = "total") -> pd.DataFrame:
    level = study_table("level")
    return level[(level["horizon"] == horizon) & (level["default_point"] == point)]


def times(level: pd.DataFrame, column: str = "expected") -> str:
    """Expected over observed defaults, from the fit that expected fewest to the one with most."""
    fits = _totals(level, "fitted_on").query("defaults > 0")
    return span(fits[column] / fits["defaults"])


def span(values: pd.Series, decimals: int = 1) -> str:
    ends = (formats.number(x, decimals if x > 0.3 else 2) for x in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))


def held(level: pd.DataFrame) -> str:
    """How often the number of defaults lay between the sums of the ranges' two ends."""
    dates, missed = _totals(level, "fitted_on", "date"), level[~_is_held(level)]
    said = (
        f"The empirical PD's range held a later date's total of defaults in "
        f"{_is_held(dates).sum()} of {formats.count(len(dates), 'test')}, and those in one band "
        f"of PD (under 1%, to 10%, over) in {len(level) - len(missed)} of {len(level)}."
    )
    if len(missed):
        above = (missed["defaults"] > missed["high"]).sum()
        said += f" Of the bands missed, {len(missed) - above} lay below it and {above} above."
    return said


def against_past_rate(level: pd.DataFrame) -> str:
    fits = _totals(level, "fitted_on")
    ours, naive = (abs(fits[column] - fits["defaults"]) for column in ("expected", "by_past_rate"))
    return (
        "One past rate for all, which ranks no one, came nearer to the total for "
        f"{(naive < ours).sum()} of {formats.count(len(fits), 'fit')}."
    )


def level_table(level: pd.DataFrame) -> pd.DataFrame:
    fits, dates = _totals(level, "fitted_on"), _totals(level, "fitted_on", "date")
    is_held, defaults = _is_held(dates).groupby("fitted_on"), fits["defaults"].replace(0, None)
    columns = {
        "Later forecasts": fits["forecasts"].map("{:,}".format),
        "Expected": fits["expected"].map("{:,.0f}".format),
        "Defaults": fits["defaults"].map("{:,}".format),
        "Expected over observed": (fits["expected"] / defaults.astype(float)).map(formats.number),
        "The same for one past rate": (fits["by_past_rate"] / defaults.astype(float)).map(
            formats.number
        ),
        "Dates in its range": is_held.sum().astype(str) + " of " + is_held.size().astype(str),
    }
    return pd.DataFrame(columns).rename_axis("Fitted on outcomes to").reset_index()


def _totals(level: pd.DataFrame, *by: str) -> pd.DataFrame:
    return level.groupby(list(by))[_TOTALS].sum()


def _is_held(totals: pd.DataFrame) -> pd.Series:
    return totals["defaults"].between(totals["low"], totals["high"])
