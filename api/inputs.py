"""What a book is made from: its files, and what the caller states over them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from data.default_point import DefaultPoint
from data.issuers.units import Unit
from data.reading import Overrides
from data.reading.answers import Choices
from data.settings import Measure, TermStructure
from engine.conventions import Kurtosis, MaturityClock

from .sources import Source


class RatesFile(NamedTuple):
    """A table of risk-free rates. The `currency` is "" unless the caller names it."""

    currency: str
    path: Source


@dataclass(frozen=True)
class Files:
    """The tables to read, and the answers to what the reader may ask about them.

    `histories` may include one saved book. Each table takes those of the `overrides` that concern
    its kind. `amounts_in` gives a table's unit, by its path or its bare name.
    """

    histories: Sequence[Source] = ()
    issuers: Sequence[Source] = ()
    defaults: Sequence[Source] = ()
    exposures: Sequence[Source] = ()
    rates: Sequence[RatesFile] = ()
    overrides: Overrides = field(default_factory=Overrides)
    amounts_in: Sequence[tuple[Path, str]] = ()
    rates_unit: str | None = None

    @property
    def sources(self) -> list[Source]:
        rates = [each.path for each in self.rates]
        return [*self.histories, *self.issuers, *self.defaults, *self.exposures, *rates]

    @property
    def paths(self) -> list[Path]:
        return [source for source in self.sources if isinstance(source, Path)]


@dataclass(frozen=True)
class Stated:
    """What the caller states. Whatever is None stays as the files or the saved book have it."""

    # These are named as the fields of Issuer, and apply to every issuer.
    debt: float | None = None
    shares: float | None = None
    maturity: float | None = None
    default_point: DefaultPoint | None = None
    drift: float | None = None
    currency: str | None = None
    unit: Unit | None = None

    # These are named as the fields of Settings.
    models: tuple[str, ...] | None = None
    rate: float | None = None
    as_of: date | None = None
    window: int | None = None
    measure: Measure | None = None
    kurtosis: Kurtosis | None = None
    maturity_clock: MaturityClock | None = None
    term_structure: TermStructure | None = None
    reporting_lag_days: int | None = None
    repair: bool | None = None

    only: Sequence[str] = ()
    exchange_rate: Sequence[tuple[str, float]] = ()
    match: Choices = ()
    lgd: float | None = None
    correlation: float | None = None
    in_currency: str | None = None
    watch_at: float | None = None
    alert_at: float | None = None
