"""Which column holds what, and for whom."""

import re
from collections import Counter
from dataclasses import replace

import pyarrow.compute as pc

from data.reading.cells.amounts import is_number
from data.reading.cells.dates import is_date
from data.reading.cells.glossary import Glossary
from data.reading.cells.units import is_only_money
from data.reading.cells.vocabulary import (
    DEBT_FIELDS,
    DETAIL_FIELDS,
    RATING,
    SUMMARY,
    is_qualified,
    split_label,
)
from data.reading.formats.grid import tidy
from data.reading.overrides import ChoiceNeeded

from .blocks import FIGURES, Block, Plan, by_fields, unit_label
from .layout import Layout, NoTable
from .lookalikes import resemblance


class NoValueColumn(ChoiceNeeded, NoTable):
    """Alone in its file, the table is asked about; in a workbook, it is skipped."""


def plan_columns(layout: Layout, may_ask: bool) -> Plan:
    """`may_ask` whether unknown headers are issuers, since the user has chosen no column."""
    if layout.date_column is None:
        return plan_undated(layout)
    plan = plan_dated(layout, layout.date_column)
    columns = [
        block.columns["value"] for block in plan.blocks if block.name and "value" in block.columns
    ]
    if (
        may_ask
        and "series" not in layout.chosen.values()
        and (clue := resemblance(layout, columns))
    ):
        raise NoValueColumn(
            f"{layout.seen} They may all be one issuer's, since {clue}.",
            "Say what they hold, or that they are issuers.",
            "columns",
            [layout.labels[column] for column in columns],
        )
    return plan


def plan_undated(layout: Layout) -> Plan:
    plan = by_fields(layout, {column: layout.header_cells[column] for column in layout.examined})
    block = plan.blocks[0]
    unknown = [column for column in layout.examined if not layout.fields[column]]
    texts = [column for column in unknown if layout.holds_text(column)]
    if layout.header is None:
        ratings = [c for c in texts[1:] if any(map(RATING.fullmatch, layout.sample(c)))]
        figures = [column for column in unknown if layout.holds_numbers(column)]
        if ratings:
            block.add("rating", ratings[0])
        if len(figures) == 1:
            block.add("value", figures[0])
    elif not block.columns.keys() & DEBT_FIELDS:
        # One of them may be the debt, under a header that is not known here.
        plan.unused = [column for column in unknown if layout.holds_numbers(column)]
    if "issuer" not in block.columns:
        # pandas and people both leave the header over the names blank.
        unlabelled = [column for column in texts if column == 0 or layout.header is None]
        company = [block.columns["company"]] if "company" in block.columns else []
        for column in (unlabelled + company + texts)[:1]:
            block.add("issuer", column)
    return plan


def plan_dated(layout: Layout, date_column: int) -> Plan:
    said = [f for f in layout.chosen.values() if f not in ("date", "ignore", "series")]
    figures = [f for f in said if f in FIGURES - set(DEBT_FIELDS)]
    if said and len(set(figures)) == len(figures):
        return one_block(layout, dict(enumerate(layout.header_cells)))
    rows = {row: dict(enumerate(map(tidy, layout.grid.row(row)))) for row in layout.headers}
    corners = {row: labels.pop(date_column) for row, labels in rows.items()}
    for row, labels in rows.items():
        is_full = len(labels) > 1 and all(labels.values())
        if (row == layout.header or is_full) and (plan := split_headers(layout, labels)):
            return plan
    field_rows = [
        row
        for row, labels in rows.items()
        if (names_fields(layout.words, list(labels.values())) or (said and row == layout.header))
        and (row == layout.header or set(map(layout.words.field, labels.values())) & FIGURES)
    ]
    name_row = row_of_names(layout, {r: rows[r] for r in rows if r not in field_rows}, corners)
    names = dict.fromkeys(range(layout.grid.width), "")
    if name_row is not None:
        # A security's name may stand over its date column.
        corner = corners[name_row] if not layout.words.field(corners[name_row]) else ""
        names |= {**rows[name_row], date_column: corner}
    if not field_rows or (not said and "series" in layout.chosen.values()):
        return one_column_each(layout, names)
    # Of "Last Price" over "PX_LAST", either will do.
    field_row = max(field_rows, key=lambda row: (row == layout.header, row))
    fields = rows[field_row]
    repeats = Counter(
        layout.words.term(label)
        for label in fields.values()
        if layout.words.field(label) in FIGURES
    )
    if name_row is not None and name_row == layout.header and field_row < name_row:
        return side_by_side(layout, names, filled_rightwards(fields))
    if name_row is not None and (said or max(repeats.values(), default=0) > 1):
        return side_by_side(layout, filled_rightwards(names), fields)
    return one_block(layout, {date_column: corners[field_row], **fields})


