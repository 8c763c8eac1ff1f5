"""`jumpcredit watch`: every issuer's level as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.evidence.wording import caveat
from analysis.portfolio.borrowers import Borrowers, borrowers_of
from analysis.scoring import fitting
from analysis.watch import wording
from analysis.watch.columns import watch_rows
from analysis.watch.pressing import most_pressing_first
from analysis.watch.rating_news import RatingNews
from analysis.watch.scope import scope_of
from analysis.watch.watchlist import watchlist
from analysis.wording import formats
from analysis.wording.csv_export import to_csv
from data.books.book import Book
from data.errors import InputError

from . import messages
from .loading import load
from .row_warnings import warn_by_kind


def run(options: Namespace) -> None:
    book, scenario = load(options)
    if options.jobs:
        fitting.use_threads(options.jobs)
    borrowers = _borrowers(book, are_required=bool(options.exposures))
    progress = messages.progress(f"Following {formats.count(len(book.issuers), 'issuer')}")
    found = watchlist(book, options.since, scenario, progress)
    if scenario:
        messages.warn(f"Today's levels are stressed: {scenario.describe()}.")
    warn_by_kind(
        each.about(row.issuer) for row in found.table.itertuples() for each in row.warnings
    )
    scope = scope_of(found, borrowers)
    news = RatingNews(most_pressing_first(scope.ours, borrowers), scope.ours.noun)
    messages.say(wording.standing(scope.ours), wording.changes(scope.ours))
    messages.say(scope.unwatched_sentence(), scope.others_sentence())
    messages.say(news.downgrades(), news.headline(), news.what_is_missing())
    messages.say(caveat(book.settings))
    rows = watch_rows(found)
    if borrowers:
        rows = rows.assign(exposure=borrowers.exposure_to(found.table["issuer"]))
    sys.stdout.write(to_csv(rows))


def _borrowers(book: Book, are_required: bool) -> Borrowers | None:
    """A fault in a saved book's own positions must not stop a watchlist that never needed them."""
    if not book.holdings.positions:
        return None
    try:
        borrowers = borrowers_of(book)
    except InputError as error:
        if are_required:
            raise
        messages.warn(f"Exposures are left out. {error}")
        return None
    warn_by_kind(borrowers.notices)
    return borrowers
