"""The layout of a table, with the roles that the user gave to its columns, now or earlier."""

import hashlib
from collections.abc import Callable
from dataclasses import replace

from data.reading.answers import meaning_in
from data.reading.cells.glossary import Glossary
from data.reading.formats.grid import tidy
from data.reading.overrides import AMOUNTS_IN, MAY_REPEAT, Choices, Overrides, Unread

from .layout import Layout


def signature_of(layout: Layout) -> str:
    """Returns a short hash that is the same for tables with the same headers.

    A statement's corner cell is left out, since it may name the company.
    """
    corner = layout.date_column if layout.grid.turned else None
    cells = [cell for column, cell in enumerate(layout.header_cells) if column != corner]
    source = layout.source
    if source and source.new_columns is None and "current_liabilities" in layout.fields:
        # Choices were stored when each year of this line was still a column of its own.
        line = layout.fields.index("current_liabilities")
        own = [column for column, place in source.columns.items() if place == line]
        cells[line : line + 1] = [source.layout.header_cells[column] for column in own]
    headers = "\n".join(sorted(cell.casefold() for cell in cells if cell))
    return hashlib.sha256(headers.encode()).hexdigest()[:16] if headers else ""


def choices_for(layout: Layout, signature: str, overrides: Overrides) -> Choices:
    """Returns the roles that the user has just given to columns, or else the remembered ones.

    New choices that name none of this table's headers are meant for another file.
    """
    given, remembered = overrides.columns, dict(overrides.remembered).get(signature)
    if given is None:
        return remembered or ()
    labels = {label.casefold() for label in layout.labels}
    applies = any(not is_of_a_column(role) or tidy(h).casefold() in labels for role, h in given)
    if remembered and given and not applies:
        return remembered
    return given


def is_of_a_column(role: str) -> bool:
    """Whether a choice gives a column's role, and not the table's unit or a label's meaning."""
    return role != AMOUNTS_IN and not meaning_in(role)


def as_chosen(found: Layout, find: Callable[[Glossary], Layout], choices: Choices) -> Layout:
    """Returns the layout with the user's roles for its columns applied.

    `found` is the layout without them, and `find` looks for it again under other meanings of the
    headers. Choices for headers that the table lacks are ignored.
    """
    choices = tuple((role, tidy(header)) for role, header in choices if is_of_a_column(role))
    if not choices:
        return found
    # Beside a known issuer, dates under an unknown header would pass for a remark.
    dates = "" if found.date_column is None else found.header_cells[found.date_column]
    keeps_dates = not found.words.field(dates) and "date" not in dict(choices)
    words = found.words.with_choices((("date", dates), *choices) if keeps_dates else choices)
    layout = find(words)
    columns = {label.casefold(): column for column, label in enumerate(layout.labels)}
    chosen = {columns[h.casefold()]: role for role, h in choices if h.casefold() in columns}
    if not chosen:
        return found
    for role in {role.partition(":")[0] for role in chosen.values()} - MAY_REPEAT:
        if len(rivals := [layout.labels[c] for c in chosen if chosen[c] == role]) > 1:
            raise Unread(
                f"Both {rivals[0]} and {rivals[1]} are given as the {role.replace('_', ' ')}.",
                "Choose one.",
            )
    date_column = next((c for c, role in chosen.items() if role == "date"), layout.date_column)
    if date_column is not None and chosen.get(date_column, "date") not in ("date", "published"):
        date_column = None
    if len(layout.headers) > 1 and not layout.grid.turned:
        # Under a row of issuers' names, a role is repeated for each.
        cells = layout.header_cells
        by_text = {cells[c]: role for c, role in chosen.items() if cells[c] and role != "date"}
        chosen = {c: by_text[cell] for c, cell in enumerate(cells) if cell in by_text} | chosen
    return replace(layout, words=found.words, chosen=chosen, date_column=date_column)
