"""Issuers' one-year empirical PDs at month ends, worked out only as far back as they matter."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from analysis.evidence.figures import figures_for, recipe
from analysis.pd_history import first_full_window
from analysis.scoring.assessment import Assessment, assess
from data.issuers.issuer import Issuer
from data.scenario import Scenario
from data.settings import Settings

_AT_ONCE = 2_000  # assessments, each of which holds its issuer's history


class Point(NamedTuple):
    """What was known of an issuer on a day. All are NaN if it had no current figure."""

    day: date
    pd: float = math.nan
    score: float = math.nan
    market_cap: float = math.nan
    debt: float = math.nan
    volatility: float = math.nan


def points_of(assessments: list[Assessment], scenario: Scenario | None = None) -> list[Point]:
    points = []
    for each, figures in zip(assessments, figures_for(assessments, scenario), strict=True):
        day, snapshot = each.settings.as_of or date.min, each.snapshot
        if snapshot is None or snapshot.ended:
            points.append(Point(day))
            continue
        volatility = np.diff(np.log(snapshot.market_caps)).std() * snapshot.periods_per_year**0.5
        facts = snapshot.market_cap, snapshot.debt.amount, float(volatility)
        points.append(Point(day, figures.pd_at(1.0).value, figures.score, *facts))
    return points


def month_end_before(day: date) -> date:
    return day.replace(day=1) - timedelta(1)


class Paths:
    """Each point is worked out once. None is before the issuer's history fills the window."""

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
        """The unbroken run of month ends that is known before `day`, and then that day."""
        found = [self.at(name, day)]
        while (earlier := month_end_before(found[-1].day)) in self._points[name]:
            found.append(self._points[name][earlier])
        return found[::-1]

    def fetch(self, wanted: Iterable[tuple[str, date]], done: Callable[[], object]) -> None:
        missing = [
            (name, day)
            for name, day in dict.fromkeys(wanted)
            if day >= self._starts[name] and day not in self._points[name]
        ]
        on = {day: replace(self._settings, as_of=day) for day in {day for _, day in missing}}
        for start in range(0, len(missing), _AT_ONCE):
            part = missing[start : start + _AT_ONCE]
            points = points_of([assess(self._issuers[name], on[day]) for name, day in part])
            for (name, _), point in zip(part, points, strict=True):
                self.put(name, point)
            done()

    def fetch_back(
        self,
        days: Mapping[str, date],
        is_enough: Callable[[list[Point]], bool],
        done: Callable[[], object],
    ) -> None:
        """Month ends before each issuer's day, until its path `is_enough` or its history ends."""
        while days:
            paths = {name: self.up_to(name, day) for name, day in days.items()}
            wanted = {n: month_end_before(p[0].day) for n, p in paths.items() if not is_enough(p)}
            wanted = {name: day for name, day in wanted.items() if day >= self._starts[name]}
            self.fetch(wanted.items(), done)
            days = {name: days[name] for name in wanted}
