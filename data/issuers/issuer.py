"""An issuer: its equity history, its debt and what the analyst knows about it."""

import math
from dataclasses import dataclass, fields
from datetime import date
from typing import Literal

from data.default_point import DefaultPoint
from data.errors import InputError
from data.notices import Notice

from .details import Detail, detail
from .history import History
from .units import UNITS, Unit

DEFAULT_POINTS: dict[DefaultPoint, str] = {
    "total": "Total debt",
    "short-plus-half-long": "Short-term plus half of long-term debt",
    "liabilities": "Total liabilities",
    "kmv": "Current liabilities plus half of long-term debt",
}
SHORTEST_YEARS = 1 / 366
LONGEST_YEARS = 30.0
ROUNDING = 1.02  # how far the parts of a balance sheet may exceed their total
UNIT_AND_CURRENCY = ("unit", "currency")  # what an amount means nothing without


@dataclass(frozen=True)
class BalanceSheet:
    """The debt rows of one report. Any can be absent; with no date it holds at all times.

    `omits_short_term` is true if the source has no line for short-term debt at all, as opposed to a
    line that is blank.
    """

    period_end: date | None = None
    total_debt: float | None = None
    short_term_debt: float | None = None
    long_term_debt: float | None = None
    total_liabilities: float | None = None
    published: date | None = None
    current_liabilities: float | None = None
    omits_short_term: bool = False

    @property
    def amounts(self) -> tuple[float | None, ...]:
        return self.total_debt, self.short_term_debt, self.long_term_debt, self.total_liabilities

    @property
    def contradiction(self) -> str:
        """A sentence on parts that exceed their total by more than rounding, or "" if none do."""
        parts = (self.short_term_debt or 0) + (self.long_term_debt or 0)
        debt, liabilities = self.total_debt, self.total_liabilities
        for name, part, whole_name, whole in (
            ("short-term and long-term debt", parts, "total debt", debt),
            ("debt", max(debt or 0, parts), "total liabilities", liabilities),
            ("current liabilities", self.current_liabilities, "total liabilities", liabilities),
        ):
            if part and whole is not None and part > whole * ROUNDING:
                of = f" of {self.period_end}" if self.period_end else ""
                return (
                    f"The balance sheet{of} has {name} of {part:,.10g}, above its {whole_name} "
                    f"of {whole:,.10g}."
                )
        return ""

    def is_public(self, day: date, reporting_lag_days: int) -> bool:
        """Whether the sheet had been published by `day`.

        If the day of publication is not known, it is taken to be the lag after the period end.
        """
        if self.published:
            return day >= max(self.published, self.period_end or date.min)
        return not self.period_end or (day - self.period_end).days >= reporting_lag_days


@dataclass(frozen=True)
class Source:
    """Where a figure came from: Source("Debt", "Yahoo Finance, TotalDebt", period end)."""

    figure: str
    origin: str
    dated: date | None = None


@dataclass(frozen=True)
class Split:
    """A share split on `day`. The `ratio` is 2 for a 2-for-1, and 0.1 for a 1-for-10."""

    day: date
    ratio: float

    def __post_init__(self) -> None:
        if not 0 < self.ratio < math.inf:
            raise InputError(
                f"The split of {self.day} has a ratio of {self.ratio:g}.",
                "Give the new shares for each old one, such as 2 or 0.1.",
            )


@dataclass(frozen=True)
class ShareCount:
    """The number of shares known from `day` on, adjusted for splits as the prices are.

    The `count` is None if no number was known.
    """

    day: date
    count: float | None


@dataclass(frozen=True)
class DatedRating:
    """What an agency said from `day` on, as its source wrote it. With no day it always holds."""

    day: date | None
    rating: str
    agency: str = ""


@dataclass(frozen=True)
class Repair:
    """A correction that the user accepted. The stored history stays raw, so it can be undone.

    `scale_debt` acts on the sheets whose periods end from `first` to `last`, or else on all debt.
    """

    action: Literal["adjust_split", "drop_rows", "interpolate", "scale_debt"]
    description: str
    first: date | None = None
    last: date | None = None
    factor: float = 1.0

    def scales(self, period_end: date | None) -> bool:
        """Whether this repair rescales the debt of the period that ends on `period_end`."""
        if self.action != "scale_debt":
            return False
        if self.first and self.last:
            return period_end is not None and self.first <= period_end <= self.last
        return True


