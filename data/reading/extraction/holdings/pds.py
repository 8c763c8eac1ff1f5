"""One PD for each borrower, where a file gives one for each loan."""

from dataclasses import replace

from data.notices import Kind, Notice
from data.portfolio.holdings import Position
from data.portfolio.matching import Matcher
from data.reading.extraction.parsing import Cells
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import qualified

_RULES = {"worst": "The worst PD", "mean": "The mean PD, weighted by exposure"}


def with_one_pd_a_borrower(cells: Cells, positions: list[Position]) -> list[Position]:
    """A borrower defaults on all its loans at once, so the user says which PD holds for all."""
    disputed = _loans_with_different_pds(positions) if having(cells.columns, "pd") else []
    if not disputed:
        return positions
    column = having(cells.columns, "pd")[0]
    # The reader has no exchange rates to weigh loans in several currencies with.
    can_weigh = all(len({loan.currency for loan in loans}) == 1 for loans in disputed)
    rules = list(_RULES) if can_weigh else ["worst"]
    rule = next((each for each in rules if each in column.term.qualifiers), "")
    if not rule:
        raise _question(column, disputed, rules)
    settled: dict[str, Position] = {}
    for loans in disputed:
        pd = _pd_of(loans, rule)
        settled |= {loan.place: replace(loan, pd=pd) for loan in loans}
    cause = f"Borrowers whose loans have different PDs: {len(disputed):,}."
    cells.table.warnings.append(Notice(Kind.DISAGREEMENT, f"{cause} {_RULES[rule]} holds."))
    return [settled.get(position.place, position) for position in positions]


def _loans_with_different_pds(positions: list[Position]) -> list[list[Position]]:
    """For each borrower that has several PDs, its positions that give one."""
    counted = [position for position in positions if position.is_counted]
    borrowers = [
        [loan for loan in party.positions if loan.pd is not None]
        for party in Matcher((), {}).parties(counted)
    ]
    return [loans for loans in borrowers if len({loan.pd for loan in loans}) > 1]


def _pd_of(loans: list[Position], rule: str) -> float:
    pds = [loan.pd or 0.0 for loan in loans]
    exposure = sum(loan.amount for loan in loans)
    if rule == "worst" or not exposure:
        return max(pds)
    return sum(pd * loan.amount for pd, loan in zip(pds, loans, strict=True)) / exposure


def _question(column: Column, disputed: list[list[Position]], rules: list[str]) -> ChoiceNeeded:
    first, *rest = disputed[0]
    other = next(loan for loan in rest if loan.pd != first.pd)
    cause = f"{first} and {other} are one borrower, with different PDs."
    if len(disputed) > 1:
        cause += f" That is so for {len(disputed):,} borrowers in all."
    return ChoiceNeeded(
        cause,
        "A borrower defaults on all its loans at once, so say which PD it has.",
        "columns",
        answers={_RULES[rule]: qualified(column, rule) for rule in rules},
    )
