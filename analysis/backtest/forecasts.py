"""PDs made on past dates from what was known then, beside what happened next."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import repeat
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.evidence.default_rates import years_later
from analysis.evidence.figures import MODEL, recipe, under_recipe
from analysis.evidence.outside import has_a_year
from analysis.evidence.size import size_of
from analysis.progress import Progress, no_progress
from analysis.scoring.assessment import Assessment, assess
from analysis.scoring.parallel import in_parts
from analysis.scoring.scores import Case, require_horizons, score_cases
from data.books.book import Book
from data.checks.window import OLD_DEBT_DAYS
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.settings import Settings

from .doubts import book_doubts, data_warnings, look_ahead
from .timing import end_of_outcomes

# In place of a model's key: the rows of the score behind the empirical PD.
SCORE = "score"
MONTHS_BEFORE_DEFAULT = (24, 21, 18, 15, 12, 9, 6, 3, 1)


class Forecasts(NamedTuple):
    """The forecasts of a backtest, and what was left out of it.

    `table` has a row for each issuer, date, model and horizon, with no PD where there was no fit.
    `left_out` counts the issuers' dates that had no forecast, by reason. Outcomes stop on `end`.
    `warnings` are the doubts about the data.
    """

    table: pd.DataFrame
    left_out: Counter[Kind]
    end: date
    warnings: list[Notice]

    @property
    def one_year_scores(self) -> pd.DataFrame:
        """The rows that default rates are fitted on."""
        table = self.table
        return table[(table["model"] == SCORE) & (table["horizon"] == 1)].dropna(subset="pd")


@dataclass(frozen=True)
class _Plan:
    """What to forecast. `dates` has, for each date, the horizons whose outcomes are known."""

    settings: Settings
    dates: dict[date, list[float]]
    with_score: bool


class _Part(NamedTuple):
    """The fields of `Forecasts` for some of the issuers."""

    table: pd.DataFrame
    left_out: Counter[Kind]
    warnings: list[Notice]


def make_forecasts(
    book: Book,
    dates: Sequence[date],
    horizons: Sequence[float] = (1.0,),
    *,
    with_score: bool = False,
    progress: Progress = no_progress,
    jobs: int | None = None,
) -> Forecasts:
    """Each issuer's PDs on the `dates`, and whether it defaulted within each horizon.

    An issuer that leaves in any other way than by default counts as a survivor.
    """
    require_horizons(horizons)
    end, days = end_of_outcomes(book), pd.Series(pd.to_datetime(list(dates)))
    known = {h: (years_later(days, h) <= pd.Timestamp(end)).tolist() for h in horizons}
    by_date = {day: [h for h in horizons if known[h][n]] for n, day in enumerate(dates)}
    fits = sum(map(len, by_date.values())) * len(book.settings.models)
    if with_score:
        fits += len(dates)
    work = partial(_forecast, _Plan(book.settings, by_date, with_score))
    parts = in_parts(work, book.issuers, max(fits, 1), progress, jobs)

    left_out = sum((part.left_out for part in parts), Counter[Kind]())
    tables = [part.table for part in parts if len(part.table)]
    if not tables:
        reason = f" Most often: {left_out.most_common()[0][0].title.lower()}." if left_out else ""
        raise InputError(
            f"No issuer has a forecast from {dates[0]} to {dates[-1]}.{reason}",
            "A forecast needs a year of history and a debt that was public on its date.",
        )
    table = pd.concat(tables, ignore_index=True).assign(defaulted=False)
    for horizon, rows in table.groupby("horizon"):
        table.loc[rows.index, "defaulted"] = rows["default_date"] <= years_later(
            rows["date"], horizon
        )
    warnings = [*look_ahead(book, set(table["issuer"])), *book_doubts(book, end)]
    warnings += [notice for part in parts for notice in part.warnings]
    return Forecasts(table, left_out, end, list(dict.fromkeys(warnings)))


def forecast_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The forecasts as they are written out. Scripts rely on the columns: only add to the end."""
    keys, results = ["issuer", "date", "model", "horizon"], ["pd", "defaulted", "default_date"]
    rows = table.sort_values(["date", "issuer"], kind="stable").astype({"defaulted": int})
    return rows[[*keys, *results, "status", "market_cap", "debt"]]


