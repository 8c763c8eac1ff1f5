"""The layout and the roles of a file of holdings or loans."""

import re
from dataclasses import dataclass
from itertools import pairwise

from data.reading.answers import Choices
from data.reading.cells.amounts import is_number
from data.reading.cells.glossary import BY_HAND, Glossary, Term, key_of
from data.reading.cells.labels import MEANINGS, is_status, meaning_of_yes
from data.reading.cells.units import is_money_word, words_of
from data.reading.cells.vocabulary import key
from data.reading.formats.grid import Grid
from data.reading.knowledge import EXPOSURES
from data.reading.overrides import MAY_REPEAT, ChoiceNeeded, NoTable, NothingToRead, Overrides
from data.reading.shape.headers import bounded
from data.reading.shape.layout import Layout

from .column import Column, columns_of, having

TERMS = {
    key_of(spelling): Term(field, rank)
    for field, spellings in EXPOSURES["headers"].items()
    for rank, spelling in enumerate(spellings)
}
IDENTIFIERS = ("isin", "cusip", "lei", "cik", "gvkey", "permno", "ticker")
MAY_HOLD, OWNERS = EXPOSURES["may_hold"], EXPOSURES["owners"]
LOSSES = {"lgd", "recovery"}
# Any header in the list of spellings wins over one that is known only by a rule.
BY_RULE = 100
SHARE_UNITS = {"fraction": 1, "percent": 100, "bp": 10_000}
# What the user can add to a role, as in "pd:percent,worst". An exposure also takes a currency.
QUALIFIERS = {
    "issuer": ("totals", "above"),
    "exposure": ("own",),
    "pd": (*SHARE_UNITS, "worst", "mean"),
    "limit": ("sum", "largest"),
    "lgd": tuple(SHARE_UNITS),
    "recovery": tuple(SHARE_UNITS),
}
NO_UNIT = {"percent", "pct", "bp", "bps"}


@dataclass(frozen=True)
class HoldingsGlossary(Glossary):
    """The meanings of headers in a file of positions, where "market value" is a position's."""

    def term(self, label: str) -> Term:
        if chosen := self.terms.get(key_of(label)):
            return chosen
        words = [w for w in words_of(label) if not is_money_word(w) and w.lower() not in NO_UNIT]
        found = TERMS.get(key_of(label)) or TERMS.get(key(words)) or _term_by_rule(label, words)
        is_share = "%" in label or "percent" in label.lower()
        if is_share and found.field in ("exposure", "limit"):
            return Term("weight", BY_RULE)
        return found


def _term_by_rule(label: str, words: list[str]) -> Term:
    """Reads a flag's header, such as "NPL flag", or one like "Counterparty LEI"."""
    if yes := meaning_of_yes(label):
        return Term("seniority" if yes in MEANINGS["seniority"] else "in_default", BY_RULE)
    for owner, *rest in filter(None, (words_of(label), words)):
        term = TERMS.get(key(rest), Term())
        if owner.lower() in OWNERS["words"] and term.field in OWNERS["fields"]:
            return Term(term.field, BY_RULE + OWNERS["words"].index(owner.lower()))
    return Term()


def is_currency(qualifier: str) -> bool:
    return bool(re.fullmatch("[A-Z]{3}", qualifier))


def qualified(column: Column, qualifier: str) -> Choices:
    """The choice that adds a qualifier to those that the column already has."""
    qualifiers = ",".join((*column.term.qualifiers, qualifier))
    return ((f"{column.role}:{qualifiers}", column.header),)


def holdings_layout(grid: Grid, words: Glossary, overrides: Overrides) -> Layout:
    """Finds the table. Its header is the row that names most fields, and may have a second."""

    def known(row: int) -> tuple[int, int]:
        cells = grid.row(row)[:200]
        fields = set() if any(map(is_number, cells)) else set(map(words.field, cells)) - {""}
        return len(fields), sum(map(bool, cells))

    header = overrides.header_row - 1 if overrides.header_row else max(grid.top, key=known)
    headers: tuple[int, ...] = (header,)
    for upper, lower in ((header, header + 1), (header - 1, header)):
        has_both = upper >= 0 and lower < grid.height
        if has_both and _are_one_header(grid.row(upper), grid.row(lower), words):
            headers = (upper, lower)
    return bounded(Layout(grid, words, headers[-1], headers, headers[-1] + 1), overrides)