def one_block(layout: Layout, labels: dict[int, str]) -> Plan:
    own = layout.date_column
    is_published = own is not None and layout.term(own, labels[own]).field == "published"
    plan = by_fields(layout, {c: label for c, label in labels.items() if c != own or is_published})
    unknown = [c for c in labels if c != own and not layout.term(c, labels[c]).field]
    find_name_column(layout, plan.blocks[0], unknown)
    return plan


def names_fields(words: Glossary, labels: list[str]) -> bool:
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


def row_of_names(
    layout: Layout, rows: dict[int, dict[int, str]], corners: dict[int, str]
) -> int | None:
    """The header row with the most different labels. `corners` are the cells over the dates."""
    ranks = []
    for row, labels in rows.items():
        distinct = {label for label in labels.values() if label and not is_date(label)}
        is_units = row != layout.header and all(map(is_only_money, distinct))
        if distinct and not is_units and layout.words.field(corners[row]) not in DETAIL_FIELDS:
            ranks.append(
                (len(distinct), layout.words.field(corners[row]) in ("issuer", "date"), row)
            )
    return max(ranks)[-1] if ranks else None


def filled_rightwards(labels: dict[int, str]) -> dict[int, str]:
    """A merged cell has its text in its first column only."""
    filled, last = {}, ""
    for column, label in labels.items():
        filled[column] = last = label or last
    return filled


def date_columns(layout: Layout) -> dict[int, int | None]:
    """The dates of each other column. Terminals export every security with its own, on its left."""
    first, nearest, dates = layout.first_row, layout.date_column, {}
    header = layout.header_cells
    own = header[layout.date_column or 0]
    for column, cell in enumerate(first):
        same_header = (
            layout.words.field(own) == "date" and header[column].rstrip("0123456789._ ") == own
        )
        if column == layout.date_column or same_header or (not cell.isdigit() and is_date(cell)):
            nearest = column
        elif layout.chosen.get(column) != "ignore":
            dates[column] = nearest
    return dates


def side_by_side(layout: Layout, names: dict[int, str], fields: dict[int, str]) -> Plan:
    """A block for each name, from columns that have both a name and a field."""
    dates = date_columns(layout)
    groups: dict[tuple[str, int | None], dict[int, str]] = {}
    for column in dates:
        if names[column]:
            groups.setdefault((names[column], dates[column]), {})[column] = fields[column]
    plan = Plan([])
    for (name, date_column), labels in groups.items():
        one = by_fields(layout, labels, name)
        if one.blocks[0].columns.keys() & FIGURES:
            plan.blocks.append(replace(one.blocks[0], date_column=date_column))
            plan.rivals += one.rivals
        else:
            plan.unused += list(labels)
    return plan


