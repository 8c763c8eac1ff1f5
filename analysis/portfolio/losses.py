"""What the portfolio can lose to defaults in a year, under each source of PDs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from analysis.progress import Progress, no_progress
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Position
from data.scenario import Scenario
from engine import MODELS
from engine.portfolio import HIGHEST_LEVEL, LossModel, Tail, basel_correlation

from .borrowers import Borrowers, borrowers_of
from .pds import DEFAULTED, NOT_COVERED, OVERRIDE, RATING, with_pds

LEVELS = (0.99, 0.999)


class Losses:
    """Under one `source`. `names` are the borrowers with their PDs."""

    def __init__(self, source: str, names: pd.DataFrame, correlation: float | None) -> None:
        self.source, self._correlation = source, correlation
        self.names = names.assign(expected_loss=names["exposure"] * names["lgd"] * names["pd"])
        self._tails: dict[float, Tail] = {}

    @cached_property
    def model(self) -> LossModel:
        pds = self.names["pd"].fillna(0).groupby(self._default_events).first().to_numpy()
        losses = self._loss_in_default.groupby(self._default_events).sum().to_numpy()
        rho = basel_correlation(pds) if self._correlation is None else self._correlation
        return LossModel(losses, pds, rho)

    @cached_property
    def _default_events(self) -> pd.Series:
        """Each borrower's place in the model. A group's borrowers with one PD default as one."""
        groups = self.names["group"]
        keys = [self.names["issuer"].where(groups == "", groups), self.names["pd"].fillna(0)]
        return self.names.groupby(keys, sort=False).ngroup()

    @property
    def _loss_in_default(self) -> pd.Series:
        return self.names["exposure"] * self.names["lgd"]

    @property
    def expected_loss(self) -> float:
        return float(self.names["expected_loss"].sum())

    @property
    def has_pds(self) -> bool:
        return bool(self.names["pd"].notna().any())

    @property
    def warned(self) -> int:
        """How many borrowers have a data warning."""
        return sum(map(bool, self.names["warnings"]))

    def tail(self, level: float) -> Tail:
        if not 0.5 <= level <= HIGHEST_LEVEL:
            raise InputError(
                f"A level of {level:g} is out of range.",
                f"Give a fraction from 0.5 to {HIGHEST_LEVEL}, such as 0.999.",
            )
        if level not in self._tails:
            self._tails[level] = self.model.tail(level)
        return self._tails[level]

    def estimates(self, level: float) -> dict[str, float]:
        """They are NaN if no borrower has a PD, since 0 would read as no risk."""
        tail = self.tail(level)
        found = {"expected_loss": self.expected_loss, "var": tail.var, "es": tail.es}
        return found if self.has_pds else dict.fromkeys(found, math.nan)

    def having(self, pd_source: str) -> pd.DataFrame:
        return self.names[self.names["pd_source"] == pd_source]

    def exposure(self, pd_source: str = "") -> float:
        """The whole, or the part whose PDs come from there."""
        return float((self.having(pd_source) if pd_source else self.names)["exposure"].sum())

    @property
    def defaulted_loss(self) -> float:
        return float(self.having(DEFAULTED)[["exposure", "lgd"]].prod(axis=1).sum())

    @property
    def breaches(self) -> pd.DataFrame:
        return self.names[self.names["against_limit"] > self.names["limit"] * (1 + 1e-9)]

    def contributions(self, level: float) -> pd.DataFrame:
        """The borrowers by their part of the ES. One with no PD has none."""
        events, own = self._default_events, self._loss_in_default
        shares = (own / own.groupby(events).transform("sum")).fillna(0)
        parts = shares * self.tail(level).contributions[events.to_numpy(int)]
        table = self.names.assign(es_contribution=parts.where(self.names["pd"].notna()))
        return table.sort_values(
            "es_contribution", ascending=False, kind="stable", ignore_index=True
        )

    def drivers(self, level: float, by: str, most: int = 8) -> pd.DataFrame:
        """The largest shares of the ES by "title" or "sector", beside their shares of exposure."""
        rows = self.contributions(level)
        sums = rows.groupby(rows[by].replace("", "No sector"))[
            ["es_contribution", "exposure"]
        ].sum()
        shares = (sums / sums.sum()).set_axis(["es", "exposure"], axis=1)
        return shares[shares["es"] > 0].nlargest(most, "es").reset_index(names="name")


@dataclass(frozen=True)
class Portfolio:
    """The first source leads."""

    borrowers: Borrowers
    by_source: dict[str, Losses]

    @property
    def lead(self) -> Losses:
        return next(iter(self.by_source.values()))

    def led_by(self, source: str) -> "Portfolio":
        return replace(self, by_source={source: self.by_source[source], **self.by_source})


def portfolio_of(
    book: Book,
    sources: Sequence[str],
    scenario: Scenario | None = None,
    progress: Progress = no_progress,
) -> Portfolio:
    borrowers = borrowers_of(book)
    tables = with_pds(borrowers.table, book, sources, scenario, progress)
    correlation = book.losses.correlation
    return Portfolio(borrowers, {s: Losses(s, names, correlation) for s, names in tables.items()})


def with_loan(book: Book, portfolio: Portfolio, borrower: str, amount: float) -> Book:
    """The book with more lent to one borrower, at the LGD of what it owes already."""
    table = portfolio.borrowers.table
    loan, matches = Position(borrower, amount, portfolio.borrowers.currency), book.matches
    if known := next(table[table["issuer"] == borrower].itertuples(), None):
        loan = replace(loan, name=known.held_as, lgd=known.lgd)
    elif borrower in book.names:
        matches = matches | {borrower: borrower}
    holdings = replace(book.holdings, positions=(*book.holdings.positions, loan))
    return replace(book, holdings=holdings, matches=matches)


def summary(portfolio: Portfolio, levels: Sequence[float]) -> pd.DataFrame:
    """A row a source and level. Scripts rely on the columns: only add to the end."""
    rows = [
        {
            "pd_source": source,
            "level": level,
            "exposure": losses.exposure(),
            "uncovered_exposure": losses.exposure(NOT_COVERED),
            **losses.estimates(level),
            "rated_exposure": losses.exposure(RATING),
            "overridden_exposure": losses.exposure(OVERRIDE),
            "defaulted_exposure": losses.exposure(DEFAULTED),
            "defaulted_loss": losses.defaulted_loss,
            "currency": portfolio.borrowers.currency,
            "unit": portfolio.borrowers.unit,
            "measure": "risk-neutral" if source in MODELS else "real-world",
        }
        for source, losses in portfolio.by_source.items()
        for level in levels
    ]
    return pd.DataFrame(rows)


def contribution_rows(losses: Losses, level: float) -> pd.DataFrame:
    """As they are written out. Scripts rely on the columns: only add to the end."""
    table = losses.contributions(level)
    reasons = [each.reason if each else "" for each in table["override"]]
    first = ["issuer", "exposure", "lgd", "pd", "pd_source", "expected_loss", "es_contribution"]
    later = ["name", "sector", "rating", "limit", "override_reason", "warnings"]
    return table.assign(name=table["title"], override_reason=reasons)[first + later]
