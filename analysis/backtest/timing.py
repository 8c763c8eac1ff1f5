"""When forecasts are made, and when their outcomes are known."""

from datetime import date

import pandas as pd

from data.books.book import Book
from data.errors import InputError

EVERY_MONTHS = 3


def years_later(days: pd.Series, years: float) -> pd.Series:
    """Whole months follow the calendar, so a year from a date is that date a year on."""
    months = round(12 * years)
    is_whole = abs(12 * years - months) < 1e-6
    return days + (
        pd.DateOffset(months=months) if is_whole else pd.Timedelta(days=round(365.25 * years))
    )


def end_of_outcomes(book: Book) -> date:
    """The as-of date if one is chosen, or else the last row or default in the book."""
    known = [day for day in (book.last_date, *(i.default_date for i in book.issuers)) if day]
    return book.settings.as_of or max(known)


def forecast_dates(
    book: Book,
    horizon: float,
    first: date | None = None,
    last: date | None = None,
    every_months: int = EVERY_MONTHS,
) -> list[date]:
    """From `first`, or the first month end with a full window, while `horizon` has an outcome."""
    histories = [issuer.history for issuer in book.issuers if issuer.history]
    if not histories:
        raise InputError("No issuer has an equity history.", "Import one.")
    if first and last and first > last:
        raise InputError(f"The first date, {first}, is after the last, {last}.", "Swap them.")
    rows, end = book.settings.rows, pd.Timestamp(end_of_outcomes(book))
    full = [each.dates[rows - 1] for each in histories if len(each) >= rows]
    start = pd.Timestamp(first or min(full or [each.dates[-1] for each in histories]))
    count = max(12 * (end.year - start.year + 1) // every_months, 0) + 1
    days = pd.Series([start + pd.DateOffset(months=every_months * step) for step in range(count)])
    if first is None or start.is_month_end:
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
