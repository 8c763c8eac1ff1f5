"""Warnings and progress, on standard error."""

import sys
from time import monotonic

import pandas as pd

from analysis.progress import Progress
from analysis.wording import formats

_SECONDS_BETWEEN_LINES = 2


def warn(message: str) -> None:
    print(f"warning: {' '.join(message.split())}", file=sys.stderr)


def warn_of(scores: pd.DataFrame) -> None:
    """Each issuer's data warnings and failures, once."""
    lines: dict[str, None] = {}
    for row in scores[(scores["warnings"] != "") | (scores["message"] != "")].itertuples():
        # Without a snapshot there is no as-of date, and the reason is the same for every model.
        who = f"{formats.model_label(row.model)}: " if row.as_of else ""
        for note in (*row.warnings.split(" | "), row.message and who + row.message):
            if note:
                lines[f"{row.issuer}: {note}"] = None
    for line in lines:
        warn(line)


def progress(label: str) -> Progress:
    """Quick work stays silent."""
    next_line = monotonic() + _SECONDS_BETWEEN_LINES

    def report(done: float) -> None:
        nonlocal next_line
        if monotonic() >= next_line:
            print(f"{label}: {done:.0%}", file=sys.stderr)
            next_line = monotonic() + _SECONDS_BETWEEN_LINES

    return report
