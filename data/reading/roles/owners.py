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
    columns = columns_of(layout)
    unknown = [columns[index] for index in layout.examined if not layout.fields[index]]
    texts = [column for column in unknown if layout.holds_text(column.index)]
    figures = [column for column in unknown if layout.holds_numbers(column.index)]
    if layout.header is None:
        for column in texts[1:]:
            if any(map(RATING.fullmatch, layout.sample(column.index))):
                column.term = Term("rating")
        if len(figures) == 1:
            figures[0].term = Term("value")
    # pandas and people both leave the header over the names blank.
    has_names = "issuer" in layout.fields or "company" in layout.fields
    if texts and "issuer" not in layout.fields and not (has_names and texts[0].index):
        texts[0].term = Term("issuer")
    return columns


def dated_columns(layout: Layout) -> list[Column]:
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
    """Each column's issuer, and the label of its figure. A table may lack either."""
    words, own = layout.words, layout.date_column or 0
    said = [layout.fields[index] for index in layout.chosen]
    is_said = bool(set(said) - {"date", "ignore", "series"})
    is_statement = layout.grid.turned and "current_liabilities" in layout.fields
    if is_statement and len(layout.headers) == 1:
        return None, layout.header_cells
    if is_said and all(said.count(field) <= 1 for field in EQUITY_FIELDS):
        return None, layout.header_cells
    rows = {row: layout.grid.row(row) for row in layout.headers}
    beside = {row: cells[:own] + cells[own + 1 :] for row, cells in rows.items()}
    for row, cells in beside.items():
        is_full = all(cells) and (len(cells) > 1 or bool(words.vendors))
        if (row == layout.header or is_full) and has_names_and_labels(words, cells):
            return split_headers(words, rows[row])
    label_rows = [
        row
        for row, cells in beside.items()
        if (names_fields(words, cells) or (is_said and row == layout.header))
        and (row == layout.header or set(map(words.field, cells)) & FIGURES)
    ]
    name_row = row_of_names(layout, {row: beside[row] for row in rows if row not in label_rows})
    names = None if name_row is None else list(map(tidy, rows[name_row]))
    if names and words.field(names[own]):  # a security's name may stand over its dates
        names[own] = ""
    if not label_rows or (not is_said and "series" in said):
        return names, None
    # Of "Last Price" over "PX_LAST", either will do.
    label_row = max(label_rows, key=lambda row: (row == layout.header, row))
    labels = list(map(tidy, rows[label_row]))
    if names and name_row is not None and label_row < name_row == layout.header:
        return names, filled_rightwards(labels)
    repeats = Counter(words.term(label) for label in labels if words.field(label) in FIGURES)
    if names and (is_said or max(repeats.values(), default=0) > 1):
        return filled_rightwards(names), labels
    return None, labels


def names_fields(words: Glossary, labels: Cells) -> bool:
    """Whether a row has headers like Close and Volume. LOW, MV and PRC may be tickers too."""
    labels = [label for label in labels if label and words.field(label) != "date"]
    known = {label: words.field(label) for label in labels if words.field(label)}
    telling = {label for label, field in known.items() if field in {*FIGURES, "issuer", "company"}}
    spelt_out = {x for x in known if len(x) > 4 or not (x.isupper() or x.lower() == "id")}
    if 2 * sum(label in known for label in labels) >= len(labels) and (
        any(known[label] != "issuer" for label in telling) or len(known) > 1 or len(labels) == 1
    ):
        return bool(telling or spelt_out or len(known) > 1)
    return bool(telling & spelt_out)


def row_of_names(layout: Layout, rows: dict[int, Cells]) -> int | None:
    """The header row with the most different labels."""
    ranks = []
    for row, labels in rows.items():
        corner = layout.words.field(layout.grid.row(row)[layout.date_column or 0])
        distinct = {label for label in labels if label and not is_date(label)}
        is_units = row != layout.header and all(map(is_only_money, distinct))
        if distinct and not is_units and corner not in DETAIL_FIELDS:
            ranks.append((len(distinct), corner in ("issuer", "date"), row))
    return max(ranks)[-1] if ranks else None


def filled_rightwards(cells: Cells) -> Cells:
    """A merged cell has its text in its first column only."""
    last = ""
    return [last := cell or last for cell in cells]


