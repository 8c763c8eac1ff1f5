"""Every issuer's level today and on an earlier date, with the reason."""

import math
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from typing import Any

import pandas as pd

from analysis.evidence.figures import recipe
from analysis.evidence.wording import rate
from analysis.progress import Progress, no_progress
from analysis.scoring.assessment import Assessment, assess
from analysis.wording import formats
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures, pack_of
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.portfolio.holdings import Thresholds
from data.scenario import Scenario

from .paths import Paths, Point, month_end_before, points_of
from .reasons import what_moved
from .rule import ALERT, CLEAR, FLAGGED, LEAVING_SHARE, UNKNOWN, WATCH, levels
from .since import months_before, usual_since

NEW, WORSE, BETTER, LEFT = "new", "worse", "better", "left"
RISING, DEFAULTED, LOST = "rising", "defaulted", "lost"
# A PD that has doubled in three months, to this much or more, is news.
RISE, RISE_MONTHS, SMALLEST_NEWS = 2, 3, 0.003
_MONTHS_SHOWN = 12
_SEVERITY = {ALERT: 0, WATCH: 1, UNKNOWN: 2, CLEAR: 3}
# These say how a figure was made, and put no doubt on the issuer's data.
_REMARKS = (Kind.SOURCE_NOTE, Kind.KEPT, Kind.REPAIRED, Kind.ASSUMED_CURVE)


@dataclass(frozen=True)
class Watchlist:
    """`table` has a row an issuer, the worst first. `year` has its points, where it has news.

    `data_to_check` names the first warning about the data behind a current PD.
    If the book remembers a `meeting` as of `since`, the changes are from what it was told.
    """

    table: pd.DataFrame
    as_of: date
    since: date
    thresholds: Thresholds
    meeting: PastPack | None = None

    def having(self, *changes: str) -> pd.DataFrame:
        return self.table[self.table["change"].isin(changes)]

    def at(self, *levels: str) -> pd.DataFrame:
        return self.table[self.table["level"].isin(levels)]


