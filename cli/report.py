"""`jumpcredit report`: a committee pack without the dashboard."""

import sys
from argparse import Namespace
from dataclasses import replace

from analysis.lead import leads
from analysis.progress import part_of
from analysis.scoring import fitting
from analysis.scoring.scores import score
from analysis.wording import formats
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Holdings
from report import FORMATS, build_pack, write_pack
from report.options import AgendaOptions, chosen_options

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
    (names, proposed), (horizons, lead) = _pages(book, options), _choices(book, options)
    chosen = _agenda_options(book, options)
    if options.jobs:
        fitting.use_threads(options.jobs)
    progress = messages.progress("Making the pack")
    pack = build_pack(
        book,
        names,
        horizon=horizons[0],
        more_horizons=horizons[1:],
        lead=lead,
        scenario=scenario or book.scenario,
        progress=part_of(progress, 0, 0.7),
        proposed=proposed,
        options=chosen,
    )
    ranked = book.issuers if proposed else book.named(names)
    warn_of(score(ranked, book.settings, horizons), "the pack")
    if portfolio := pack.agenda.portfolio:
        report_on(book, portfolio, chosen.confidence, options)
    write(out, write_pack(pack, kind, part_of(progress, 0.7, 1)), "--out")
    print(f"Wrote {out}", file=sys.stderr)


def _narrowed(book: Book, options: Namespace) -> Book:
    """The issuers that --only leaves out have not left the book, and are still covered."""
    packs = []
    for each in book.packs:
        kept = {name: each.issuers[name] for name in each.names_in_pack(book.names).values()}
        packs.append(replace(each, issuers=kept, totals=None))
    if book.holdings.positions and not options.exposures:
        messages.warn("With --only, the book's exposures are left out of the pack.")
        book = replace(book, holdings=Holdings())
    return replace(book, packs=tuple(packs))


def _pages(book: Book, options: Namespace) -> tuple[list[str], bool]:
    """Who gets a page, and whether the proposed do too: by the flags, or as on the dashboard."""
    if options.agenda or options.only or options.all:
        return ([], True) if options.agenda else (book.names, False)
    chosen = book.view.get("chosen")
    names = [name for name in book.names if isinstance(chosen, list) and name in chosen]
    if book.view.get("agenda") is True:
        messages.warn("The book has chosen the proposed issuer pages. Use --all for every one.")
        return names, True
    if 0 < len(names) < len(book.names):
        messages.warn(
            f"The book has chosen {len(names):,} of its {formats.count(len(book.names), 'issuer')} "
            "for the pack. Use --all for every one."
        )
    return names or book.names, False


def _choices(book: Book, options: Namespace) -> tuple[list[float], str | None]:
    """The horizons and the lead: from the flags, or else as the dashboard had them."""
    horizon, lead = map(book.view.get, ("horizon", "lead"))
    return (
        options.horizons or [horizon if isinstance(horizon, int | float) else 1.0],
        options.lead or (lead if lead in leads(book.settings) else None),
    )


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
