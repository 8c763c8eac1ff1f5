"""The date that today is compared with."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

import pandas as pd

from data.books.book import Book
from data.books.past_packs import last_before


def months_before(day: date, months: int) -> date:
    """From a month's end, another month's end."""
    stamp = pd.Timestamp(day)
    earlier = stamp - pd.DateOffset(months=months)
    return (earlier + pd.offsets.MonthEnd(0) if stamp.is_month_end else earlier).date()


def usual_since(book: Book, today: date) -> date:
    """The last meeting, or a month ago if the book remembers none."""
    last = last_before(book.packs, today)
    return last.as_of if last else months_before(today, 1)


def chosen_since(view: Mapping[str, Any], today: date | None) -> date | None:
    """A choice holds only for the as-of date that is kept with it: a new meeting starts afresh."""
    with suppress(TypeError, ValueError):
        since, chosen_for = map(date.fromisoformat, view.get("since", ()))
        if since < chosen_for == today:
            return since
    return None
