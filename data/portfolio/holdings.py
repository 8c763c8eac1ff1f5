"""Positions, and the analyst's choices for the portfolio and the watchlist."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

from data.errors import InputError
from data.issuers.units import Unit
from data.reference.notches import DEFAULT, notch_of
from engine.portfolio import HIGHEST_CORRELATION

AssetKind = Literal["credit", "cash", "derivative", "government", "securitised", "equity"]
ASSET_KINDS: dict[AssetKind, str] = {
    "credit": "Bonds and loans",
    "cash": "Cash and money market",
    "derivative": "Derivatives",
    "government": "Government and agency debt",
    "securitised": "Mortgage and asset-backed",
    "equity": "Shares and funds",
}
Seniority = Literal["senior", "subordinated"]


def require_share(value: float | None, what: str, highest: float = 1.0) -> None:
    """Refuses a value outside 0 to `highest`. `what` names it at the start of the message."""
    if value is not None and not 0 <= value <= highest:
        raise InputError(
            f"{what} is {value:g}, which is not from 0 to {highest:g}.",
            "Give a fraction such as 0.45, or a percentage with its % sign.",
        )


@dataclass(frozen=True)
class Position:
    """One row of a holdings file. A negative `amount` is a short position.

    `place` says where in the file it was. `limit` is that of the whole borrower, and `pd` counts as
    an override. `identifiers` are pairs such as ("isin", "US0378331005").
    """

    name: str
    amount: float
    currency: str = ""
    kind: AssetKind = "credit"
    seniority: Seniority = "senior"
    lgd: float | None = None
    pd: float | None = None
    limit: float | None = None
    rating: str = ""
    sector: str = ""
    defaulted: bool = False
    identifiers: tuple[tuple[str, str], ...] = ()
    place: str = ""

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError(f"The position{self._where} has no name.", "Give its issuer.")
        if not math.isfinite(self.amount):
            raise InputError(f"The exposure to {self} is not a number.", "Give an amount.")
        if self.limit is not None and not 0 <= self.limit < math.inf:
            raise InputError(f"The limit of {self} is {self.limit:g}.", "Give zero or more.")
        require_share(self.lgd, f"The LGD of {self}")
        require_share(self.pd, f"The PD of {self}")

    def __str__(self) -> str:
        return self.name + self._where

    @property
    def _where(self) -> str:
        return f" in {self.place}" if self.place else ""

    @property
    def is_counted(self) -> bool:
        """Whether it is credit exposure: a bond or loan that is not held short."""
        return self.kind == "credit" and self.amount >= 0

    @property
    def shows_default(self) -> bool:
        """Whether the row is flagged as in default, or has the rating of a default."""
        return self.defaulted or notch_of(self.rating) == DEFAULT


@dataclass(frozen=True)
class Holdings:
    """The lender's positions, from the file `source`. All are in `unit`, each in its currency."""

    positions: tuple[Position, ...] = ()
    unit: Unit = ""
    source: str = ""
    simulated: bool = False

    @property
    def counted(self) -> list[Position]:
        """The positions that are credit exposure. All others are set aside."""
        return [position for position in self.positions if position.is_counted]


@dataclass(frozen=True)
class Override:
    """A one-year PD that the analyst sets, in place of every source's."""

    pd: float
    reason: str
    dated: date | None = None

    def __post_init__(self) -> None:
        require_share(self.pd, "The PD")
        if not self.reason.strip():
            raise InputError("An override needs a reason.", "Say why, for the committee.")


@dataclass(frozen=True)
class LossSettings:
    """The analyst's assumptions for the losses.

    With no `lgd` or `correlation`, Basel's is used. With no `currency`, the losses are in the one
    in which most is lent.
    """

    currency: str = ""
    lgd: float | None = None
    correlation: float | None = None

    def __post_init__(self) -> None:
        require_share(self.lgd, "The LGD")
        require_share(self.correlation, "The correlation", HIGHEST_CORRELATION)


@dataclass(frozen=True)
class Thresholds:
    """The one-year empirical PDs at which an issuer goes on watch, and on alert."""

    watch: float = 0.01
    alert: float = 0.05

    def __post_init__(self) -> None:
        if not 0 < self.watch < self.alert <= 1:
            raise InputError(
                f"Watch would start at {100 * self.watch:g}%, and alert at {100 * self.alert:g}%.",
                "Watch must start above 0% and below alert, and alert at 100% or less.",
            )
