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
    """The dates from `first` to `last` whose outcomes, a `horizon` later, are known.

    With no `first` they are the calendar's period ends, so that no issuer moves another's dates.
    """
    histories = [issuer.history for issuer in book.issuers if issuer.history]
    if not histories:
        raise InputError("No issuer has an equity history.", "Import one.")
    if first and last and first > last:
        raise InputError(f"The first date, {first}, is after the last, {last}.", "Swap them.")
    end = pd.Timestamp(end_of_outcomes(book))
    if first:
        start = pd.Timestamp(first)
    else:
        earliest = min(_first_year_ends(each, book.settings.rows) for each in histories)
        start = _end_of_period(pd.Timestamp(earliest), every_months)
    days = _every(every_months, start, end.year)
    has_outcome = years_later(days, horizon) <= end
    days = days[has_outcome & (days <= pd.Timestamp(last or end))]
    if days.empty:
        asked = f", and the last date asked for is {last}" if last else ""
        raise InputError(
            f"No forecast from {start.date()} has an outcome: the outcomes end on "
            f"{end.date()}{asked}.",
            "Choose an earlier first date or a shorter horizon, or bring longer histories.",
        )
    return days.dt.date.tolist()


def _end_of_period(day: pd.Timestamp, months: int) -> pd.Timestamp:
    """The last day of the calendar's period of so many months, such as a quarter, with `day`."""
    month_number = 12 * day.year + day.month
    months_to_go = -month_number % months
    return day + pd.DateOffset(months=months_to_go, day=31)


def _every(months: int, start: pd.Timestamp, last_year: int) -> pd.Series:
    """Dates so many months apart, to the end of `last_year` or beyond. Month ends stay so."""
    steps = max(12 * (last_year - start.year + 1) // months, 0)
    days = pd.Series([start + pd.DateOffset(months=months * step) for step in range(steps + 1)])
    return days + pd.offsets.MonthEnd(0) if start.is_month_end else days


def _first_year_ends(history: History, rows: int) -> np.datetime64:
    """The date on which a history first fills the window, or spans most of a year."""
    within_a_year = int(history.dates.searchsorted(history.dates[0] + FEWEST_DAYS))
    needed = min(rows, max(within_a_year + 1, MIN_ROWS))
    return history.dates[min(needed, len(history)) - 1]
