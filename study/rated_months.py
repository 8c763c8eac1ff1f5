"""The watchlist's rating pressure at past month ends, beside the downgrades that followed."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.evidence.default_rates import years_later
from analysis.ratings import BookRatings
from analysis.watch.paths import Paths
from analysis.watch.pressure import pressures_on
from data.books.book import Book
from data.issuers.issuer import DatedRating, Issuer
from data.issuers.repairs import market_caps
from data.issuers.snapshot import longest_pause
from data.reference.notches import notch_of
from data.settings import Settings

_MONTH_COLUMNS = ["issuer", "date", "notch", "pressure", "flagged", "share_return"]
_TRADING_DAYS = 252


def read_actions(path: Path) -> pd.DataFrame:
    """An agency's actions, by issuer and date, with the notch that each started from."""
    actions = pd.read_csv(path, parse_dates=["date"]).sort_values(["issuer", "date"])
    if "previous" in actions:
        # The rating before an issuer's first action is known, but not its date.
        first = actions.groupby("issuer").head(1).dropna(subset="previous")
        undated = pd.DataFrame({"issuer": first["issuer"], "rating": first["previous"]})
        actions = pd.concat([undated, actions], ignore_index=True)
    actions["notch"] = actions["rating"].map(notch_of).astype(float)
    actions["from_notch"] = actions.groupby("issuer")["notch"].shift()
    return actions


def downgrades_in(actions: pd.DataFrame) -> pd.DataFrame:
    """The actions that count as outcomes. A doubtful one may be only another class of debt."""
    downgrades = actions[actions["action"] == "downgrade"]
    if "doubtful" in downgrades:
        downgrades = downgrades[~downgrades["doubtful"]]
    return downgrades[["issuer", "date", "from_notch", "notch"]]


def with_ratings(book: Book, actions: pd.DataFrame) -> Book:
    """The book's rated issuers, each with its ratings as a dated series."""
    series: dict[str, list[DatedRating]] = {}
    for action in actions.itertuples():
        day = None if pd.isna(action.date) else action.date.date()
        series.setdefault(action.issuer, []).append(DatedRating(day=day, rating=action.rating))
    rated = [each for each in book.issuers if each.name in series]
    issuers = tuple(replace(each, rating="", ratings=tuple(series[each.name])) for each in rated)
    return replace(book, issuers=issuers)


def month_ends(first: date, outcomes_end: date) -> list[date]:
    """The month ends from `first` that are followed by a full year of known outcomes."""
    days = pd.Series(pd.date_range(first, outcomes_end, freq="ME"))
    return days[years_later(days, 1) <= pd.Timestamp(outcomes_end)].dt.date.tolist()


def rated_months(book: Book, days: Sequence[date]) -> pd.DataFrame:
    """A row for each issuer and day with a rating pressure and an unbroken year of quotes."""
    ratings, paths = BookRatings(book), Paths(book.issuers, book.settings)
    rows = []
    for day in days:
        rated = [each for each in book.issuers if ratings.on(day, each).notch]
        paths.fetch([(each.name, day) for each in rated], lambda: None)
        pressures = pressures_on(day, rated, ratings, paths, lambda: None)
        for issuer in rated:
            found = pressures[issuer.name]
            if found.missing or _has_a_gap(issuer, day):
                continue
            figures = (found.notches, found.is_flagged, found.point.share_return)
            rows.append((issuer.name, pd.Timestamp(day), found.rating.notch, *figures))
    return pd.DataFrame(rows, columns=_MONTH_COLUMNS)


def _has_a_gap(issuer: Issuer, day: date) -> bool:
    """Whether the window that ends on `day` has a pause that holidays do not explain."""
    dates, _ = market_caps(issuer, day)
    days_between_rows = np.diff(dates[-Settings().rows :]).astype(int)
    return bool(days_between_rows.max() > longest_pause(_TRADING_DAYS))
