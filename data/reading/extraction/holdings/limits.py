"""One limit for each borrower, where a file gives one for each loan."""

import re
from dataclasses import replace

from data.portfolio.holdings import Position
from data.portfolio.matching import Matcher
from data.reading.extraction.parsing import Cells
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import qualified

_OF_A_LOAN = re.compile(r"(?i)facility|loan|tranche")


def with_one_limit_a_borrower(cells: Cells, positions: list[Position]) -> list[Position]:
    """Gives each loan its borrower's whole limit. The user says how the loans' limits make it."""
    columns = having(cells.columns, "limit")
    if not columns:
        return positions
    column = columns[0]
    settled: dict[str, Position] = {}
    for loans in _loans_by_borrower(positions):
        limits = [loan.limit or 0.0 for loan in loans]
        if "sum" in column.term.qualifiers:
            limit = sum(limits)
        elif "largest" in column.term.qualifiers:
            limit = max(limits)
        elif len(set(limits)) > 1 or _OF_A_LOAN.search(column.label):
            raise _question(column, loans)
        else:
            continue
        settled |= {loan.place: replace(loan, limit=limit) for loan in loans}
    return [settled.get(position.place, position) for position in positions]


def _loans_by_borrower(positions: list[Position]) -> list[list[Position]]:
    """The loans that give a limit, for each borrower that has several and all in one currency."""
    counted = [position for position in positions if position.is_counted]
    borrowers = []
    for party in Matcher((), {}).parties(counted):
        loans = [loan for loan in party.positions if loan.limit is not None]
        # The reader has no exchange rates. The portfolio compares limits in several currencies.
        if len(loans) > 1 and len({loan.currency for loan in loans}) == 1:
            borrowers.append(loans)
    return borrowers


def _question(column: Column, loans: list[Position]) -> ChoiceNeeded:
    return ChoiceNeeded(
        f"{loans[0]} and {loans[1]} are one borrower, and {column.header} may be each loan's own.",
        "Say what the borrower's whole limit is.",
        "columns",
        answers={
            "The sum of its loans' limits": qualified(column, "sum"),
            "The largest of them": qualified(column, "largest"),
        },
    )
