"""`jumpcredit portfolio`: expected loss, VaR and ES as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.portfolio import wording
from analysis.portfolio.columns import SUMMARY_COLUMNS, contribution_rows
from analysis.portfolio.losses import CONFIDENCES, Portfolio, portfolio_of, summary
from analysis.portfolio.pds import NOT_COVERED
from analysis.scoring import fitting
from analysis.wording import formats
from analysis.wording.csv_export import to_csv
from data.books.book import Book
from data.errors import InputError
from data.portfolio.matching import Matcher

from . import messages, output
from .loading import load
from .row_warnings import warn_by_kind

_MOST_SUGGESTIONS = 5


def run(options: Namespace) -> None:
    if options.contributions:
        output.require_writable(options.contributions, options, "--contributions")
    book, scenario = load(options, needs_scores=False)
    if not book.holdings.positions:
        raise InputError("No exposures were given.", "Give a file of them.", choice="exposures")
    if options.jobs:
        fitting.use_threads(options.jobs)
    portfolio = portfolio_of(book, options.pd, scenario, messages.progress("Scoring the borrowers"))
    confidences = options.levels or CONFIDENCES
    table = SUMMARY_COLUMNS.csv_table(summary(portfolio, confidences))
    # The headline's confidence is the one that the pack leads with.
    headline_confidence = max(options.levels) if options.levels else CONFIDENCES[0]
    rows = portfolio.lead.names.itertuples()
    warn_by_kind(warning.about(row.issuer) for row in rows for warning in row.warnings)
    report_on(book, portfolio, max(confidences), options)
    messages.say(wording.headline(portfolio, headline_confidence), wording.defaults(portfolio))
    messages.say(wording.set_aside(portfolio))
    messages.say(*wording.assumptions(portfolio, book, scenario), wording.CAVEAT)
    sys.stdout.write(to_csv(table))


def report_on(book: Book, portfolio: Portfolio, confidence: float, options: Namespace) -> None:
    """Writes any --contributions, and warns of what needs a look."""
    if options.contributions:
        rows = to_csv(contribution_rows(portfolio, confidence))
        output.write(options.contributions, rows.encode(), "--contributions")
        messages.say(f"The contributions are to the ES at {wording.confidence_label(confidence)}.")

    warn_by_kind(portfolio.borrowers.notices)
    for line in (*wording.breaches(portfolio), *_suggestions(book, portfolio)):
        messages.warn(line)


def _suggestions(book: Book, portfolio: Portfolio) -> list[str]:
    uncovered = set(portfolio.lead.having(NOT_COVERED)["issuer"])
    unmatched = [party for party in book.parties if not party.how and party.name in uncovered]
    if not unmatched:
        return []
    matcher, pairs = Matcher(book.issuers, book.matches), []
    for party in sorted(unmatched, key=portfolio.borrowers.amount_of, reverse=True):
        if likely := [f"{each.title} ({each.name})" for each in matcher.suggestions(party)]:
            pairs.append(f"{party.name} may be {' or '.join(likely)}")
    if not pairs:
        return []
    return [
        f"Only alike, so not matched: {formats.listing(pairs, _MOST_SUGGESTIONS)}. "
        "Confirm an issuer or a parent with --match NAME=ISSUER."
    ]
