"""What a committee should hear about ratings: who was downgraded, and who may be next."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from analysis.evidence.rating_pressure import ENTER_AT, LEAVE_UNDER
from analysis.wording import formats

from .pressure import IN_DEFAULT, NO_PD, NO_SIZE

MOST_SHOWN = 10
_FEWEST_FOR_A_CRASH = 5  # rated issuers; among fewer, "most" says nothing of the market

MEANING = (
    "Rating pressure is how many notches worse the market sees an issuer than its agency does, "
    f"plus a term for the share's fall. An issuer is flagged from {ENTER_AT:g}, until it is under "
    f"{LEAVE_UNDER:g}. It is a rank, not a probability."
)


@dataclass(frozen=True, eq=False)
class RatingNews:
    """`table` has the watchlist's rows, each with its `exposure`, which is NaN if none is lent."""

    table: pd.DataFrame
    noun: str = "issuer"

    @cached_property
    def downgraded(self) -> pd.DataFrame:
        """Those downgraded since the earlier date, the largest exposure first."""
        rows = self.table[self.table["downgrade"].notna()]
        return rows.sort_values("exposure", ascending=False, kind="stable")

    @cached_property
    def measured(self) -> pd.DataFrame:
        """The issuers that have a figure."""
        return self.table[self.table["rating_pressure"].notna()]

    @cached_property
    def under_pressure(self) -> pd.DataFrame:
        """All that are flagged, by exposure times pressure. In a crash, by pressure alone."""
        rows = self.measured[self.measured["under_pressure"] == 1]
        rows = rows.sort_values("rating_pressure", ascending=False, kind="stable")
        if self.is_widespread:
            return rows
        at_stake = rows["exposure"] * rows["rating_pressure"]
        return rows.loc[at_stake.sort_values(ascending=False, kind="stable").index]

    @property
    def shown(self) -> pd.DataFrame:
        """The few that a committee has time for."""
        return self.under_pressure[:MOST_SHOWN]

    @property
    def to_discuss(self) -> list[str]:
        """The few issuers that were downgraded or are under most pressure, each once."""
        names = [*self.downgraded["issuer"][:MOST_SHOWN], *self.shown["issuer"]]
        return list(dict.fromkeys(names))

    @property
    def is_widespread(self) -> bool:
        flags = self.measured["under_pressure"]
        return len(flags) >= _FEWEST_FOR_A_CRASH and flags.sum() > len(flags) / 2

    def headline(self) -> str:
        """How many are under pressure, or "" if no issuer has a figure."""
        if self.measured.empty:
            return ""
        flagged, rated = (
            len(self.under_pressure),
            formats.count(len(self.measured), f"rated {self.noun}"),
        )
        if not flagged:
            return f"Of {rated}, none is under rating pressure."
        sentence = (
            f"Of {rated}, {flagged:,} {'is' if flagged == 1 else 'are'} under rating pressure."
        )
        if self.is_widespread:
            sentence += " That is most of them, as in a crash, so look at the worst first."
        return sentence

    def downgrades(self) -> str:
        """Who was downgraded since the earlier date, or "" if nobody was."""
        names = self.downgraded["title"]
        if len(names) > 2:
            return f"{formats.count(len(names), self.noun)} were downgraded."
        if len(names):
            return f"{formats.listing(names)} {'was' if len(names) == 1 else 'were'} downgraded."
        return ""

    def what_is_missing(self) -> str:
        """Why the other issuers have no figure, or "" if all that could have one do."""
        counts = Counter(pressure.missing for pressure in self.table["pressure"])
        parts = [
            f"{count:,} {'has' if count == 1 else 'have'} {missing}"
            for missing, count in counts.most_common()
            if missing not in ("", IN_DEFAULT, NO_PD)
        ]
        if not parts:
            return ""
        sentence = f"Rating pressure needs a rating and a size: {formats.listing(parts)}."
        if counts[NO_SIZE]:
            sentence += " A size needs the issuer's currency, its exchange rate and the unit."
        return sentence
