"""The one path of every table: its layout, a role for each column, its records, its account."""

from dataclasses import replace
from functools import partial

from data.errors import InputError
from data.notices import Kind, Notice

from .account import ROLE_WORDS, Log, account_of
from .cells.glossary import glossary_of
from .contents import Heading, Table
from .extraction.exposures import read_positions
from .extraction.issuers import read_issuers
from .extraction.parsing import Cells
from .extraction.rates import read_curves
from .formats.grid import Grid
from .formats.sheets import Sheet
from .overrides import AMOUNTS_IN, Overrides, Purpose, Unread
from .roles.column import Column, columns_of, having
from .roles.defaults import default_roles, lists_defaults, require_clear_defaults
from .roles.exposures import HoldingsGlossary, exposure_roles, holdings_layout
from .roles.issuers import issuer_roles
from .roles.rates import rate_roles
from .shape.checks import check_alignment
from .shape.choices import as_chosen, choices_for, signature_of
from .shape.headers import find_layout
from .shape.layout import Layout, listed
from .shape.titles import read_titles

SHOWN_ROWS, MOST_WITH_VALUES = 15, 60
READERS = {"rates": read_curves, "exposures": read_positions}


def read_table(sheet: Sheet, overrides: Overrides, purpose: Purpose) -> Table:
    """Reads one sheet. An error carries the table as far as it was read, for the user to set."""
    grid = sheet.grid
    if purpose == "exposures":
        find = partial(holdings_layout, grid, overrides=overrides)
        layout = find(HoldingsGlossary())
    else:
        find = partial(find_layout, grid, overrides=overrides)
        layout = find(glossary_of(grid, overrides.header_row))
    signature = signature_of(layout)
    chosen = choices_for(layout, signature, overrides)
    top = {row: grid.row(row) for row in grid.top[:SHOWN_ROWS]}
    table = Table(sheet.label, purpose, chosen + overrides.labels, signature, top)
    columns = None
    if chosen and chosen != overrides.columns:
        cause = "The columns are read as you set them earlier for the same headers."
        table.warnings.append(Notice(Kind.KEPT, cause))
    try:
        layout = as_chosen(layout, find, chosen)
        overrides = replace(overrides, unit=overrides.unit or dict(chosen).get(AMOUNTS_IN))
        titles = read_titles(layout, sheet)
        if purpose == "rates":
            columns = rate_roles(layout, titles)
        elif purpose == "exposures":
            columns = exposure_roles(layout)
        elif lists_defaults(layout, titles, purpose):
            columns, table.purpose = default_roles(layout), "defaults"
        else:
            columns = issuer_roles(layout, titles, overrides, purpose)
        if having(columns, "default_date"):
            require_clear_defaults(layout, columns)
        check_alignment(layout)
        if doubtful := [column.header for column in columns if column.is_doubtful]:
            table.warnings.append(Notice(Kind.NOT_USED, f"Not used: {listed(doubtful)}."))
        cells = Cells(layout, columns, titles, overrides, table)
        READERS.get(purpose, read_issuers)(cells)
    except InputError as error:
        columns, log = columns or as_headed(layout), Log(layout, "Not read yet")
        log.columns = {c.index: ROLE_WORDS["date"] for c in columns if c.index == c.dates}
        log.use(layout.rows[:0], [column for column in columns if column.role])
        describe(table, grid, layout, columns, log)
        unread = error if isinstance(error, Unread) else Unread("")
        unread.notice, unread.table = error.notice, table
        raise unread from None
    if table.purpose not in (*READERS, "defaults"):
        table.purpose = "history" if table.histories else "issuers"
    vendors = {column.term.vendor.name for column in columns if column.role and column.term.vendor}
    table.remarks = [f"An export of {vendor}." for vendor in sorted(vendors)] + table.remarks
    table.decimal_mark = cells.mark
    describe(table, grid, layout, columns, cells.log)
    return table


def as_headed(layout: Layout) -> list[Column]:
    """Returns the columns with the roles that their headers suggest, for a table that failed."""
    columns = columns_of(layout)
    for column in columns:
        if column.term.field == "ignore":
            continue
        column.why = "Not settled yet"
        if column.term.field in ROLE_WORDS.keys() - {"date", "value"}:
            column.role = column.term.field
    return columns


def describe(table: Table, grid: Grid, layout: Layout, columns: list[Column], log: Log) -> None:
    """Says what each column and row was taken for."""
    for column in columns:
        index, role = column.index, column.role
        if column.owner and role and not layout.fields[index] and column.term.field == "value":
            role = "series"
        role = layout.chosen.get(index, "date" if index == column.dates else role)
        values = layout.values(index, 30) if index < MOST_WITH_VALUES else [layout.first_row[index]]
        if layout.header_cells[index] or any(values):
            table.headings.append(Heading(column.header, role, tuple(values)))
    table.account = account_of(grid, layout, columns, log)
    if layout.is_plain and layout.header is not None:
        table.header_row = layout.header + 1
