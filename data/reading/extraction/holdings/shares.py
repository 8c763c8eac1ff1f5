"""PDs, LGDs and recoveries as fractions, from whatever unit the file has them in."""

import re
from statistics import geometric_mean, median

from data.errors import InputError
from data.notices import Kind, Notice
from data.reading.extraction.parsing import Cells
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import SHARE_UNITS, qualified
from data.reference.ratings import STANDARD_SCALE, worst_of

from .rows import Row

# No lender's LGD or recovery is as high as this as a fraction, so it is in percent.
_SURELY_PERCENT = 2
# PDs in percent are about 100 times their ratings' default rates, and fractions about once.
_MOST_TIMES_RATING = 10
_HIGH_PD = 0.2
_RATE_OF_BAND = {band.name: band.default_rates[0] for band in STANDARD_SCALE.bands}


def make_fractions(cells: Cells, rows: list[Row]) -> None:
    """Divides the rows' shares by their unit. The PD is last, as the others' units bear on it."""
    units: list[str] = []
    for column in (*having(cells.columns, "lgd", "recovery"), *having(cells.columns, "pd")):
        role = column.role
        own = [row for row in rows if role in row.figures]
        chosen = next((word for word in column.term.qualifiers if word in SHARE_UNITS), "")
        unit = chosen or _unit_of(cells, column, own, is_beside_percent="percent" in units)
        units.append(unit)
        for row in own:
            written = row.figures[role]
            row.figures[role] = written / (100 if role in row.percents else SHARE_UNITS[unit])
            if role == "recovery" and not 0 <= row.figures[role] <= 1:
                cause = f"The recovery of {row.name} in {row.place} is {written:g}."
                raise InputError(cause, "Give one from 0 to 100%.")


def _unit_of(cells: Cells, column: Column, rows: list[Row], is_beside_percent: bool) -> str:
    role, stated = column.role, _unit_in(column.label)
    bare = [row for row in rows if role not in row.percents and row.figures[role] > 0]
    if stated == "bp" or not bare:
        return stated or "fraction"
    largest = max(bare, key=lambda row: row.figures[role])
    if largest.figures[role] > 1:
        return stated or _unit_of_large_shares(cells, column, bare, largest)
    # A workbook stores 2% as 0.02, whatever its header says, so small figures may be either.
    may_be_percent = stated == "percent" or any(role in row.percents for row in rows)
    if may_be_percent or (role == "pd" and is_beside_percent):
        raise _question(column, bare[0], ("percent", "fraction"))
    if role == "pd":
        _check_pds(cells, column, bare)
    return "fraction"


def _unit_in(header: str) -> str:
    if re.search(r"(?i)\bbps?\b", header):
        return "bp"
    return "percent" if re.search("(?i)%|perc|pct", header) else ""


def _unit_of_large_shares(cells: Cells, column: Column, bare: list[Row], largest: Row) -> str:
    """The unit of a column that states none, and has a figure over 1."""
    figures = [row.figures[column.role] for row in bare]
    if column.role != "pd" and all(_SURELY_PERCENT <= figure <= 100 for figure in figures):
        cause = f"The figures under {column.header} are over 1, so they were read as percentages."
        cells.table.warnings.append(Notice(Kind.UNIT, cause))
        return "percent"
    units = ("percent", "bp") if column.role == "pd" else ("percent",)
    possible = tuple(unit for unit in units if max(figures) <= SHARE_UNITS[unit])
    if not possible:
        return "fraction"  # and the row is refused as out of range
    reason = f" It is in {largest.place}, and as a fraction it would be over 100%."
    remedy = "Correct it, or say what the whole column is in."
    raise _question(column, largest, possible, reason, remedy)


def _check_pds(cells: Cells, column: Column, rows: list[Row]) -> None:
    """Asks if PDs under 1 are far too high for their ratings or, with none, for any lender."""
    rows = [row for row in rows if "defaulted" not in row.meanings]
    times_rating = {}
    for row in rows:
        if band := STANDARD_SCALE.band_of(worst_of(row.ratings)):
            times_rating[row] = row.figures["pd"] / _RATE_OF_BAND[band]
    if times_rating and geometric_mean(times_rating.values()) > _MOST_TIMES_RATING:
        example = max(times_rating, key=lambda row: times_rating[row])
        reason = (
            " As fractions, the PDs are far above the default rates of their ratings: "
            f"{example.name} is rated {worst_of(example.ratings)}."
        )
        raise _question(column, example, ("percent", "fraction"), reason)
    if times_rating or not rows:
        return
    for row in rows:
        if row.figures["pd"] == 1:
            reason = f" At 100%, {row.name} is in default."
            raise _question(column, row, ("percent", "fraction"), reason)
    usual = median(row.figures["pd"] for row in rows)
    if usual < _HIGH_PD:
        return
    if len(rows) > 1:
        example = max(rows, key=lambda row: row.figures["pd"])
        reason = f" As fractions, the median PD is {usual:.0%}."
        raise _question(column, example, ("percent", "fraction"), reason)
    # A lone PD is usually an override, which is high because its borrower is in distress.
    cause = f"{column.header} was read as a fraction, so {rows[0].name} has a PD of {usual:.0%}."
    remedy = "If it is a percentage, add its % sign."
    cells.table.warnings.append(Notice(Kind.UNIT, cause, remedy))


def _question(
    column: Column, row: Row, units: tuple[str, ...], reason: str = "", remedy: str = "Say which."
) -> ChoiceNeeded:
    written = row.figures[column.role]
    answers = {f"{100 * written / SHARE_UNITS[u]:g}%": qualified(column, u) for u in units}
    cause = f"{written:g} under {column.header} may be {' or '.join(answers)}.{reason}"
    return ChoiceNeeded(cause, remedy, "columns", answers=answers)
