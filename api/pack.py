"""A committee pack without the dashboard."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Literal

import pandas as pd

from analysis.lead import usable_lead
from analysis.progress import part_of
from analysis.scoring.assessment import Assessment, assess
from analysis.scoring.scores import cases_of, score_cases
from analysis.wording import formats
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Holdings
from data.scenario import Scenario
from report import FORMATS, Pack, build_pack, write_pack
from report.options import AgendaOptions, chosen_options
from report.ranking import is_printed

from .caller import Caller
from .loading import Loaded
from .losses import warn_of_borrowers, write_contributions
from .sources import write

Pages = Literal["all", "agenda"]


@dataclass(frozen=True)
class PackChoices:
    """What the caller asks of a pack. Whatever is None is as the book kept it from the dashboard.

    `about_losses` names the arguments that were given and mean nothing without exposures.
    """

    title: str | None = None
    pages: Pages | None = None
    horizons: Sequence[float] | None = None
    lead: str | None = None
    scenario: Scenario | None = None
    since: date | None = None
    pd_sources: tuple[str, ...] | None = None
    levels: Sequence[float] | None = None
    contributions_file: Path | None = None
    about_losses: Sequence[str] = ()


def format_of(out: Path, caller: Caller) -> str:
    kind = out.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        remedy = f"End {caller.name('path')} with .{', .'.join(FORMATS)}."
        raise InputError(f"{out.name} is no kind of pack.", remedy)
    return kind


def write_report(loaded: Loaded, out: Path, choices: PackChoices, caller: Caller) -> None:
    kind = format_of(out, caller)
    book = _narrowed(loaded, caller) if loaded.is_narrowed else loaded.book
    book = replace(book, pack_title=choices.title or book.pack_title)
    pages = choices.pages or ("all" if loaded.is_narrowed else None)
    names, proposed = _pages(book, pages, caller)
    horizons = _horizons(book, choices)
    options = _agenda_options(book, choices, caller)
    progress = caller.progress("Making the pack")
    pack = build_pack(
        book,
        names,
        horizon=horizons[0],
        more_horizons=horizons[1:],
        lead=choices.lead or chosen_lead(book, horizons[0]),
        scenario=choices.scenario or book.scenario,
        progress=part_of(progress, 0, 0.7),
        proposed=proposed,
        options=options,
        for_print_only=kind != "xlsx",
    )
    caller.warn_of_scores(_scores_behind(pack, horizons), "the pack")
    if portfolio := pack.agenda.portfolio:
        if choices.contributions_file:
            write_contributions(portfolio, options.confidence, choices.contributions_file, caller)
        warn_of_borrowers(book, portfolio, caller)
    write(out, write_pack(pack, kind, part_of(progress, 0.7, 1)), caller.name("path"))


def chosen_lead(book: Book, horizon: float = 1.0) -> str:
    """Return the figure that would rank this book at this horizon on the dashboard."""
    return usable_lead(book.view.get("lead"), book.settings, horizon)


def _scores_behind(pack: Pack, horizons: list[float]) -> pd.DataFrame:
    """Score the ranked issuers again, for their warnings, under the models that the pack shows."""
    settings, ranking = pack.agenda.book.settings, pack.ranking
    assessments = _assessments(pack)
    everyone = list(assessments.values())
    is_shown = is_printed(ranking, pack.names_with_pages)
    if is_shown.all() or not pack.for_print_only:
        return score_cases(cases_of(everyone, settings.models, horizons), settings)
    printed = [assessments[name] for name in ranking.loc[is_shown, "issuer"]]
    cases = cases_of(everyone, [pack.lead_model], horizons)
    cases += cases_of(printed, settings.models, horizons)
    return score_cases(cases, settings)


def _assessments(pack: Pack) -> dict[str, Assessment]:
    """Return the assessment of each ranked issuer, by name and in the book's order."""
    book = pack.agenda.book
    ranked = dict(zip(pack.ranking["issuer"], pack.ranking["assessment"], strict=True))
    issuers = [issuer for issuer in book.issuers if issuer.name in ranked]
    if book.settings.as_of:
        return {issuer.name: ranked[issuer.name] for issuer in issuers}
    # The ranking is as of the book's last date, but the warnings are of each issuer's own.
    return {issuer.name: assess(issuer, book.settings) for issuer in issuers}


def _narrowed(loaded: Loaded, caller: Caller) -> Book:
    """Fit the rest of the book to the issuers that were kept, so that no other seems to be gone."""
    book, packs = loaded.book, []
    for pack in book.packs:
        kept = {name: pack.issuers[name] for name in pack.names_in_pack(book.names).values()}
        packs.append(replace(pack, issuers=kept, totals=None))
    if book.holdings.positions and not loaded.has_new_exposures:
        caller.warn(f"With {caller.name('only')}, the book's exposures are left out of the pack.")
        book = replace(book, holdings=Holdings())
    return replace(book, packs=tuple(packs))


def _pages(book: Book, pages: Pages | None, caller: Caller) -> tuple[list[str], bool]:
    """Return who gets a page, and whether the agenda's proposals do too."""
    if pages == "agenda":
        return [], True
    if pages == "all":
        return book.names, False
    chosen = book.view.get("chosen")
    names = [name for name in book.names if name in chosen] if isinstance(chosen, list) else []
    remedy = f"Use {caller.setting('pages', 'all')} for every one."
    if book.view.get("agenda") is True:
        caller.warn(f"The book has chosen the proposed issuer pages. {remedy}")
        return names, True
    if names and len(names) < len(book.names):
        caller.warn(
            f"The book has chosen {len(names):,} of its {formats.count(len(book.names), 'issuer')} "
            f"for the pack. {remedy}"
        )
    return names or book.names, False


def _horizons(book: Book, choices: PackChoices) -> list[float]:
    if choices.horizons:
        return list(choices.horizons)
    on_the_dashboard = book.view.get("horizon")
    return [on_the_dashboard if isinstance(on_the_dashboard, int | float) else 1.0]


def _agenda_options(book: Book, choices: PackChoices, caller: Caller) -> AgendaOptions:
    if choices.about_losses and not book.holdings.positions:
        cause = f"{caller.name(choices.about_losses[0])} needs exposures."
        raise InputError(cause, "Give a file of them.", choice="exposures")
    chosen = chosen_options(book, book.view)
    if choices.levels:
        chosen = replace(chosen, confidence=max(choices.levels), confidences=tuple(choices.levels))
    return replace(
        chosen, since=choices.since or chosen.since, sources=choices.pd_sources or chosen.sources
    )