@dataclass(frozen=True)
class Issuer:
    """One borrower. Market cap and every debt figure are in the same `currency` and `unit`.

    `name` is the key in a book, as the source spells it. `debt` is one figure that holds at all
    times and wins over `balance_sheets`, as `rating` does over `ratings`. `notes` are the source's
    warnings, which stay with the results. `drift` replaces the estimated real-world drift. `ticker`
    is set when the issuer can be refreshed from Yahoo. `prices`, beside a history of market caps,
    give the returns, so that a share issue is no move. `splits` are those that the source declares.
    One that the prices plainly show is taken out of them. `identifiers` are the history's permanent
    ones by their scheme, such as ("permno", "10001"), by which later files find the issuer.

    From SEC filings come `share_counts`, which end with `shares`, and the `filed_default` that the
    analyst has yet to confirm. `other_sheets` are Yahoo's or the filings', whichever are not used.
    """

    name: str
    history: History | None = None
    shares: float | None = detail(
        None,
        "Shares",
        "number",
        "For a history of prices. In millions if the debt is in millions",
        is_money=True,
        rests_on=UNIT_AND_CURRENCY,
    )
    debt: float | None = detail(
        None,
        "Debt",
        "number",
        "In the market cap's unit, before any adjustment. A typed figure replaces a dated series; "
        "clear it to go back.",
        examples=(3100, 1450),
        is_money=True,
        rests_on=UNIT_AND_CURRENCY,
    )
    balance_sheets: tuple[BalanceSheet, ...] = ()
    default_point: DefaultPoint = "total"
    debt_adjustment: float = 0.0
    adjustment_note: str = ""
    maturity: float = detail(1.0, "Maturity", "number", "In years, up to 30", examples=(5, 3))
    drift: float | None = None
    currency: str = detail("", "Currency", examples=("EUR", "EUR"), is_money=True)
    unit: Unit = detail(
        "", "Unit", "unit", "A label: it converts nothing", ("millions", "millions"), is_money=True
    )
    company: str = detail("", "Company", examples=("Example A plc", "Example B SA"))
    rating: str = detail(
        "",
        "Rating",
        help="On the as-of date. A typed rating replaces a dated series; clear it to go back.",
        examples=("BBB", "BB-"),
        rests_on=("ratings",),
    )
    sector: str = detail("", "Sector", examples=("Industrials", "Retail"))
    comment: str = ""
    ticker: str = ""
    simulated: bool = False
    sources: tuple[Source, ...] = ()
    notes: tuple[Notice, ...] = ()
    repairs: tuple[Repair, ...] = ()
    default_date: date | None = detail(
        None, "Default date", "date", "If it has defaulted, as in 2024-01-31"
    )
    prices: History | None = None
    splits: tuple[Split, ...] = ()
    identifiers: tuple[tuple[str, str], ...] = ()
    share_counts: tuple[ShareCount, ...] = ()
    other_sheets: tuple[BalanceSheet, ...] = ()
    filed_default: date | None = None
    recommendation: str = ""
    other_names: tuple[str, ...] = ()  # under which positions list it, and not a subsidiary
    ratings: tuple[DatedRating, ...] = ()
    not_a_default: date | None = None  # the latest `filed_default` that the analyst rejected

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("An issuer has no name.", "Give it one.")
        for what, value in (("debt", self.debt), ("share count", self.shares)):
            if value is not None and not 0 < value < math.inf:
                raise InputError(
                    f"{self.name}: the {what} is {value:g}.", "Give a number above zero."
                )
        if not SHORTEST_YEARS <= self.maturity <= LONGEST_YEARS:
            raise InputError(
                f"{self.name}: the maturity is {self.maturity:g}.",
                "Give it in years, from one day (0.004) to 30.",
            )
        if not math.isfinite(self.debt_adjustment):
            raise InputError(
                f"{self.name}: the debt adjustment is not a number.", "Give an amount."
            )
        if self.drift is not None and not abs(self.drift) <= 1:
            raise InputError(f"{self.name}: the drift must lie between -100% and 100% a year.")

    @property
    def title(self) -> str:
        """What a reader is shown: the company's name, if there is one."""
        return self.company.strip() or self.name

    @property
    def counts_in_use(self) -> tuple[ShareCount, ...]:
        """The dated share counts, or none if `shares` has since been typed or imported.

        Such a later count serves all dates, as one debt figure does.
        """
        is_current = self.share_counts and self.share_counts[-1].count == self.shares
        return self.share_counts if is_current else ()

    @property
    def scale(self) -> float | None:
        """What an amount is multiplied by to give whole units, or None if nothing says."""
        return UNITS[self.unit].scale if self.unit else None


DETAILS: dict[str, Detail] = {
    each.name: each.metadata["detail"] for each in fields(Issuer) if each.metadata
}
