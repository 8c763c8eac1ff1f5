"""What the models and the evidence say of each issuer that has a page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from analysis.evidence.figures import Figures
from analysis.evidence.wording import horizon_for
from analysis.model_checks.drift import DriftEffect, drift_effect
from analysis.model_checks.kurtosis import KurtosisEffect, kurtosis_effect
from analysis.pd_history import evidence_history, findings_between, history_dates, pd_history
from analysis.progress import Progress, part_of
from analysis.scoring.assessment import Assessment
from analysis.scoring.scores import BAND_COLUMNS, Case, fits_at, score_cases
from data.issuers.snapshot import Snapshot
from engine import MODELS, Fit

from .request import Request

HISTORY_YEARS = 3


@dataclass(frozen=True, eq=False)
class Results:
    """The figures behind one issuer's page."""

    snapshot: Snapshot
    figures: Figures
    # The scores of every model and horizon. The lead model's have a band.
    curves: pd.DataFrame
    # The same rows under the scenario, if there is one.
    stressed: pd.DataFrame | None
    # By horizon, and then by model.
    fits: dict[float, dict[str, Fit]]
    # The models' PDs at month ends.
    history: pd.DataFrame
    # The empirical PD on the same dates, at the nearest horizon that the evidence has.
    empirical_history: pd.DataFrame
    # Warnings about rows that only the history uses.
    earlier_warnings: list[str]
    kurtosis: KurtosisEffect
    # By horizon. There are none under the risk-neutral measure.
    drifts: dict[float, DriftEffect]


def results_of(
    assessments: Sequence[Assessment],
    figures: Sequence[Figures],
    request: Request,
    progress: Progress,
) -> dict[str, Results]:
    """Work out the results of the issuers that can be scored, by name.

    They are fitted together, which is much faster than one by one.
    """
    settings, scorable = request.settings, [each for each in assessments if each.snapshot]
    if not scorable:
        return {}
    issuers = [each.issuer for each in scorable]
    cases = [
        Case(each, model, horizon)
        for each in scorable
        for model in settings.models
        for horizon in request.curve(each.issuer.maturity)
    ]
    curves = _with_the_band(cases, request, part_of(progress, 0, 0.5))
    stressed = score_cases(cases, settings, scenario=request.scenario) if request.scenario else None
    all_dates = history_dates(issuers, settings, HISTORY_YEARS)
    history = pd_history(issuers, settings, request.horizon, all_dates, part_of(progress, 0.5, 0.9))
    empirical_history = evidence_history(
        issuers, settings, horizon_for(request.horizon), all_dates, part_of(progress, 0.9, 1)
    )

    found = {}
    for assessment, own_figures in zip(assessments, figures, strict=True):
        issuer, snapshot = assessment.issuer, assessment.snapshot
        if snapshot is None:
            continue
        # Another issuer's history may start earlier than this one's.
        dates = history_dates([issuer], settings, HISTORY_YEARS)
        findings = findings_between(issuer, settings, dates[0], dates[-1])
        horizons = request.curve(issuer.maturity)
        found[issuer.name] = Results(
            snapshot=snapshot,
            figures=own_figures,
            curves=_rows_of(issuer.name, curves),
            stressed=None if stressed is None else _rows_of(issuer.name, stressed),
            fits={horizon: fits_at(snapshot, settings, horizon) for horizon in horizons},
            history=_rows_of(issuer.name, history[history["date"].isin(dates)]),
            empirical_history=_rows_of(
                issuer.name, empirical_history[empirical_history["date"].isin(dates)]
            ),
            earlier_warnings=[
                finding.statement for finding in findings if finding not in assessment.warnings
            ],
            kurtosis=_kurtosis(snapshot, request),
            drifts=_drifts(snapshot, request),
        )
    return found


def _with_the_band(cases: Sequence[Case], request: Request, progress: Progress) -> pd.DataFrame:
    """Score the cases. Only the lead model's get a band, because it is slow to work out."""
    scores = score_cases(cases, request.settings, progress=part_of(progress, 0, 0.6))
    leading = [case for case in cases if case.model == request.lead_model]
    settings = replace(request.settings, models=(request.lead_model,))
    banded = score_cases(leading, settings, band=True, progress=part_of(progress, 0.6, 1))
    for column in (*BAND_COLUMNS, "message"):
        scores.loc[scores["model"] == request.lead_model, column] = banded[column].to_numpy()
    return scores


def _rows_of(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["issuer"] == name].reset_index(drop=True)


def _kurtosis(snapshot: Snapshot, request: Request) -> KurtosisEffect:
    # With Merton in the lead, the jump models beside it still rest on the kurtosis setting.
    has_jumps = MODELS[request.lead_model].has_jumps
    model = request.lead_model if has_jumps else request.settings.lead_model
    return kurtosis_effect(snapshot, request.settings, model, request.horizon)


def _drifts(snapshot: Snapshot, request: Request) -> dict[float, DriftEffect]:
    drifts = {}
    for horizon in (request.horizon, snapshot.issuer.maturity):
        if effect := drift_effect(snapshot, request.settings, request.lead_model, horizon):
            drifts[horizon] = effect
    return drifts
