"""Whose each column is and what it is called, from one or more rows of headers."""

from collections import Counter
from dataclasses import replace

import pyarrow.compute as pc

from data.reading.cells.amounts import is_number
from data.reading.cells.dates import is_date
from data.reading.cells.glossary import Glossary, Term
from data.reading.cells.units import is_only_money, without_unit
from data.reading.cells.vocabulary import (
    DETAIL_FIELDS,
    EQUITY_FIELDS,
    FIGURES,
    RATING,
    SUMMARY,
    is_qualified,
    split_label,
)
from data.reading.formats.grid import tidy
from data.reading.shape.layout import Layout

from .column import Column, columns_of

Cells = list[str]


def undated_columns(layout: Layout) -> list[Column]:
    """Returns the columns of a table with no dates, guessing at those with no known header."""
    columns = columns_of(layout)
    unknown = [columns[index] for index in layout.examined if not layout.fields[index]]
    texts = [column for column in unknown if layout.holds_text(column.index)]
    figures = [column for column in unknown if layout.holds_numbers(column.index)]
    if layout.header is None:
        # The first column of text is left for the names.
        for column in texts[1:]:
            if any(map(RATING.fullmatch, layout.sample(column.index))):
                column.term = Term("rating")
        if len(figures) == 1:
            figures[0].term = Term("value")
    if texts and _may_name_the_issuers(layout, texts[0]):
        texts[0].term = Term("issuer")
    return columns


def _may_name_the_issuers(layout: Layout, column: Column) -> bool:
    """Whether a column of text with no known header is to be read as the issuers' names."""
    if "issuer" in layout.fields:
        return False
    # pandas and people both leave the header over a first column of names blank, so that column
    # is taken even if another has the companies' names.
    return column.index == 0 or "company" not in layout.fields


def dated_columns(layout: Layout) -> list[Column]:
    """Returns the columns of a dated table, each with its issuer if the headers name one."""
    names, labels = names_and_labels(layout)
    if labels is None:
        return one_column_each(layout, names or [""] * layout.grid.width)
    columns = [Column.of(layout, index, label) for index, label in enumerate(labels)]
    if names is None:
        if not {"issuer", "company"} & {column.term.field for column in columns}:
            find_names(layout, [column for column in columns if not column.term.field])
        return columns
    for column, dates in zip(columns, date_columns(layout), strict=True):
        column.owner, column.dates = tidy(names[column.index]), dates
        if not column.owner or column.index == dates:
            column.term, column.why = Term(), "No issuer is named above it"
    return columns


def names_and_labels(layout: Layout) -> tuple[Cells | None, Cells | None]:
    """Returns each column's issuer, and the label of its figure. A table may lack either."""
    words = layout.words
    chosen = [layout.fields[index] for index in layout.chosen]
    has_chosen_field = bool(set(chosen) - {"date", "ignore", "series"})
    is_statement = layout.grid.turned and "current_liabilities" in layout.fields
    if is_statement and len(layout.headers) == 1:
        return None, layout.header_cells
    if has_chosen_field and all(chosen.count(field) <= 1 for field in EQUITY_FIELDS):
        return None, layout.header_cells

    headers = headers_beside_dates(layout)
    for row, cells in headers.items():
        is_full = all(cells) and (len(cells) > 1 or bool(words.vendors))
        if (row == layout.header or is_full) and has_names_and_labels(words, cells):
            return split_headers(words, layout.grid.row(row))

    label_rows = rows_of_labels(layout, headers, has_chosen_field)
    other_rows = {row: cells for row, cells in headers.items() if row not in label_rows}
    name_row = row_of_names(layout, other_rows)
    names = None if name_row is None else names_in(layout, name_row)
    if not label_rows or (not has_chosen_field and "series" in chosen):
        return names, None

    # Of "Last Price" over "PX_LAST", either will do.
    label_row = layout.header if layout.header in label_rows else max(label_rows)
    labels = list(map(tidy, layout.grid.row(label_row)))
    if name_row is None or not names:
        return None, labels
    if name_row == layout.header and label_row < name_row:
        return names, filled_rightwards(labels)
    if has_chosen_field or repeats_a_figure(words, labels):
        return filled_rightwards(names), labels
    return None, labels


