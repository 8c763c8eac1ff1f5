"""Issuers' one-year empirical PDs at month ends, worked out only as far back as they matter."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from analysis.evidence.figures import figure_arrays, recipe
from analysis.pd_history import first_full_window
from analysis.scoring.assessment import Assessment, assess
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot
from data.scenario import Scenario
from data.settings import Settings

_AT_ONCE = 2_000  # assessments, each of which holds its issuer's history
_YEAR_DAYS = 366


class Point(NamedTuple):
    """What was known of an issuer on a day. The figures are NaN if it had no current snapshot."""

    day: date
    pd: float = math.nan
    score: float = math.nan
    market_cap: float = math.nan
    debt: float = math.nan
    volatility: float = math.nan
    # The implied rating before rounding, as in `Figures`. NaN if the size is not known.
    implied_band: float = math.nan
    # The log return of the share over at most the last year, and the days that it spans.
    share_return: float = math.nan
    return_days: float = math.nan


def points_of(assessments: list[Assessment], scenario: Scenario | None = None) -> list[Point]:
    """The point of each assessment. A scenario leaves the market cap and the debt as reported."""
    arrays = figure_arrays(assessments, scenario)
    pds, scores = arrays.pd_at(1.0).tolist(), arrays.score.tolist()
    bands = arrays.implied_band.tolist()
    volatilities = _volatilities([each.snapshot for each in assessments])
    shock = math.log1p(scenario.equity_shock) if scenario else 0.0
    points = []
    for row, assessment in enumerate(assessments):
        day, snapshot = assessment.settings.as_of or date.min, assessment.snapshot
        if snapshot is None or snapshot.ended:
            points.append(Point(day))
            continue
        share_return, return_days = _return_over_a_year(snapshot)
        point = Point(
            day,
            pd=pds[row],
            score=scores[row],
            market_cap=snapshot.market_cap,
            debt=snapshot.debt.amount,
            volatility=volatilities[row],
            implied_band=bands[row],
            share_return=share_return + shock,
            return_days=return_days,
        )
        points.append(point)
    return points


def _return_over_a_year(snapshot: Snapshot) -> tuple[float, int]:
    """The log return from the first row within a year of the last, and the days between them."""
    days = snapshot.dates.view(np.int64)
    first = days.searchsorted(days[-1] - _YEAR_DAYS)
    return math.log(snapshot.market_cap / snapshot.market_caps[first]), int(days[-1] - days[first])


def _volatilities(snapshots: list[Snapshot | None]) -> dict[int, float]:
    """The yearly volatility of the share, by the position of each snapshot that is there."""
    by_length: dict[int, dict[int, Snapshot]] = {}
    for row, snapshot in enumerate(snapshots):
        if snapshot:
            by_length.setdefault(len(snapshot.dates), {})[row] = snapshot
    volatilities = {}
    for group in by_length.values():
        caps = np.array([each.market_caps for each in group.values()])
        deviations = np.diff(np.log(caps)).std(axis=1).tolist()
        for (row, snapshot), deviation in zip(group.items(), deviations, strict=True):
            volatilities[row] = deviation * snapshot.periods_per_year**0.5
    return volatilities


def month_end_before(day: date) -> date:
    return day.replace(day=1) - timedelta(1)


class Paths:
    """The issuers' points by day, each worked out once, when it is first fetched.

    An issuer has no point before its history fills the window.
    """

    def __init__(self, issuers: Iterable[Issuer], settings: Settings) -> None:
        self._settings = recipe(settings)
        self._issuers = {issuer.name: issuer for issuer in issuers}
        self._starts = {
            name: first_full_window(each.history, self._settings.rows) if each.history else date.max
            for name, each in self._issuers.items()
        }
        self._points: dict[str, dict[date, Point]] = {name: {} for name in self._issuers}

    def put(self, name: str, point: Point) -> None:
        self._points[name][point.day] = point

    def at(self, name: str, day: date) -> Point:
        return self._points[name].get(day, Point(day))

    def up_to(self, name: str, day: date) -> list[Point]:
        """The points of the fetched month ends that lead up to `day` with no gap, then its own."""
        found = [self.at(name, day)]
        while (earlier := month_end_before(found[-1].day)) in self._points[name]:
            found.append(self._points[name][earlier])
        return found[::-1]

    def fetch(self, wanted: Iterable[tuple[str, date]], done: Callable[[], object]) -> None:
        """Works out the points of these issuers and days. `done` is called after each batch."""
        missing = [
            (name, day)
            for name, day in dict.fromkeys(wanted)
            if day >= self._starts[name] and day not in self._points[name]
        ]
        days = {day for _, day in missing}
        settings_on = {day: replace(self._settings, as_of=day) for day in days}
        for start in range(0, len(missing), _AT_ONCE):
            part = missing[start : start + _AT_ONCE]
            points = points_of([assess(self._issuers[n], settings_on[day]) for n, day in part])
            for (name, _), point in zip(part, points, strict=True):
                self.put(name, point)
            done()

    def fetch_back(
        self,
        days: Mapping[str, date],
        is_enough: Callable[[list[Point]], bool],
        done: Callable[[], object],
    ) -> None:
        """Fetches month ends back from each issuer's day, until its path `is_enough` or ends."""
        while days:
            wanted = {}
            for name, day in days.items():
                path = self.up_to(name, day)
                earlier = month_end_before(path[0].day)
                if not is_enough(path) and earlier >= self._starts[name]:
                    wanted[name] = earlier
            self.fetch(wanted.items(), done)
            days = {name: days[name] for name in wanted}
