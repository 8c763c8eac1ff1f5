"""The positions of one import, which take the place of the book's."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from data.errors import InputError
from data.issuers.units import UNITS
from data.portfolio.holdings import Holdings, Position
from data.reading import Reading
from data.reading.shape.layout import listed


def holdings_of(readings: Sequence[Reading]) -> Holdings:
    """Adds up the positions of all the files and sheets, in the unit of the first."""
    for reading in readings:
        _require_no_summary_sheet(reading)
    parts = [table.holdings for each in readings for table in each.tables if table.holdings]
    if len({bool(part.unit) for part in parts}) > 1:
        unknown = [part.source for part in parts if not part.unit]
        cause = f"{listed(unknown)} does not say what unit it is in, and another table does."
        raise InputError(cause, "Give its unit.", choice="amounts_in")
    if len({part.positions for part in parts}) < len(parts):
        raise InputError("The same positions were given twice.", "Give each file once.")
    unit = parts[0].unit
    positions = []
    for part in parts:
        factor = UNITS[part.unit].scale / UNITS[unit].scale if unit else 1.0
        source = part.source if len(parts) > 1 else ""
        positions += [_converted(position, factor, source) for position in part.positions]
    return Holdings(tuple(positions), unit, listed([part.source for part in parts]))


def _converted(position: Position, factor: float, source: str) -> Position:
    place = f"{position.place} of {source}" if source else position.place
    limit = position.limit and position.limit * factor
    return replace(position, amount=position.amount * factor, limit=limit, place=place)


def _require_no_summary_sheet(reading: Reading) -> None:
    names = [
        {p.name for p in table.holdings.positions} for table in reading.tables if table.holdings
    ]
    for name, sheets in Counter(name for each in names for name in each).most_common(1):
        if sheets > 1:
            raise InputError(
                f"{reading.name} has {name} on several of the sheets "
                f"{listed([table.sheet for table in reading.tables])}, so one may repeat another.",
                "Choose the one to read.",
                choice="sheet",
            )
