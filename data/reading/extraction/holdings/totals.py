"""The rows of a file of holdings that are no positions: headings, remarks and totals."""

import math
import re

from data.errors import InputError
from data.notices import Kind, Notice
from data.reading.cells.vocabulary import SUMMARY
from data.reading.extraction.parsing import Cells
from data.reading.knowledge import EXPOSURES, any_of
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import having
from data.reading.roles.exposures import qualified
from data.reading.shape.layout import listed

from .rows import Row

_TOTAL, _LIKELY_TOTAL = any_of(EXPOSURES["totals"]), any_of(EXPOSURES["likely_totals"])
_ROUNDING = 1e-3
_FEWEST_BEYOND_CHANCE = 4  # rows, of which one is the sum of the rest
_MOST_LEVELS = 5  # of a pivot table
_MOST_BLOCKS = 50  # that one subtotal is taken to span


def without_remarks(cells: Cells, rows: list[Row]) -> list[Row]:
    """The rows that are positions, without headings, footers and totals."""
    kept: list[Row] = []
    # The sum of the kept rows, and what it was where each block between two totals began.
    whole, block_starts = 0.0, [0.0]
    rows_in_block, last_total = 0, math.nan
    for row in rows:
        if why := _why_no_amount(cells, row):
            cells.drop(why, [row.at])
            continue
        if row.name:
            starts = (0.0, *block_starts[-_MOST_BLOCKS:])
            is_total = _is_named_total(cells, row, [whole - start for start in starts])
        else:
            is_sum = _is_among(row.amount, [whole, whole - block_starts[-1]])
            # What equals the one row above it may be a second loan of the same size.
            repeats_a_row = rows_in_block == 1 and row.amount == kept[-1].amount
            is_total = (is_sum and not repeats_a_row) or _settle_nameless(cells, row, kept)
        if is_total:
            cells.drop("A total", [row.at])
            block_starts.append(whole)
            rows_in_block, last_total = 0, row.amount
        else:
            kept.append(row)
            whole += row.amount
            rows_in_block, last_total = rows_in_block + 1, math.nan
    positions = _without_groups(cells, kept, last_total)
    for row in positions:
        if _LIKELY_TOTAL.fullmatch(row.name) and not row.identifiers:
            cause = f"{row.name} in {row.place} is no sum of the rows above"
            cause += ", so it counts as a borrower."
            cells.table.warnings.append(Notice(Kind.NAMES, cause, "Remove it if it is a total."))
    _warn_of_a_sum(cells, positions)
    return positions


def _warn_of_a_sum(cells: Cells, rows: list[Row]) -> None:
    """Names a first or last row that equals all the others, though nothing else marks a total."""
    if len(rows) < _FEWEST_BEYOND_CHANCE:
        return
    whole = sum(row.amount for row in rows)
    for end in (rows[0], rows[-1]):
        if end.amount and not end.identifiers and _is_among(end.amount, [whole - end.amount]):
            cause = f"{end.name} in {end.place} is the sum of all the other rows"
            cause += ", but counts as a borrower."
            cells.table.warnings.append(Notice(Kind.NAMES, cause, "Remove it if it is a total."))


def _is_among(amount: float, sums: list[float]) -> bool:
    return any(math.isclose(amount, each, rel_tol=_ROUNDING) for each in sums)


def _without_groups(cells: Cells, rows: list[Row], grand_total: float) -> list[Row]:
    """Leaves out a pivot table's groups, such as sectors, which stand among the borrowers' names.

    `grand_total` is the total under the last row, or NaN if there is none.
    """
    groups = _groups_by_total(rows, grand_total) or _groups_by_blanks(rows) or _lone_total(rows)
    if not groups:
        return rows
    cells.drop("A total", [row.at for row in groups])
    names = listed([row.name for row in sorted(groups, key=lambda row: row.at)])
    cause = f"Left out as groups, since each is the sum of the rows next to it: {names}."
    remedy = "If they are borrowers, sort the rows in another order."
    cells.table.warnings.append(Notice(Kind.SKIPPED_CELLS, cause, remedy))
    return [row for row in rows if row not in groups]


def _groups_by_total(rows: list[Row], grand_total: float) -> set[Row]:
    """Each level of groups adds the grand total once more to the sum of the rows."""
    whole = sum(row.amount for row in rows)
    for levels in range(1, _MOST_LEVELS):
        if _is_among(whole, [grand_total * (levels + 1)]):
            return _nested_groups(rows, levels) or _nested_groups(rows[::-1], levels)
    return set()


def _nested_groups(rows: list[Row], levels: int) -> set[Row]:
    groups: set[Row] = set()
    for levels_under in range(levels, 0, -1):
        outermost = _leading_sums([row for row in rows if row not in groups], levels_under)
        if not outermost:
            return set()
        groups |= outermost
    return groups


def _groups_by_blanks(rows: list[Row]) -> set[Row]:
    """With no total to go by, groups must have fewer filled cells than any of their members."""
    for ordered in (rows, rows[::-1]):
        groups = _leading_sums(ordered, 1)
        members = [row for row in rows if row not in groups]
        could_be_chance = len(groups) < 2 or len(members) == len(groups)
        if could_be_chance:
            continue
        if max(row.filled for row in groups) < min(row.filled for row in members):
            return groups
    return set()


def _lone_total(rows: list[Row]) -> set[Row]:
    """The first or last row, if it is the sum of all others and is named or bare like a total."""
    if len(rows) < 3:
        return set()
    for end, *others in (rows, rows[::-1]):
        is_sum = _is_among(end.amount, [sum(row.amount for row in others)])
        is_bare = len(others) > 2 and end.filled < min(row.filled for row in others)
        if is_sum and not end.identifiers and (is_bare or _LIKELY_TOTAL.fullmatch(end.name)):
            return {end}
    return set()


def _leading_sums(rows: list[Row], times: int) -> set[Row]:
    """Splits the rows into runs, in each of which the rest add up to `times` the first.

    Returns the first row of each run, or none if the rows cannot all be split so.
    """
    leaders: set[Row] = set()
    wanted: float | None = None
    found = 0.0
    for row in rows:
        if wanted is not None:
            found += row.amount
            if _is_among(found, [wanted]):
                wanted = None
        elif row.amount:
            leaders.add(row)
            wanted, found = times * row.amount, 0.0
    return leaders if wanted is None else set()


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


def _is_named_total(cells: Cells, row: Row, sums_above: list[float]) -> bool:
    """The company "Total SA" is a borrower, unless its amount is the sum of the rows above."""
    is_summary = SUMMARY.fullmatch(row.name) or _TOTAL.fullmatch(row.name)
    if row.identifiers or not (is_summary or _LIKELY_TOTAL.fullmatch(row.name)):
        return False
    is_sum = _is_among(row.amount, sums_above)
    if not is_summary and not is_sum:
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
