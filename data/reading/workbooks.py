"""Which sheets of a company's accounts hold its debt, and whose it is."""

import re
from dataclasses import replace

from .cells.vocabulary import DEBT_FIELDS
from .contents import Details, Identity, Table
from .formats.grid import tidy
from .formats.sheets import Sheet
from .shape.titles import BALANCE_SHEET, PLAIN_SHEET, subject_of

COVER_LINES = ("Trading Symbol", "Entity Registrant Name")
FILED_NAME_START = 12  # characters
BORROWINGS = set(DEBT_FIELDS) - {"total_liabilities"}


def names_on_cover(sheets: list[Sheet]) -> list[str]:
    """The ticker and the company's name, if this is the workbook of an SEC filing."""
    if len(sheets) == 1:
        return []
    rows = [sheets[0].grid.row(row) for row in sheets[0].grid.top]
    lines = {cells[0]: list(filter(None, cells[1:])) for cells in reversed(rows)}
    if not lines.get("Entity Registrant Name"):
        return []
    return [tidy(lines[label][0]) for label in COVER_LINES if lines.get(label)]


def rest_of_filing(sheets: list[Sheet]) -> set[str]:
    """Returns the labels of an SEC filing's sheets other than its balance sheet.

    They repeat parts of its debt. Their names are cut short, so their titles decide. A sheet that
    the user added is not among them.
    """
    if not names_on_cover(sheets):
        return set()
    titles = {sheet.label: tidy(sheet.grid.row(sheet.grid.top[0])[0]) for sheet in sheets}
    # A filed sheet's name is the start of its title, and a number if another has the same.
    filed = {label for label in titles if titles[label].startswith(label[:FILED_NAME_START])}
    for label, title in titles.items():
        if BALANCE_SHEET.fullmatch(title.partition(" - ")[0]):
            return (filed | {sheets[0].label}) - {label}
    return set()


def under_names(details: Details, names: list[str]) -> Details:
    """Gives these names to details that their table does not name. The file's stays an alias."""
    if details.named or not names:
        return details
    aliases = (*names[1:], details.name, *details.identity.aliases)
    return replace(details, name=names[0], named=True, identity=Identity(aliases))


def labels_its_debt(table: Table) -> bool:
    return any(heading.role in BORROWINGS for heading in table.headings)


def guesses_its_debt(table: Table, file_name: str) -> bool:
    """Whether a table's figures count as debt only because the file was given for its debt."""
    has_series = any(heading.role == "series" for heading in table.headings)
    if table.purpose != "issuers" or not has_series or PLAIN_SHEET.fullmatch(table.sheet):
        return False
    titles = [table.sheet, re.sub(r"\.\w+$", "", file_name), *map(" ".join, table.top.values())]
    return not any(subject_of(title) in DEBT_FIELDS for title in titles)
