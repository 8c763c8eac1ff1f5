"""Every figure in a pack, from the functions that the pages use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from analysis.lead import model_behind, require_lead
from analysis.progress import Progress, no_progress, part_of
from analysis.scoring.assessment import Assessment, assess
from analysis.scoring.scores import require_horizons
from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.reference.ratings import RatingScale
from data.scenario import Scenario
from data.settings import Settings
from data.storage.changes import Change

from .agenda import Agenda, agenda_of
from .fingerprint import fingerprint
from .judgements import Judgement, judgements
from .options import AgendaOptions
from .ranking import ranking_for_print, ranking_of
from .request import Request
from .results import Results, results_of

# How much of the time has passed at the end of each step, for the progress bar.
_AFTER_THE_AGENDA = 0.15
_AFTER_THE_RANKING = 0.25
_BATCH = 24  # few enough issuers that their fits stay in the cache


@dataclass(frozen=True, eq=False)
class Entry:
    """An issuer that has a page. One that cannot be scored has no `results`."""

    assessment: Assessment
    ranking_row: pd.Series
    results: Results | None

    @property
    def issuer(self) -> Issuer:
        return self.assessment.issuer


@dataclass(frozen=True, eq=False)
class Pack:
    """Every figure of one pack, before it is worded or given a format.

    `lead` is the figure that ranks the issuers at the `horizon`: a model's key, or "empirical".
    The `entries` have a page each, and are in the ranking's order.
    """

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
    for_print_only: bool = False

    @property
    def lead_model(self) -> str:
        """The model whose curve, band and spread are shown, even if the empirical PD leads."""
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
    agenda: Agenda | None = None,
    changes: Sequence[Change] = (),
    for_print_only: bool = False,
) -> Pack:
    """Work out a pack in which the `names` are ranked at the `horizon`, and get a page each.

    With `proposed`, the whole book is ranked, and the issuers that the agenda proposes get a page
    too. `more_horizons` join the curves. `changes` are the book's record, which says who made each
    override. An `agenda` that is already worked out for this book takes the place of `options`.

    `for_print_only` saves time on a large book. It leaves figures out of the ranking's rows
    that the PDF and the slides do not print, so such a pack cannot be written as a workbook.
    """
    _require_issuers(book, [*book.names, *names] if proposed else names)
    settings = book.dated_settings
    lead, horizon = lead or settings.lead_model, float(horizon)
    require_horizons([horizon, *more_horizons])
    require_lead(lead, settings, horizon)

    if agenda is None:
        agenda_progress = part_of(progress, 0, _AFTER_THE_AGENDA)
        agenda = agenda_of(book, options or AgendaOptions(), agenda_progress)
    else:
        agenda = replace(agenda, book=book)  # the analyst may have written more since
    if scenario:
        agenda = agenda.under(scenario)

    if proposed:
        ranked, with_pages = book.names, [*names, *agenda.proposed]
    else:
        ranked = with_pages = list(dict.fromkeys(names))
    request = Request(settings, horizon, more_horizons, lead, scenario)
    ranking_progress = part_of(progress, _AFTER_THE_AGENDA, _AFTER_THE_RANKING)
    if for_print_only:
        ranking = ranking_for_print(book, ranked, request, with_pages, ranking_progress)
    else:
        ranking = ranking_of(book, ranked, request, ranking_progress)

    rows_with_pages = ranking[ranking["issuer"].isin(with_pages)]
    entries = _entries(book, rows_with_pages, request, part_of(progress, _AFTER_THE_RANKING, 1))
    horizons = [horizon, *request.curve()]
    return Pack(
        title=book.pack_title.strip() or Book.pack_title,
        settings=settings,
        scale=book.scale,
        scenario=scenario,
        horizon=horizon,
        lead=lead,
        fingerprint=fingerprint(agenda, ranking["issuer"].tolist(), scenario, lead, horizons),
        ranking=ranking,
        entries=tuple(entries),
        agenda=agenda,
        judgements=judgements(agenda, changes),
        for_print_only=for_print_only,
    )


def _require_issuers(book: Book, names: Sequence[str]) -> None:
    if not names:
        raise InputError("A pack needs an issuer.", "Choose at least one.")
    if unknown := sorted(set(names) - set(book.names)):
        raise InputError(f"There is no issuer called {unknown[0]}.", "Check the spelling.")


def _entries(book: Book, rows: pd.DataFrame, request: Request, progress: Progress) -> list[Entry]:
    """Make the entry for each of these rows of the ranking."""
    entries = []
    for start in range(0, len(rows), _BATCH):
        batch = rows.iloc[start : start + _BATCH]
        issuers = book.named(batch["issuer"].tolist())
        assessments = [assess(issuer, request.settings) for issuer in issuers]
        batch_progress = part_of(progress, start / len(rows), (start + len(batch)) / len(rows))
        results = results_of(assessments, batch["figures"].tolist(), request, batch_progress)
        for assessment, (_, row) in zip(assessments, batch.iterrows(), strict=True):
            entries.append(Entry(assessment, row, results.get(assessment.issuer.name)))
        batch_progress(1)  # fits that are remembered report no progress
    return entries
