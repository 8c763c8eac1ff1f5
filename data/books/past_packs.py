"""What the committee was told, kept so that a later repair cannot rewrite it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from data.issuers.units import Unit


class ReportedFigures(NamedTuple):
    """What a pack showed of one issuer, without any scenario."""

    level: str  # on the watchlist
    pd: float | None = None  # the one-year empirical PD
    exposure: float | None = None
    defaulted: bool = False
    rating: str = ""  # the agency's


@dataclass(frozen=True)
class Totals:
    """The portfolio's totals under one `source` of PDs.

    Each of the `shortfalls` is a confidence and the expected shortfall at it. If no borrower has
    a PD, there are none, and no `expected_loss`.
    """

    currency: str
    unit: Unit
    source: str
    exposure: float
    uncovered: float
    expected_loss: float | None = None
    shortfalls: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class PastPack:
    """What the book remembers of one pack.

    `issuers` go by the names that they had in the pack. `former_names` gives that name for an
    issuer that has been renamed since, or "" if it was not in the pack.
    """

    as_of: date
    made_on: date
    fingerprint: str
    issuers: dict[str, ReportedFigures] = field(default_factory=dict)
    totals: Totals | None = None
    former_names: dict[str, str] = field(default_factory=dict)

    def names_in_pack(self, names: Sequence[str]) -> dict[str, str]:
        """Give, for each of today's `names` that was in the pack, the name that it had there."""
        renamed = {name: self.former_names[name] for name in names if name in self.former_names}
        # An issuer that now bears another's former name is not the one that the pack showed.
        former = set(renamed.values())
        unchanged = {name: name for name in names if name not in former}
        return {name: old for name, old in (unchanged | renamed).items() if old in self.issuers}

    def reported(self, names: Sequence[str]) -> dict[str, ReportedFigures]:
        """Give the figures of each of today's `names` that was in the pack."""
        return {name: self.issuers[old] for name, old in self.names_in_pack(names).items()}

    def following(self, names: Sequence[str], renamed: Mapping[str, str]) -> "PastPack":
        """Return the pack after a renaming, given the book's `names` before it.

        The entries for earlier names stay, because a renaming can be undone.
        """
        in_pack = self.names_in_pack(names)
        added = {new: in_pack.get(old, "") for old, new in renamed.items()}
        return replace(self, former_names=self.former_names | added)


def last_before(packs: Sequence[PastPack], day: date) -> PastPack | None:
    """Find the last meeting's pack. One as of `day` itself is a draft of today's, and is not it."""
    earlier = (pack for pack in reversed(packs) if pack.as_of < day)
    return max(earlier, key=lambda pack: pack.as_of, default=None)


def pack_of(packs: Sequence[PastPack], day: date) -> PastPack | None:
    """Find the pack as of a day. Of several, the last that was made counts."""
    return next((pack for pack in reversed(packs) if pack.as_of == day), None)


def looks_back(packs: Sequence[PastPack], day: date) -> bool:
    """Say whether a pack as of a later day is remembered already."""
    return any(pack.as_of > day for pack in packs)


def with_pack(packs: tuple[PastPack, ...], new: PastPack) -> tuple[PastPack, ...]:
    """Add a pack at the end. One that is made again moves there, and keeps its first date.

    A pack that looks back is not added, because it would replace what a meeting was told.
    """
    if looks_back(packs, new.as_of):
        return packs
    original = next((pack for pack in packs if pack.fingerprint == new.fingerprint), new)
    others = [pack for pack in packs if pack is not original]
    return (*others, original)
