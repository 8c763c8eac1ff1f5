"""Warnings and progress, on standard error."""

import sys
from time import monotonic

from analysis.progress import Progress
from data.notices import Notice

_SECONDS_BETWEEN_LINES = 2
# Any other choice is a flag of its own name.
_FLAGS = {
    "purpose": "--value-kind market_cap for a history, --issuers FILE for debt, "
    "--defaults FILE for defaults",
    "columns": "--column FIELD=HEADER",
    "amounts_in": "--amounts-in FILE=UNIT for each file, or --debt in the equity's unit",
    "date_order": "--date-order day-first, month-first or year-first",
    "decimal_mark": '--decimal-mark "." or ","',
    "rates": "--rates FILE, or --rates USD=FILE to name its currency",
    "share_classes": "--share-classes add or apart",
    "currency": "a currency column in --issuers FILE",
    "debt": "--debt or --issuers",
    "shares": "--shares or --issuers",
    "money": "--currency and --unit, or --issuers",
    "exposures": "--exposures FILE",
    "exchange_rate": "--exchange-rate CODE=N",
    "contact": "--contact EMAIL",
}


def worded(notice: Notice) -> str:
    """One line, whose remedy names the flag that would help."""
    line = " ".join(str(notice).split())
    if not notice.choice:
        return line
    flag = _FLAGS.get(notice.choice, f"--{notice.choice.replace('_', '-')}")
    line = f"{line.removesuffix('.')} ({flag})"
    if notice.choice == "value_column":
        line += f", or say what each holds ({_FLAGS['columns']})"
    return f"{line}."


def warn(message: Notice | str) -> None:
    line = worded(message) if isinstance(message, Notice) else " ".join(message.split())
    print(f"warning: {line}", file=sys.stderr)


def say(*sentences: str) -> None:
    if line := " ".join(filter(None, sentences)):
        print(line, file=sys.stderr)


def progress(label: str) -> Progress:
    """Quick work stays silent."""
    next_line = monotonic() + _SECONDS_BETWEEN_LINES

    def report(done: float) -> None:
        nonlocal next_line
        if monotonic() >= next_line:
            print(f"{label}: {done:.0%}", file=sys.stderr)
            next_line = monotonic() + _SECONDS_BETWEEN_LINES

    return report
