"""When an issuer's figures were published, when its shares split, and when it defaulted."""

import re
from datetime import date

import numpy as np

from data.issuers.issuer import Split
from data.notices import Kind
from data.reading.cells.vocabulary import yes_or_no
from data.reading.formats.grid import Days, Mask

from .records import Record

RATIO = re.compile(r"(\d{1,6}(?:\.\d+)?(?:e-?\d)?)(?: ?(?::|/|-?for-?) ?(\d{1,6}(?:\.\d+)?))?")
NO_DAY = re.compile(r"(?i)(?:[a-z]+\.? ?-?|[QH]\d\W?|\d\d?\W)?\d{4}(?:\W?[QH]\d|\W\d\d?)?")
NO_DATE, A_YEAR = np.datetime64("NaT", "D"), np.timedelta64(365, "D")


def publication_days(record: Record) -> Days:
    """Returns the day on which each row was published, or NaT where the reporting lag decides."""
    if "published" not in record.block or not record.is_dated:
        return np.full(len(record.members), NO_DATE)
    if record.block["published"].index == record.block.dates:
        cause = "No period end is given, so each balance sheet is dated by its publication."
        record.note(Kind.SOURCE_NOTE, cause)
    days = record.dates("published")
    bad = unreadable(record, "published") | (days < record.days)
    cause = "The publication date {} is not a date on or after the period end"
    record.note_cells("published", bad, f"{cause}, so the reporting lag is used.")
    # A statement gives the last report that repeated a period, which may be years after the first.
    is_repeat = (days > record.days + A_YEAR) & record.cells.grid.turned
    return np.where(bad | is_repeat, NO_DATE, days)


def default_dates(record: Record) -> tuple[date, ...]:
    """Returns the dates of default, of the rows that no flag or reason rules out."""
    if "default_date" not in record.block:
        return ()
    days = record.dates("default_date")
    counts, undated = ~np.isnat(days), unreadable(record, "default_date")
    if "default_flag" in record.block:
        wanted = set(map(as_code, record.block["default_flag"].term.qualifiers))
        cells = record.column("default_flag")
        if wanted:
            marks = np.array([as_code(cell) in wanted for cell in cells], bool)
        else:
            marks = np.array([yes_or_no(cell) for cell in cells], bool)
        cause = "Nothing says whether {} is a default. It was left out."
        record.note_cells("default_date", counts & np.equal(cells, ""), cause, Kind.DEFAULT_DATE)
        record.drop("Not a default", ~marks)
        counts, undated = counts & marks, marks & np.isnat(days)
    cause = "The default date {} is not a date, and was left out."
    record.note_cells("default_date", undated, cause)
    vague = counts & np.array([NO_DAY.fullmatch(c) for c in record.column("default_date")], bool)
    if vague.any():
        cause = (
            f"The default date {record.cite('default_date', vague)} names no day, and is taken as "
            "the period's last. A forecast may then follow the real default."
        )
        record.note(Kind.DEFAULT_DATE, cause, "Give the day.")
    record.use(counts, "default_date", "default_flag")
    return tuple(sorted(set(days[counts].tolist())))


def as_code(cell: str) -> str:
    """Returns a reason's code without its case, commas or padding, so that 02 is 2 and 2.0."""
    return re.sub(r"^0+(?=\d)|\.0$|,", "", cell.casefold())


def splits_of(record: Record) -> tuple[Split, ...]:
    """Returns the splits, which are written as new shares for each old one: 2, 0.1 or 1:10.

    On other days vendors write 0 or 1.
    """
    if "splits" not in record.block or not record.is_dated:
        return ()
    cells, ratios = record.column("splits"), {}
    for cell in set(cells):
        if found := RATIO.fullmatch(cell.replace(",", ".")):
            new, old = float(found[1]), float(found[2] or 1)
            ratios[cell] = new / old if old and new != old else 0
    odd = np.array([bool(cell) and cell not in ratios for cell in cells], bool)
    record.note_cells("splits", odd, "The split {} is not a ratio, and was left out.")
    days = zip(record.days.tolist(), cells, strict=True)
    return tuple(dict.fromkeys(Split(day, ratios[cell]) for day, cell in days if ratios.get(cell)))


def unreadable(record: Record, role: str) -> Mask:
    """Marks the rows whose cell for this role is neither a date, a blank nor a "no"."""
    lost = np.isnat(record.dates(role))
    if lost.any():
        lost &= [bool(cell) and yes_or_no(cell) is not False for cell in record.column(role)]
    return lost
