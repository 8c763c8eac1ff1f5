"""Which sheet to choose when a workbook gave no debt to the one issuer of an import."""

from collections.abc import Sequence
from typing import NamedTuple

from data.notices import Kind, Notice
from data.reading.contents import Reading, Table
from data.reading.reader import HIDDEN
from data.reading.shape.layout import listed


class SheetQuestion(NamedTuple):
    """A warning that an issuer has no debt, with the sheets that the user can choose from."""

    notice: Notice
    sheets: list[str]


def sheet_question(readings: Sequence[Reading], issuer: str) -> SheetQuestion | None:
    """Asks which sheet has the issuer's debt, if one with another name or a hidden one may.

    It asks only if no other file lists issuers, since only then does the sheet go to this issuer.
    """
    of_issuers = [each for each in readings if any(t.purpose == "issuers" for t in each.tables)]
    if len(of_issuers) != 1 or len(of_issuers[0].sheets) == 1:
        return None
    (workbook,) = of_issuers
    if sheets := [table.sheet for table in workbook.tables if is_one_issuers_debt(table)]:
        cause = f"There is debt on {listed(sheets)}, but not under the name {issuer}."
    elif sheets := [entry.names[0] for entry in workbook.account if entry.what == HIDDEN]:
        cause = f"Hidden sheets were not read: {listed(sheets)}."
    else:
        return None
    remedy = f"Choose the sheet that has the debt of {issuer}."
    notice = Notice(Kind.LEFT_OUT, cause, remedy, choice="sheet", subject=workbook.name)
    return SheetQuestion(notice, sheets)


def is_one_issuers_debt(table: Table) -> bool:
    if table.purpose != "issuers" or len(table.details) != 1 or lists_others(table):
        return False
    return bool(table.details[0].debt or table.details[0].balance_sheets)


def lists_others(table: Table) -> bool:
    """Whether the table also has issuers for which it gave no details."""
    return any(warning.kind in (Kind.NO_DEBT, Kind.LEFT_OUT) for warning in table.warnings)
