"""Every issuer's level today and on an earlier date, with the reason."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from typing import NamedTuple

import pandas as pd

from analysis.evidence.figures import recipe
from analysis.progress import Progress, no_progress
from analysis.ratings import BookRatings
from analysis.scoring.assessment import assess
from analysis.wording import formats
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures, pack_of
from data.errors import InputError
from data.issuers.ratings import Downgrade
from data.notices import Notice
from data.portfolio.holdings import Thresholds
from data.scenario import Scenario

from .changes import RISE_MONTHS, SMALLEST_NEWS
from .doubts import first_to_check
from .entry import Comparison, Entry, entry_of
from .paths import Paths, Point, month_end_before, points_of
from .pressure import Pressure, pressures_on
from .reasons import needs_the_year, reason_for
from .rule import ALERT, CLEAR, LEAVING_SHARE, UNKNOWN, WATCH
from .since import months_before, usual_since

_POINTS_SHOWN = 13  # twelve month ends, and today
_SEVERITY = {ALERT: 0, WATCH: 1, UNKNOWN: 2, CLEAR: 3}


class Row(NamedTuple):
    """A row of the watchlist's table.

    `year` holds the last twelve month ends and today, only for issuers that are flagged or have
    changed. `data_to_check` names the first warning about the data behind a current PD.
    `under_pressure` is 1 or 0, and None where there is no `rating_pressure`.
    """

    issuer: str
    title: str
    level: str
    level_before: str
    flagged_since: date | None
    change: str
    empirical_pd: float
    empirical_pd_before: float
    score: float
    defaulted: bool
    reason: str
    year: tuple[Point, ...]
    warnings: tuple[Notice, ...]
    data_to_check: str
    rating: str
    rating_pressure: float
    under_pressure: int | None
    pressure: Pressure
    downgrade: Downgrade | None


@dataclass(frozen=True)
class Watchlist:
    """`table` has a `Row` for each issuer, the worst first.

    If the book remembers a `meeting` as of `since`, the changes are from what it was told.
    """

    table: pd.DataFrame
    as_of: date
    since: date
    thresholds: Thresholds
    meeting: PastPack | None = None
    noun: str = "issuer"  # what a sentence calls those in the table

    def having(self, *changes: str) -> pd.DataFrame:
        return self.table[self.table["change"].isin(changes)]

    def at(self, *levels: str) -> pd.DataFrame:
        return self.table[self.table["level"].isin(levels)]


def watchlist(
    book: Book,
    since: date | None = None,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
    *,
    with_trends: bool = True,
) -> Watchlist:
    """A scenario acts on today's figures, and leaves the past as it was.

    A caller that draws no trends saves time by saying so. A row's `year` may then be cut short.
    """
    settings = recipe(book.dated_settings)
    today = settings.as_of or date.today()
    since = since or usual_since(book, today)
    if since >= today:
        raise InputError(
            f"The date to compare with, {since}, is not before the as-of date, {today}.",
            "Choose an earlier one.",
            choice="since",
        )
    step_done = _slowing(progress)
    paths = Paths(book.issuers, settings)
    comparison = Comparison(
        today, since, book.thresholds, paths, BookRatings(book), replace(settings, as_of=since)
    )

    assessments = [assess(issuer, settings) for issuer in book.issuers]
    for name, point in zip(book.names, points_of(assessments, scenario), strict=True):
        paths.put(name, point._replace(day=today))
    step_done()
    _fetch_the_past(book, comparison, step_done)

    meeting = pack_of(book.packs, since)
    reported = _reported_to(meeting, book)
    entries = [
        entry_of(assessment, comparison, reported.get(name))
        for name, assessment in zip(book.names, assessments, strict=True)
    ]
    if with_trends:
        with_a_year = {entry.name: today for entry in entries if entry.is_to_discuss}
    else:
        with_a_year = {entry.name: today for entry in entries if needs_the_year(entry, comparison)}
    paths.fetch_back(with_a_year, lambda path: len(path) >= _POINTS_SHOWN, step_done)

    pressures = pressures_on(today, book.issuers, comparison.ratings, paths, step_done)

    unstressed_pds = {}
    if scenario:
        for name, point in zip(book.names, points_of(assessments), strict=True):
            unstressed_pds[name] = point.pd
    titles = formats.titles(book.issuers)
    rows = [
        _row(entry, titles[name], pressures[name], comparison, unstressed_pds.get(name))
        for name, entry in zip(book.names, entries, strict=True)
    ]
    table = pd.DataFrame(sorted(rows, key=_worst_first), columns=Row._fields)
    table = table.astype({"under_pressure": "Int64"})
    return Watchlist(table, today, since, book.thresholds, meeting)


def _slowing(progress: Progress) -> Callable[[], object]:
    """Returns a function that moves the progress bar on, by less at each call.

    How far back the paths must go is not known in advance, so the bar slows as it fills.
    """
    steps = count(1)
    return lambda: progress(1 - 0.93 ** next(steps))


def _fetch_the_past(book: Book, comparison: Comparison, step_done: Callable[[], object]) -> None:
    """Works out the earlier PDs that can decide a level or a change, and no others."""
    paths, today, since = comparison.paths, comparison.today, comparison.since
    leaving_pd = LEAVING_SHARE * comparison.thresholds.watch

    def is_settled(path: list[Point]) -> bool:
        """Once a PD was low enough to leave the list, nothing earlier matters."""
        return math.isnan(path[-1].pd) or any(point.pd < leaving_pd for point in path)

    alive = [each.name for each in book.issuers if (each.default_date or date.max) > since]
    may_be_rising = [name for name in alive if paths.at(name, today).pd >= SMALLEST_NEWS]
    last_alive = {
        each.name: month_end_before(each.default_date)
        for each in book.issuers
        if each.default_date and each.default_date <= today
    }
    wanted = [(name, since) for name in alive]
    wanted += [(name, months_before(today, RISE_MONTHS)) for name in may_be_rising]
    paths.fetch([*wanted, *last_alive.items()], step_done)
    for days in (dict.fromkeys(alive, today), dict.fromkeys(alive, since), last_alive):
        paths.fetch_back(days, is_settled, step_done)


def _reported_to(meeting: PastPack | None, book: Book) -> dict[str, ReportedFigures]:
    """What the meeting was told of each issuer. One that it did not see was unknown to it."""
    if meeting is None:
        return {}
    return dict.fromkeys(book.names, ReportedFigures(UNKNOWN)) | meeting.reported(book.names)


def _row(
    entry: Entry,
    title: str,
    pressure: Pressure,
    comparison: Comparison,
    unstressed_pd: float | None,
) -> Row:
    now, paths, today = entry.now, comparison.paths, comparison.today
    year = paths.up_to(entry.name, today)[-_POINTS_SHOWN:] if entry.is_to_discuss else []
    has_pd = not now.defaulted and not math.isnan(now.pd)
    return Row(
        issuer=entry.name,
        title=title,
        level=now.level,
        level_before=entry.before.level,
        flagged_since=now.flagged_since,
        change=entry.change,
        empirical_pd=now.pd if has_pd else math.nan,
        empirical_pd_before=entry.before.pd,
        score=paths.at(entry.name, today).score,
        defaulted=now.defaulted,
        reason=reason_for(entry, year, comparison, unstressed_pd),
        year=tuple(year),
        warnings=entry.assessment.warnings,
        data_to_check=first_to_check(entry.assessment, now.level == CLEAR) if has_pd else "",
        rating=pressure.rating.text,
        rating_pressure=pressure.notches,
        under_pressure=None if pressure.missing else int(pressure.is_flagged),
        pressure=pressure,
        downgrade=entry.downgrade,
    )


def _worst_first(row: Row) -> tuple[int, float]:
    return _SEVERITY[row.level], math.inf if math.isnan(row.score) else -row.score
