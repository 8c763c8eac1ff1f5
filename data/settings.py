"""The choices that apply to every issuer in a book. The defaults are the paper's."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Literal

from engine import MODELS, Model
from engine.calibration import MIN_ROWS
from engine.conventions import Kurtosis, MaturityClock

from .errors import InputError
from .rates.curve import RATE_RANGE, Curve
from .reference.evidence import DefaultRates

Measure = Literal["risk-neutral", "real-world"]
TermStructure = Literal["refit", "single"]
LONGEST_LAG_DAYS = 730
LONGEST_WINDOW = 100_000


@dataclass(frozen=True)
class Settings:
    """The choices that apply to every issuer in a book.

    With no `as_of`, the book's last date is used. With no `window`, the measure sets its length.

    `rate_curves` has at most one curve a currency. The flat `rate` serves where none does.
    `own_fit` replaces our default rates. `exchange_rates` say how much of a currency buys a US
    dollar, in place of our table. With `repair`, each fit takes the repairs offered on its date.
    `book_end` is the `as_of` that was filled in because none was chosen.
    """

    models: tuple[str, ...] = tuple(MODELS)
    rate: float = 0.0
    as_of: date | None = None
    window: int | None = None
    measure: Measure = "risk-neutral"
    kurtosis: Kurtosis = "paper"
    maturity_clock: MaturityClock = "rolling"
    term_structure: TermStructure = "refit"
    reporting_lag_days: int = 45
    rate_curves: tuple[Curve, ...] = ()
    own_fit: DefaultRates | None = None
    exchange_rates: tuple[tuple[str, float], ...] = ()
    repair: bool = False
    book_end: date | None = None

    def __post_init__(self) -> None:
        unknown = [key for key in self.models if key not in MODELS]
        if unknown or not self.models:
            cause = f"There is no model called {unknown[0]!r}" if unknown else "No model is chosen"
            raise InputError(f"{cause}.", f"Choose from {', '.join(MODELS)}.")
        if not RATE_RANGE[0] <= self.rate <= RATE_RANGE[1]:
            raise InputError(
                f"A rate of {self.rate:g} is out of range.",
                f"Give a fraction from {RATE_RANGE[0]} to {RATE_RANGE[1]}, such as 0.02 for 2%.",
            )
        if self.window is not None and not MIN_ROWS <= self.window <= LONGEST_WINDOW:
            raise InputError(
                f"A window of {self.window} rows is out of range.",
                f"Give from {MIN_ROWS} to {LONGEST_WINDOW:,}.",
            )
        if not 0 <= self.reporting_lag_days <= LONGEST_LAG_DAYS:
            raise InputError(f"The reporting lag must be from 0 to {LONGEST_LAG_DAYS} days.")
        for currency, rate in self.exchange_rates:
            if not 0 < rate < math.inf:
                raise InputError(
                    f"The exchange rate of {currency} is {rate:g}.", "Give a number above zero."
                )

    @property
    def real_world(self) -> bool:
        return self.measure == "real-world"

    @property
    def rows(self) -> int:
        """The length of the window: as chosen, or else two years if real-world and one if not."""
        return self.window or (504 if self.real_world else 252)

    @property
    def model_types(self) -> list[type[Model]]:
        return [MODELS[key] for key in self.models]

    @property
    def lead_model(self) -> str:
        """The model shown where there is room for one: the first chosen one with jumps, if any."""
        return next((key for key in self.models if MODELS[key].has_jumps), self.models[0])
