"""`jumpcredit report`: a committee pack without the dashboard."""

import sys
from argparse import Namespace
from dataclasses import replace

import pandas as pd

from analysis.lead import leads
from analysis.progress import part_of
from analysis.scoring import fitting
from analysis.scoring.scores import score
from analysis.wording import formats
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Holdings
from report import FORMATS, Pack, build_pack, write_pack
from report.options import AgendaOptions, chosen_options
from report.ranking import is_printed

from . import messages
from .loading import load
from .output import require_writable, write
from .portfolio import report_on
from .row_warnings import warn_of


def run(options: Namespace) -> None:
    out = options.out
    kind = out.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(
            f"{out.name} is no kind of pack.", f"End --out with .{', .'.join(FORMATS)}."
        )
    require_writable(out, options, "--out")
    if options.contributions:
        require_writable(options.contributions, options, "--contributions")
    if options.agenda and options.all:
        raise InputError("--agenda and --all ask for different issuer pages.", "Give one.")

    book, scenario = load(options)
    if options.only:
        book = _narrowed(book, options)
    book = replace(book, pack_title=options.title or book.pack_title)
    names, proposed = _pages(book, options)
    horizons = _horizons(book, options)
    chosen = _agenda_options(book, options)
    if options.jobs:
        fitting.use_threads(options.jobs)
    progress = messages.progress("Making the pack")
    pack = build_pack(
        book,
        names,
        horizon=horizons[0],
        more_horizons=horizons[1:],
        lead=_lead(book, options),
        scenario=scenario or book.scenario,
        progress=part_of(progress, 0, 0.7),
        proposed=proposed,
        options=chosen,
        for_print_only=kind != "xlsx",
    )
    warn_of(_scores_behind(pack, horizons), "the pack")
    if portfolio := pack.agenda.portfolio:
        report_on(book, portfolio, chosen.confidence, options)
    write(out, write_pack(pack, kind, part_of(progress, 0.7, 1)), "--out")
    print(f"Wrote {out}", file=sys.stderr)


def _scores_behind(pack: Pack, horizons: list[float]) -> pd.DataFrame:
    """Score the ranked issuers again, for their warnings, under the models that the pack shows."""
    book, ranking = pack.agenda.book, pack.ranking
    ranked = set(ranking["issuer"])
    issuers = [issuer for issuer in book.issuers if issuer.name in ranked]
    is_shown = is_printed(ranking, pack.names_with_pages)
    if is_shown.all() or not pack.for_print_only:
        return score(issuers, book.settings, horizons)
    printed = book.named(ranking.loc[is_shown, "issuer"].tolist())
    lead_only = replace(book.settings, models=(pack.lead_model,))
    return pd.concat([score(issuers, lead_only, horizons), score(printed, book.settings, horizons)])


def _narrowed(book: Book, options: Namespace) -> Book:
    """Fit the rest of the book to --only, so that no issuer that it leaves out seems to be gone."""
    packs = []
    for pack in book.packs:
        kept = {name: pack.issuers[name] for name in pack.names_in_pack(book.names).values()}
        packs.append(replace(pack, issuers=kept, totals=None))
    if book.holdings.positions and not options.exposures:
        messages.warn("With --only, the book's exposures are left out of the pack.")
        book = replace(book, holdings=Holdings())
    return replace(book, packs=tuple(packs))


def _pages(book: Book, options: Namespace) -> tuple[list[str], bool]:
    """Return who gets a page, and whether the agenda's proposals do too.

    The flags decide. Without them, the choices that the book kept from the dashboard do.
    """
    if options.agenda:
        return [], True
    if options.only or options.all:
        return book.names, False
    chosen = book.view.get("chosen")
    names = [name for name in book.names if name in chosen] if isinstance(chosen, list) else []
    if book.view.get("agenda") is True:
        messages.warn("The book has chosen the proposed issuer pages. Use --all for every one.")
        return names, True
    if names and len(names) < len(book.names):
        messages.warn(
            f"The book has chosen {len(names):,} of its {formats.count(len(book.names), 'issuer')} "
            "for the pack. Use --all for every one."
        )
    return names or book.names, False


def _horizons(book: Book, options: Namespace) -> list[float]:
    if options.horizons:
        return list(options.horizons)
    on_the_dashboard = book.view.get("horizon")
    return [on_the_dashboard if isinstance(on_the_dashboard, int | float) else 1.0]


def _lead(book: Book, options: Namespace) -> str | None:
    if options.lead:
        return str(options.lead)
    on_the_dashboard = book.view.get("lead")
    return on_the_dashboard if on_the_dashboard in leads(book.settings) else None


def _agenda_options(book: Book, options: Namespace) -> AgendaOptions:
    flags = ("pd", "levels", "contributions", "lgd", "correlation", "in_currency")
    given = [flag for flag in flags if getattr(options, flag) is not None]
    if given and not book.holdings.positions:
        flag = given[0].replace("_", "-")
        raise InputError(f"--{flag} needs exposures.", "Give a file of them.", choice="exposures")
    chosen = chosen_options(book, book.view)
    if options.levels:
        chosen = replace(chosen, confidence=max(options.levels), confidences=tuple(options.levels))
    return replace(
        chosen, since=options.since or chosen.since, sources=options.pd or chosen.sources
    )
