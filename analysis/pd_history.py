"""The PD through time, each date calibrated on what was known by then."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from data.checks.window import check_series
from data.errors import InputError, NotScorable
from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.issuers.repairs import acts_from, describe_wait, market_caps, share_count
from data.issuers.snapshot import Snapshot, periods_per_year
from data.notices import Kind, Notice
from data.rates.matching import gaps_between
from data.settings import Settings
from engine.calibration import MIN_ROWS

from .evidence.figures import figures_for
from .evidence.wording import pd_text
from .progress import Progress, no_progress
from .scoring.assessment import Assessment, assess
from .scoring.scores import Case, fit_maturity, require_horizons, score_cases
from .wording import formats

Frequency = Literal["monthly", "weekly"]
_PERIOD_ENDS = {"monthly": "ME", "weekly": "W-FRI"}
_FEWEST_DAILY_ROWS_A_YEAR = 200
_CAUSES = ("Market cap on the day", "Debt", "Volatility and jumps", "Risk-free rate")


def history_dates(
    issuers: Sequence[Issuer], settings: Settings, years: float, frequency: Frequency = "monthly"
) -> list[date]:
    """Period ends over the last `years`, from the first full window on, then the as-of date."""
    histories = [issuer.history for issuer in issuers if issuer.history]
    if not histories:
        return []
    end = settings.as_of or max(history.last_date for history in histories)
    first_full = min(first_full_window(history, settings.rows) for history in histories)
    start = max(first_full, end - timedelta(round(365.25 * years)))
    ends = pd.date_range(start, end, freq=_PERIOD_ENDS[frequency], unit="s")
    return sorted({*ends.date, end})


def first_full_window(history: History, rows: int) -> date:
    """Returns the first date on which the history fills a window of `rows`.

    A window of weekly rows would take five years to fill, so there a year is enough.
    """
    frequency = periods_per_year(history.dates[:rows])
    needed = rows
    if frequency < _FEWEST_DAILY_ROWS_A_YEAR:
        rows_in_a_year = round(frequency) + 1
        needed = min(rows, max(rows_in_a_year, MIN_ROWS))
    return history.dates[min(needed, len(history)) - 1].item()


def _assess_through(issuer: Issuer, settings: Settings, dates: Sequence[date]) -> list[Assessment]:
    """Assesses the issuer on each date, leaving out those before its own window is full.

    So its line starts on the same date whether or not an older issuer is shown beside it.
    """
    found = [assess_on(issuer, settings, day) for day in dates]
    if not issuer.history or not dates:
        return found
    start = min(first_full_window(issuer.history, settings.rows), max(dates))
    early = Notice(Kind.SHORT_WINDOW, "The history does not yet fill the window.")
    return [
        replace(each, snapshot=None, reason=early) if each.snapshot and day < start else each
        for each, day in zip(found, dates, strict=True)
    ]


def assess_on(issuer: Issuer, settings: Settings, day: date) -> Assessment:
    """Assesses the issuer on a past day, with no snapshot if its rows had ended by then.

    Unlike a score, a history never carries an old figure forward.
    """
    assessment = assess(issuer, replace(settings, as_of=day))
    if assessment.snapshot and assessment.snapshot.ended:
        gap = Notice(Kind.NO_RECENT_ROWS, f"There are no rows since {assessment.snapshot.as_of}.")
        return replace(assessment, snapshot=None, reason=gap)
    return assessment


def pd_history(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizon: float,
    dates: Sequence[date],
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Scores the issuers on each date, and adds a column `date`.

    A date with no fit has a reason and no PD.
    """
    require_horizons([horizon])
    assessments = [
        each.without_remedy()
        for issuer in issuers
        for each in _assess_through(issuer, settings, dates)
    ]
    cases = [Case(each, model, horizon) for each in assessments for model in settings.models]
    table = score_cases(cases, settings, progress=progress)
    return table.assign(date=[case.assessment.settings.as_of for case in cases])


