"""Tables that are rebuilt to have one row for each issuer and date, and one column a field."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from data.reading.cells.dates import is_date
from data.reading.cells.units import money_in_label
from data.reading.cells.vocabulary import FIGURES, SHEET_FIELDS
from data.reading.formats.grid import Grid, Rows, check_size
from data.reading.knowledge import DEBT, any_of

from .layout import Layout, Source

NAMES_FIELDS = any_of(DEBT["names_the_figure"])
PERIOD = r"(?:[FC]Y ?'?\d\d(?:\d\d)?|(?:[QH][1-4][ _-]?)?(?:19|20)\d\d(?:[ _-]?Q[1-4]|-\d\d-\d\d)?)"
IN_A_HEADER = re.compile(rf"(?i)[(\[]?(?<!\d)({PERIOD})(?:\.0)?(?!\d)[)\]]?")
OF_A_ROW = ("issuer", "company", "published", "currency")


def reshaped(layout: Layout) -> Layout:
    if layout.header is None or layout.grid.turned:
        return layout
    return fields_to_columns(layout) or periods_to_rows(layout) or layout


def rebuilt(source: Source, columns: list[tuple[str, pa.Array]], is_dated: bool) -> Layout:
    """Builds a layout from new headers and columns. If it `is_dated`, the dates come first."""
    layout = source.layout
    origins = source.rows[np.unique(source.new_rows, return_index=True)[1]]
    cells = [pa.concat_arrays([pa.array([header]), column]) for header, column in columns]
    grid = Grid.from_columns(
        cells, sheet=layout.grid.sheet, origins=np.append(layout.header or 0, origins)
    )
    titles = tuple(layout.grid.row(row) for row in layout.above if row != layout.header)
    dates = 0 if is_dated else None
    return Layout(grid, layout.words, 0, (0,), 1, dates, preamble=titles, source=source)


def fields_to_columns(layout: Layout) -> Layout | None:
    """Rebuilds a table such as "Date, Issuer, Field, Value" with a column for each field.

    Returns None for a table of any other shape.
    """
    grid, rows, fields = layout.grid, layout.rows, layout.fields
    if fields.count("value") != 1:
        return None
    name_column, value_column = column_of_fields(layout), fields.index("value")
    if name_column is None:
        return None
    keys = key_columns(layout, name_column)
    destinations: dict[int, int | str] = {
        name_column: "The figure's name",
        value_column: "The figure",
    }
    names = grid.column(name_column, rows)
    if "unit" in fields:
        unit_column = fields.index("unit")
        destinations[unit_column] = "Unit"
        with_unit = pc.binary_join_element_wise(names, grid.column(unit_column, rows), " ")
        each_has_one_unit = len(with_unit.unique()) == len(names.unique())
        if each_has_one_unit:
            names = pc.utf8_trim_whitespace(with_unit)
        else:
            keys.append(unit_column)
    destinations |= {column: place for place, column in enumerate(keys)}

    # Each old row holds one figure, which goes to one cell of the new table.
    coded_names = names.dictionary_encode()
    headers, new_columns = coded_names.dictionary, coded_names.indices.to_numpy()
    new_rows = new_row_numbers(layout, keys, new_columns)
    first_old_rows = rows[np.unique(new_rows, return_index=True)[1]]
    check_size(len(first_old_rows), len(headers))
    figure_in_cell = np.full((len(headers), len(first_old_rows)), -1, np.int32)  # -1 for none
    figure_in_cell[new_columns, new_rows] = np.arange(len(rows))

    figures = grid.column(value_column, rows)
    unit = re.sub(r"^\w+", "", layout.header_cells[value_column])  # as in "Value (USD m)"
    columns = [(layout.header_cells[key], grid.column(key, first_old_rows)) for key in keys]
    for header, positions in zip(headers.to_pylist(), figure_in_cell, strict=True):
        cells = figures.take(pa.array(positions, mask=positions < 0)).fill_null("")
        columns.append((header + unit, cells))
    source = Source(layout, rows, new_rows + 1, new_columns + len(keys), destinations)
    return rebuilt(source, columns, is_dated=layout.date_column is not None)


def key_columns(layout: Layout, name_column: int) -> list[int]:
    """Returns the columns that say whose figure a row holds and for when, with the date first."""
    fields = layout.fields
    keys = [c for c in layout.examined if fields[c] in OF_A_ROW and c != layout.date_column]
    if not {"issuer", "company"} & set(fields):
        unknown = [c for c in layout.examined if not fields[c] and c != name_column]
        keys += filter(layout.holds_text, unknown)
    return keys if layout.date_column is None else [layout.date_column, *keys]


def new_row_numbers(layout: Layout, keys: list[int], new_columns: Rows) -> Rows:
    """Numbers the old rows from 0, so that those with the same `keys` share a number."""
    codes = pd.DataFrame(
        {key: layout.grid.coded_column(key, layout.rows).indices.to_numpy() for key in keys}
    )
    codes["field"] = new_columns
    # A figure that is given twice gets a row of its own, where the checks on repeats find it.
    codes["repeat"] = codes.groupby([*keys, "field"]).cumcount()
    return codes.groupby([*keys, "repeat"], sort=False).ngroup().to_numpy()


def column_of_fields(layout: Layout) -> int | None:
    """Finds the column whose cells name the figure in each row, or returns None.

    A header such as "Field" is enough only beside a column of issuers. Otherwise the cells must be
    known figures, since they might be issuers.
    """
    has_issuers = bool({"issuer", "company"} & set(layout.fields))
    for column in layout.examined[:20]:
        is_headed = bool(NAMES_FIELDS.fullmatch(layout.header_cells[column]))
        if (layout.fields[column] and not is_headed) or column == layout.date_column:
            continue
        cells = layout.values(column, 500)
        found = [layout.words.field(cell) for cell in cells if len(cell) > 4 or not cell.isupper()]
        has_figures = bool(FIGURES - {"value"} & set(found))
        is_known = has_figures and (is_headed or 2 * sum(map(bool, found)) > len(cells))
        if is_known or (is_headed and has_issuers):
            return column
    return None


def periods_to_rows(layout: Layout) -> Layout | None:
    """Rebuilds a table such as "Issuer, Debt 2022, Debt 2023" with a row for each period.

    Returns None for a table of any other shape.
    """
    if layout.date_column is not None:
        return None
    series: dict[tuple[str, str], dict[str, int]] = {}
    headers: dict[tuple[str, str], str] = {}
    for column in layout.examined:
        label = layout.header_cells[column]
        period, bare = IN_A_HEADER.search(label), IN_A_HEADER.sub(" ", label).strip(" _-,")
        term = layout.words.term(bare)
        if (
            period
            and term.field in (*SHEET_FIELDS, "shares", "rating")
            and is_date(period[1], bare_numbers=True)
        ):
            line = term.field, term.part
            same_unit = money_in_label(headers.setdefault(line, bare)) == money_in_label(bare)
            if period[1] in series.setdefault(line, {}) or not same_unit:
                return None
            series[line][period[1]] = column
    periods = list(dict.fromkeys(period for each in series.values() for period in each))
    dated = {column for each in series.values() for column in each.values()}
    others = [column for column in layout.examined if column not in dated]
    has_plain_debt = any(layout.fields[column] == "total_debt" for column in others)
    if has_plain_debt or (len(periods) < 2 and all(layout.fields[column] for column in dated)):
        return None
    grid, rows = layout.grid, layout.rows
    blank = pa.array([""] * len(rows))
    origins = np.tile(rows, len(periods))
    columns = [("Period end", pa.array(np.repeat(periods, len(rows)).tolist()))]
    columns += [(layout.header_cells[column], grid.column(column, origins)) for column in others]
    destinations: dict[int, int | str] = {column: place for place, column in enumerate(others, 1)}
    for line, each in series.items():
        destinations |= dict.fromkeys(each.values(), len(columns))
        parts = [grid.column(each[period], rows) if period in each else blank for period in periods]
        columns.append((headers[line], pa.concat_arrays(parts)))
    source = Source(layout, origins, np.arange(len(origins)) + 1, None, destinations)
    return rebuilt(source, columns, is_dated=True)
