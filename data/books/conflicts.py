"""Whether an edit would overwrite a change that its author has not seen."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, NamedTuple

from data.errors import InputError
from data.issuers.issuer import DETAILS, UNIT_AND_CURRENCY, Issuer
from data.notices import Kind

from .book import Book

# These only record what happened to the other fields, and every edit adds to them as they stand.
_RECORDS = ("sources", "notes")
PRESENCE = "presence"
# A change to a field is also mistaken if one of these is no longer what its author saw.
_RESTS_ON = {
    "repairs": ("history", "prices", "shares", "debt", "balance_sheets"),
    **dict.fromkeys(("debt_adjustment", "balance_sheets"), UNIT_AND_CURRENCY),
    **{name: detail.rests_on for name, detail in DETAILS.items()},
}


class Place(NamedTuple):
    """One field of an issuer or, with no issuer, of the book."""

    issuer: str
    field: str

    def __str__(self) -> str:
        if self.field == PRESENCE:
            return self.issuer
        what = f"the {self.field.replace('_', ' ')}"
        return f"{what} of {self.issuer}" if self.issuer else what


class Conflict(InputError):
    """The error for an edit that would overwrite another tab's or user's change."""

    kind = Kind.CONFLICT

    def __init__(self, cause: str, yours: object = None) -> None:
        # The refused value is quoted, so that its author can type it again.
        if isinstance(yours, float):
            quoted = f" ({yours:,.14g})"
        elif isinstance(yours, str) and yours:
            quoted = f" (“{yours}”)"
        else:
            quoted = ""
        super().__init__(
            f"Another tab or user has just {cause}, so your change{quoted} was not saved.",
            "The page now shows the book as it stands. Make your change again if it still applies.",
        )


def differences(old: Book, new: Book) -> dict[Place, Any]:
    """Every place where `new` differs from `old`, with its value in `new`."""
    return {place: value for place, _, value in changed_values(old, new) if place.field != "name"}


def changed_values(old: Book, new: Book) -> Iterator[tuple[Place, Any, Any]]:
    """Each place with its value before and after. A renamed issuer goes by its old name."""
    ours, theirs = _book_values(old), _book_values(new)
    for name in ours | theirs:
        if ours.get(name) != theirs.get(name):
            yield Place("", name), ours.get(name), theirs.get(name)
    for name, before, after in _pairs(old, new):
        if before is after or before == after:
            continue
        if before is None or after is None:
            yield Place(name, PRESENCE), bool(before), bool(after)
        before, after = before or Issuer(name), after or Issuer(name)
        for field in (each.name for each in fields(Issuer) if each.name not in _RECORDS):
            if getattr(before, field) != getattr(after, field):
                yield Place(name, field), getattr(before, field), getattr(after, field)


def require_no_conflict(stored: Book, edited: Book, unseen: set[Place]) -> None:
    """Raises Conflict if the edit touches, or rests on, something that others have changed.

    `unseen` are the places that others have changed since the author last saw the book.
    """
    if not unseen:
        return
    for place, value in differences(stored, edited).items():
        if place.field == PRESENCE and place in unseen:
            raise Conflict(f"{'added' if place.issuer in stored.names else 'removed'} {place}")
        for field in (place.field, *_RESTS_ON.get(place.field, ())):
            if (changed := place._replace(field=field)) in unseen:
                is_removal = place.issuer not in ("", *edited.names)
                raise Conflict(f"changed {changed}", None if is_removal else value)


def _book_values(book: Book) -> dict[str, Any]:
    """Returns the book's own values by name, split as finely as two edits can conflict."""
    apart = {"issuers", "settings", "scenarios", "chosen_scenario", "view", "matches", "overrides"}
    apart.add("packs")  # each is added to the list as it stands
    return {
        **{each.name: getattr(book, each.name) for each in fields(book) if each.name not in apart},
        **vars(book.settings),
        **{f"scenario {each.name}": each for each in book.scenarios},
        **{f"match of {name}": issuer for name, issuer in book.matches.items()},
        **{f"override of {name}": each for name, each in book.overrides.items()},
    }


def _pairs(old: Book, new: Book) -> Iterator[tuple[str, Issuer | None, Issuer | None]]:
    """Yields each issuer's name, with the issuer before and after, or None where it is absent.

    An issuer with a new name but the same position and history counts as renamed.
    """
    unmatched = {each.name: each for each in new.issuers}
    old_names = set(old.names)
    for position, before in enumerate(old.issuers):
        after = unmatched.pop(before.name, None)
        if after is None and len(old.issuers) == len(new.issuers):
            successor = new.issuers[position]
            if successor.name not in old_names and successor.history == before.history:
                after = unmatched.pop(successor.name)
        yield before.name, before, after
    for after in unmatched.values():
        yield after.name, None, after
