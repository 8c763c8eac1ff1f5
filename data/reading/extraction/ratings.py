"""Each issuer's ratings from its record, and what was doubtful in them."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from data.issuers.issuer import DatedRating
from data.notices import Kind, Notice
from data.reading.cells.amounts import is_missing
from data.reading.formats.grid import Days, Mask, Rows, quoted
from data.reading.roles.column import Column
from data.reading.roles.ratings import says
from data.reading.shape.layout import listed
from data.reference.agencies import agency_called, agency_in
from data.reference.notches import is_in_letters, is_moodys, is_on_scale, notch_of

from .parsing import Cells
from .records import Record

MOST_REPEATS = 100  # of a longer series, such as a daily one, only the changes are kept
NO_DAY = np.datetime64("NaT", "D")


@dataclass
class RatingReader:
    """Reads the ratings of one table. It gathers its doubts, so that each is said once."""

    cells: Cells
    unreadable: list[str] = field(default_factory=list)
    off_scale: list[str] = field(default_factory=list)
    undated: list[str] = field(default_factory=list)
    mixed: list[str] = field(default_factory=list)
    contradicted: list[str] = field(default_factory=list)
    _kinds: dict[int, tuple[Mask, Mask]] = field(default_factory=dict)

    def read(self, record: Record) -> tuple[DatedRating, ...]:
        columns = record.block.all("rating")
        if not columns:
            return ()
        is_long_term = self._long_term_rows(record)
        found = [each for column in columns for each in self._of(record, column, is_long_term)]
        ratings = tuple(dict.fromkeys(found))
        name = record.name or self.cells.titles.stand_in
        unnamed = [each.rating for each in ratings if not each.agency]
        if any(map(is_moodys, unnamed)) and any(map(is_in_letters, unnamed)):
            self.mixed.append(name)
        elif contradict(ratings):
            self.contradicted.append(name)
        return ratings

    def warnings(self) -> list[Notice]:
        doubts = (
            (
                self.unreadable,
                Kind.SKIPPED_CELLS,
                "Left out, as they are no long-term ratings: {}.",
                "Write a rating as in BBB- or Baa3, and a withdrawal as NR.",
            ),
            (
                self.off_scale,
                Kind.SOURCE_NOTE,
                "Not on the agencies' scale, and kept as grades of your own: {}.",
                "",
            ),
            (
                self.undated,
                Kind.SKIPPED_CELLS,
                "These ratings have no date, and were left out: {}.",
                "Write their dates as 2024-01-31.",
            ),
            (
                self.mixed,
                Kind.DISAGREEMENT,
                "The ratings of {} mix Moody's spelling with S&P's and name no agency, so they "
                "are read as two agencies', and the worse is used.",
                'If they are one series, add a column "agency".',
            ),
            (
                self.contradicted,
                Kind.DISAGREEMENT,
                "No date or agency tells some ratings of {} apart, so the worst of them is used.",
                "",
            ),
        )
        return [
            Notice(kind, cause.format(listed(items, 4)), remedy)
            for items, kind, cause, remedy in doubts
            if items
        ]

    def _long_term_rows(self, record: Record) -> Mask:
        is_long_term = np.full(len(record.members), True)
        for column in record.block.all("rating_kind"):
            texts, codes = self.cells.texts(column.index)
            own = codes[record.members]
            others = [code for code in np.unique(own) if says(texts[code], "other_kinds")]
            is_long_term &= ~np.isin(own, others)
        record.drop("Not a long-term rating", ~is_long_term)
        return is_long_term

    def _of(self, record: Record, column: Column, is_long_term: Mask) -> list[DatedRating]:
        """Returns the ratings in one column of an issuer's rows, in order of date."""
        texts, codes = self.cells.texts(column.index)
        own, days = codes[record.members], days_of(record, column)
        is_filled, is_rating = self._kinds_of_text(column)
        usable = is_filled[own] & is_long_term
        strange = usable & ~is_rating[own]
        is_a_series = len(np.unique(own[usable])) > 1 or len(record.block.all("rating")) > 1
        is_a_series |= bool(record.block.all("rating_date")) or is_an_action(record)
        if is_a_series and not self._holds_own_grades(column):
            self.unreadable += self._cited(record, column, strange)
            record.drop("Not a rating", strange)
            usable &= ~strange
        else:
            self.off_scale += self._cited(record, column, strange)[:1]
        if record.block.all("rating_date") and np.count_nonzero(usable) > 1:
            lost = usable & np.isnat(days)
            self.undated += self._cited(record, column, lost)
            record.drop("No date", lost)
            usable &= ~lost
        record.use(usable, "rating", "agency", "rating_date", "rating_kind")
        rows: Rows = np.flatnonzero(usable)
        rows = rows[np.argsort(days[rows], kind="stable")]
        agencies = agencies_of(record, column)
        if len(rows) > MOST_REPEATS and len(set(agencies)) == 1:
            rows = changes_among(rows, own, days)
        return [DatedRating(days[row].item(), texts[own[row]], agencies[row]) for row in rows]

    def _kinds_of_text(self, column: Column) -> tuple[Mask, Mask]:
        """Of the column's different texts, which are filled in, and which an agency might write."""
        if column.index not in self._kinds:
            texts, _ = self.cells.texts(column.index)
            self._kinds[column.index] = (
                np.array([not is_missing(text) for text in texts], bool),
                np.array([is_on_scale(text) for text in texts], bool),
            )
        return self._kinds[column.index]

    def _holds_own_grades(self, column: Column) -> bool:
        """Whether a column has only a lender's own grades, which are numbered, as in 4 or 4b."""
        texts, _ = self.cells.texts(column.index)
        is_filled, is_rating = self._kinds_of_text(column)
        grades = (text for text, filled in zip(texts, is_filled, strict=True) if filled)
        return not is_rating.any() and all(any(map(str.isdigit, each)) for each in grades)

    def _cited(self, record: Record, column: Column, mask: Mask) -> list[str]:
        texts, codes = self.cells.texts(column.index)
        whose = f"{record.name}, " if record.name else ""
        return [
            f"{quoted(texts[codes[member]])} ({whose}{self.cells.place(member)})"
            for member in record.members[mask]
        ]


