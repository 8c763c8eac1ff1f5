"""The portfolio's losses, and each borrower's part in them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis.portfolio import wording
from analysis.portfolio.columns import SUMMARY_COLUMNS, contribution_rows
from analysis.portfolio.losses import CONFIDENCES, Portfolio, portfolio_of, summary
from analysis.portfolio.pds import NOT_COVERED
from analysis.wording import formats
from analysis.wording.csv_export import to_csv
from data.books.book import Book
from data.errors import InputError
from data.portfolio.matching import Matcher
from data.scenario import Scenario

from .caller import Caller
from .sources import write

_MOST_SUGGESTIONS = 5


class LossTables(NamedTuple):
    """The `contributions` are under the first source of PDs, and at the highest level."""

    summary: pd.DataFrame
    contributions: pd.DataFrame


def loss_tables(
    book: Book,
    sources: Sequence[str],
    levels: Sequence[float] | None,
    scenario: Scenario | None,
    caller: Caller,
    contributions_file: Path | None = None,
) -> LossTables:
    if not book.holdings.positions:
        raise InputError("No exposures were given.", "Give a file of them.", choice="exposures")
    portfolio = portfolio_of(book, sources, scenario, caller.progress("Scoring the borrowers"))
    confidences = levels or CONFIDENCES
    table = SUMMARY_COLUMNS.csv_table(summary(portfolio, confidences))
    # The headline's confidence is the one that the pack leads with.
    headline_confidence = max(levels) if levels else CONFIDENCES[0]
    rows = portfolio.lead.names.itertuples()
    caller.warn_by_kind(warning.about(row.issuer) for row in rows for warning in row.warnings)
    if contributions_file:
        write_contributions(portfolio, max(confidences), contributions_file, caller)
    warn_of_borrowers(book, portfolio, caller)
    caller.say(wording.headline(portfolio, headline_confidence), wording.defaults(portfolio))
    caller.say(wording.set_aside(portfolio))
    caller.say(*wording.assumptions(portfolio, book, scenario), wording.CAVEAT)
    return LossTables(table, contribution_rows(portfolio, max(confidences)))


def write_contributions(portfolio: Portfolio, confidence: float, out: Path, caller: Caller) -> None:
    rows = to_csv(contribution_rows(portfolio, confidence))
    write(out, rows.encode(), caller.name("contributions"))
    caller.say(f"The contributions are to the ES at {wording.confidence_label(confidence)}.")


def warn_of_borrowers(book: Book, portfolio: Portfolio, caller: Caller) -> None:
    caller.warn_by_kind(portfolio.borrowers.notices)
    caller.warn_of_each(wording.breaches(portfolio))
    for line in _suggestions(book, portfolio, caller):
        caller.warn(line)


def _suggestions(book: Book, portfolio: Portfolio, caller: Caller) -> list[str]:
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
        f"Confirm an issuer or a parent with {caller.pair('matches', 'NAME', 'ISSUER')}."
    ]