def headers_beside_dates(layout: Layout) -> dict[int, Cells]:
    """Returns each row of headers by its number, without its cell over the dates."""
    dates = layout.date_column or 0
    rows = {row: layout.grid.row(row) for row in layout.headers}
    return {row: cells[:dates] + cells[dates + 1 :] for row, cells in rows.items()}


def rows_of_labels(layout: Layout, headers: dict[int, Cells], has_chosen_field: bool) -> list[int]:
    """Returns the rows of headers that say what the figures are, and not whose."""
    found = []
    for row, cells in headers.items():
        if row == layout.header:
            has_labels = has_chosen_field or names_fields(layout.words, cells)
        else:
            names_a_figure = any(layout.words.field(cell) in FIGURES for cell in cells)
            has_labels = names_a_figure and names_fields(layout.words, cells)
        if has_labels:
            found.append(row)
    return found


def names_in(layout: Layout, row: int) -> Cells:
    """Returns a row's names. The cell over the dates is a name too, unless it is a known header."""
    names, dates = list(map(tidy, layout.grid.row(row))), layout.date_column or 0
    if names and layout.words.field(names[dates]):
        names[dates] = ""
    return names


def repeats_a_figure(words: Glossary, labels: Cells) -> bool:
    counts = Counter(words.term(label) for label in labels if words.field(label) in FIGURES)
    return any(count > 1 for count in counts.values())


def names_fields(words: Glossary, labels: Cells) -> bool:
    """Whether a row has headers like Close and Volume. LOW, MV and PRC may be tickers too."""
    labels = [label for label in labels if label and words.field(label) != "date"]
    known = {label: words.field(label) for label in labels if words.field(label)}
    essential = {label for label in known if known[label] in {*FIGURES, "issuer", "company"}}
    spelt_out = {label for label in known if not may_be_ticker(label)}
    are_half_known = 2 * sum(label in known for label in labels) >= len(labels)
    has_more_than_an_id = any(known[label] != "issuer" for label in essential) or len(known) > 1
    if are_half_known and (has_more_than_an_id or len(labels) == 1):
        return bool(essential or spelt_out or len(known) > 1)
    return bool(essential & spelt_out)


def may_be_ticker(label: str) -> bool:
    return len(label) <= 4 and (label.isupper() or label.lower() == "id")


def row_of_names(layout: Layout, rows: dict[int, Cells]) -> int | None:
    """Returns the row of headers with the most different labels, which are the issuers' names."""
    ranks = {}
    for row, labels in rows.items():
        corner = layout.words.field(layout.grid.row(row)[layout.date_column or 0])
        distinct = {label for label in labels if label and not is_date(label)}
        is_units = row != layout.header and all(map(is_only_money, distinct))
        if distinct and not is_units and corner not in DETAIL_FIELDS:
            ranks[row] = (len(distinct), corner in ("issuer", "date"), row)
    return max(ranks, key=lambda row: ranks[row], default=None)


def filled_rightwards(cells: Cells) -> Cells:
    """Fills each blank from its left, since a merged cell has its text in its first column only."""
    filled, last = [], ""
    for cell in cells:
        last = cell or last
        filled.append(last)
    return filled


def date_columns(layout: Layout) -> list[int | None]:
    """Returns the column that dates each column.

    Terminals export every security with its own dates, on its left.
    """
    date_header = layout.header_cells[layout.date_column or 0]
    is_headed = layout.words.field(date_header) == "date"
    nearest, dates = layout.date_column, []
    for index, (header, cell) in enumerate(zip(layout.header_cells, layout.first_row, strict=True)):
        repeats_header = is_headed and header.rstrip("0123456789._ ") == date_header
        starts_with_date = not cell.isdigit() and is_date(cell)
        if index == layout.date_column or repeats_header or starts_with_date:
            nearest = index
        dates.append(nearest)
    return dates


