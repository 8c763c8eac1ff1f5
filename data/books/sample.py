"""The simulated book that the dashboard opens on. Every name and figure is made up."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from data.issuers.history import History
from data.issuers.issuer import BalanceSheet, Issuer, Source
from data.portfolio.holdings import Holdings, Position

from .book import Book, new_book

_SEED = 2021
_DAYS = np.arange("2019-10-01", "2026-10-01", dtype="datetime64[D]")
_OPENING_ISSUER = "Camelot Rail"


class _Profile(NamedTuple):
    name: str
    sector: str
    rating: str
    market_cap: float  # on the last day, in millions
    debt: float
    volatility: float
    growth: float  # of the market cap, a year
    last_year: float  # and on top of that over the last year
    maturity: float
    last_month: float = 0.0  # a further move, over the last three weeks


_PROFILES = (
    _Profile("Utopia Pharmaceuticals", "Health care", "A+", 84_000, 21_000, 0.19, 0.09, 0.02, 7),
    _Profile("Lilliput Microchips", "Technology", "A-", 41_000, 13_000, 0.27, 0.15, 0.05, 5),
    _Profile("Atlantis Water", "Utilities", "BBB+", 18_500, 24_000, 0.15, 0.04, 0.0, 8),
    _Profile("Cockaigne Foods", "Consumer", "BBB-", 4_300, 5_600, 0.26, 0.05, -0.53, 5),
    _Profile("Hyperborea Power", "Utilities", "BBB", 9_600, 15_500, 0.22, 0.02, 0.06, 6),
    _Profile(_OPENING_ISSUER, "Transport", "BB+", 6_700, 7_500, 0.32, 0.03, -0.12, 3),
    _Profile("El Dorado Mining", "Materials", "BB", 4_900, 3_300, 0.40, 0.04, 0.25, 4),
    _Profile("Brobdingnag Steel", "Materials", "BB-", 1_700, 6_400, 0.46, 0.0, -0.45, 4, -0.7),
    _Profile("Laputa Airways", "Transport", "B", 1_900, 7_800, 0.55, -0.1, -0.3, 3),
    _Profile("Ozymandias Stores", "Consumer", "CCC+", 140, 3_900, 0.85, -0.2, -1.5, 2),
)
_HOLDINGS = Holdings(
    (
        Position("Utopia Pharmaceuticals", 220, "USD", limit=250),
        Position("Lilliput Microchips", 140, "USD", limit=200),
        Position("Atlantis Water", 185, "USD", limit=200),
        Position("Cockaigne Foods", 95, "USD", limit=150),
        Position("Hyperborea Power", 130, "USD", limit=150),
        Position(_OPENING_ISSUER, 70, "USD", limit=100),
        Position(_OPENING_ISSUER, 15, "USD", seniority="subordinated"),
        Position("El Dorado Mining", 45, "USD", limit=75),
        Position("Brobdingnag Steel", 110, "USD", limit=100),
        Position("Laputa Airways", 40, "USD", limit=50),
        Position("Ozymandias Stores", 12, "USD", limit=15),
        Position("Narnia Timber", 60, "USD", rating="BB", sector="Materials"),
        Position("Ruritania Shipping", 25, "USD", sector="Transport"),
        Position("Cash", 35, "USD", kind="cash"),
    ),
    unit="millions",
    source="Simulated sample",
    simulated=True,
)


@cache
def sample_book() -> Book:
    random = np.random.default_rng(_SEED)
    dates = _DAYS[np.is_busday(_DAYS)]
    market = _shocks(random, len(dates))
    issuers = tuple(_simulate(profile, dates, market, random) for profile in _PROFILES)
    book = new_book(issuers)
    return replace(book, view={**book.view, "issuer": _OPENING_ISSUER}, holdings=_HOLDINGS)


def _shocks(random: np.random.Generator, count: int) -> np.ndarray:
    """Daily shocks of variance one: ordinary days, and about three falls a year."""
    is_fall = random.random(count) < 3 / 252
    falls = np.where(is_fall, random.gamma(6, 0.6, count), 0.0)
    shocks = random.standard_t(7, count) - falls
    return (shocks - shocks.mean()) / shocks.std()


def _simulate(
    profile: _Profile, dates: np.ndarray, market: np.ndarray, random: np.random.Generator
) -> Issuer:
    shocks = 0.5 * market + 0.75**0.5 * _shocks(random, len(dates))
    returns = profile.volatility * shocks / 252**0.5 + profile.growth / 252
    returns[-252:] += (profile.growth + profile.last_year) / 252 - returns[-252:].mean()
    returns[-15:] += profile.last_month / 15
    path = np.cumsum(returns)

    quarter_ends = np.arange("2019-07", "2026-08", 3, dtype="datetime64[M]").astype(dates.dtype) - 1
    borrowing = np.cumsum(random.normal(0.008, 0.02, len(quarter_ends)))
    debts = np.round(profile.debt * np.exp(borrowing - borrowing[-1]))
    return Issuer(
        profile.name,
        History(dates, np.round(profile.market_cap * np.exp(path - path[-1]), 2)),
        balance_sheets=tuple(
            BalanceSheet(end, debt, debt // 4, debt - debt // 4, 1.5 * debt)
            for end, debt in zip(quarter_ends.tolist(), debts.tolist(), strict=True)
        ),
        maturity=float(profile.maturity),
        currency="USD",
        unit="millions",
        rating=profile.rating,
        sector=profile.sector,
        simulated=True,
        sources=(Source("All figures", "Simulated sample"),),
    )