def evidence_history(
    issuers: Sequence[Issuer],
    settings: Settings,
    horizon: float,
    dates: Sequence[date],
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Returns the empirical PD through time, with a row for each issuer and date.

    The columns match those of `pd_history` where they can. `figures` holds the whole record, and
    `label` is the PD as it should be written.
    """
    assessments = [each for issuer in issuers for each in _assess_through(issuer, settings, dates)]
    found = figures_for(assessments, progress=progress)
    return pd.DataFrame(
        {
            "issuer": [each.issuer.name for each in assessments],
            "date": [each.settings.as_of for each in assessments],
            "model": formats.EMPIRICAL,
            "horizon": horizon,
            "figures": found,
            # A stored fit with no floor says only "under" its resolution, so the line runs flat.
            "pd": [np.maximum(each.pd_at(horizon).value, each.resolution) for each in found],
            "label": [pd_text(each, horizon) for each in found],
        }
    )


def findings_between(issuer: Issuer, settings: Settings, first: date, last: date) -> list[Notice]:
    """Data warnings for every row that a history from `first` to `last` rests on."""
    try:
        dates, values = market_caps(issuer, last)
    except NotScorable:
        return []
    start = int(np.searchsorted(dates, np.datetime64(first, "D"), side="right"))
    rows = slice(max(start - settings.rows, 0), None)
    if len(dates[rows]) < MIN_ROWS:
        return []
    return [
        *check_series(dates[rows], values[rows], periods_per_year(dates[rows]), issuer.splits),
        *gaps_between(
            settings.rate_curves, settings.rate, issuer.currency, first, dates[-1].item()
        ),
    ]


def todays_inputs(issuer: Issuer, settings: Settings) -> list[str]:
    """The issuer's inputs that have no date, and so serve past dates too."""
    todays = []
    if issuer.debt is not None or not any(sheet.period_end for sheet in issuer.balance_sheets):
        todays.append("one debt figure")
    if issuer.debt_adjustment:
        sign = "+" if issuer.debt_adjustment > 0 else ""
        todays.append(f"debt adjustment of {sign}{formats.amount(issuer.debt_adjustment)}")
    if share_count(issuer) and not issuer.counts_in_use:
        todays.append("share count")
    if settings.real_world and issuer.drift is not None:
        todays.append(f"drift of {formats.share(issuer.drift)}")
    return todays


def history_caveats(issuer: Issuer, settings: Settings, first: date) -> list[str]:
    """Says which of today's inputs serve past dates, and which repairs act after `first`."""
    todays = todays_inputs(issuer, settings)
    caveats = []
    if todays:
        verb = "serves" if len(todays) == 1 else "serve"
        caveats.append(f"Today's {formats.listing(todays)} {verb} all dates.")
    for repair in issuer.repairs:
        if acts_from(repair, issuer) > first:
            caveats.append(describe_wait(repair, issuer))
    return caveats


@dataclass(frozen=True)
class Change:
    """The move of a PD from `before` to `after`, in parts that sum to it."""

    before: float
    after: float
    parts: dict[str, float]


def split_change(
    issuer: Issuer, settings: Settings, model: str, horizon: float, first: date, last: date
) -> Change:
    """Splits the change in a PD between two dates among its causes.

    Each part is its Shapley value: the mean over all orders of changing the causes.

    Every mix of the two dates is refitted, since the parameters depend on them all. The rate is a
    cause only if it differs between the dates.
    """
    label = formats.model_label(model)
    ends = []
    for day in (first, last):
        assessment = assess_on(issuer, settings, day)
        if not assessment.snapshot:
            raise InputError(f"{label} has no fit on {day}. {assessment.message}")
        ends.append(assessment.snapshot)

    maturity = fit_maturity(issuer, horizon, settings)
    has_rate_changed = ends[0].rates.at(maturity) != ends[1].rates.at(maturity)
    causes = _CAUSES if has_rate_changed else _CAUSES[:-1]
    # A corner takes each cause either from the first date (0) or from the last (1).
    corners = list(itertools.product((0, 1), repeat=len(causes)))
    mixes = [_mix(*(ends[end] for end in corner)) for corner in corners]
    cases = [Case(Assessment(issuer, settings, mix), model, horizon) for mix in mixes]
    scores = score_cases(cases, settings)
    if failed := scores["message"][scores["status"] != "ok"].tolist():
        raise InputError(
            f"The change cannot be split, because {label} has no fit for one mix of the "
            f"inputs of {first} and {last}. {failed[0]}"
        )

    probability = dict(zip(corners, scores["pd"].tolist(), strict=True))
    parts = dict.fromkeys(causes, 0.0)
    for order in itertools.permutations(range(len(causes))):
        corner = corners[0]
        for cause in order:
            moved = (*corner[:cause], 1, *corner[cause + 1 :])
            effect = probability[moved] - probability[corner]
            parts[causes[cause]] += effect / math.factorial(len(causes))
            corner = moved
    return Change(probability[corners[0]], probability[corners[-1]], parts)


def _mix(
    cap_of: Snapshot, debt_of: Snapshot, moves_of: Snapshot, rates_of: Snapshot | None = None
) -> Snapshot:
    """Builds a snapshot that takes each input from the snapshot named after it.

    The window of `moves_of` is rescaled to end at the market cap of `cap_of`.
    """
    caps = moves_of.market_caps * (cap_of.market_cap / moves_of.market_cap)
    return replace(
        moves_of, market_caps=caps, debt=debt_of.debt, rates=(rates_of or moves_of).rates
    )
