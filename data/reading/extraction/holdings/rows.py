"""The rows of a file of holdings, and which of them are positions."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from data.reading.cells.amounts import is_missing
from data.reading.cells.labels import MEANINGS
from data.reading.extraction.parsing import OF_POSITIONS, Cells
from data.reading.formats.grid import quoted
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import IDENTIFIERS


@dataclass(eq=False)
class Row:
    """One row's filled cells. `texts` and `figures` are by their column's role.

    `at` is its index among the table's rows, and `place` says where it is in the file. `percents`
    are the roles whose cell has a % sign. `meanings` and `currency` are set by later steps.
    """

    at: int
    place: str
    texts: dict[str, str] = field(default_factory=dict)
    figures: dict[str, float] = field(default_factory=dict)
    percents: set[str] = field(default_factory=set)
    ratings: list[str] = field(default_factory=list)
    labels: dict[Column, str] = field(default_factory=dict)
    filled: int = 0
    unreadable: str = ""
    meanings: set[str] = field(default_factory=set)
    currency: str = ""

    @property
    def identifiers(self) -> tuple[tuple[str, str], ...]:
        return tuple((scheme, self.texts[scheme]) for scheme in IDENTIFIERS if scheme in self.texts)

    @property
    def name(self) -> str:
        return self.texts.get("issuer") or next((code for _, code in self.identifiers), "")

    @property
    def amount(self) -> float:
        return self.figures["exposure"]


def rows_of(cells: Cells) -> list[Row]:
    rows = [Row(at, cells.place(at)) for at in range(len(cells.rows))]
    columns = [column for column in cells.columns if column.role]
    for column in sorted(columns, key=lambda column: column.term.rank):
        role = "issuer" if column.role == "alias" else column.role
        filled = [(rows[at], text) for at, text in filled_cells(cells, column).items()]
        for row, text in filled:
            row.filled += 1
            if role in MEANINGS:
                row.labels[column] = text
            elif role == "rating":
                row.ratings.append(text)
            else:
                row.texts.setdefault(role, text)
        if role in OF_POSITIONS:
            _read_figures(cells, column, filled)
    return rows


def filled_cells(cells: Cells, column: Column) -> dict[int, str]:
    """A column's texts by their row's index. "NA" and "Nil" are blank, except as names."""
    texts, codes = cells.texts(column.index)
    holds_names = column.role in ("issuer", "alias")
    is_filled = [not is_missing(text) or (holds_names and text.isalpha()) for text in texts]
    return {at: texts[code] for at, code in enumerate(codes.tolist()) if is_filled[code]}


def _read_figures(cells: Cells, column: Column, filled: list[tuple[Row, str]]) -> None:
    if column.role in ("exposure", "limit"):
        amounts, has_sign = cells.amounts([column]), np.zeros(len(cells.rows), bool)
    else:
        amounts, has_sign = cells.percentages(column.index)
    for row, text in filled:
        if not math.isnan(amounts.values[row.at]):
            row.figures[column.role] = float(amounts.values[row.at])
        elif column.role != "weight":
            row.unreadable = row.unreadable or f"{quoted(text)} under {column.header}"
        if has_sign[row.at]:
            row.percents.add(column.role)


def require_each_once(cells: Cells, rows: list[Row]) -> None:
    dates = {row.texts["as_of"] for row in rows if "as_of" in row.texts}
    repeats_a_name = len({row.name for row in rows}) < len(rows)
    loans = Counter((row.texts["loan_id"], row.name) for row in rows if "loan_id" in row.texts)
    repeated = [loan for (loan, _), count in loans.items() if count > 1]
    if len(dates) > 1 and repeats_a_name:
        role, doubt = "as_of", "several dates"
    elif repeated:
        role, doubt = "loan_id", f"{quoted(repeated[0])} more than once"
    else:
        return
    header = having(cells.columns, role)[0].header
    raise ChoiceNeeded(
        f"{header} has {doubt}, so a position may be listed twice.",
        "Keep one row for each, or say that all are held.",
        "columns",
        answers={"All are held": (("ignore", header),)},
    )
