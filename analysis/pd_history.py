"""The PD through time, each date calibrated on what was known by then."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from jumpcredit.data.checks import Finding, check_series
from jumpcredit.data.errors import InputError, NotScorable
from jumpcredit.data.issuer import Issuer
from jumpcredit.data.repairs import market_caps
from jumpcredit.data.settings import Settings
from jumpcredit.data.snapshot import periods_per_year
from jumpcredit.engine import Firm, Fit
from jumpcredit.engine.calibration import MIN_ROWS

from . import formats
from .assessment import Assessment, assess
from .fitting import Progress, no_progress
from .scoring import Case, drift_of, fits_at, require_horizons, score_cases

Frequency = Literal["monthly", "weekly"]
_PERIOD_ENDS = {"monthly": "ME", "weekly": "W-FRI"}


def history_dates(
    issuers: Sequence[Issuer], settings: Settings, years: float, frequency: Frequency = "monthly"
) -> list[date]:
    """Period ends over the last `years`, from the first full window on, then the as-of date."""
    histories = [issuer.history for issuer in issuers if issuer.history]
    if not histories:
        return []
    end = settings.as_of or max(history.last_date for history in histories)
    first_full = min(history.dates[min(settings.rows, len(history)) - 1] for history in histories)
    start = max(first_full, np.datetime64(end) - np.timedelta64(round(365.25 * years), "D"))
    ends = pd.date_range(start, end, freq=_PERIOD_ENDS[frequency], unit="s")
    return sorted({*ends.date, end})


def assess_on(issuer: Issuer, settings: Settings, day: date) -> Assessment:
    """Unlike a score, a history never carries an old figure forward."""
    assessment = assess(issuer, replace(settings, as_of=day))
    if assessment.snapshot and assessment.snapshot.ended:
        message = f"There are no rows since {assessment.snapshot.as_of}."
        return replace(assessment, snapshot=None, status="no_recent_rows", message=message)
    return assessment


def pd_history(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizon: float,
    dates: Sequence[date],
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Scores with a column `date`. A date with no fit has a reason and no PD."""
    require_horizons([horizon])
    assessments = [assess_on(issuer, settings, day) for issuer in issuers for day in dates]
    cases = [Case(each, model, horizon) for each in assessments for model in settings.models]
    table = score_cases(cases, settings, progress=progress)
    return table.assign(date=[case.assessment.settings.as_of for case in cases])


def findings_between(issuer: Issuer, settings: Settings, first: date, last: date) -> list[Finding]:
    """Data warnings for every row that a history from `first` to `last` rests on."""
    try:
        dates, values = market_caps(issuer)
    except NotScorable:
        return []
    start, end = np.searchsorted(dates, np.array([first, last], dates.dtype), side="right")
    rows = slice(max(start - settings.rows, 0), end)
    if len(dates[rows]) < MIN_ROWS:
        return []
    return check_series(dates[rows], values[rows], periods_per_year(dates[rows]))


@dataclass(frozen=True)
class Change:
    """The move of a PD from `before` to `after`, in parts that sum to it."""

    before: float
    after: float
    parts: dict[str, float]


def split_change(
    issuer: Issuer, settings: Settings, model: str, horizon: float, first: date, last: date
) -> Change:
    """Each part is its Shapley value: the mean over all orders of changing the three inputs."""
    states = [_state(issuer, settings, model, horizon, day) for day in (first, last)]

    def probability(cap_state: int, debt_state: int, fit_state: int) -> float:
        market_cap, debt = states[cap_state][0], states[debt_state][1].debt
        _, fit, drift = states[fit_state]
        firm = Firm.from_equity(fit.model, market_cap, debt, fit.maturity, fit.rate)
        return float(firm.default_probability(horizon, drift))

    names = ("Market cap", "Debt", "Fitted parameters")
    corners = {corner: probability(*corner) for corner in itertools.product((0, 1), repeat=3)}
    parts = dict.fromkeys(names, 0.0)
    for order in itertools.permutations(range(3)):
        corner: tuple[int, ...] = (0, 0, 0)
        for changed in order:
            moved = tuple(1 if each == changed else corner[each] for each in range(3))
            parts[names[changed]] += (corners[moved] - corners[corner]) / math.factorial(3)
            corner = moved
    return Change(corners[0, 0, 0], corners[1, 1, 1], parts)


def _state(
    issuer: Issuer, settings: Settings, model: str, horizon: float, day: date
) -> tuple[float, Fit, float]:
    assessment = assess_on(issuer, settings, day)
    reason = assessment.message
    if snapshot := assessment.snapshot:
        fit = fits_at(snapshot, replace(settings, models=(model,)), horizon)[model]
        if fit.converged:
            return snapshot.market_cap, fit, drift_of(fit, issuer, settings)
        reason = fit.message
    raise InputError(f"{formats.model_label(model)} has no fit on {day}. {reason}")
