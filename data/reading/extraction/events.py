"""When an issuer's figures were published, when its shares split, and when it defaulted."""

import re
from datetime import date

import numpy as np

from data.errors import InputError
from data.issuers.issuer import Split
from data.notices import Kind, Notice
from data.reading.cells.vocabulary import yes_or_no

from .issuer_rows import Days, Mask, Record

RATIO = re.compile(r"(\d{1,6}(?:\.\d+)?(?:e-?\d)?)(?: ?(?::|/|-?for-?) ?(\d{1,6}(?:\.\d+)?))?")
NO_DAY = re.compile(r"(?i)(?:[a-z]+\.? ?-?|[QH]\d\W?|\d\d?\W)?\d{4}(?:\W?[QH]\d|\W\d\d?)?")
NO_DATE = np.datetime64("NaT", "D")


def publication_days(record: Record) -> Days:
    """NaT where the reporting lag has to decide."""
    if "published" not in record.events or record.days is None:
        return np.full(len(record.rows), NO_DATE)
    if record.block.columns["published"] == record.block.date_column:
        cause = "No period end is given, so each balance sheet is dated by its publication."
        record.notes.append(Notice(Kind.SOURCE_NOTE, cause))
    days = record.events["published"]
    bad = unreadable(record, "published") | (days < record.days)
    if bad.any():
        record.notes.append(
            Notice(
                Kind.SKIPPED_CELLS,
                f"The publication date {record.cite('published', bad)} is not a date on or after "
                "the period end, so the reporting lag is used.",
            )
        )
    return np.where(bad, NO_DATE, days)


def default_date(record: Record) -> date | None:
    """The first event, among the rows that a column of flags does not rule out."""
    if "default_date" not in record.events:
        return None
    days = record.events["default_date"]
    counts, undated = np.ones(len(days), bool), unreadable(record, "default_date")
    if "default_flag" in record.block.columns:
        cells = record.cells("default_flag")
        marks = list(map(yes_or_no, cells))
        odd = np.array([mark is None for mark in marks], bool) & (
            np.not_equal(cells, "") | ~np.isnat(days)
        )
        if odd.any():
            raise InputError(
                f"The default flag {record.cite('default_flag', odd)} is neither 0 nor 1.",
                "Correct it.",
            )
        counts = np.array(marks, bool)
        undated = counts & np.isnat(days)
    if undated.any():
        record.notes.append(
            Notice(
                Kind.SKIPPED_CELLS,
                f"The default date {record.cite('default_date', undated)} is not a date, and was "
                "left out.",
            )
        )
    names_no_day = [bool(NO_DAY.fullmatch(cell)) for cell in record.cells("default_date")]
    vague = counts & ~np.isnat(days) & np.array(names_no_day, bool)
    if vague.any():
        cause = (
            f"The default date {record.cite('default_date', vague)} names no day, and is taken as "
            "the period's last. A forecast may then follow the real default."
        )
        record.notes.append(Notice(Kind.DEFAULT_DATE, cause, "Give the day."))
    return min(days[counts & ~np.isnat(days)].tolist(), default=None)


def splits_of(record: Record) -> tuple[Split, ...]:
    """New shares for each old one, as 2, 0.1 or 1:10. On other days vendors write 0 or 1."""
    if "splits" not in record.block.columns or record.days is None:
        return ()
    cells, ratios = record.cells("splits"), {}
    for cell in set(cells):
        if found := RATIO.fullmatch(cell.replace(",", ".")):
            new, old = float(found[1]), float(found[2] or 1)
            ratios[cell] = new / old if old and new != old else 0
    odd = np.array([bool(cell) and cell not in ratios for cell in cells], bool)
    if odd.any():
        cause = f"The split {record.cite('splits', odd)} is not a ratio, and was left out."
        record.notes.append(Notice(Kind.SKIPPED_CELLS, cause))
    days = zip(record.days.tolist(), cells, strict=True)
    return tuple(dict.fromkeys(Split(day, ratios[cell]) for day, cell in days if ratios.get(cell)))


def unreadable(record: Record, field: str) -> Mask:
    lost = np.isnat(record.events[field])
    if lost.any():
        lost &= [bool(cell) and yes_or_no(cell) is not False for cell in record.cells(field)]
    return lost
