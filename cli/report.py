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
from report import FORMATS, build_pack, write_pack

from . import messages
from .loading import load
from .output import require_writable, write
from .row_warnings import warn_of


def run(options: Namespace) -> None:
    out = options.out
    kind = out.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(
            f"{out.name} is no kind of pack.", f"End --out with .{', .'.join(FORMATS)}."
        )
    require_writable(out, options, "--out")

    book, scenario = load(options)
    book = replace(book, pack_title=options.title or book.pack_title)
    names, horizons, lead = _choices(book, options)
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
    )
    warn_of(score(book.named(names), book.settings, horizons), "the pack")
    write(out, write_pack(pack, kind, part_of(progress, 0.7, 1)), "--out")
    print(f"Wrote {out}", file=sys.stderr)


def _choices(book: Book, options: Namespace) -> tuple[list[str], list[float], str | None]:
    """The issuers, horizons and lead: from the flags, or else as the dashboard had them."""
    chosen, horizon, lead = map(book.view.get, ("chosen", "horizon", "lead"))
    names = book.names
    if isinstance(chosen, list) and not (options.only or options.all):
        names = [name for name in names if name in chosen] or names
    if len(names) < len(book.names):
        messages.warn(
            f"The book has chosen {len(names):,} of its {formats.count(len(book.names), 'issuer')} "
            "for the pack. Use --all for every one."
        )
    return (
        names,
        options.horizons or [horizon if isinstance(horizon, int | float) else 1.0],
        options.lead or (lead if lead in leads(book.settings) else None),
    )