def is_an_action(record: Record) -> bool:
    """Whether a row's date is that of its rating, as it has no amount to be the date of."""
    return record.is_dated and not record.amounts


def one_rating(record: Record, ratings: tuple[DatedRating, ...]) -> str:
    """The figure that can stand for the issuer's ratings at all dates, or "" for a series."""
    if len({(each.rating, each.agency) for each in ratings}) != 1:
        return ""
    has_own_date = is_an_action(record) or "rating_date" in record.block
    return "" if has_own_date and ratings[0].day else ratings[0].rating


def days_of(record: Record, rating: Column) -> Days:
    """Returns the day of each row's rating.

    It comes from the agency's own column of dates, or one for all agencies, or else the row's date.
    """
    of_rows = record.days if record.is_dated else np.full(len(record.members), NO_DAY)
    columns = {agency_in(each.label): each for each in record.block.all("rating_date")[::-1]}
    column = columns.get(agency_in(rating.label)) or columns.get("")
    if column is None:
        return of_rows
    own = record.cells.dates(column.index).days[record.members]
    return np.where(np.isnat(own), of_rows, own)


def agencies_of(record: Record, rating: Column) -> list[str]:
    """Returns each row's agency, from the rating's header or a column of agencies."""
    agency = agency_in(rating.label)
    if not agency and "agency" in record.block:
        return list(map(agency_called, record.column("agency")))
    if not agency and len(record.block.all("rating")) > 1:
        agency = agency_called(rating.label)
    return [agency] * len(record.members)


def changes_among(rows: Rows, codes: Rows, days: Days) -> Rows:
    """The first and last rows, each change, and all the rows of a day that has several."""
    changes = codes[rows][1:] != codes[rows][:-1]
    shares_a_day = days[rows][1:] == days[rows][:-1]
    kept = np.append(True, changes | shares_a_day | np.append(False, shares_a_day[:-1]))
    kept[-1] = True
    return rows[kept]


def contradict(ratings: tuple[DatedRating, ...]) -> bool:
    """Whether an agency gives two notches on one day."""
    notches = {(each.day or date.min, each.agency, notch_of(each.rating)) for each in ratings}
    return max(Counter((day, agency) for day, agency, _ in notches).values(), default=0) > 1
