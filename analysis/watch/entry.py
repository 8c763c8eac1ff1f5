"""One issuer's line on the watchlist: where it stands, where it stood, and what has changed."""

from dataclasses import dataclass, replace
from datetime import date

from analysis.ratings import BookRatings
from analysis.scoring.assessment import Assessment, assess
from data.books.past_packs import ReportedFigures
from data.issuers.issuer import Issuer
from data.issuers.ratings import Downgrade, downgrade_between, is_lower, rating_on
from data.portfolio.holdings import Thresholds
from data.settings import Settings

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
    ratings: BookRatings
    settings_before: Settings  # as of `since`


@dataclass(frozen=True)
class Entry:
    """`note` explains a change that no move in the issuer's figures would, and is mostly ""."""

    assessment: Assessment
    now: Standing
    before: Standing
    change: str
    note: str
    downgrade: Downgrade | None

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
) -> Entry:
    """Returns an issuer's watchlist entry: its standing now and before, and what changed.

    `reported` is what the last meeting was told, if the book remembers one on that date.
    """
    issuer, paths, thresholds = assessment.issuer, comparison.paths, comparison.thresholds
    today, since = comparison.today, comparison.since
    now = standing_on(today, issuer, paths, thresholds)
    if comparison.ratings.is_in_default(today, issuer):
        now = in_default(now, issuer, today)
    before = standing_on(since, issuer, paths, thresholds)
    # Positions have no date, so they say nothing of the earlier day.
    if rating_on(issuer, since).is_default:
        before = in_default(before, issuer, since)

    is_revised = reported is not None and _is_revision(reported, before, now)
    points_since = [point for point in paths.up_to(issuer.name, today) if point.day > since]
    only_touched = was_only_touched(before, now, points_since, thresholds)
    if reported:
        before = as_reported(reported, before)
    else:
        if only_touched:
            before = replace(before, level=now.level)
        if before.level == CLEAR:
            before = unless_in_doubt(before, assess(issuer, comparison.settings_before))
    now = unless_in_doubt(now, assessment)

    change, note = change_between(before, now), ""
    if change and is_revised:
        note = "revised since the last pack"
    elif change in IMPROVEMENTS and only_touched:
        note = "it was over the threshold only between two month ends"
    earlier_pd = paths.at(issuer.name, months_before(today, RISE_MONTHS)).pd
    if not change and is_rising(now, earlier_pd):
        change = RISING
    return Entry(assessment, now, before, change, note, _downgrade(issuer, comparison, reported))


def _downgrade(
    issuer: Issuer, comparison: Comparison, reported: ReportedFigures | None
) -> Downgrade | None:
    """A cut in the dated ratings, or else a rating below the one that the meeting was told."""
    if dated := downgrade_between(issuer, comparison.since, comparison.today):
        return dated
    rating = comparison.ratings.on(comparison.today, issuer).text
    if reported and is_lower(rating, than=reported.rating):
        return Downgrade(reported.rating, rating)
    return None


def _is_revision(reported: ReportedFigures, before: Standing, now: Standing) -> bool:
    """Whether today's data show no move, though the meeting was told another level."""
    was_told_otherwise = reported.pd is not None and reported.level != before.level
    return was_told_otherwise and before.level == now.level