def split_headers(layout: Layout, labels: dict[int, str]) -> Plan | None:
    """For headers that give both the issuer and the field, like "AAPL Close"."""
    words = layout.words

    def split(label: str) -> tuple[str, str]:
        return split_label(label, words.field)

    sample = [label for label in labels.values() if label and words.field(label) != "date"][:50]
    # Datastream heads the price with the bare name: "ACME" beside "ACME - MARKET VALUE".
    owners = {name for name, field in map(split, sample) if words.field(field) == "market_cap"}
    sample = [x for x in sample if split(x)[1] or x.split(" - ")[0] not in owners]
    fields = [words.field(split(label)[1]) for label in sample]
    if sum(map(bool, fields)) < 0.8 * len(sample) or not FIGURES.intersection(fields):
        return None
    # "Total debt" is all field. So is "M Close", unless "AAPL Close" stands beside it.
    known = [label for label in sample if layout.words.field(label)]
    if len(known) > 1 and all(
        is_qualified(x) and layout.words.field(x) == "market_cap" for x in known
    ):
        known = []  # "Market cap (Acme)" beside "Market cap (Beta)"
    plainly = [label for label in known if not is_only_money(split(label)[0])]
    if known == sample or len(plainly) >= len(sample) / 2:
        return None
    parts = {column: split(label) for column, label in labels.items()}
    names = {name for name, field in parts.values() if words.field(field) == "market_cap"}
    parts |= {column: (label, "Price") for column, label in labels.items() if label in names}
    return side_by_side(layout, *({c: part[n] for c, part in parts.items()} for n in (0, 1)))


def one_column_each(layout: Layout, names: dict[int, str]) -> Plan:
    """A wide table, unless a column of text turns out to name the issuers."""
    dates, first = date_columns(layout), layout.first_row
    texts = [c for c in dates if not is_number(first[c]) and layout.holds_text(c)]
    figures = sorted(dates.keys() - texts)
    long = Block("", layout.date_column)
    find_name_column(layout, long, texts + figures[:3])
    figures = [column for column in figures if column not in long.columns.values()]
    if long.columns or (len(set(dates.values())) <= 1 and not any(names[c] for c in dates)):
        figures = [column for column in figures[:200] if layout.holds_numbers(column)]
        if len(figures) == 1:
            long.add("value", figures[0], names[figures[0]])
        return Plan([long])
    plan = Plan([], unused=texts)
    for column in figures:
        name = names[column] or (names[column - 1] if dates[column] == column - 1 else "")
        if not name or name.startswith("Unnamed: ") or SUMMARY.fullmatch(name):
            plan.unused += [column] if layout.sample(column) else []
            continue
        bracket = re.fullmatch(r"(.+?) ?[(\[]([^()]*)[)\]]", name)
        name, unit = bracket.groups() if bracket and is_only_money(bracket[2]) else (name, "")
        plan.blocks.append(Block(name, dates[column]))
        plan.blocks[-1].add("value", column, f"{unit} {unit_label(layout, column)}".strip())
    return plan


def find_name_column(layout: Layout, block: Block, unknown: list[int]) -> None:
    """If no header says so, the issuers are in the column that tells a day's rows apart."""
    if "issuer" in block.columns or (dates := layout.date_column) is None:
        return
    if "company" in block.columns:
        block.add("issuer", block.columns["company"])
        return

    def distinct(column: int) -> int:
        return pc.count_distinct(layout.grid.column(column, layout.rows)).as_py()

    def holds_codes(column: int) -> bool:
        """Numbers of one length, such as an exchange's codes, none of them twice on a day."""
        cells = layout.sample(column)
        if not all(cell.isdigit() and len(cell) == len(cells[0]) > 3 for cell in cells):
            return False
        cells_of = (layout.grid.column(each, layout.rows) for each in (column, dates))
        pairs = pc.count_distinct(pc.binary_join_element_wise(*cells_of, " ")).as_py()
        return pairs == len(layout.rows) > 5 * distinct(column)

    if unknown and distinct(dates) < 0.75 * len(layout.rows):
        found = (c for c in unknown[:20] if layout.holds_text(c) or holds_codes(c))
        if (column := next((c for c in found if distinct(c) > 1), None)) is not None:
            block.add("issuer", column)
