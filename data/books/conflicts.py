"""Whether an edit would overwrite a change that its author has not seen."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any, NamedTuple

from data.errors import InputError
from data.issuers.issuer import DETAILS, IN_WHAT, Issuer
from data.notices import Kind

from .book import Book

# These only record what happened to the other fields, and every edit adds to them as they stand.
_RECORDS = ("sources", "notes")
PRESENCE = "presence"
# A change to a field is also mistaken if one of these is no longer what its author saw.
_RESTS_ON = {
    "repairs": ("history", "prices", "shares", "debt", "balance_sheets"),
    **dict.fromkeys(("debt_adjustment", "balance_sheets"), IN_WHAT),
    **{name: detail.rests_on for name, detail in DETAILS.items()},
}


class Place(NamedTuple):
    """One field of an issuer or, with no issuer, of the book."""

    issuer: str
    field: str

    def __str__(self) -> str:
        if self.field == PRESENCE:
            return self.issuer
        return f"the {self.field.replace('_', ' ')}" + f" of {self.issuer}" * bool(self.issuer)


class Conflict(InputError):
    kind = Kind.CONFLICT

    def __init__(self, cause: str, yours: object = None) -> None:
        kept = f" ({yours:,.14g})" if isinstance(yours, float) else ""
        kept = f" (“{yours}”)" if isinstance(yours, str) and yours else kept
        super().__init__(
            f"Another tab or user has just {cause}, so your change{kept} was not saved.",
            "The page now shows the book as it stands. Make your change again if it still applies.",
        )


def differences(old: Book, new: Book) -> dict[Place, Any]:
    """Every place where `new` differs from `old`, with its value in `new`."""
    return {place: value for place, _, value in changed_values(old, new) if place.field != "name"}


def changed_values(old: Book, new: Book) -> Iterator[tuple[Place, Any, Any]]:
    """Each place with its value before and after. A renamed issuer goes by its old name."""
    ours, theirs = _own_fields(old), _own_fields(new)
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
    """`unseen` are the places that others have changed since the author last saw the book."""
    if not unseen:
        return
    for place, value in differences(stored, edited).items():
        if place.field == PRESENCE and place in unseen:
            raise Conflict(f"{'added' if place.issuer in stored.names else 'removed'} {place}")
        for field in (place.field, *_RESTS_ON.get(place.field, ())):
            if (changed := place._replace(field=field)) in unseen:
                is_removal = place.issuer not in ("", *edited.names)
                raise Conflict(f"changed {changed}", None if is_removal else value)


def _own_fields(book: Book) -> dict[str, Any]:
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
    """Each issuer before and after. One that keeps its place and history has been renamed."""
    unmatched, known = {each.name: each for each in new.issuers}, set(old.names)
    for position, before in enumerate(old.issuers):
        after = unmatched.pop(before.name, None)
        if after is None and len(old.issuers) == len(new.issuers):
            heir = new.issuers[position]
            if heir.name not in known and heir.history == before.history:
                after = unmatched.pop(heir.name)
        yield before.name, before, after
    for after in unmatched.values():
        yield after.name, None, after
