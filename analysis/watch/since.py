"""The date that today is compared with."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

import pandas as pd

from data.books.book import Book
from data.books.past_packs import last_before


@lru_cache(maxsize=64)  # it is asked for every issuer
def months_before(day: date, months: int) -> date:
    """The same day so many months earlier. From a month's end, it is another month's end."""
    stamp = pd.Timestamp(day)
    earlier = stamp - pd.DateOffset(months=months)
    if stamp.is_month_end:
        earlier += pd.offsets.MonthEnd(0)
    return earlier.date()


def usual_since(book: Book, today: date) -> date:
    """The last meeting, or a month ago if the book remembers none."""
    last = last_before(book.packs, today)
    return last.as_of if last else months_before(today, 1)


def chosen_since(view: Mapping[str, Any], today: date | None) -> date | None:
    """The date that the analyst chose to compare with, if they chose it for this as-of date."""
    with suppress(TypeError, ValueError):
        since, chosen_for = map(date.fromisoformat, view.get("since", ()))
        if chosen_for == today and since < chosen_for:
            return since
    return None
