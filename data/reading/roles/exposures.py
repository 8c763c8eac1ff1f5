"""The layout and the roles of a file of holdings or loans."""

from dataclasses import dataclass

from data.reading.cells.amounts import is_number
from data.reading.cells.glossary import BY_HAND, Glossary, Term, key_of
from data.reading.cells.units import is_money_word, words_of
from data.reading.cells.vocabulary import key
from data.reading.formats.grid import Grid
from data.reading.knowledge import EXPOSURES
from data.reading.overrides import ChoiceNeeded, NothingToRead, Overrides
from data.reading.shape.headers import bounded
from data.reading.shape.layout import Layout

from .column import Column, columns_of, having

TERMS = {
    key_of(spelling): Term(field, rank)
    for field, spellings in EXPOSURES["headers"].items()
    for rank, spelling in enumerate(spellings)
}
IDENTIFIERS = ("isin", "cusip", "lei", "cik", "gvkey", "permno", "ticker")
SHARES = ("pd", "lgd", "recovery")
MAY_HOLD, LOSSES = EXPOSURES["may_hold"], {"lgd", "recovery"}
SHARE_UNITS = {"fraction": 1, "percent": 100, "bp": 10_000}
NO_UNIT = {"percent", "pct", "bp", "bps"}


@dataclass(frozen=True)
class HoldingsGlossary(Glossary):
    """Here "market value" is a position's, and "currency" or "default" mean other things too."""

    def term(self, label: str) -> Term:
        if chosen := self.terms.get(key_of(label)):
            return chosen
        words = [w for w in words_of(label) if not is_money_word(w) and w.lower() not in NO_UNIT]
        found = TERMS.get(key_of(label)) or TERMS.get(key(words), Term())
        is_share = "%" in label or "percent" in label.lower()
        return Term("weight", 100) if is_share and found.field in ("exposure", "limit") else found


def holdings_layout(grid: Grid, words: Glossary, overrides: Overrides) -> Layout:
    """The header is the row that names the most fields."""

    def known(row: int) -> tuple[int, int]:
        cells = grid.row(row)[:200]
        fields = set() if any(map(is_number, cells)) else set(map(words.field, cells)) - {""}
        return len(fields), sum(map(bool, cells))

    header = overrides.header_row - 1 if overrides.header_row else max(grid.top, key=known)
    return bounded(Layout(grid, words, header, (header,), header + 1), overrides)


def exposure_roles(layout: Layout) -> list[Column]:
    columns = columns_of(layout)
    best: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: column.term.rank):
        field = column.term.field
        if field in ("", "ignore") or not (
            column.term.rank == BY_HAND or layout.values(column.index, 1)
        ):
            continue
        first = best.setdefault(field, column)
        if first is column or field == "kind" or (field == "rating" and first.term.rank != BY_HAND):
            column.role = field
        elif field == "issuer":
            column.role = "alias"  # for rows where the first is blank
        else:
            column.leave(f"{first.header} is used instead")
    if "issuer" not in best and (codes := having(columns, *IDENTIFIERS)):
        codes[0].role = "issuer"
    for role, what in (("issuer", "names the issuers"), ("exposure", "holds the exposure")):
        if not having(columns, role):
            holds = layout.holds_text if role == "issuer" else layout.holds_numbers
            free = [c.header for c in columns[:50] if not c.role and holds(c.index)][:4]
            raise NothingToRead(
                f"No column {what}. {layout.seen}",
                f'Head one "{role}", or say which it is.',
                "columns",
                answers={header: ((role, header),) for header in free},
            )
    missing = MAY_HOLD.keys() - best.keys() - (LOSSES if LOSSES & best.keys() else set())
    for column in (each for each in columns if not each.term.field):
        for role in missing.intersection(map(str.lower, words_of(column.label))):
            raise ChoiceNeeded(
                f"{column.header} may hold the {MAY_HOLD[role]}.",
                "Say whether to use it.",
                "columns",
                answers={"Yes": ((role, column.header),), "No": (("ignore", column.header),)},
            )
    return columns
