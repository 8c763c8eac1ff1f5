"""What a calibration sees of an issuer on one date, and nothing later."""

import hashlib
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from data.errors import NotScorable
from data.notices import Kind
from data.rates.curve import Rates
from data.rates.matching import rates_for
from data.settings import Settings
from engine.calibration import MIN_ROWS

from .debt import Debt, debt_on
from .history import day_numbers
from .issuer import Issuer
from .repairs import market_caps

MIN_DAILY_ROWS = 60
_FEWEST_TRADING_DAYS_A_YEAR = 205  # holidays leave more than this, even in a short window
# The usual spacings of rows: from and to so many days apart, and how many make a year.
_FREQUENCIES = ((1, 1, 252), (6, 8, 52), (13, 15, 26), (27, 33, 12), (88, 94, 4))


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The window of market caps that ends on one date, with the debt and the rates known then.

    `ended` says that the history stops long before the date that was asked for.
    """

    issuer: Issuer
    dates: NDArray[np.datetime64]
    market_caps: NDArray[np.float64]
    debt: Debt
    periods_per_year: float
    ended: bool
    rates: Rates

    @property
    def as_of(self) -> date:
        return self.dates[-1].item()

    @property
    def market_cap(self) -> float:
        return float(self.market_caps[-1])

    @cached_property
    def digest(self) -> bytes:
        return hashlib.sha256(self.market_caps.tobytes()).digest()


def take_snapshot(issuer: Issuer, settings: Settings) -> Snapshot:
    """The snapshot on the as-of date. Raises `NotScorable` if the issuer lacks what a fit needs."""
    dates, caps = market_caps(issuer, settings.as_of)
    if not len(dates):
        raise _no_rows(issuer, settings)
    dates, caps = dates[-settings.rows :], caps[-settings.rows :]
    if issuer.prices:
        caps = caps.copy()  # or the window would keep alive the whole series that was made for it
    frequency = periods_per_year(dates)
    _require_enough_rows(issuer, settings, dates, frequency)
    _require_usable_values(dates, caps)

    last_day = dates[-1].item()
    asked = settings.as_of or last_day
    ended = (asked - last_day).days > longest_pause(frequency)
    # A history that has ended is scored as it stood then, not against debt reported years later.
    # Nor may a fresher issuer, which sets the book's last date, move this one's debt or rate.
    day = last_day if ended or settings.as_of == settings.book_end else asked
    debt = debt_on(issuer, day, settings.reporting_lag_days)
    if not 1e-15 < debt.amount / caps[-1] < 1e15:
        raise NotScorable(
            Kind.BAD_VALUES, "Debt and market cap are too far apart.", "Check their units."
        )
    rates = rates_for(settings.rate_curves, settings.rate, issuer.currency, day)
    return Snapshot(issuer, dates, caps, debt, frequency, ended, rates)


def _require_enough_rows(
    issuer: Issuer, settings: Settings, dates: NDArray[np.datetime64], frequency: float
) -> None:
    needed = min(MIN_DAILY_ROWS if frequency >= 252 else MIN_ROWS, settings.rows)
    if len(dates) >= needed:
        return
    asked = np.datetime64(settings.as_of, "D") if settings.as_of else dates[-1]
    has_later_rows = (market_caps(issuer)[0] > asked).any()
    remedy = "Choose a later as-of date" if has_later_rows else "Bring a longer history"
    raise NotScorable(
        Kind.TOO_SHORT,
        f"The history is too short: {len(dates)} rows up to {dates[-1]}, and a fit needs at "
        f"least {needed}.",
        f"{remedy}, ideally for {settings.rows} rows.",
    )


def _require_usable_values(dates: NDArray[np.datetime64], caps: NDArray[np.float64]) -> None:
    lowest, highest = caps.min(), caps.max()
    if lowest == highest:
        raise NotScorable(
            Kind.FLAT_HISTORY,
            f"The history is flat: the value is constant from {dates[0]} to {dates[-1]}, so it "
            "has no volatility to fit.",
            "Check the value column.",
        )
    if not (lowest > 1e-100 and highest < 1e100):
        raise NotScorable(
            Kind.BAD_VALUES, "The market cap is out of range.", "Check the values and shares."
        )


def _no_rows(issuer: Issuer, settings: Settings) -> NotScorable:
    dates, _ = market_caps(issuer)
    if not len(dates):
        return NotScorable(
            Kind.TOO_SHORT, "The accepted repairs drop every row of the history.", "Undo them."
        )
    return NotScorable(
        Kind.TOO_SHORT,
        f"The history starts on {dates[0]}, after the as-of date {settings.as_of}.",
        "Choose a later date.",
    )


def periods_per_year(dates: NDArray[np.datetime64]) -> float:
    """How many rows make a year, judged from the spacing of their dates."""
    return _periods_per_year(day_numbers(dates).tobytes())


@lru_cache(maxsize=256)  # the issuers of one market share their calendar
def _periods_per_year(days: bytes) -> float:
    gaps = np.diff(np.frombuffer(days, np.int64))
    if not len(gaps):
        return 252.0
    spacing = np.sort(gaps)[len(gaps) // 2]
    # Rows on every calendar day, weekends too, would understate a year at 252.
    is_nearly_every_day = np.count_nonzero(gaps == 1) > 0.95 * len(gaps)
    if is_nearly_every_day and len(gaps) > 14:
        return 365.0
    if spacing == 1:
        # An export that omits the days with no trade has fewer, larger returns in a year.
        rows = 365.25 / float(gaps[gaps <= int(longest_pause(252))].mean())
        if rows < _FEWEST_TRADING_DAYS_A_YEAR:
            return float(round(rows))
    for fewest_days, most_days, rows_a_year in _FREQUENCIES:
        if fewest_days <= spacing <= most_days:
            return float(rows_a_year)
    return 365.25 / float(gaps.mean())


def longest_pause(frequency: float) -> float:
    """The most days between rows that holidays explain."""
    return max(12, 1.9 * 365.25 / frequency)