def watchlist(
    book: Book,
    since: date | None = None,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> Watchlist:
    """A scenario acts on today's figures, and leaves the past as it was."""
    settings, thresholds = recipe(book.dated_settings), book.thresholds
    today = settings.as_of or date.today()
    since = since or usual_since(book, today)
    if since >= today:
        raise InputError(
            f"The date to compare with, {since}, is not before the as-of date, {today}.",
            "Choose an earlier one.",
            choice="since",
        )
    # How far back the paths must go is not known in advance, so the bar slows as it fills.
    steps = count(1)

    def done() -> None:
        progress(1 - 0.93 ** next(steps))

    paths, now = Paths(book.issuers, settings), [assess(each, settings) for each in book.issuers]
    for issuer, point in zip(book.issuers, points_of(now, scenario), strict=True):
        paths.put(issuer.name, point._replace(day=today))
    done()
    alive = [each.name for each in book.issuers if (each.default_date or date.max) > since]
    paths.fetch(((name, since) for name in alive), done)
    pds = {name: paths.at(name, today).pd for name in alive}
    quarter_ago = months_before(today, RISE_MONTHS)
    paths.fetch(((name, quarter_ago) for name in alive if pds[name] >= SMALLEST_NEWS), done)

    def is_settled(path: list[Point]) -> bool:
        """Once a PD was under half the threshold, nothing earlier matters."""
        return math.isnan(path[-1].pd) or any(p.pd < LEAVING_SHARE * thresholds.watch for p in path)

    for day in (today, since):
        paths.fetch_back(dict.fromkeys(alive, day), is_settled, done)
    failed = {e.name: e.default_date for e in book.issuers if e.default_date}
    last_ends = {name: month_end_before(day) for name, day in failed.items() if day <= today}
    paths.fetch(last_ends.items(), done)
    paths.fetch_back(last_ends, is_settled, done)
    meeting = pack_of(book.packs, since)
    told = (
        dict.fromkeys(book.names, ReportedFigures(UNKNOWN)) | meeting.reported(book.names)
        if meeting
        else {}
    )
    rows = [_standing(e, paths, today, since, thresholds, told.get(e.issuer.name)) for e in now]
    shown = {row["issuer"]: today for row in rows if row["change"] or row["level"] in FLAGGED}
    paths.fetch_back(shown, lambda path: len(path) > _MONTHS_SHOWN, done)
    unstressed = points_of(now) if scenario else [None] * len(now)
    for row, assessment, calm in zip(rows, now, unstressed, strict=True):
        year = paths.up_to(row["issuer"], today)[-_MONTHS_SHOWN - 1 :]
        row["year"] = tuple(year) if row["issuer"] in shown else ()
        row["reason"] = _reason(row, assessment, year, thresholds, calm)
    table = pd.DataFrame(rows).assign(title=list(formats.titles(book.issuers).values()))
    order = table.assign(severity=table["level"].map(_SEVERITY))
    order = order.sort_values(["severity", "score"], ascending=[True, False], kind="stable")
    table = table.loc[order.index].reset_index(drop=True)
    return Watchlist(table, today, since, thresholds, meeting)


def _standing(
    assessment: Assessment,
    paths: Paths,
    today: date,
    since: date,
    thresholds: Thresholds,
    told: ReportedFigures | None,
) -> dict[str, Any]:
    issuer, point = assessment.issuer, paths.at(assessment.issuer.name, today)
    path = paths.up_to(issuer.name, today)
    level, entered = _level(issuer, paths, today, thresholds)
    before, _ = _level(issuer, paths, since, thresholds)
    is_revised = bool(told and told.pd is not None and told.level != before == level)
    # A level that was touched only between two month ends was never entered, so it is not left.
    held = thresholds.alert if before == ALERT else thresholds.watch
    is_lower = level != UNKNOWN and before in FLAGGED and _SEVERITY[level] > _SEVERITY[before]
    only_touched = is_lower and not any(p.pd < LEAVING_SHARE * held for p in path if p.day > since)
    if only_touched:
        before = level
    pd_before = paths.at(issuer.name, since).pd
    was_defaulted = (issuer.default_date or date.max) <= since
    if told:
        before, pd_before = told.level, math.nan if told.pd is None else told.pd
        was_defaulted = told.defaulted or (was_defaulted and told.pd is None)
    elif before == CLEAR and _doubts(assess(issuer, replace(assessment.settings, as_of=since))):
        before = UNKNOWN
    # Bad data can lower a PD, so it takes nobody off the list either.
    if level == CLEAR and _doubts(assessment):
        level = UNKNOWN
    earlier = paths.at(issuer.name, months_before(today, RISE_MONTHS)).pd
    is_defaulted = (issuer.default_date or date.max) <= today
    if is_defaulted:
        change = "" if was_defaulted else DEFAULTED
    elif level in FLAGGED:
        moves = {(WATCH, ALERT): WORSE, (ALERT, WATCH): BETTER}
        change = moves.get((before, level), "") if before in FLAGGED else NEW
    elif before in FLAGGED:
        change = LEFT if level == CLEAR else LOST
    else:
        is_rising = point.pd >= SMALLEST_NEWS and point.pd >= RISE * earlier
        change = RISING if is_rising else ""
    aside = ""
    if is_revised and change not in ("", RISING):
        aside = "revised since the last pack"
    elif only_touched and change in (LEFT, BETTER):
        aside = "it was over the threshold only between two month ends"
    has_pd = not (is_defaulted or math.isnan(point.pd))
    return {
        "issuer": issuer.name,
        "level": level,
        "level_before": before,
        "flagged_since": entered,
        "empirical_pd": point.pd if has_pd else math.nan,
        "change": change,
        "empirical_pd_before": pd_before,
        "warnings": assessment.warnings,
        "data_to_check": _to_check(assessment, level) if has_pd else "",
        "defaulted": is_defaulted,
        "score": point.score,
        "aside": aside,
    }


def _doubts(assessment: Assessment) -> list[Notice]:
    """Most firms leave a line of debt blank when they have none of it."""
    return [
        each
        for each in assessment.warnings
        if each.kind not in _REMARKS and (each.kind is not Kind.INCOMPLETE_DEBT or each.on_debt)
    ]


def _to_check(assessment: Assessment, level: str) -> str:
    """A blank line of debt can only lower a PD, so it matters only to an issuer that is clear."""
    found = assessment.warnings if level == CLEAR else _doubts(assessment)
    return next((each.kind.title for each in found if each.kind not in _REMARKS), "")


def _level(
    issuer: Issuer, paths: Paths, day: date, thresholds: Thresholds
) -> tuple[str, date | None]:
    """The level on a day, and the day from which it has been flagged."""
    if (failed := issuer.default_date) and failed <= day:
        return ALERT, _level(issuer, paths, month_end_before(failed), thresholds)[1] or failed
    path = paths.up_to(issuer.name, day)
    found = levels((point.pd for point in path), thresholds)
    cleared = max((n for n, level in enumerate(found) if level == CLEAR), default=-1)
    entered = path[cleared + 1].day if found[-1] in FLAGGED else None
    return (UNKNOWN, None) if math.isnan(path[-1].pd) else (found[-1], entered)


def _reason(
    row: dict[str, Any],
    assessment: Assessment,
    year: list[Point],
    thresholds: Thresholds,
    unstressed: Point | None,
) -> str:
    snapshot = assessment.snapshot
    if row["defaulted"]:
        return f"defaulted on {assessment.issuer.default_date}"
    if snapshot and snapshot.ended:
        return f"no prices since {snapshot.as_of}"
    if math.isnan(row["empirical_pd"]):
        cause = assessment.reason.cause if assessment.reason else "The model has no fit."
        return f"no PD: {cause}"
    parts = [row["aside"]] * bool(row["aside"])
    if row["change"] == RISING:
        parts.append(f"PD has at least doubled in {RISE_MONTHS} months")
    if row["level"] == UNKNOWN and row["change"] != RISING:
        parts.append("would be clear but for its data")
    elif row["year"] and unstressed and rate(unstressed.pd) != rate(row["empirical_pd"]):
        parts.append(f"the scenario moves its PD from {rate(unstressed.pd)}")
    elif row["year"]:
        parts.append(what_moved(year, is_worse=row["change"] not in (LEFT, BETTER)))
    return "; ".join(parts) or f"PD under {100 * thresholds.watch:g}%"


def watch_rows(found: Watchlist) -> pd.DataFrame:
    """As they are written out. Scripts rely on the columns: only add to the end."""
    first = ["issuer", "level", "level_before", "flagged_since", "empirical_pd", "reason"]
    later = ["change", "empirical_pd_before", "as_of", "since", "name", "warnings"]
    table = found.table.assign(as_of=found.as_of, since=found.since, name=found.table["title"])
    return table[[*first, *later, "data_to_check"]]