def before_default(book: Book, horizon: float, progress: Progress = no_progress) -> pd.DataFrame:
    """The PDs of the issuers that defaulted, so many `months` before they did."""
    end, months, assessments = end_of_outcomes(book), [], []
    for issuer in book.issuers:
        if issuer.default_date and issuer.default_date <= end:
            for count in MONTHS_BEFORE_DEFAULT:
                day = (pd.Timestamp(issuer.default_date) - pd.DateOffset(months=count)).date()
                assessment = assess(issuer, replace(book.settings, as_of=day))
                if not _why_not(assessment):
                    assessments.append(assessment)
                    months += [count] * len(book.settings.models)
    cases = [Case(each, model, horizon) for each in assessments for model in book.settings.models]
    scores = score_cases(cases, book.settings, warn=False, progress=progress)
    return scores[["issuer", "model", "pd"]].assign(months=months)


def scores_on(dates: Sequence[date], settings: Settings, issuers: Sequence[Issuer]) -> pd.DataFrame:
    """A row for each issuer and date on which it had a score. The score is the column `pd`."""
    dated = [replace(recipe(settings), as_of=day) for day in dates]
    assessments = (assess(issuer, each) for issuer in issuers for each in dated)
    cases = [Case(each, MODEL, 1.0) for each in assessments if not _why_not(each)]
    return _scored_table(cases, recipe(settings)).dropna(subset="pd")


def _forecast(plan: _Plan, issuers: Sequence[Issuer]) -> _Part:
    left_out, cases, scored = Counter[Kind](), [], []
    used: dict[str, list[Assessment]] = {}
    for day, horizons in plan.dates.items():
        settings = replace(plan.settings, as_of=day)
        for issuer in issuers:
            assessment = assess(issuer, settings)
            if reason := _why_not(assessment):
                left_out[reason] += 1
                continue
            used.setdefault(issuer.name, []).append(assessment)
            cases += [Case(assessment, model, h) for model in settings.models for h in horizons]
            if plan.with_score and (under := under_recipe(assessment)).snapshot:
                scored += [(Case(under, MODEL, 1.0), horizon) for horizon in horizons]

    table = _scored_table(cases, plan.settings)
    if scored:
        scores = _scored_table([case for case, _ in scored], recipe(plan.settings))
        table = pd.concat([table, scores.assign(model=SCORE, horizon=[h for _, h in scored])])
    return _Part(table, left_out, [each for own in used.values() for each in data_warnings(own)])


def _scored_table(cases: Sequence[Case], settings: Settings) -> pd.DataFrame:
    scores = score_cases(cases, settings, warn=False)
    issuers = [case.assessment.issuer for case in cases]
    days = [case.assessment.settings.as_of or date.min for case in cases]
    sizes = map(size_of, scores["market_cap"].tolist(), issuers, repeat(settings), days)
    return scores[["issuer", "model", "horizon", "pd", "status", "market_cap", "debt"]].assign(
        date=_as_timestamps(days),
        default_date=_as_timestamps([each.default_date for each in issuers]),
        default_point=[each.default_point for each in issuers],
        size=[np.nan if isinstance(size, Notice) else size for size in sizes],
    )


def _as_timestamps(days: Sequence[date | None]) -> np.ndarray:
    """Returns the days as an array of timestamps, with NaT for None.

    NumPy converts dates slowly, so each distinct one is converted once.
    """
    places = {day: place for place, day in enumerate(dict.fromkeys(days))}
    return np.array(list(places), dtype="datetime64[s]")[[places[day] for day in days]]


def _why_not(assessment: Assessment) -> Kind | None:
    """Why there is no forecast on this date, or None. Only what was known by then counts."""
    snapshot, day = assessment.snapshot, assessment.settings.as_of
    assert day is not None
    if (assessment.issuer.default_date or date.max) <= day:
        return Kind.DEFAULTED
    if snapshot is None:
        return assessment.reason.kind if assessment.reason else None
    if snapshot.ended:
        return Kind.ENDED
    if not has_a_year(snapshot, assessment.settings.rows):
        return Kind.TOO_SHORT
    if snapshot.debt.period_end and (day - snapshot.debt.period_end).days > OLD_DEBT_DAYS:
        return Kind.OLD_DEBT
    return None
