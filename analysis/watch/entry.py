"""One issuer's line on the watchlist: where it stands, where it stood, and what has changed."""

from dataclasses import dataclass, replace
from datetime import date

from analysis.scoring.assessment import Assessment, assess
from data.books.past_packs import ReportedFigures
from data.portfolio.holdings import Thresholds

from .changes import IMPROVEMENTS, RISE_MONTHS, RISING, change_between, is_rising, was_only_touched
from .paths import Paths
from .rule import CLEAR, FLAGGED
from .since import months_before
from .standing import Standing, as_reported, in_default, standing_on, unless_in_doubt


@dataclass(frozen=True)
class Comparison:
    """The two dates that a watchlist compares, and what every issuer is judged by."""

    today: date
    since: date
    thresholds: Thresholds
    paths: Paths


@dataclass(frozen=True)
class Entry:
    """`note` explains a change that no move in the issuer's figures would, and is mostly ""."""

    assessment: Assessment
    now: Standing
    before: Standing
    change: str
    note: str

    @property
    def name(self) -> str:
        return self.assessment.issuer.name

    @property
    def is_to_discuss(self) -> bool:
        return bool(self.change) or self.now.level in FLAGGED


def entry_of(
    assessment: Assessment,
    comparison: Comparison,
    reported: ReportedFigures | None,
    is_declared_in_default: bool,
) -> Entry:
    """`reported` is what the last meeting was told, if the book remembers one on that date."""
    issuer, paths, thresholds = assessment.issuer, comparison.paths, comparison.thresholds
    today, since = comparison.today, comparison.since
    now = standing_on(today, issuer, paths, thresholds)
    if is_declared_in_default:
        now = in_default(now, today)
    before = standing_on(since, issuer, paths, thresholds)

    is_revised = reported is not None and _is_revision(reported, before, now)
    points_since = [point for point in paths.up_to(issuer.name, today) if point.day > since]
    only_touched = was_only_touched(before, now, points_since, thresholds)
    if reported:
        before = as_reported(reported, before)
    else:
        if only_touched:
            before = replace(before, level=now.level)
        if before.level == CLEAR:
            earlier = assess(issuer, replace(assessment.settings, as_of=since))
            before = unless_in_doubt(before, earlier)
    now = unless_in_doubt(now, assessment)

    change, note = change_between(before, now), ""
    if change and is_revised:
        note = "revised since the last pack"
    elif change in IMPROVEMENTS and only_touched:
        note = "it was over the threshold only between two month ends"
    earlier_pd = paths.at(issuer.name, months_before(today, RISE_MONTHS)).pd
    if not change and is_rising(now, earlier_pd):
        change = RISING
    return Entry(assessment, now, before, change, note)


def _is_revision(reported: ReportedFigures, before: Standing, now: Standing) -> bool:
    """Whether today's data show no move, though the meeting was told another level."""
    was_told_otherwise = reported.pd is not None and reported.level != before.level
    return was_told_otherwise and before.level == now.level
