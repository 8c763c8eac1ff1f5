"""A book's record of changes. It only grows, by one line of JSON for each save."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from itertools import takewhile
from operator import eq
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from data.books.book import Book
from data.books.conflicts import PRESENCE, changed_values
from data.issuers.history import History
from data.portfolio.holdings import Override
from data.rates.curve import Curve

from .safe_files import patiently

# Of an issuer that comes or goes, only what an analyst may have set is spelled out.
_JUDGEMENTS = (PRESENCE, "debt", "debt_adjustment", "adjustment_note")
_MOST_ITEMS = 20


class Change(NamedTuple):
    """`field` is an issuer's or a setting's, or else presence, override, match, scenario or pack.

    `subject` is the issuer, borrower or scenario, and blank for the book as a whole. `when` is in
    UTC, and None only where a line of the record is damaged. `who` is blank without a login.
    """

    when: datetime | None
    who: str
    action: str
    subject: str = ""
    field: str = ""
    old: str = ""
    new: str = ""


def changes_between(old: Book, new: Book, who: str, action: str) -> list[Change]:
    now, found = datetime.now(UTC).replace(microsecond=0), list(changed_values(old, new))
    whole = {place.issuer for place, _, _ in found if place.field == PRESENCE}
    changes = []
    for (issuer, field), before, after in found:
        if issuer not in whole or field in _JUDGEMENTS:
            field, _, subject = field.partition(" ")  # as in "override of Acme"
            subject = subject if field == "scenario" else subject.removeprefix("of ")
            texts = written(before, after), written(after, before)
            changes.append(Change(now, who, action, issuer or subject, field, *texts))
    # Remembered packs never conflict, so they are not among the changed values.
    before, after = ([f"as of {p.as_of} ({p.fingerprint})" for p in b.packs] for b in (old, new))
    changes += [Change(now, who, action, "", "pack", p, "") for p in before if p not in after]
    changes += [Change(now, who, action, "", "pack", "", p) for p in after if p not in before]
    return changes or [Change(now, who, action)]


def read_changes(path: Path) -> list[Change]:
    changes: list[Change] = []
    for line in patiently(path.read_bytes).splitlines() if path.exists() else ():
        try:
            changes += msgspec.json.decode(line, type=list[Change])
        except (ValueError, msgspec.DecodeError):
            changes.append(Change(None, "", "This part of the record is damaged"))
    return changes


@contextmanager
def recording(path: Path, changes: Sequence[Change]) -> Iterator[None]:
    """Round a save. The record goes first, so that no saved change is missing from it."""
    with patiently(lambda: path.open("a+b", buffering=0)) as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 1, 0))
        after_a_crash = b"" if file.read(1) in b"\n" else b"\n"
        line = after_a_crash + msgspec.json.encode(changes) + b"\n"
        try:
            while line:
                line = line[file.write(line) :]
            os.fsync(file.fileno())
            yield
        except Exception:
            with suppress(OSError):
                file.truncate(size)
            raise


def written(value: Any, other: Any = None) -> str:
    """Of a value with many parts, only those in which it differs from `other`."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.15g}"
        case History():
            return f"{len(value.values):,} rows to {value.last_date} ({value.digest[:8]})"
        case Curve():
            return f"{value.currency} curve ({value.digest[:8]})"
        case Override():
            return f"PD {100 * value.pd:.10g}%: {value.reason}"
        case dict():
            return written(tuple(value.items()), tuple((other or {}).items()))
        case tuple() | list():
            if not other or all(isinstance(each, str) for each in value):
                items = [written(each) for each in value]
            else:
                # Most lists only grow, and comparing is far quicker than writing.
                same = sum(takewhile(bool, map(eq, value, other)))
                shared = {written(each) for each in other[same:]}
                items = [text for each in value[same:] if (text := written(each)) not in shared]
            more = len(items) - _MOST_ITEMS
            return "; ".join(items[:_MOST_ITEMS]) + f" and {more:,} more" * (more > 0)
    if not is_dataclass(value):
        return str(value)
    parts = {}
    for each in fields(value):
        ours, theirs = getattr(value, each.name), getattr(other, each.name, None)
        if ours != (theirs if other else each.default):
            parts[each.name.replace("_", " ")] = written(ours, theirs) or "none"
    return ", ".join(f"{name} {text}" for name, text in parts.items())
