"""A book's record of changes. It only grows, by one line of JSON for each save."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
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
    """One entry of the record: a value that a save changed.

    `field` is an issuer's or a setting's, or else presence, override, match, scenario or pack.

    `subject` is the issuer, borrower or scenario, and blank for the book as a whole. `when` is in
    UTC, and None only where the record is damaged or lost. `who` is blank without a login.
    """

    when: datetime | None
    who: str
    action: str
    subject: str = ""
    field: str = ""
    old: str = ""
    new: str = ""


LOST_RECORD = Change(None, "", "The record of earlier changes is lost")


def changes_between(old: Book, new: Book, who: str, action: str) -> list[Change]:
    """The entries for one save. If it changed no value, one entry names the action alone."""
    entry = Change(datetime.now(UTC).replace(microsecond=0), who, action)
    found = list(changed_values(old, new))
    added_or_removed = {place.issuer for place, _, _ in found if place.field == PRESENCE}
    changes = []
    for (issuer, field), before, after in found:
        if issuer in added_or_removed and field not in _JUDGEMENTS:
            continue
        field, _, subject = field.partition(" ")  # as in "override of Acme"
        if field != "scenario":
            subject = subject.removeprefix("of ")
        about = entry._replace(subject=issuer or subject, field=field)
        changes.append(about._replace(old=written(before, after), new=written(after, before)))
    # Remembered packs never conflict, so they are not among the changed values.
    old_packs, new_packs = _pack_names(old), _pack_names(new)
    about = entry._replace(field="pack")
    changes += [about._replace(old=pack) for pack in old_packs if pack not in new_packs]
    changes += [about._replace(new=pack) for pack in new_packs if pack not in old_packs]
    return changes or [entry]


def _pack_names(book: Book) -> list[str]:
    return [f"as of {pack.as_of} ({pack.fingerprint})" for pack in book.packs]


def read_changes(path: Path) -> list[Change]:
    if not path.exists():
        return []
    changes: list[Change] = []
    for line in patiently(path.read_bytes).splitlines():
        try:
            changes += msgspec.json.decode(line, type=list[Change])
        except (ValueError, msgspec.DecodeError):
            changes.append(Change(None, "", "This part of the record is damaged"))
    return changes


@contextmanager
def recording(path: Path, changes: Sequence[Change]) -> Iterator[None]:
    """Add changes to the record, and take them out again if the save within fails.

    The record goes first, so that no saved change is missing from it.
    """
    with patiently(lambda: path.open("a+b", buffering=0)) as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 1, 0))
        line = msgspec.json.encode(changes) + b"\n"
        if file.read(1) not in (b"", b"\n"):  # a crash cut the last line short
            line = b"\n" + line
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
    """A value as the record words it. Parts that it shares with `other` are left out."""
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
            return _written_items(value, other)
    if is_dataclass(value):
        return _written_fields(value, other)
    return str(value)


def _written_items(values: Sequence[Any], others: Sequence[Any] | None) -> str:
    if not others or all(isinstance(each, str) for each in values):
        items = [written(each) for each in values]
    else:
        # Most lists only grow, and comparing is far quicker than writing.
        start = _length_of_common_start(values, others)
        shared = {written(each) for each in others[start:]}
        items = [text for each in values[start:] if (text := written(each)) not in shared]
    listed = "; ".join(items[:_MOST_ITEMS])
    if len(items) > _MOST_ITEMS:
        return f"{listed} and {len(items) - _MOST_ITEMS:,} more"
    return listed


def _length_of_common_start(values: Sequence[Any], others: Sequence[Any]) -> int:
    for position, (ours, theirs) in enumerate(zip(values, others, strict=False)):
        if ours != theirs:
            return position
    return min(len(values), len(others))


def _written_fields(value: Any, other: Any) -> str:
    parts = {}
    for each in fields(value):
        ours, theirs = getattr(value, each.name), getattr(other, each.name, None)
        if ours != (theirs if other else each.default):
            parts[each.name.replace("_", " ")] = written(ours, theirs) or "none"
    return ", ".join(f"{name} {text}" for name, text in parts.items())