def has_names_and_labels(words: Glossary, cells: Cells) -> bool:
    """Whether headers give both the issuer and the field, like "AAPL Close"."""
    sample = [cell for cell in cells if cell and words.field(cell) != "date"][:50]
    name_of, label_of = {}, {}
    for cell in sample:
        name_of[cell], label_of[cell] = split_label(cell, words.field)
    # Beside "ACME - MARKET VALUE", Datastream's bare "ACME" needs no label.
    with_cap = {name_of[cell] for cell in sample if words.field(label_of[cell]) == "market_cap"}
    sample = [cell for cell in sample if label_of[cell] or cell.split(" - ")[0] not in with_cap]
    fields = [words.field(label_of[cell]) for cell in sample]
    labelled = [field for field in fields if field]
    if len(labelled) < 0.8 * len(sample) or not FIGURES.intersection(labelled):
        return False
    # "Total debt" is all field. So is "M Close", unless "AAPL Close" stands beside it.
    known = [cell for cell in sample if words.field(cell)]
    are_caps = all(is_qualified(cell) and words.field(cell) == "market_cap" for cell in known)
    if len(known) > 1 and are_caps:
        return True  # "Market cap (Acme)" beside "Market cap (Beta)"
    surely_fields = [cell for cell in known if not is_only_money(name_of[cell])]
    return known != sample and len(surely_fields) < len(sample) / 2


def split_headers(words: Glossary, cells: Cells) -> tuple[Cells, Cells]:
    """Splits headers such as "AAPL Close" into the issuers' names and the labels."""
    parts = [split_label(cell, words.field) for cell in cells]
    # Datastream heads the price with the bare name: "ACME" beside "ACME - MARKET VALUE".
    owners = {name for name, label in parts if words.field(label) == "market_cap"}
    labels = ["Price" if name in owners and not label else label for name, label in parts]
    return [name for name, _ in parts], labels


def one_column_each(layout: Layout, names: Cells) -> list[Column]:
    """Returns the columns of a table with no labels, each as the issuer that `names` gives it.

    If a column of text turns out to name the issuers, the table has one column of values instead.
    """
    dates, first = date_columns(layout), layout.first_row
    columns = [replace(column, term=Term()) for column in columns_of(layout)]
    free = [c for c in columns if c.index != dates[c.index] and layout.fields[c.index] != "ignore"]
    texts = [c for c in free if not is_number(first[c.index]) and layout.holds_text(c.index)]
    figures = [column for column in free if column not in texts]
    issuers = find_names(layout, texts + figures[:3])
    is_unnamed = len(set(dates)) <= 1 and not any(names[column.index] for column in free)
    if issuers or is_unnamed:
        figures = [c for c in figures[:200] if c is not issuers and layout.holds_numbers(c.index)]
        if len(figures) == 1:
            figures[0].term, figures[0].label = Term("value"), names[figures[0].index]
        return columns
    for column in texts:
        column.leave("It holds text", is_doubtful=True)
    for column in figures:
        index = column.index
        name = names[index]
        if not name and dates[index] == index - 1:
            name = names[index - 1]  # it stands over the column's own dates
        if not name or name.startswith("Unnamed: ") or SUMMARY.fullmatch(name):
            column.leave("It names no issuer", is_doubtful=bool(layout.sample(index)))
        else:
            column.owner, unit = without_unit(name)
            column.term, column.dates = Term("value"), dates[index]
            column.label = f"{unit} {layout.unit_of(index)}".strip()
    return columns


def find_names(layout: Layout, unknown: list[Column]) -> Column | None:
    """Marks and returns the column that tells a day's rows apart, as that of the issuers."""
    dates, rows = layout.date_column or 0, layout.rows

    def distinct(*indexes: int) -> int:
        cells = (layout.grid.column(index, rows) for index in indexes)
        return pc.count_distinct(pc.binary_join_element_wise(*cells, " ")).as_py()

    def holds_codes(index: int) -> bool:
        """Whether a column has numbers of one length that recur, but never on one day."""
        cells = layout.sample(index)
        are_long_numbers = all(cell.isdigit() and len(cell) > 3 for cell in cells)
        if not are_long_numbers or len(set(map(len, cells))) > 1:
            return False
        is_once_a_day = distinct(index, dates) == len(rows)
        return is_once_a_day and len(rows) > 5 * distinct(index)

    if not unknown or distinct(dates) >= 0.75 * len(rows):
        return None
    for column in unknown[:20]:
        index = column.index
        if index == dates:
            continue
        if (layout.holds_text(index) or holds_codes(index)) and distinct(index) > 1:
            column.term = Term("issuer")
            return column
    return None
