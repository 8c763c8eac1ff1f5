"""What the portfolio can lose to defaults in a year, under each source of PDs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from analysis.progress import Progress, no_progress
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Position
from data.scenario import Scenario
from engine import MODELS
from engine.portfolio import HIGHEST_CONFIDENCE, LossModel, Tail, basel_correlation

from .borrowers import Borrowers, borrowers_of
from .pds import DEFAULTED, NOT_COVERED, OVERRIDE, RATING, with_pds

CONFIDENCES = (0.99, 0.999)
_LOWEST_CONFIDENCE = 0.5
_LIMIT_ROUNDING = 1 + 1e-9  # a conversion of currency must not put an exposure over its limit


class Estimates(NamedTuple):
    """A year's losses. They are NaN if no borrower has a PD, since 0 would read as no risk."""

    expected_loss: float
    var: float
    es: float


class Losses:
    """What the borrowers can lose with their PDs from one `source`.

    `names` has a row a borrower: the fields of `Borrower`, and its `pd`, `pd_source`, `warnings`
    and `expected_loss`. With no `correlation`, each borrower takes Basel's.
    """

    def __init__(self, source: str, names: pd.DataFrame, correlation: float | None) -> None:
        self.source, self._correlation = source, correlation
        self.names = names.assign(expected_loss=names["exposure"] * names["lgd"] * names["pd"])
        self._tails: dict[float, Tail] = {}

    @cached_property
    def model(self) -> LossModel:
        pds = self.names["pd"].fillna(0).groupby(self._default_events).first().to_numpy()
        losses = self._loss_in_default.groupby(self._default_events).sum().to_numpy()
        correlations = basel_correlation(pds) if self._correlation is None else self._correlation
        return LossModel(losses, pds, correlations)

    @cached_property
    def _default_events(self) -> pd.Series:
        """Each borrower's place in the model. A group's borrowers with one PD default as one."""
        groups = self.names["group"]
        group_or_own_name = groups.mask(groups == "", self.names["issuer"])
        pds = self.names["pd"].fillna(0)
        return self.names.groupby([group_or_own_name, pds], sort=False).ngroup()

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
    def mostly_lacks_pds(self) -> bool:
        """Whether over half of the exposure has no PD, so that the losses say little."""
        return self.exposure(NOT_COVERED) > self.exposure() / 2

    @property
    def warned(self) -> int:
        """How many borrowers have a data warning."""
        return sum(map(bool, self.names["warnings"]))

    def tail(self, confidence: float) -> Tail:
        if not _LOWEST_CONFIDENCE <= confidence <= HIGHEST_CONFIDENCE:
            raise InputError(
                f"A level of {confidence:g} is out of range.",
                f"Give a fraction from {_LOWEST_CONFIDENCE} to {HIGHEST_CONFIDENCE}, "
                "such as 0.999.",
            )
        if confidence not in self._tails:
            self._tails[confidence] = self.model.tail(confidence)
        return self._tails[confidence]

    def estimates(self, confidence: float) -> Estimates:
        tail = self.tail(confidence)
        if not self.has_pds:
            return Estimates(math.nan, math.nan, math.nan)
        return Estimates(self.expected_loss, tail.var, tail.es)

    def having(self, pd_source: str) -> pd.DataFrame:
        """Returns the borrowers whose PD comes from there."""
        return self.names[self.names["pd_source"] == pd_source]

    def exposure(self, pd_source: str = "") -> float:
        """Returns all that is lent, or only the part whose PDs come from `pd_source`."""
        rows = self.having(pd_source) if pd_source else self.names
        return float(rows["exposure"].sum())

    @property
    def defaulted_loss(self) -> float:
        """What is lost on the borrowers that are in default already. No estimate includes it."""
        return float(self.having(DEFAULTED)[["exposure", "lgd"]].prod(axis=1).sum())

    @property
    def breaches(self) -> pd.DataFrame:
        """The borrowers that are over their limits."""
        return self.names[self.names["against_limit"] > self.names["limit"] * _LIMIT_ROUNDING]

    def contributions(self, confidence: float) -> pd.DataFrame:
        """Returns the borrowers with their `es_contribution`, largest first; NaN with no PD."""
        events, own_loss = self._default_events, self._loss_in_default
        # Borrowers that default as one split their contribution by what each would lose.
        loss_of_event = own_loss.groupby(events).transform("sum")
        share_of_event = (own_loss / loss_of_event).fillna(0)
        parts = share_of_event * self.tail(confidence).contributions[events.to_numpy(int)]
        table = self.names.assign(es_contribution=parts.where(self.names["pd"].notna()))
        return table.sort_values(
            "es_contribution", ascending=False, kind="stable", ignore_index=True
        )

    def drivers(self, confidence: float, by: str, most: int = 8) -> pd.DataFrame:
        """Returns the borrowers (`by` "title") or sectors with the largest shares of the ES.

        The columns are `name`, and its shares of the `es` and of the `exposure`.
        """
        rows = self.contributions(confidence).rename(columns={"es_contribution": "es"})
        labels = rows[by].replace("", "No sector")
        sums = rows.groupby(labels)[["es", "exposure"]].sum()
        shares = sums / sums.sum()
        return shares[shares["es"] > 0].nlargest(most, "es").reset_index(names="name")


@dataclass(frozen=True)
class Portfolio:
    """The borrowers and their losses under each source of PDs. The first source is the `lead`."""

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
    by_source = {
        source: Losses(source, names, book.losses.correlation) for source, names in tables.items()
    }
    return Portfolio(borrowers, by_source)


def with_loan(book: Book, portfolio: Portfolio, borrower: str, amount: float) -> Book:
    """Returns the book with more lent to one borrower, at the LGD of what it owes already."""
    table = portfolio.borrowers.table
    loan, matches = Position(borrower, amount, portfolio.borrowers.currency), book.matches
    if known := next(table[table["issuer"] == borrower].itertuples(), None):
        loan = replace(loan, name=known.held_as, lgd=known.lgd)
    elif borrower in book.names:
        matches = matches | {borrower: borrower}
    holdings = replace(book.holdings, positions=(*book.holdings.positions, loan))
    return replace(book, holdings=holdings, matches=matches)


def summary(portfolio: Portfolio, confidences: Sequence[float]) -> pd.DataFrame:
    """Returns a row for each source and confidence, for `columns.SUMMARY_COLUMNS`."""
    rows = [
        {
            "pd_source": source,
            "level": confidence,
            "exposure": losses.exposure(),
            "uncovered_exposure": losses.exposure(NOT_COVERED),
            **losses.estimates(confidence)._asdict(),
            "rated_exposure": losses.exposure(RATING),
            "overridden_exposure": losses.exposure(OVERRIDE),
            "defaulted_exposure": losses.exposure(DEFAULTED),
            "defaulted_loss": losses.defaulted_loss,
            "currency": portfolio.borrowers.currency,
            "unit": portfolio.borrowers.unit,
            "measure": "risk-neutral" if source in MODELS else "real-world",
        }
        for source, losses in portfolio.by_source.items()
        for confidence in confidences
    ]
    return pd.DataFrame(rows)
