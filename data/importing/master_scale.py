"""A user's own master scale: a row a band, and a column a horizon."""

import re

from data.errors import InputError
from data.reading.formats.sheets import sheets_of
from data.reference.ratings import RatingBand, RatingScale

_MOST_BANDS = 50
_NUMBER = r"\d+(?:[.,]\d*)?(?:e[+-]?\d+)?|[.,]\d+"
_LAYOUT = "Give a header such as Band, 1, 2, 5, then a row for each band from best to worst."


def read_master_scale(name: str, content: bytes, in_percent: bool = True) -> RatingScale:
    """Reads a master scale from a file. `in_percent` applies to rates that have no % sign."""
    sheets, _ = sheets_of(name, content, None)
    grid = sheets[0].grid
    rows = [grid.row(index) for index in grid.top]
    # A title above the table has one cell.
    rows = [row for row in rows if sum(map(bool, row)) > 1]
    if not 3 <= len(rows) <= _MOST_BANDS + 1:
        raise InputError(f"A master scale has from 2 to {_MOST_BANDS} bands.", _LAYOUT)
    used = [column for column in range(grid.width) if any(row[column] for row in rows)]
    header, *body = ([row[column] for column in used] for row in rows)

    horizons = tuple(_horizon(title, alone=len(header) == 2) for title in header[1:])
    bands = tuple(
        RatingBand(band, tuple(_rate(cell, band, in_percent) for cell in cells))
        for band, *cells in body
    )
    return RatingScale(name, horizons, bands)


def _horizon(title: str, alone: bool) -> float:
    found = re.fullmatch(
        rf"(?i)(?:pd|years?|y)?[ _]*({_NUMBER})[ _-]*(m|months?|y|yrs?|years?)?[ _]*(?:pd)?\W*",
        title,
    )
    if found:
        count = float(found[1].replace(",", "."))
        is_in_months = (found[2] or "").lower().startswith("m")
        return count / 12 if is_in_months else count
    # A master scale with one column of PDs is for one year.
    if alone and re.fullmatch(r"(?i)(pd|default (rate|probability))\W*", title):
        return 1.0
    raise InputError(f'The heading "{title}" is not a horizon in years.', _LAYOUT)


def _rate(cell: str, band: str, in_percent: bool) -> float:
    found = re.fullmatch(rf"(?i)({_NUMBER})\s*(%?)", cell)
    if not found:
        raise InputError(
            f'Band {band} has "{cell}" for a default rate.', "Give a number, such as 0.25%."
        )
    digits, percent_sign = found.groups()
    rate = float(digits.replace(",", "."))
    return rate / 100 if percent_sign or in_percent else rate
