"""The most of a book that the files of its damaged folder still give."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import msgspec

from data.books.book import Book
from data.books.sample import sample_book
from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.rates.curve import Curve

from .book_file import Damaged, decode_manifest
from .book_folder import BookFolder, Record

Series = Mapping[str, History | Curve]
_Json = dict[str, Any]

_MOST_NAMED = 5
_NO_HISTORY = Notice(
    Kind.SOURCE_NOTE, "A history was lost when the stored book was damaged.", "Import it again."
)


class Salvage(NamedTuple):
    """What can be recovered of a book. `losses` tell the analyst what is not as it was."""

    book: Book
    last_step: int
    losses: tuple[str, ...] = ()


def salvage(folder: BookFolder, held: Salvage | None) -> Salvage:
    """Recover the most complete book. `held` is the book as an open tab last saw it, if any."""
    series = folder.series()
    if held:
        series |= held.book.histories
        series |= {curve.digest: curve for curve in held.book.settings.rate_curves}
    copies = []
    for record in folder.readable_copies():
        record.last_step = folder.last_step(record)
        with suppress(Damaged):
            copies.append(_with_what_is_left(record, series))
    if copies:
        return min(copies, key=lambda copy: len(copy.losses))
    if held:
        return held._replace(losses=("Any change since this tab last showed the book is lost.",))
    return _pieced_together(folder, series)


def _with_what_is_left(record: Record, series: Series) -> Salvage:
    """A record's book, without the histories and curves that are no longer in `series`."""
    try:
        manifest = msgspec.json.decode(record.manifest)
        without_history = _drop_lost_histories(manifest["book"]["issuers"], series)
        has_lost_curves = _drop_lost_curves(manifest["book"]["settings"], series)
    except (msgspec.DecodeError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise Damaged(error) from error
    book = decode_manifest(msgspec.json.encode(manifest), series)
    losses = []
    if has_lost_curves:
        losses.append(
            "Risk-free curves are lost. PDs will use the flat rate until you load them again."
        )
    if without_history:
        names = ", ".join(without_history[:_MOST_NAMED])
        if len(without_history) > _MOST_NAMED:
            names += f" and {len(without_history) - _MOST_NAMED:,} more"
        losses.append(f"Histories are lost, and must be imported again, for {names}.")
        marked = set(without_history)
        issuers = (_noted(i, _NO_HISTORY) if i.name in marked else i for i in book.issuers)
        book = replace(book, issuers=tuple(issuers))
    return Salvage(book, record.last_step or 0, tuple(losses))


def _drop_lost_histories(issuers: list[_Json], series: Series) -> list[str]:
    """Blank the histories that are lost, and return the names of their issuers."""
    names = []
    for issuer in issuers:
        fields = [field for field in ("history", "prices") if issuer.get(field)]
        lost = [field for field in fields if issuer[field] not in series]
        if lost:
            issuer.update(dict.fromkeys(lost))
            names.append(issuer["name"])
    return names


def _drop_lost_curves(settings: _Json, series: Series) -> bool:
    """Take out the curves that are lost, and return whether there were any."""
    digests = settings.get("rate_curves", [])
    settings["rate_curves"] = [digest for digest in digests if digest in series]
    return len(settings["rate_curves"]) < len(digests)


def _pieced_together(folder: BookFolder, series: Series) -> Salvage:
    """A book of the issuers in the undo steps, and of histories that none of them names."""
    issuers: dict[str, Issuer] = {}
    claimed = set(sample_book().histories)
    for number in folder.steps():
        with suppress(InputError):
            step = folder.read_step(number)
            part = _with_what_is_left(step, series).book
            claimed |= part.histories.keys()
            cause = f"Recovered as it was before “{step.change}”. Later changes are lost."
            note = Notice(Kind.SOURCE_NOTE, cause, "Check its figures.", on_debt=True)
            issuers |= {
                each.name: _noted(each, note) for each in part.issuers if not each.simulated
            }
    nameless = [
        Issuer(f"Recovered history {digest[:8]}", each)
        for digest, each in folder.series(only_unaltered=True).items()
        if isinstance(each, History) and digest not in claimed
    ]
    losses = (
        "No copy of the book is left. Its positions with their limits and matches, PD overrides, "
        "watch thresholds, rating scale, settings, curves, scenarios, comments and past packs are "
        "lost.",
        f"Of its issuers, {len(issuers):,} from undo steps can return as they were before their "
        f"last change, and {len(nameless):,} as a history without a name or debt.",
    )
    return Salvage(Book((*issuers.values(), *nameless)), 0, losses)


def _noted(issuer: Issuer, note: Notice) -> Issuer:
    return replace(issuer, notes=(*issuer.notes, note))
