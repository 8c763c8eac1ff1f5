"""Which column holds what, and for whom."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

import pyarrow.compute as pc

from data.reading.cells.amounts import is_number
from data.reading.cells.dates import is_date
from data.reading.cells.units import is_only_money
from data.reading.cells.vocabulary import (
    DEBT_FIELDS,
    DETAIL_FIELDS,
    EQUITY_FIELDS,
    RATING,
    SOUNDS_LIKE_DEBT,
    SUMMARY,
    field_of,
    is_qualified,
    meaning,
    split_label,
)
from data.reading.formats.grid import tidy

from .headers import Layout

FIGURES = {*EQUITY_FIELDS, *DEBT_FIELDS}


@dataclass
class Block:
    """The columns of one issuer; or, with an "issuer" column among them, of all.

    `columns` and `labels` are by field. A label has the header's unit in it. `aliases` are the
    columns with the issuer's other names. `other_debt` are unused headers that sound like debt.
    """

    name: str = ""
    date_column: int | None = None
    columns: dict[str, int] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    aliases: list[int] = field(default_factory=list)
    other_debt: list[str] = field(default_factory=list)

    def add(self, field: str, column: int, label: str = "") -> None:
        self.columns[field], self.labels[field] = column, label


@dataclass
class Plan:
    """`rivals` share their header with a column that is used; `unused` are worth a warning."""

    blocks: list[Block]
    rivals: list[int] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)


def plan_columns(layout: Layout) -> Plan:
    if layout.date_column is None:
        return plan_undated(layout)
    return plan_dated(layout, layout.date_column)


def by_fields(layout: Layout, labels: dict[int, str], name: str = "") -> Plan:
    """One block from columns whose labels are fields, taking the best spelling of each."""
    block, rivals = Block(name, layout.date_column), []
    for column in sorted(labels, key=lambda column: meaning(labels[column])[1]):
        found = field_of(labels[column])
        if found == "default_flag" and layout.holds_dates(column):
            found = "default_date"
        if found in ("issuer", "company"):
            block.aliases.append(column)
        is_outranked = found in DEBT_FIELDS and found in block.columns
        if is_outranked or (not found and SOUNDS_LIKE_DEBT.search(labels[column])):
            block.other_debt += [labels[column]] * layout.holds_numbers(column)
        if found in block.columns:
            if found in FIGURES and meaning(labels[block.columns[found]]) == meaning(
                labels[column]
            ):
                rivals.append(column)
        elif found not in ("", "other", "date"):
            block.add(found, column, f"{labels[column]} {unit_label(layout, column)}".strip())
    return Plan([block], rivals)


def unit_label(layout: Layout, column: int) -> str:
    """What a row of units, above or below the header, says of the column."""
    rows = [row for row in layout.headers if row != layout.header]
    if layout.date_column is None and not any(re.search(r"[1-9]", c) for c in first_row(layout)):
        rows.append(int(layout.rows[0]))
    return " ".join(filter(is_only_money, (layout.grid.row(row)[column] for row in rows)))


def first_row(layout: Layout) -> list[str]:
    return layout.grid.row(int(layout.rows[0]))


def plan_undated(layout: Layout) -> Plan:
    columns = range(min(layout.grid.width, 200))
    header = [""] * len(columns) if layout.header is None else layout.grid.row(layout.header)
    plan = by_fields(layout, {column: header[column] for column in columns})
    block = plan.blocks[0]
    unknown = [column for column in columns if not field_of(header[column])]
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
    rows = {row: dict(enumerate(map(tidy, layout.grid.row(row)))) for row in layout.headers}
    corners = {row: labels.pop(date_column) for row, labels in rows.items()}
    for row, labels in rows.items():
        is_full = len(labels) > 1 and all(labels.values())
        if (row == layout.header or is_full) and (plan := split_headers(layout, labels)):
            return plan
    field_rows = [
        row
        for row, labels in rows.items()
        if names_fields(list(labels.values()))
        and (row == layout.header or set(map(field_of, labels.values())) & FIGURES)
    ]
    name_row = row_of_names(layout, {r: rows[r] for r in rows if r not in field_rows}, corners)
    names = dict.fromkeys(range(layout.grid.width), "")
    if name_row is not None:
        # A security's name may stand over its date column.
        corner = corners[name_row] if not field_of(corners[name_row]) else ""
        names |= {**rows[name_row], date_column: corner}
    if not field_rows:
        return one_column_each(layout, names)
    # Of "Last Price" over "PX_LAST", either will do.
    field_row = max(field_rows, key=lambda row: (row == layout.header, row))
    fields = rows[field_row]
    repeats = Counter(meaning(label) for label in fields.values() if field_of(label) in FIGURES)
    if name_row is not None and name_row == layout.header and field_row < name_row:
        return side_by_side(layout, names, filled_rightwards(fields))
    if name_row is not None and max(repeats.values(), default=0) > 1:
        return side_by_side(layout, filled_rightwards(names), fields)
    plan = by_fields(layout, fields)
    if field_of(corners[field_row]) == "published":
        plan.blocks[0].add("published", date_column)
    find_name_column(layout, plan.blocks[0], [c for c in fields if not field_of(fields[c])])
    return plan


def names_fields(labels: list[str]) -> bool:
    """Whether a row has headers like Close and Volume. LOW, MV and PRC may be tickers too."""
    labels = [label for label in labels if label and field_of(label) != "date"]
    known = {label: field_of(label) for label in labels if field_of(label)}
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
        if distinct and not is_units and field_of(corners[row]) not in DETAIL_FIELDS:
            ranks.append((len(distinct), field_of(corners[row]) in ("issuer", "date"), row))
    return max(ranks)[-1] if ranks else None


def filled_rightwards(labels: dict[int, str]) -> dict[int, str]:
    """A merged cell has its text in its first column only."""
    filled, last = {}, ""
    for column, label in labels.items():
        filled[column] = last = label or last
    return filled


def date_columns(layout: Layout) -> dict[int, int | None]:
    """The dates of each other column. Terminals export every security with its own, on its left."""
    first, nearest, dates = first_row(layout), layout.date_column, {}
    header = [""] * len(first) if layout.header is None else layout.grid.row(layout.header)
    own = header[layout.date_column or 0]
    for column, cell in enumerate(first):
        same_header = field_of(own) == "date" and header[column].rstrip("0123456789._ ") == own
        if column == layout.date_column or same_header or (not cell.isdigit() and is_date(cell)):
            nearest = column
        else:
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
    sample = [label for label in labels.values() if label and field_of(label) != "date"][:50]
    # Datastream heads the price with the bare name: "ACME" beside "ACME - MARKET VALUE".
    owners = {name for name, field in map(split_label, sample) if field_of(field) == "market_cap"}
    sample = [label for label in sample if label not in owners]
    fields = [field_of(split_label(label)[1]) for label in sample]
    if sum(map(bool, fields)) < 0.8 * len(sample) or not FIGURES.intersection(fields):
        return None
    # "Total debt" is all field. So is "M Close", unless "AAPL Close" stands beside it.
    known = [label for label in sample if field_of(label)]
    if len(known) > 1 and all(is_qualified(x) and field_of(x) == "market_cap" for x in known):
        known = []  # "Market cap (Acme)" beside "Market cap (Beta)"
    plainly = [label for label in known if not is_only_money(split_label(label)[0])]
    if known == sample or len(plainly) >= len(sample) / 2:
        return None
    parts = {column: split_label(label) for column, label in labels.items()}
    return side_by_side(layout, *({c: part[n] for c, part in parts.items()} for n in (0, 1)))


def one_column_each(layout: Layout, names: dict[int, str]) -> Plan:
    """A wide table, unless a column of text turns out to name the issuers."""
    dates, first = date_columns(layout), first_row(layout)
    texts = [c for c in dates if not is_number(first[c]) and layout.holds_text(c)]
    figures = sorted(dates.keys() - texts)
    long = Block("", layout.date_column)
    find_name_column(layout, long, texts)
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
    """If no header says so, the issuers are in the text column that tells a day's rows apart."""
    if "issuer" in block.columns or layout.date_column is None:
        return
    if "company" in block.columns:
        block.add("issuer", block.columns["company"])
        return

    def distinct(column: int) -> int:
        return pc.count_distinct(layout.grid.column(column, layout.rows)).as_py()

    texts = [column for column in unknown[:20] if layout.holds_text(column)]
    if texts and distinct(layout.date_column) < 0.75 * len(layout.rows):
        for column in [column for column in texts if distinct(column) > 1][:1]:
            block.add("issuer", column)
