"""A list of defaults, in which a plain date is the date of default."""

import re
from dataclasses import replace

from data.errors import InputError
from data.reading.cells.amounts import is_missing, is_number
from data.reading.cells.vocabulary import DEBT_FIELDS, EQUITY_FIELDS, yes_or_no
from data.reading.formats.grid import quoted
from data.reading.overrides import Role

from .blocks import Block, Plan
from .columns import plan_undated
from .layout import Layout, NoTable
from .titles import Titles

ABOUT_DEFAULTS = re.compile(r"(?i)default(?!.?(point|prob))|bankrupt|insolven|défaut|ausf[aä]ll")
EVENT_KIND = re.compile(r"(?i)event|type|status|reason|outcome|kind|action")
NO_DEFAULT = re.compile(
    r"(?i)acqui|merge|takeover|withdraw|exit|delist|matured|repaid|grade|\bactive|surviv|private"
)


def lists_defaults(layout: Layout, titles: Titles, role: Role) -> bool:
    """Unasked, only a table of names and dates whose title or headers speak of defaults."""
    if role in ("defaults", "history"):
        return role == "defaults"
    fields = set(layout.fields)
    return bool(
        layout.date_column is not None
        and fields & {"issuer", "company"}
        and not fields & {*EQUITY_FIELDS, *DEBT_FIELDS, "shares", "rating", "default_date"}
        and ("default_flag" in fields or ABOUT_DEFAULTS.search(titles.origin))
    )


def plan_defaults(layout: Layout) -> Plan:
    (found,) = plan_undated(replace(layout, date_column=None)).blocks
    block = Block(aliases=found.aliases)
    for field in ("issuer", "default_date", "default_flag"):
        if field in found.columns:
            block.add(field, found.columns[field], found.labels[field], found.terms[field])
    if "default_date" not in block.columns and layout.date_column is not None:
        block.add("default_date", layout.date_column)
    if not block.columns.keys() >= {"issuer", "default_date"}:
        raise NoTable(
            f"A list of defaults needs names and dates. {layout.seen}",
            'Head them "issuer" and "default date", or say which they are.',
            choice="columns",
        )
    if "default_flag" in block.columns:
        return Plan([block])
    others = [c for c in layout.examined if c not in block.fields and layout.fields[c] != "ignore"]
    for column in (c for c in others if EVENT_KIND.search(layout.labels[c])):
        kinds = layout.grid.column(column, layout.rows).unique().to_pylist()
        if other := next(filter(NO_DEFAULT.search, kinds), None):
            raise InputError(
                f"The column {quoted(layout.labels[column])} has {quoted(other)}, which does not "
                "sound like a default.",
                "Keep only the rows of defaults, or say that the column is to be ignored.",
                choice="columns",
            )
    flags = {column: marks for column in others if (marks := marks_of(layout, column))}
    for column, marks in flags.items():
        if any(map(is_number, marks)):
            raise InputError(
                f"The column {quoted(layout.labels[column])} holds 0 and 1, and may say which "
                "rows are defaults.",
                "Say that it does, or that it is to be ignored.",
                choice="columns",
            )
    return Plan([block], unused=list(flags))


def marks_of(layout: Layout, column: int) -> set[str]:
    """The column's marks, if each says yes or no and some say no."""
    cells = layout.grid.column(column, layout.rows).unique()[:20].to_pylist()
    marks = {cell for cell in cells if not is_missing(cell)}
    return marks if set(map(yes_or_no, marks)) in ({False}, {False, True}) else set()
