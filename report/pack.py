"""Every figure in a pack, from the functions that the pages use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from analysis.evidence.figures import Figures
from analysis.evidence.wording import horizon_for
from analysis.lead import model_behind, require_lead
from analysis.model_checks.drift import DriftEffect, drift_effect
from analysis.model_checks.kurtosis import KurtosisEffect, kurtosis_effect
from analysis.pd_history import evidence_history, findings_between, history_dates, pd_history
from analysis.progress import Progress, no_progress, part_of
from analysis.ranking import rank
from analysis.scoring.assessment import Assessment, assess
from analysis.scoring.scores import BAND_COLUMNS, curve_horizons, fits_at, require_horizons, score
from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot
from data.reference.ratings import RatingScale
from data.scenario import Scenario
from data.settings import Settings
from data.storage.changes import Change
from engine import MODELS, Fit

from .agenda import Agenda, agenda_of
from .fingerprint import fingerprint
from .judgements import Judgement, judgements
from .options import AgendaOptions

CURVE_YEARS = 10
HISTORY_YEARS = 3
_AGENDA_SHARE, _RANKING_SHARE, _FITTING_SHARE = 0.15, 0.25, 0.7  # of the time, for progress
_BATCH = 24  # few enough issuers that their fits stay in the cache


@dataclass(frozen=True, eq=False)
class Results:
    """What the models say of one issuer.

    `curves` are scores with the lead model's band. `stressed` has the same rows under the scenario.
    `fits` and `drifts` are by horizon. `empirical_history` has the dates of `history`, at the
    evidence's nearest horizon. `earlier_warnings` concern rows that only the history uses.
    """

    snapshot: Snapshot
    figures: Figures
    curves: pd.DataFrame
    stressed: pd.DataFrame | None
    fits: dict[float, dict[str, Fit]]
    history: pd.DataFrame
    empirical_history: pd.DataFrame
    earlier_warnings: list[str]
    kurtosis: KurtosisEffect
    drifts: dict[float, DriftEffect]


@dataclass(frozen=True, eq=False)
class Entry:
    """`standing` is the issuer's row of the ranking. One that cannot be scored has no `results`."""

    assessment: Assessment
    standing: pd.Series
    results: Results | None

    @property
    def issuer(self) -> Issuer:
        return self.assessment.issuer


@dataclass(frozen=True, eq=False)
class Pack:
    """`entries` have a page each, in the ranking's order. `lead` is a model, or "empirical"."""

    title: str
    settings: Settings
    scale: RatingScale
    scenario: Scenario | None
    horizon: float
    lead: str
    fingerprint: str
    ranking: pd.DataFrame
    entries: tuple[Entry, ...]
    agenda: Agenda
    judgements: Sequence[Judgement]

    @property
    def lead_model(self) -> str:
        return model_behind(self.lead, self.settings)

    @property
    def names_with_pages(self) -> list[str]:
        return [entry.issuer.name for entry in self.entries]


