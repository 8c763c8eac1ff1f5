"""`jumpcredit watch`: every issuer's level as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.evidence.wording import caveat
from analysis.scoring import fitting
from analysis.watch import wording
from analysis.watch.columns import watch_rows
from analysis.watch.watchlist import watchlist
from analysis.wording import formats
from analysis.wording.csv_export import to_csv

from . import messages
from .loading import load
from .row_warnings import warn_by_kind


def run(options: Namespace) -> None:
    book, scenario = load(options)
    if options.jobs:
        fitting.use_threads(options.jobs)
    progress = messages.progress(f"Following {formats.count(len(book.issuers), 'issuer')}")
    found = watchlist(book, options.since, scenario, progress)
    if scenario:
        messages.warn(f"Today's levels are stressed: {scenario.describe()}.")
    warn_by_kind(
        each.about(row.issuer) for row in found.table.itertuples() for each in row.warnings
    )
    messages.say(wording.standing(found), wording.changes(found))
    messages.say(caveat(book.settings))
    sys.stdout.write(to_csv(watch_rows(found)))
