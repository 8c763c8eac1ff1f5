"""The most of a book that the files of its damaged folder still give."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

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

_MOST_NAMED = 5
_NO_HISTORY = Notice(
    Kind.SOURCE_NOTE, "A history was lost when the stored book was damaged.", "Import it again."
)


class Salvage(NamedTuple):
    """`losses` tell the analyst what is not as it was."""

    book: Book
    last_step: int
    losses: tuple[str, ...] = ()


def salvage(folder: BookFolder, held: Salvage | None) -> Salvage:
    """`held` is the book as an open tab last saw it."""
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
    bereft, losses = [], []
    try:
        manifest = msgspec.json.decode(record.manifest)
        for issuer in manifest["book"]["issuers"]:
            named = (field for field in ("history", "prices") if issuer.get(field))
            if gone := [field for field in named if issuer[field] not in series]:
                issuer |= dict.fromkeys(gone)
                bereft.append(issuer["name"])
        settings = manifest["book"]["settings"]
        if any(digest not in series for digest in settings.get("rate_curves", ())):
            settings["rate_curves"] = [each for each in settings["rate_curves"] if each in series]
            losses.append(
                "Risk-free curves are lost. PDs will use the flat rate until you load them again."
            )
    except (msgspec.DecodeError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise Damaged(error) from error
    book = decode_manifest(msgspec.json.encode(manifest), series)
    if bereft:
        more = len(bereft) - _MOST_NAMED
        names = ", ".join(bereft[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
        losses.append(f"Histories are lost, and must be imported again, for {names}.")
        marked = set(bereft)
        issuers = (_noted(i, _NO_HISTORY) if i.name in marked else i for i in book.issuers)
        book = replace(book, issuers=tuple(issuers))
    return Salvage(book, record.last_step or 0, tuple(losses))


def _pieced_together(folder: BookFolder, series: Series) -> Salvage:
    """An undo step has issuers as they were before a change. A history alone has no name."""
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