def build_pack(
    book: Book,
    names: Sequence[str],
    *,
    horizon: float = 1.0,
    more_horizons: Sequence[float] = (),
    lead: str | None = None,
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
    proposed: bool = False,
    options: AgendaOptions | None = None,
    drawn_up: Agenda | None = None,
    changes: Sequence[Change] = (),
) -> Pack:
    """The `names` are ranked, and get a page each.

    With `proposed`, the whole book is ranked, and the agenda's issuers get a page too. `horizon`
    ranks the issuers and heads their pages. `more_horizons` join the curves. `changes` are the
    book's record, which says who made each override. An agenda that is already `drawn_up` from
    this book's figures takes the place of `options`.
    """
    issuers = _chosen(book, [*book.names, *names] if proposed else names)
    settings = book.dated_settings
    lead, horizon = lead or settings.lead_model, float(horizon)
    asked = [horizon, *more_horizons]
    require_horizons(asked)
    require_lead(lead, settings, horizon)

    agenda = drawn_up or agenda_of(
        book, options or AgendaOptions(), part_of(progress, 0, _AGENDA_SHARE)
    )
    agenda = replace(agenda, book=book)  # the analyst may have written more since
    if scenario:
        agenda = agenda.under(scenario)
    with_pages = {*names, *(agenda.proposed if proposed else ())}
    ranking_progress = part_of(progress, _AGENDA_SHARE, _RANKING_SHARE)
    ranking = rank(issuers, settings, horizon, lead, book.scale, scenario, ranking_progress)
    standings = ranking[ranking["issuer"].isin(with_pages)]
    ranked = book.named(standings["issuer"].tolist())
    model = model_behind(lead, settings)
    entries: list[Entry] = []
    for start in range(0, len(ranked), _BATCH):
        batch = ranked[start : start + _BATCH]
        span = start / len(ranked), (start + len(batch)) / len(ranked)
        batch_progress = part_of(part_of(progress, _RANKING_SHARE, 1), *span)
        _fit_together(batch, settings, asked, part_of(batch_progress, 0, _FITTING_SHARE))
        for done, issuer in enumerate(batch, 1):
            assessment = assess(issuer, settings)
            standing = standings.iloc[len(entries)]
            results = _results(assessment, standing["figures"], asked, model, scenario)
            entries.append(Entry(assessment, standing, results))
            part_of(batch_progress, _FITTING_SHARE, 1)(done / len(batch))

    code = fingerprint(agenda, [*ranking["issuer"]], scenario, lead, [horizon, *_curve(*asked)])
    title = book.pack_title.strip() or Book.pack_title
    return Pack(
        title,
        settings,
        book.scale,
        scenario,
        horizon,
        lead,
        code,
        ranking,
        tuple(entries),
        agenda,
        judgements(agenda, changes),
    )


def _chosen(book: Book, names: Sequence[str]) -> list[Issuer]:
    if not names:
        raise InputError("A pack needs an issuer.", "Choose at least one.")
    if unknown := sorted(set(names) - set(book.names)):
        raise InputError(f"There is no issuer called {unknown[0]}.", "Check the spelling.")
    return book.named(list(dict.fromkeys(names)))


def _curve(*marked: float) -> list[float]:
    return curve_horizons(max(CURVE_YEARS, *marked), *marked)


def _fit_together(
    issuers: Sequence[Issuer], settings: Settings, asked: Sequence[float], progress: Progress
) -> None:
    """Fits are remembered, and come faster for several issuers at once than one by one."""
    score(issuers, settings, _curve(*asked), progress=part_of(progress, 0, 0.5))
    dates = history_dates(issuers, settings, HISTORY_YEARS)
    pd_history(issuers, settings, asked[0], dates, part_of(progress, 0.5, 0.9))
    evidence_history(issuers, settings, horizon_for(asked[0]), dates, part_of(progress, 0.9, 1))


def _results(
    assessment: Assessment,
    figures: Figures,
    asked: Sequence[float],
    lead: str,
    scenario: Scenario | None,
) -> Results | None:
    issuer, settings, snapshot = assessment.issuer, assessment.settings, assessment.snapshot
    if snapshot is None:
        return None
    horizon, horizons = asked[0], _curve(issuer.maturity, *asked)
    curves = score([issuer], settings, horizons)
    banded = score([issuer], replace(settings, models=(lead,)), horizons, band=True)
    for column in (*BAND_COLUMNS, "message"):
        curves.loc[curves["model"] == lead, column] = banded[column].to_numpy()

    dates = history_dates([issuer], settings, HISTORY_YEARS)
    findings = findings_between(issuer, settings, dates[0], dates[-1])
    # With Merton in the lead, the jump models beside it still rest on the kurtosis setting.
    jump_model = lead if MODELS[lead].has_jumps else settings.lead_model
    return Results(
        snapshot,
        figures,
        curves,
        stressed=score([issuer], settings, horizons, scenario=scenario) if scenario else None,
        fits={each: fits_at(snapshot, settings, each) for each in horizons},
        history=pd_history([issuer], settings, horizon, dates),
        empirical_history=evidence_history([issuer], settings, horizon_for(horizon), dates),
        earlier_warnings=[each.statement for each in findings if each not in assessment.warnings],
        kurtosis=kurtosis_effect(snapshot, settings, jump_model, horizon),
        drifts={
            each: effect
            for each in (horizon, issuer.maturity)
            if (effect := drift_effect(snapshot, settings, lead, each))
        },
    )
