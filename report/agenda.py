"""The figures of the first pages. They cover the whole book, whichever issuers get a page."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import pandas as pd

from analysis.portfolio.borrowers import Borrowers
from analysis.portfolio.losses import Portfolio, portfolio_of
from analysis.portfolio.pds import RATING
from analysis.progress import Progress, no_progress, part_of
from analysis.watch.pressing import most_pressing_first
from analysis.watch.rating_news import RatingNews
from analysis.watch.rule import FLAGGED
from analysis.watch.scope import Scope, scope_of
from analysis.watch.watchlist import Watchlist, watchlist
from data.books.book import Book
from data.books.past_packs import PastPack, ReportedFigures, Totals
from data.issuers.units import UNITS
from data.scenario import Scenario

from .earlier import EarlierPortfolio, as_reported, totals_of, worked_out
from .options import AgendaOptions

_MOST_FLAGGED = 25
_MOST_BORROWERS = 5


@dataclass(frozen=True, eq=False)
class Agenda:
    """The watchlist and the portfolio, today and on the date that today is compared with.

    `portfolio` is None if the book has no positions. A scenario changes only the two `stressed`
    fields, so that a stressed figure is never remembered or compared with an earlier meeting's.
    """

    book: Book
    options: AgendaOptions
    watchlist: Watchlist
    portfolio: Portfolio | None
    earlier: EarlierPortfolio = field(default_factory=EarlierPortfolio)
    stressed_watchlist: Watchlist | None = None
    stressed_portfolio: Portfolio | None = None

    @property
    def borrowers(self) -> Borrowers | None:
        return self.portfolio.borrowers if self.portfolio else None

    @cached_property
    def scope(self) -> Scope:
        return scope_of(self.watchlist, self.borrowers)

    @cached_property
    def standings(self) -> pd.DataFrame:
        """The watchlist's table, indexed by issuer and with the most pressing first.

        It gains the columns `news`, `exposure`, `exposure_before` and `recommendation`.
        """
        table = most_pressing_first(self.watchlist, self.borrowers)
        meeting = self.watchlist.meeting
        reported = meeting.reported(self.book.names) if meeting else {}
        reported_exposures = {name: figures.exposure for name, figures in reported.items()}
        exposure_before = table["issuer"].map(reported_exposures).astype(float)
        issuers = self.book.named(table["issuer"].tolist())
        table = table.assign(
            exposure_before=self.to_todays_unit * exposure_before,
            recommendation=[issuer.recommendation for issuer in issuers],
        )
        return table.set_index("issuer", drop=False)

    @cached_property
    def ours(self) -> pd.DataFrame:
        """The standings of the borrowers, or of all issuers if the book has no positions."""
        return self.standings[self.standings["issuer"].isin(self.scope.ours.table["issuer"])]

    @property
    def to_discuss(self) -> pd.DataFrame:
        return self.ours[self.ours["news"] != ""]

    @cached_property
    def ratings(self) -> RatingNews:
        return RatingNews(self.ours, self.scope.ours.noun)

    @cached_property
    def contributions(self) -> pd.DataFrame | None:
        """The borrowers, in the order of their parts of the expected shortfall."""
        if not self.portfolio:
            return None
        return self.portfolio.lead.contributions(self.options.confidence)

    @property
    def proposed(self) -> list[str]:
        """The issuers that should have a page. In a book with positions, only borrowers do."""
        flagged = self.to_discuss[self.to_discuss["level"].isin(FLAGGED)]
        names = [*flagged["issuer"].head(_MOST_FLAGGED), *self.ratings.to_discuss]
        if self.portfolio is None or self.contributions is None:
            return list(dict.fromkeys(names))

        contributors = self.contributions[self.contributions["es_contribution"] > 0]
        for borrowers in (contributors, self.portfolio.lead.breaches):
            largest = borrowers.head(_MOST_BORROWERS)
            # A subsidiary is discussed on its parent's page. A borrower outside the book has none.
            names += [issuer for issuer in largest["group"] if issuer]
        return list(dict.fromkeys(names))

    @property
    def departed(self) -> list[str]:
        """Those flagged on the last meeting's agenda that the book no longer has."""
        meeting = self.watchlist.meeting
        if not meeting:
            return []
        still_in_book = set(meeting.names_in_pack(self.book.names).values())
        departed = []
        for name, figures in meeting.issuers.items():
            was_ours = meeting.totals is None or figures.exposure is not None
            if was_ours and figures.level in FLAGGED and name not in still_in_book:
                departed.append(name)
        return departed

    @cached_property
    def totals(self) -> Totals | None:
        return totals_of(self.portfolio, self.options.confidences) if self.portfolio else None

    @property
    def to_todays_unit(self) -> float:
        """The factor that turns an earlier amount into today's unit, or NaN if none does."""
        today, earlier = self.totals, self.earlier.totals
        if today is None or earlier is None or today.currency != earlier.currency:
            return math.nan
        if today.unit and earlier.unit:
            return UNITS[earlier.unit].scale / UNITS[today.unit].scale
        return 1.0 if today.unit == earlier.unit else math.nan

    def under(self, scenario: Scenario) -> "Agenda":
        """Return this agenda with the stressed figures beside the unstressed ones."""
        stressed_watchlist = watchlist(self.book, self.watchlist.since, scenario, with_trends=False)
        stressed_portfolio = None
        if self.portfolio:
            stressed_portfolio = portfolio_of(self.book, [self.portfolio.lead.source], scenario)
        return replace(
            self, stressed_watchlist=stressed_watchlist, stressed_portfolio=stressed_portfolio
        )

    def to_remember(self, fingerprint: str, made_on: date) -> PastPack:
        """Return what the book keeps of this agenda, for the next meeting to compare with."""
        issuers = {}
        for row in self.standings.itertuples():
            issuers[row.issuer] = ReportedFigures(
                level=row.level,
                pd=_none_if_nan(row.empirical_pd),
                exposure=_none_if_nan(row.exposure),
                defaulted=row.defaulted,
                rating=row.rating,
            )
        return PastPack(self.watchlist.as_of, made_on, fingerprint, issuers, self.totals)


def agenda_of(book: Book, options: AgendaOptions, progress: Progress = no_progress) -> Agenda:
    watched = watchlist(book, options.since, None, part_of(progress, 0, 0.8), with_trends=False)
    if not book.holdings.positions:
        return Agenda(book, options, watched, None)

    portfolio = portfolio_of(book, options.sources, None, part_of(progress, 0.8, 1))
    portfolio = _without_unused_ratings(portfolio)
    if watched.meeting:
        earlier = as_reported(watched.meeting, book, portfolio)
    else:
        earlier = worked_out(watched.since, book, portfolio, options.confidences)
    return Agenda(book, options, watched, portfolio, earlier)


def _without_unused_ratings(portfolio: Portfolio) -> Portfolio:
    """Drop the ratings as a second source of PDs if no borrower has one."""
    if portfolio.lead.source == RATING or any(portfolio.borrowers.table["rating"]):
        return portfolio
    others = {source: each for source, each in portfolio.by_source.items() if source != RATING}
    return replace(portfolio, by_source=others)


def _none_if_nan(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
