"""The one path of every table: its layout, a role for each column, its records, its account."""

from dataclasses import replace
from functools import partial

from data.errors import InputError
from data.notices import Kind, Notice

from .account import account_of, account_so_far
from .cells.glossary import glossary_of
from .contents import Heading, Table
from .extraction.exposures import read_positions
from .extraction.issuers import read_issuers
from .extraction.parsing import Cells
from .extraction.rates import read_curves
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
    table, columns = Table(sheet.label, purpose, chosen, signature, top), None
    if chosen and chosen != overrides.columns:
        cause = "The columns are read as you set them earlier for the same headers."
        table.warnings.append(Notice(Kind.KEPT, cause))
    try:
        layout = as_chosen(layout, find, chosen)
        overrides = replace(overrides, unit=overrides.unit or dict(chosen).get(AMOUNTS_IN))
        titles = read_titles(layout, sheet.file, sheet.is_one_of_several)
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
        cells = Cells(layout, columns, overrides)
        READERS.get(purpose, read_issuers)(cells, titles, table)
    except InputError as error:
        unread = error if isinstance(error, Unread) else Unread("")
        table.headings = headings_of(layout, columns)
        table.account = account_so_far(grid, layout, columns)
        unread.notice, unread.table = error.notice, table
        raise unread from None
    if table.purpose not in (*READERS, "defaults"):
        table.purpose = "history" if table.histories else "issuers"
    if doubtful := [column.header for column in columns if column.is_doubtful]:
        table.warnings.append(Notice(Kind.NOT_USED, f"Not used: {listed(doubtful)}."))
    vendors = {column.term.vendor.name for column in columns if column.role and column.term.vendor}
    return replace(
        table,
        headings=headings_of(layout, columns),
        account=account_of(grid, layout, columns, cells.log),
        remarks=[*(f"An export of {v}." for v in sorted(vendors)), *dict.fromkeys(table.remarks)],
        header_row=layout.header + 1 if layout.is_plain and layout.header is not None else None,
        date_order=cells.date_order,
        decimal_mark=cells.mark,
        warnings=table.warnings + cells.warnings,
    )


def headings_of(layout: Layout, columns: list[Column] | None) -> tuple[Heading, ...]:
    """What each column was taken for. Before roles are given, that is what its header says."""
    headings = []
    for column in columns or columns_of(layout):
        index, role = column.index, column.role if columns else column.term.field
        if role in ("date", "other") or (role == "value" and not columns):
            role = ""
        if column.owner and role and not layout.fields[index] and column.term.field == "value":
            role = "series"
        role = layout.chosen.get(index, "date" if index == column.dates else role)
        first = [layout.first_row[index]]
        values = layout.values(index, 30) if index < MOST_WITH_VALUES else first
        if layout.header_cells[index] or any(values):
            headings.append(Heading(column.header, role, tuple(values)))
    return tuple(headings)
