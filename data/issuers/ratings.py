"""An issuer's agency rating on a date: its one figure, or else the worst of its dated series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from data.reference.agencies import MOODYS
from data.reference.notches import (
    DEFAULT,
    is_in_letters,
    is_moodys,
    is_no_rating,
    is_on_scale,
    notch_of,
)

from .issuer import DatedRating, Issuer


@dataclass(frozen=True)
class Rating:
    """`text` is as the source wrote it, and "" for an issuer with no rating.

    `basis` says where it is from if that is not plain, such as "the worst of 3 agencies'".
    """

    text: str = ""
    basis: str = ""

    @property
    def notch(self) -> int | None:
        """None if the text is not on the agencies' scale, as a bank's own grade is not."""
        return notch_of(self.text)

    @property
    def is_given(self) -> bool:
        """False if there is none, or it is withdrawn."""
        return bool(self.text) and not is_no_rating(self.text)

    @property
    def is_default(self) -> bool:
        return self.notch == DEFAULT


@dataclass(frozen=True)
class Downgrade:
    """`day` is None where only the ratings before and after are known."""

    before: str
    after: str
    day: date | None = None
    agency: str = ""


def rating_on(issuer: Issuer, day: date | None) -> Rating:
    """The rating in force on `day`, or the latest if there is no day."""
    if issuer.rating or not issuer.ratings:
        return Rating(issuer.rating)
    in_force = list(_by_agency(issuer, day or date.max).values())
    rated = [each for each in in_force if not is_no_rating(each.rating)]
    if not rated:
        return Rating(in_force[0].rating if in_force else "")
    basis = f"the worst of {len(rated)} agencies'" if len(rated) > 1 else ""
    return Rating(max(rated, key=_severity).rating, basis)


def downgrade_between(issuer: Issuer, since: date, day: date) -> Downgrade | None:
    """A cut by any one agency after `since` and up to `day`. Of several, that which ends lowest."""
    if issuer.rating:
        return None
    before, cuts = _by_agency(issuer, since), []
    for agency, now in _by_agency(issuer, day).items():
        # An agency that began to rate the issuer after `since` is judged from its first rating.
        then = before.get(agency) or min(
            (each for each in issuer.ratings if each.agency == agency), key=_in_order
        )
        if is_lower(now.rating, than=then.rating):
            cuts.append((then, now))
    if not cuts:
        return None
    then, now = max(cuts, key=lambda cut: _severity(cut[1]))
    return Downgrade(then.rating, now.rating, _reached_on(issuer, now, since), now.agency)


def rated_default_since(issuer: Issuer, day: date) -> date | None:
    """The day from which the dated ratings have shown a default without a break, up to `day`."""
    if issuer.rating:
        return None
    start = None
    actions = {each.day for each in issuer.ratings if each.day and each.day <= day}
    for action in sorted(actions, reverse=True):
        if not rating_on(issuer, action).is_default:
            break
        start = action
    return start


def is_lower(rating: str, than: str) -> bool:
    notch, other = notch_of(rating), notch_of(than)
    return notch is not None and other is not None and notch > other


def extended(old: Sequence[DatedRating], new: Sequence[DatedRating]) -> tuple[DatedRating, ...]:
    """Both series as one. A new rating replaces the old ones of its agency and day."""
    both = _with_agencies([*old, *new])
    old, new = both[: len(old)], both[len(old) :]
    replaced = {(each.agency, each.day) for each in new}
    return in_order([*(each for each in old if (each.agency, each.day) not in replaced), *new])


def in_order(ratings: Iterable[DatedRating]) -> tuple[DatedRating, ...]:
    return tuple(sorted(set(ratings), key=lambda r: (*_in_order(r), r.agency, r.rating)))


def agencies_of(ratings: Iterable[DatedRating]) -> set[str]:
    return {each.agency for each in ratings}


def _with_agencies(ratings: list[DatedRating]) -> list[DatedRating]:
    """A rating that names no agency goes to the only one that can have given it, if there is one.

    Otherwise it would stand beside that agency's later ratings for ever.
    """
    named = agencies_of(ratings) - {""}
    unnamed = [each.rating for each in ratings if not each.agency]
    has_moodys = MOODYS in named or any(map(is_moodys, unnamed))
    others = named - {MOODYS}
    is_all_moodys = has_moodys and not others and not any(map(is_in_letters, unnamed))

    def agency_of(rating: str) -> str:
        if not is_on_scale(rating):
            return ""
        if is_all_moodys or is_moodys(rating) or (has_moodys and rating.upper() == "WR"):
            return MOODYS
        return min(others) if len(others) == 1 else ""

    return [r if r.agency else replace(r, agency=agency_of(r.rating)) for r in ratings]


def _by_agency(issuer: Issuer, day: date) -> dict[str, DatedRating]:
    """Each agency's last word up to `day`."""
    known = (each for each in issuer.ratings if (each.day or date.min) <= day)
    return {each.agency: each for each in sorted(known, key=_in_order)}


def _reached_on(issuer: Issuer, rating: DatedRating, since: date) -> date | None:
    """The first day after `since` on which the agency gave this notch, which later rows repeat."""
    days = [
        each.day
        for each in issuer.ratings
        if each.agency == rating.agency and _severity(each) == _severity(rating) and each.day
    ]
    return min((day for day in days if day > since), default=None)


def _in_order(rating: DatedRating) -> tuple[date, int]:
    """By day. Of two on one day the worse comes last, and so holds."""
    return rating.day or date.min, _severity(rating)


def _severity(rating: DatedRating) -> int:
    return notch_of(rating.rating) or 0
