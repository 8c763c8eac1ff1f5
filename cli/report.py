"""`jumpcredit report`: a committee pack without the dashboard."""

import sys
from argparse import Namespace

from api.pack import PackChoices, Pages, format_of, write_report
from data.errors import InputError

from .loading import load_in_full
from .output import require_writable
from .terminal import TERMINAL

_ABOUT_LOSSES = ("pd", "levels", "contributions", "lgd", "correlation", "in_currency")


def run(options: Namespace) -> None:
    format_of(options.out, TERMINAL)  # so that a wrong one is refused before any file is read
    require_writable(options.out, options, "--out")
    if options.contributions:
        require_writable(options.contributions, options, "--contributions")
    pages = _pages(options)
    loaded, scenario = load_in_full(options)
    choices = PackChoices(
        title=options.title,
        pages=pages,
        horizons=options.horizons,
        lead=options.lead,
        scenario=scenario,
        since=options.since,
        pd_sources=options.pd,
        levels=options.levels,
        contributions_file=options.contributions,
        about_losses=[flag for flag in _ABOUT_LOSSES if getattr(options, flag) is not None],
    )
    write_report(loaded, options.out, choices, TERMINAL)
    print(f"Wrote {options.out}", file=sys.stderr)


def _pages(options: Namespace) -> Pages | None:
    if options.agenda and options.all:
        raise InputError("--agenda and --all ask for different issuer pages.", "Give one.")
    if options.agenda:
        return "agenda"
    return "all" if options.all else None
