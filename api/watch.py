"""The watchlist as a table."""

from datetime import date

import pandas as pd

from analysis.evidence.wording import caveat
from analysis.portfolio.borrowers import Borrowers, borrowers_of
from analysis.watch import wording
from analysis.watch.columns import watch_rows
from analysis.watch.pressing import most_pressing_first
from analysis.watch.rating_news import RatingNews
from analysis.watch.scope import scope_of
from analysis.watch.watchlist import watchlist
from analysis.wording import formats
from data.books.book import Book
from data.errors import InputError
from data.scenario import Scenario

from .caller import Caller
from .loading import Loaded


def watch_table(
    loaded: Loaded, since: date | None, scenario: Scenario | None, caller: Caller
) -> pd.DataFrame:
    book = loaded.book
    borrowers = _borrowers(book, loaded.has_new_exposures, caller)
    progress = caller.progress(f"Following {formats.count(len(book.issuers), 'issuer')}")
    found = watchlist(book, since, scenario, progress, with_trends=False)
    if scenario:
        caller.warn(f"Today's levels are stressed: {scenario.describe()}.")
    caller.warn_by_kind(
        each.about(row.issuer) for row in found.table.itertuples() for each in row.warnings
    )
    scope = scope_of(found, borrowers)
    news = RatingNews(most_pressing_first(scope.ours, borrowers), scope.ours.noun)
    caller.say(wording.standing(scope.ours), wording.changes(scope.ours))
    caller.say(scope.unwatched_sentence(), scope.others_sentence())
    caller.say(news.downgrades(), news.headline(), news.what_is_missing())
    caller.say(caveat(book.settings))
    rows = watch_rows(found)
    if borrowers:
        rows = rows.assign(exposure=borrowers.exposure_to(found.table["issuer"]))
    return rows


def _borrowers(book: Book, are_required: bool, caller: Caller) -> Borrowers | None:
    """A fault in a saved book's own positions must not stop a watchlist that never needed them."""
    if not book.holdings.positions:
        return None
    try:
        borrowers = borrowers_of(book)
    except InputError as error:
        if are_required:
            raise
        caller.warn(f"Exposures are left out. {error}")
        return None
    caller.warn_by_kind(borrowers.notices)
    return borrowers
