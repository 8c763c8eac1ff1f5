"""An issuer's place on the watchlist on one day. docs/committee.md gives each rule in words."""

import math
from dataclasses import dataclass, replace
from datetime import date

from analysis.scoring.assessment import Assessment
from data.books.past_packs import ReportedFigures
from data.issuers.issuer import Issuer
from data.issuers.ratings import rated_default_since
from data.portfolio.holdings import Thresholds

from .doubts import doubts
from .paths import Paths, month_end_before
from .rule import ALERT, CLEAR, UNKNOWN, levels


@dataclass(frozen=True)
class Standing:
    """`pd` is the one-year empirical PD. `flagged_since` starts an unbroken time on the list."""

    level: str
    pd: float = math.nan
    flagged_since: date | None = None
    defaulted: bool = False


def standing_on(day: date, issuer: Issuer, paths: Paths, thresholds: Thresholds) -> Standing:
    """The standing that the issuer's PDs and default date give, whatever doubts its data raise."""
    default_date = issuer.default_date
    if default_date is None or default_date > day:
        return _by_thresholds(day, issuer, paths, thresholds)
    last_alive = _by_thresholds(month_end_before(default_date), issuer, paths, thresholds)
    pd = paths.at(issuer.name, day).pd
    return Standing(ALERT, pd, last_alive.flagged_since or default_date, defaulted=True)


def _by_thresholds(day: date, issuer: Issuer, paths: Paths, thresholds: Thresholds) -> Standing:
    path = paths.up_to(issuer.name, day)
    pd = path[-1].pd
    if math.isnan(pd):
        return Standing(UNKNOWN)
    past_levels = levels((point.pd for point in path), thresholds)
    flagged_since = None
    for point, level in zip(path, past_levels, strict=True):
        if level == CLEAR:
            flagged_since = None
        elif flagged_since is None:
            flagged_since = point.day
    return Standing(past_levels[-1], pd, flagged_since)


def in_default(standing: Standing, issuer: Issuer, day: date) -> Standing:
    """The standing of an issuer that its rating or its positions show to be in default on `day`."""
    starts = (standing.flagged_since, rated_default_since(issuer, day), day)
    flagged_since = min(start for start in starts if start)
    return replace(standing, level=ALERT, flagged_since=flagged_since, defaulted=True)


def unless_in_doubt(standing: Standing, assessment: Assessment) -> Standing:
    """Returns the standing, changed from clear to unknown if the data are in doubt.

    Bad data can lower a PD, so an issuer whose data are in doubt is never clear.
    """
    if standing.level == CLEAR and doubts(assessment):
        return replace(standing, level=UNKNOWN)
    return standing


def as_reported(reported: ReportedFigures, recomputed: Standing) -> Standing:
    """What a meeting was told, which stands even if the data have been revised since."""
    if reported.pd is not None:
        return Standing(reported.level, reported.pd, defaulted=reported.defaulted)
    # The meeting saw no PD, so a default that we now know to be older is no news.
    return Standing(reported.level, defaulted=reported.defaulted or recomputed.defaulted)
