"""When forecasts are made, and when their outcomes are known."""

from datetime import date

import numpy as np
import pandas as pd

from analysis.evidence.default_rates import years_later
from analysis.evidence.outside import FEWEST_DAYS
from data.books.book import Book
from data.errors import InputError
from data.issuers.history import History
from engine.calibration import MIN_ROWS

EVERY_MONTHS = 3


def end_of_outcomes(book: Book) -> date:
    """The as-of date if one is chosen, or else the last row or default in the book."""
    last_row = book.last_date or date.min
    latest = max(book.issuers, key=lambda issuer: issuer.default_date or date.min)
    end = book.settings.as_of or max(last_row, latest.default_date or date.min)
    if end > max(last_row, date.today()):
        what = "The as-of date" if book.settings.as_of else f"The default date of {latest.name}"
        raise InputError(
            f"{what}, {end}, is in the future, where no outcome is known.", "Correct it."
        )
    return end


def forecast_dates(
    book: Book,
    horizon: float,
    first: date | None = None,
    last: date | None = None,
    every_months: int = EVERY_MONTHS,
) -> list[date]:
    """From `first`, while `horizon` has an outcome.

    With no `first` they are the calendar's period ends, so that no issuer moves another's dates.
    """
    histories = [issuer.history for issuer in book.issuers if issuer.history]
    if not histories:
        raise InputError("No issuer has an equity history.", "Import one.")
    if first and last and first > last:
        raise InputError(f"The first date, {first}, is after the last, {last}.", "Swap them.")
    rows, end = book.settings.rows, pd.Timestamp(end_of_outcomes(book))
    start = pd.Timestamp(first or min(_first_year_ends(each, rows) for each in histories))
    if first is None:
        months_to_go = -(12 * start.year + start.month) % every_months
        start += pd.DateOffset(months=months_to_go, day=31)
    count = max(12 * (end.year - start.year + 1) // every_months, 0) + 1
    days = pd.Series([start + pd.DateOffset(months=every_months * step) for step in range(count)])
    if start.is_month_end:
        days += pd.offsets.MonthEnd(0)
    days = days[(years_later(days, horizon) <= end) & (days <= pd.Timestamp(last or end))]
    if days.empty:
        raise InputError(
            f"No forecast from {start.date()} has an outcome: the outcomes end on {end.date()}"
            + (f", and the last date asked for is {last}" if last else "")
            + ".",
            "Choose an earlier first date or a shorter horizon, or bring longer histories.",
        )
    return days.dt.date.tolist()


def _first_year_ends(history: History, rows: int) -> np.datetime64:
    """No forecast can come before this row."""
    within_a_year = int(history.dates.searchsorted(history.dates[0] + FEWEST_DAYS))
    needed = min(rows, max(within_a_year + 1, MIN_ROWS))
    return history.dates[min(needed, len(history)) - 1]
