"""The figures of the first pages. They cover the whole book, whichever issuers get a page."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.portfolio.borrowers import borrowers_of
from analysis.portfolio.losses import LEVELS, Losses, Portfolio, portfolio_of
from analysis.portfolio.pds import NOT_COVERED, RATING, with_pds
from analysis.progress import Progress, no_progress, part_of
from analysis.watch.pressing import most_pressing_first
from analysis.watch.rule import FLAGGED
from analysis.watch.since import chosen_since
from analysis.watch.watchlist import Watchlist, watchlist
from analysis.wording.formats import EMPIRICAL
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures, Totals
from data.issuers.units import UNITS
from data.scenario import Scenario

_MOST_FLAGGED, _MOST_BORROWERS = 25, 5


@dataclass(frozen=True)
class Terms:
    """The first of the `sources` of PDs leads, at `level`. With no `since`, the last meeting."""

    since: date | None = None
    sources: Sequence[str] = (EMPIRICAL, RATING)
    level: float = LEVELS[0]
    levels: Sequence[float] = LEVELS


def chosen_terms(book: Book, view: Mapping[str, Any]) -> Terms:
    """As the Watchlist and Portfolio pages were left, so that the pack agrees with them."""
    terms = Terms(chosen_since(view, book.dated_settings.as_of))
    source, level = view.get("pd source"), view.get("loss level")
    if source in (RATING, *book.settings.models):
        terms = replace(terms, sources=tuple(dict.fromkeys((source, *terms.sources))))
    if level in LEVELS:
        terms = replace(terms, level=level)
    return terms


@dataclass(frozen=True, eq=False)
class Agenda:
    """Only the `stressed` figures know of a scenario, so that no meeting is compared with one.

    `before` are the totals that the last meeting was told. Where the book remembers no such
    meeting, they are today's positions at the PDs of that date.
    """

    book: Book
    terms: Terms
    watchlist: Watchlist
    portfolio: Portfolio | None
    before: Totals | None = None
    stressed_watchlist: Watchlist | None = None
    stressed_portfolio: Portfolio | None = None

    @cached_property
    def standings(self) -> pd.DataFrame:
        """The watchlist by issuer, the most pressing first, with each one's `news` and exposure."""
        held = self.portfolio.borrowers if self.portfolio else None
        table = most_pressing_first(self.watchlist, held)
        meeting = self.watchlist.meeting
        told = meeting.reported(self.book.names) if meeting else {}
        lent_then = table["issuer"].map({name: each.exposure for name, each in told.items()})
        return table.assign(
            exposure_before=self.factor * lent_then.astype(float),
            recommendation=[each.recommendation for each in self.book.named([*table["issuer"]])],
        ).set_index("issuer", drop=False)

    @property
    def to_discuss(self) -> pd.DataFrame:
        return self.standings[self.standings["news"] != ""]

    @cached_property
    def contributions(self) -> pd.DataFrame | None:
        return self.portfolio.lead.contributions(self.terms.level) if self.portfolio else None

    @property
    def proposed(self) -> list[str]:
        """The issuers that should have a page. In a book with positions, only borrowers do."""
        rows = self.to_discuss
        flagged = rows[
            rows["level"].isin(FLAGGED) & ((rows["exposure"] > 0) | (not self.portfolio))
        ]
        names = flagged["issuer"][:_MOST_FLAGGED].tolist()
        if self.portfolio and (parts := self.contributions) is not None:
            for rows in (parts[parts["es_contribution"] > 0], self.portfolio.lead.breaches):
                largest = rows[:_MOST_BORROWERS]
                names += largest["issuer"][largest["in_book"]].tolist()
        return list(dict.fromkeys(names))

    @property
    def departed(self) -> list[str]:
        """Those that the last meeting saw flagged, and that the book no longer has."""
        if not (meeting := self.watchlist.meeting):
            return []
        kept = set(meeting.names_then(self.book.names).values())
        flagged = (name for name, told in meeting.issuers.items() if told.level in FLAGGED)
        return [name for name in flagged if name not in kept]

    @cached_property
    def totals(self) -> Totals | None:
        return _totals(self.portfolio, self.portfolio.lead, self.terms) if self.portfolio else None

    @property
    def factor(self) -> float:
        """What turns the last meeting's amounts into today's unit. NaN if nothing does."""
        now, then = self.totals, self.before
        if not (now and then and now.currency == then.currency):
            return math.nan
        if now.unit and then.unit:
            return UNITS[then.unit].scale / UNITS[now.unit].scale
        return 1.0 if now.unit == then.unit else math.nan

    def under(self, scenario: Scenario) -> "Agenda":
        book, lead = self.book, self.terms.sources[:1]
        return replace(
            self,
            stressed_watchlist=watchlist(book, self.watchlist.since, scenario),
            stressed_portfolio=portfolio_of(book, lead, scenario) if self.portfolio else None,
        )

    def as_told(self, fingerprint: str, made_on: date) -> PastPack:
        def known(value: float) -> float | None:
            return None if math.isnan(value) else float(value)

        issuers = {
            row.issuer: ReportedFigures(
                row.level, known(row.empirical_pd), known(row.exposure), row.defaulted
            )
            for row in self.standings.itertuples()
        }
        return PastPack(self.watchlist.as_of, made_on, fingerprint, issuers, self.totals)


def agenda_of(book: Book, terms: Terms, progress: Progress = no_progress) -> Agenda:
    found = watchlist(book, terms.since, None, part_of(progress, 0, 0.8))
    if not book.holdings.positions:
        return Agenda(book, terms, found, None)
    sources = terms.sources
    if not any(borrowers_of(book).table["rating"]):
        sources = [sources[0], *(each for each in sources[1:] if each != RATING)]
    portfolio = portfolio_of(book, sources, None, part_of(progress, 0.8, 1))
    before = found.meeting.totals if found.meeting else _then(book, portfolio, found.since, terms)
    return Agenda(book, terms, found, portfolio, before)


def _then(book: Book, portfolio: Portfolio, day: date, terms: Terms) -> Totals:
    earlier, source = replace(book, settings=replace(book.settings, as_of=day)), terms.sources[0]
    names = with_pds(portfolio.borrowers.table, earlier, [source])[source]
    return _totals(portfolio, Losses(source, names, book.losses.correlation), terms)


def _totals(portfolio: Portfolio, losses: Losses, terms: Terms) -> Totals:
    held = portfolio.borrowers
    totals = Totals(
        held.currency, held.unit, losses.source, losses.exposure(), losses.exposure(NOT_COVERED)
    )
    if not losses.has_pds:
        return totals
    shortfalls = tuple((level, losses.tail(level).es) for level in terms.levels)
    return replace(totals, expected_loss=losses.expected_loss, shortfalls=shortfalls)