def date_columns(layout: Layout) -> list[int | None]:
    """The dates of each column. Terminals export every security with its own, on its left."""
    own, nearest, dates = layout.header_cells[layout.date_column or 0], layout.date_column, []
    for index, (header, cell) in enumerate(zip(layout.header_cells, layout.first_row, strict=True)):
        same_header = layout.words.field(own) == "date" and header.rstrip("0123456789._ ") == own
        if index == layout.date_column or same_header or (not cell.isdigit() and is_date(cell)):
            nearest = index
        dates.append(nearest)
    return dates


def has_names_and_labels(words: Glossary, cells: Cells) -> bool:
    """Whether headers give both the issuer and the field, like "AAPL Close"."""
    sample = [cell for cell in cells if cell and words.field(cell) != "date"][:50]
    parts = {cell: split_label(cell, words.field) for cell in sample}
    owners = {name for name, label in parts.values() if words.field(label) == "market_cap"}
    sample = [x for x in sample if parts[x][1] or x.split(" - ")[0] not in owners]
    fields = [words.field(parts[cell][1]) for cell in sample]
    if sum(map(bool, fields)) < 0.8 * len(sample) or not FIGURES.intersection(fields):
        return False
    # "Total debt" is all field. So is "M Close", unless "AAPL Close" stands beside it.
    known = [cell for cell in sample if words.field(cell)]
    if len(known) > 1 and all(is_qualified(x) and words.field(x) == "market_cap" for x in known):
        return True  # "Market cap (Acme)" beside "Market cap (Beta)"
    plainly = [cell for cell in known if not is_only_money(parts[cell][0])]
    return known != sample and len(plainly) < len(sample) / 2


def split_headers(words: Glossary, cells: Cells) -> tuple[Cells, Cells]:
    parts = [split_label(cell, words.field) for cell in cells]
    # Datastream heads the price with the bare name: "ACME" beside "ACME - MARKET VALUE".
    owners = {name for name, label in parts if words.field(label) == "market_cap"}
    labels = ["Price" if name in owners and not label else label for name, label in parts]
    return [name for name, _ in parts], labels


def one_column_each(layout: Layout, names: Cells) -> list[Column]:
    """A wide table, unless a column of text turns out to name the issuers."""
    dates, first = date_columns(layout), layout.first_row
    columns = [replace(column, term=Term()) for column in columns_of(layout)]
    free = [c for c in columns if c.index != dates[c.index] and layout.fields[c.index] != "ignore"]
    texts = [c for c in free if not is_number(first[c.index]) and layout.holds_text(c.index)]
    figures = [column for column in free if column not in texts]
    issuers = find_names(layout, texts + figures[:3])
    if issuers or (len(set(dates)) <= 1 and not any(names[c.index] for c in free)):
        figures = [c for c in figures[:200] if c is not issuers and layout.holds_numbers(c.index)]
        if len(figures) == 1:
            figures[0].term, figures[0].label = Term("value"), names[figures[0].index]
        return columns
    for column in texts:
        column.leave("It holds text", is_doubtful=True)
    for column in figures:
        index = column.index
        name = names[index] or (names[index - 1] if dates[index] == index - 1 else "")
        if not name or name.startswith("Unnamed: ") or SUMMARY.fullmatch(name):
            column.leave("It names no issuer", is_doubtful=bool(layout.sample(index)))
        else:
            column.owner, unit = without_unit(name)
            column.term, column.dates = Term("value"), dates[index]
            column.label = f"{unit} {layout.unit_of(index)}".strip()
    return columns


def find_names(layout: Layout, unknown: list[Column]) -> Column | None:
    """If no header says so, the issuers are in the column that tells a day's rows apart."""
    dates, rows = layout.date_column or 0, layout.rows

    def distinct(*indexes: int) -> int:
        cells = (layout.grid.column(index, rows) for index in indexes)
        return pc.count_distinct(pc.binary_join_element_wise(*cells, " ")).as_py()

    def holds_codes(index: int) -> bool:
        """Numbers of one length, such as an exchange's codes, none of them twice on a day."""
        cells = layout.sample(index)
        are_alike = all(cell.isdigit() and len(cell) == len(cells[0]) > 3 for cell in cells)
        return are_alike and distinct(index, dates) == len(rows) > 5 * distinct(index)

    if not unknown or distinct(dates) >= 0.75 * len(rows):
        return None
    for column in (column for column in unknown[:20] if column.index != dates):
        index = column.index
        if (layout.holds_text(index) or holds_codes(index)) and distinct(index) > 1:
            column.term = Term("issuer")
            return column
    return None
