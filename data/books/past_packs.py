"""What the committee was told, kept so that a later repair cannot rewrite it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from data.issuers.units import Unit


class ReportedFigures(NamedTuple):
    """An issuer's watchlist level, one-year empirical PD and exposure, without any scenario."""

    level: str
    pd: float | None = None
    exposure: float | None = None
    defaulted: bool = False


@dataclass(frozen=True)
class Totals:
    """The portfolio under one `source` of PDs. `shortfalls` are pairs of a level and its ES."""

    currency: str
    unit: Unit
    source: str
    exposure: float
    uncovered: float
    expected_loss: float | None = None
    shortfalls: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class PastPack:
    """`issuers` go by the names that they had then. `former_names` leads there from later ones."""

    as_of: date
    made_on: date
    fingerprint: str
    issuers: dict[str, ReportedFigures] = field(default_factory=dict)
    totals: Totals | None = None
    former_names: dict[str, str] = field(default_factory=dict)

    def names_in_pack(self, names: Sequence[str]) -> dict[str, str]:
        """For each of today's `names` that was in the pack, the name that it had there."""
        renamed = {name: self.former_names[name] for name in names if name in self.former_names}
        taken = set(renamed.values())
        then = {name: name for name in names if name not in taken} | renamed
        return {name: old for name, old in then.items() if old in self.issuers}

    def reported(self, names: Sequence[str]) -> dict[str, ReportedFigures]:
        return {name: self.issuers[old] for name, old in self.names_in_pack(names).items()}

    def following(self, names: Sequence[str], renamed: Mapping[str, str]) -> "PastPack":
        """`names` are the book's before the renaming. Old entries stay, since it can be undone."""
        then = self.names_in_pack(names)
        new = {new: then.get(old, "") for old, new in renamed.items()}
        return replace(self, former_names=self.former_names | new)


def last_before(packs: Sequence[PastPack], day: date) -> PastPack | None:
    """The last meeting. A pack of the same date is a draft of this one, and so never counts."""
    earlier = (each for each in reversed(packs) if each.as_of < day)
    return max(earlier, key=lambda each: each.as_of, default=None)


def pack_of(packs: Sequence[PastPack], day: date) -> PastPack | None:
    """Of several with that as-of date, the last that was made."""
    return next((each for each in reversed(packs) if each.as_of == day), None)


def looks_back(packs: Sequence[PastPack], day: date) -> bool:
    """A pack as of such a day is not remembered: it would replace what a meeting was told."""
    return any(each.as_of > day for each in packs)


def with_pack(packs: tuple[PastPack, ...], new: PastPack) -> tuple[PastPack, ...]:
    """In the order of making. One that is made again moves to the end, and keeps its first date."""
    if looks_back(packs, new.as_of):
        return packs
    first = next((each for each in packs if each.fingerprint == new.fingerprint), new)
    return (*(each for each in packs if each is not first), first)
