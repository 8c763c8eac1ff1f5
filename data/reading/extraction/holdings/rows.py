"""The rows of a file of holdings, and which of them are positions."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from data.errors import InputError
from data.notices import Kind, Notice
from data.reading.cells.amounts import is_missing
from data.reading.cells.labels import MEANINGS
from data.reading.cells.vocabulary import SUMMARY
from data.reading.extraction.parsing import OF_POSITIONS, Cells
from data.reading.formats.grid import quoted
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import IDENTIFIERS, qualified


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


def without_remarks(cells: Cells, rows: list[Row]) -> list[Row]:
    """The rows that are positions, without headings, footers and totals."""
    kept: list[Row] = []
    whole = block = 0.0
    rows_in_block = 0
    for row in rows:
        if why := _why_no_amount(cells, row):
            cells.drop(why, [row.at])
            continue
        is_sum = any(math.isclose(row.amount, each, rel_tol=1e-3) for each in (whole, block))
        if row.name:
            is_total = _is_named_total(cells, row, is_sum)
        else:
            # What equals the one row above it may be a second loan of the same size.
            repeats_a_row = rows_in_block == 1 and row.amount == block
            is_total = (is_sum and not repeats_a_row) or _settle_nameless(cells, row, kept)
        if is_total:
            cells.drop("A total", [row.at])
            block, rows_in_block = 0.0, 0
        else:
            kept.append(row)
            whole, block, rows_in_block = whole + row.amount, block + row.amount, rows_in_block + 1
    return kept


def _why_no_amount(cells: Cells, row: Row) -> str:
    has_amount = "exposure" in row.figures
    if not has_amount and (row.filled <= 1 or _repeats_header(cells, row)):
        return "A heading or a remark"
    if row.unreadable:
        cause = f"{row.unreadable} in {row.place} is not a number."
        raise InputError(cause, "Correct it, or leave it empty.")
    if not has_amount:
        cause = f"{row.name or 'The position'} in {row.place} has no exposure, and was left out."
        cells.table.warnings.append(Notice(Kind.SKIPPED_CELLS, cause))
        return "No exposure"
    return ""


def _repeats_header(cells: Cells, row: Row) -> bool:
    return row.texts.get("issuer", "") in cells.layout.header_cells


def _is_named_total(cells: Cells, row: Row, is_sum: bool) -> bool:
    """The company "Total SA" is a borrower, unless its amount is the sum of the rows above."""
    is_summary = SUMMARY.fullmatch(row.name) or re.search(r"(?i)\bsub.?total\b", row.name)
    if row.identifiers or not (is_summary or re.search(r"(?i)total\b", row.name)):
        return False
    if not is_summary and not is_sum:
        cause = (
            f"{row.name} in {row.place} is no sum of the rows above, so it counts as a borrower."
        )
        cells.table.warnings.append(Notice(Kind.NAMES, cause, "Remove it if it is a total."))
        return False
    if not is_sum or re.match(r"(?i)total \w", row.name):
        cause = f"{row.name} in {row.place} was taken for a total, and left out."
        cells.table.warnings.append(
            Notice(Kind.SKIPPED_CELLS, cause, "Rename it if it is a borrower.")
        )
    return True


def _settle_nameless(cells: Cells, row: Row, earlier: list[Row]) -> bool:
    """Whether the user calls a row with no name a total. If not, it takes the name above it."""
    names = having(cells.columns, "issuer")[0]
    if "totals" in names.term.qualifiers:
        cause = f"The {row.amount:,.10g} with no name in {row.place} was left out as a total."
        cells.table.warnings.append(Notice(Kind.SKIPPED_CELLS, cause))
        return True
    if "above" in names.term.qualifiers and earlier:
        row.texts["issuer"] = earlier[-1].name
        cause = f"The {row.amount:,.10g} with no name in {row.place} was given to {row.name}."
        cells.table.warnings.append(Notice(Kind.NAMES, cause))
        return False
    answers = {"Such rows are totals": qualified(names, "totals")}
    if earlier:
        answers["They belong to the borrower above"] = qualified(names, "above")
    raise ChoiceNeeded(
        f"The {row.amount:,.10g} in {row.place} has no name, and may be a total or a position.",
        "Say what rows with no name are, or name it in the file.",
        "columns",
        answers=answers,
    )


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
