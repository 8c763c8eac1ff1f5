"""One issuer's columns by field, from headers that name fields."""

import re
from dataclasses import dataclass, field

from data.reading.cells.debt_lines import sounds_like_debt
from data.reading.cells.glossary import BY_HAND, OF_LINE, Term, key_of
from data.reading.cells.units import is_only_money
from data.reading.cells.vocabulary import DEBT_FIELDS, EQUITY_FIELDS

from .layout import Layout

FIGURES = {*EQUITY_FIELDS, *DEBT_FIELDS}
TERMS = ("short_term_debt", "long_term_debt")
HEADINGS = {
    r"current ?liabilities": "short_term_debt",
    r"(non.?current|long.?term) ?liabilities": "long_term_debt",
    r"((non.?)?current )?assets": "other",
}


@dataclass
class Block:
    """The columns of one issuer; or, with an "issuer" column among them, of all.

    `columns`, `labels` and `terms` are by field, and `added` has the further columns of a sum. A
    label has the header's unit in it. `aliases` are the columns with the issuer's names.
    `other_debt` are the headers that may be debt and are not counted.
    """

    name: str = ""
    date_column: int | None = None
    columns: dict[str, int] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    terms: dict[str, Term] = field(default_factory=dict)
    added: dict[str, dict[int, str]] = field(default_factory=dict)
    aliases: dict[int, str] = field(default_factory=dict)
    other_debt: list[str] = field(default_factory=list)

    def add(self, field: str, column: int, label: str = "", term: Term | None = None) -> None:
        self.columns[field], self.labels[field], self.terms[field] = column, label, term or Term()
        self.added.pop(field, None)

    @property
    def fields(self) -> dict[int, str]:
        added = {column: field for field, more in self.added.items() for column in more}
        own = {column: field for field, column in self.columns.items()}
        return {c: field for c, field in (added | own).items() if field in self.columns}


@dataclass
class Plan:
    """`rivals` share their header with a column that is used; `unused` are worth a warning."""

    blocks: list[Block]
    rivals: list[int] = field(default_factory=list)
    unused: list[int] = field(default_factory=list)


def by_fields(layout: Layout, labels: dict[int, str], name: str = "") -> Plan:
    """One block, which takes the best spelling of each field and adds up the lines of debt."""
    terms = terms_of(layout, labels)
    block, rivals, left_out = Block(name, layout.date_column), [], []
    parts: set[tuple[str, str]] = set()
    for column in sorted(terms, key=lambda column: terms[column].rank):
        term, label = terms[column], f"{labels[column]} {unit_label(layout, column)}".strip()
        best = block.terms.get(term.field)
        if term.field in ("issuer", "company") and (not best or best.rank != BY_HAND):
            block.aliases[column] = labels[column]
        if term.field in ("", "other", "date", "ignore", "series"):
            left_out += [column] * (not term.field)
        elif best is None:
            block.add(term.field, column, label, term)
        elif (
            is_further_part(term, best, block.labels[term.field])
            and (term.field, term.part) not in parts
        ):
            block.added.setdefault(term.field, {})[column] = label
        elif term == best and term.field in FIGURES and not term.part:
            pair = (layout.grid.column(c, layout.rows) for c in (column, block.columns[term.field]))
            rivals += [column] * (next(pair) != next(pair))
        elif term.field in TERMS and best.rank != BY_HAND and not best.vendor:
            left_out.append(column)
        parts.add((term.field, term.part))
    if any(term.rank == BY_HAND and term.field in DEBT_FIELDS for term in terms.values()):
        doubtful = {c: layout.labels[c] for c in displaced(layout, labels, terms)}
    else:
        unknown = {column: labels[column] for column in left_out}
        doubtful = {c: labels[c] for c in doubtful_debt(block, unknown, terms)}
    block.other_debt = [label for c, label in doubtful.items() if layout.holds_numbers(c)]
    return Plan([block], rivals)


