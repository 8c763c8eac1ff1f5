"""`jumpcredit report`: a committee pack without the dashboard."""

import sys
from argparse import Namespace
from dataclasses import replace

from jumpcredit.analysis import fitting
from jumpcredit.analysis.scoring import score
from jumpcredit.data.errors import InputError
from jumpcredit.data.store import write_atomically
from jumpcredit.report import FORMATS, build_pack, write_pack

from . import messages
from .loading import load


def run(options: Namespace) -> None:
    out = options.out
    kind = out.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{out.name} is no kind of pack. End --out with .{', .'.join(FORMATS)}.")
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {out.parent}. Make it, or change --out.")
    sources = [path for path in (*options.files, *options.issuers) if path.exists()]
    if out.exists() and any(out.samefile(path) for path in sources):
        raise InputError(f"{out} is one of the inputs, and would be overwritten. Change --out.")

    book, scenario = load(options)
    book = replace(book, pack_title=options.title or book.pack_title)
    if options.jobs:
        fitting.use_threads(options.jobs)
    progress = messages.progress("Making the pack")
    pack = build_pack(
        book,
        book.names,
        horizon=options.horizons[0],
        more_horizons=options.horizons[1:],
        scenario=scenario or book.scenario,
        progress=fitting.part_of(progress, 0, 0.7),
    )
    messages.warn_of(score(book.issuers, book.settings, options.horizons))
    content = write_pack(pack, kind, fitting.part_of(progress, 0.7, 1))
    try:
        write_atomically(out, content)
    except OSError as error:
        raise InputError(
            f"{out} cannot be written: {error.strerror}. Close it if it is open, or change --out."
        ) from error
    print(f"Wrote {out}", file=sys.stderr)