def _are_one_header(upper: list[str], lower: list[str], words: Glossary) -> bool:
    """Whether the lower row divides a header, as two years do under "Outstanding"."""
    pairs = list(zip(upper, lower, strict=True))
    names_above = any(words.field(above) == "issuer" and not below for above, below in pairs)
    divides = any(all(left) and right[1] and not right[0] for left, right in pairwise(pairs))
    figures = [cell for cell in lower if is_number(cell)]
    only_years = all(re.fullmatch(r"(19|20)\d\d(\.0)?(e0)?", cell) for cell in figures)
    return names_above and divides and only_years


def exposure_roles(layout: Layout) -> list[Column]:
    columns = columns_of(layout)
    _add_upper_header(layout, columns)
    _give_roles(layout, columns)
    if not having(columns, "issuer") and (codes := having(columns, *IDENTIFIERS)):
        codes[0].role = "issuer"
    _require_column(layout, columns, "issuer", "names the issuers")
    _require_column(layout, columns, "exposure", "holds the exposure")
    _require_no_unread_figures(layout, columns)
    return columns


def _add_upper_header(layout: Layout, columns: list[Column]) -> None:
    """Adds the upper of two rows of headers to the label of each column that it spans."""
    if layout.headers[0] == layout.header:
        return
    upper, spanning = layout.grid.row(layout.headers[0]), ""
    is_divided = [not cell and bool(layout.header_cells[at]) for at, cell in enumerate(upper)]
    for column in columns:
        spanning = upper[column.index] or spanning
        if not upper[column.index] and column.term.field not in ("", "exposure"):
            continue
        column.label = f"{spanning} {column.label}".strip()
        # Of several columns under one cell, the user must say which is meant.
        is_alone = not any(is_divided[column.index : column.index + 2])
        if is_alone and not column.term.field:
            column.term = layout.words.term(upper[column.index])


def _give_roles(layout: Layout, columns: list[Column]) -> None:
    """Of the filled columns for one field, the best spelt gets the role. A few roles repeat."""
    best: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: column.term.rank):
        field = column.term.field
        is_blank = not layout.values(column.index, 1)
        if field in ("", "ignore") or (is_blank and column.term.rank != BY_HAND):
            continue
        first = best.setdefault(field, column)
        is_passed_over = (
            field == "rating" and first.term.rank == BY_HAND and column.term.rank != BY_HAND
        )
        if first is column or (field in MAY_REPEAT and not is_passed_over):
            column.role = field
        elif field == "issuer":
            column.role = "alias"  # for rows where the first is blank
        else:
            column.leave(f"{first.header} is used instead")


def _require_column(layout: Layout, columns: list[Column], role: str, does: str) -> None:
    """Refuses a table with no column for the role. `does` is its job, as "names the issuers"."""
    if having(columns, role):
        return
    holds = layout.holds_text if role == "issuer" else layout.holds_numbers
    free = [column.header for column in columns[:50] if not column.role and holds(column.index)]
    cause, remedy = f"No column {does}. {layout.seen}", f'Head one "{role}", or say which it is.'
    if blank := [column.header for column in columns if column.term.field == role]:
        cause = f"The column {blank[0]} is blank in every row, so nothing {does}."
        if not free:
            raise NoTable(cause, "Fill it in.")
        remedy = "Fill it in, or say which column does."
    answers = {header: ((role, header),) for header in free[:4]}
    raise NothingToRead(cause, remedy, "columns", answers=answers)


def _require_no_unread_figures(layout: Layout, columns: list[Column]) -> None:
    """Asks about an unknown header with a word such as PD in it, if no column has that role."""
    roles = {column.role for column in columns}
    if roles & LOSSES:
        roles |= LOSSES
    # A status such as "Active" may say nothing of default, as a flag does.
    flags = [column for column in having(columns, "in_default") if not is_status(column.header)]
    if not flags:
        roles.discard("in_default")
    for column in columns:
        if column.term.field:
            continue
        for role, clue in MAY_HOLD.items():
            if role not in roles and _fits(column.label, clue) and layout.values(column.index, 1):
                cause = f"{column.header} may hold the {clue['what']}."
                raise ask_whether_to_use(column, role, cause)


def _fits(header: str, clue: dict[str, str]) -> bool:
    """Whether a header has the words of an entry of `may_hold`, and none that rule it out."""
    words = " ".join(words_of(header)).lower()
    if "unless" in clue and re.search(rf"\b({clue['unless']})\b", words):
        return False
    return bool(re.search(rf"\b({clue['words']})\b", words))


def ask_whether_to_use(column: Column, role: str, cause: str) -> ChoiceNeeded:
    answers = {"Yes": ((role, column.header),), "No": (("ignore", column.header),)}
    return ChoiceNeeded(cause, "Say whether to use it.", "columns", answers=answers)