def is_further_part(term: Term, best: Term, best_label: str) -> bool:
    if term.part == "current portion" and not best.part and not best.vendor:
        # "Current debt" includes it, and "Short-term debt" stands beside it.
        return bool(re.fullmatch(r"(?i)(short.?term|st).?debt\W*(\(.*)?", best_label))
    same_source = (term.rank == BY_HAND, term.vendor) == (best.rank == BY_HAND, best.vendor)
    both_by_hand = term.rank == best.rank == BY_HAND
    return bool(term.field in DEBT_FIELDS and term.part and best.part) and (
        same_source or both_by_hand
    )


def displaced(layout: Layout, labels: dict[int, str], terms: dict[int, Term]) -> list[int]:
    """Debt that the user's choice puts out of the sum, though they may have meant to add to it."""
    chosen = {c: t.field for c, t in terms.items() if t.rank == BY_HAND and t.field in DEBT_FIELDS}
    in_doubt = set(chosen.values())
    for column, kind in chosen.items():
        known = layout.words.term(labels[column])
        if (known.field == kind and not known.part) or "total" in labels[column].lower():
            in_doubt.discard(kind)  # its header says that it is the whole
    lines = TERMS if "total_debt" in in_doubt else in_doubt.intersection(TERMS)
    headers = {labels[column] for column in chosen}
    return [
        column
        for column, term in terms.items()
        if term.rank != BY_HAND and (labels[column] in headers or term.field in lines)
    ]


def doubtful_debt(block: Block, left_out: dict[int, str], terms: dict[int, Term]) -> list[int]:
    """The columns that are not counted and might have to be, unless a vendor said."""
    debts = {field: block.terms[field] for field in DEBT_FIELDS if field in block.columns}
    if "total_debt" in debts:
        # Some statements list their bonds beside their borrowings, and some within them.
        is_borrowings = key_of(block.labels["total_debt"]).startswith("borrowings")
        return [column for column in terms if is_borrowings and terms[column].part == "bonds"]
    if any(debts[field].vendor for field in TERMS if field in debts):
        return []
    likely = [c for c, label in left_out.items() if terms[c].field or sounds_like_debt(label)]
    if debts.keys() == {"total_liabilities"}:
        return list(dict.fromkeys([*likely, *(c for c, label in left_out.items() if label)]))[:20]
    return likely


def terms_of(layout: Layout, labels: dict[int, str]) -> dict[int, Term]:
    """Each column's term, in the light of the columns around it."""
    terms = {column: layout.term(column, label) for column, label in labels.items()}
    own_date = "" if layout.date_column is None else layout.header_cells[layout.date_column]
    has_chosen_parts = bool(set(TERMS) & set(layout.chosen.values()))
    heading = ""
    for column, term in terms.items():
        label = labels[column]
        if layout.grid.turned and re.search(r"(?i)liabilit|assets|equity", label):
            heading = heading_in(layout, column, label, heading)
        if term.rank == BY_HAND or (term.vendor and not has_chosen_parts):
            continue
        if term.field == "default_flag" and layout.holds_dates(column):
            terms[column] = Term("default_date")
        elif key_of(label) == "reportdate" and re.search(r"(?i)fiscal|period|end", own_date):
            terms[column] = Term("published", OF_LINE)
        elif (term.field == "total_debt" and has_chosen_parts) or (
            heading == "other" and (term.field in DEBT_FIELDS or not term.field)
        ):
            terms[column] = Term("other")
        elif heading and (term.part or term.field == "total_debt") and "total" not in label.lower():
            terms[column] = Term(heading, OF_LINE + 1, term.part or "loans")
    return terms


def heading_in(layout: Layout, column: int, label: str, current: str) -> str:
    """A statement may list "Borrowings" twice, and only the headings above tell which is which."""
    if layout.sample(column):
        return "" if re.match(r"(?i)total|(non.?)?current", label) else current
    found = (field for words, field in HEADINGS.items() if re.fullmatch(f"(?i){words}:?", label))
    return next(found, "")


def unit_label(layout: Layout, column: int) -> str:
    """What a row of units, above or below the header, says of the column."""
    rows = [row for row in layout.headers if row != layout.header]
    if layout.date_column is None and not any(re.search(r"[1-9]", c) for c in layout.first_row):
        rows.append(int(layout.rows[0]))
    return " ".join(filter(is_only_money, (layout.grid.row(row)[column] for row in rows)))
