"""A warning from the data checks."""

from dataclasses import dataclass, field
from datetime import date

from data.issuers.issuer import Repair
from data.notices import Kind, Notice


@dataclass(frozen=True)
class Finding(Notice):
    """A notice with a repair that the analyst can accept."""

    repair: Repair = field(kw_only=True)


def bad_tick(first: date, last: date, why: str, is_likely: bool = True) -> Finding:
    when = f"on {first}" if first == last else f"from {first} to {last}"
    return Finding(
        Kind.BAD_TICK,
        f"{'Likely' if is_likely else 'Possible'} bad tick {when}: {why}",
        repair=Repair(
            "drop_rows", f"Drop the {'row' if first == last else 'rows'} {when}", first, last
        ),
    )


def unadjusted(cause: str, what: str, day: date, factor: float, repair: str = "") -> Finding:
    """A warning of a split that was left in. Its repair multiplies the earlier rows by `factor`.

    `what` names the figure that moved on `day`, and `repair` replaces the repair's usual words.
    """
    repair = repair or f"Multiply the rows before {day} by {factor:.4g}"
    return Finding(
        Kind.SPLIT,
        cause,
        f"Repair it, unless {what} really moved that much.",
        repair=Repair("adjust_split", repair, day, day, factor),
    )
