"""How an issuer's standing has changed between two days."""

from collections.abc import Sequence

from data.portfolio.holdings import Thresholds

from .paths import Point
from .rule import ALERT, CLEAR, FLAGGED, LEAVING_SHARE, WATCH
from .standing import Standing

NEW, WORSE, BETTER, LEFT = "new", "worse", "better", "left"
RISING, DEFAULTED, LOST = "rising", "defaulted", "lost"
IMPROVEMENTS = (BETTER, LEFT)
# A PD that has doubled in three months, to this much or more, is news.
RISE, RISE_MONTHS, SMALLEST_NEWS = 2, 3, 0.003


def change_between(before: Standing, now: Standing) -> str:
    """One of the changes above, or "" if the issuer has not moved on or off the list."""
    if now.defaulted:
        return "" if before.defaulted else DEFAULTED
    was_flagged, is_flagged = before.level in FLAGGED, now.level in FLAGGED
    if is_flagged and not was_flagged:
        return NEW
    if was_flagged and not is_flagged:
        return LEFT if now.level == CLEAR else LOST
    if before.level == WATCH and now.level == ALERT:
        return WORSE
    if before.level == ALERT and now.level == WATCH:
        return BETTER
    return ""


def is_rising(now: Standing, earlier_pd: float) -> bool:
    """Whether an issuer that is not flagged has a PD far above that of `RISE_MONTHS` ago."""
    if now.level in FLAGGED:
        return False
    return now.pd >= SMALLEST_NEWS and now.pd >= RISE * earlier_pd


def was_only_touched(
    before: Standing, now: Standing, points_since: Sequence[Point], thresholds: Thresholds
) -> bool:
    """Whether the earlier level was reached only between two month ends, and so never entered.

    That is the only way to be at a lower level now with no PD since under half the threshold.
    """
    if change_between(before, now) not in IMPROVEMENTS:
        return False
    threshold = thresholds.alert if before.level == ALERT else thresholds.watch
    return not any(point.pd < LEAVING_SHARE * threshold for point in points_since)
