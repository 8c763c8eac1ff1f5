"""Positions in one currency, a row a borrower."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from analysis.evidence.outside import is_financial
from analysis.evidence.size import rate_for
from analysis.wording import formats
from data.books.book import Book
from data.errors import InputError
from data.issuers.units import UNITS, Unit
from data.notices import Kind, Notice
from data.portfolio.holdings import ASSET_KINDS, Override, Position
from data.portfolio.matching import Matcher, Party
from data.reference.currencies import MINOR_UNITS
from data.reference.ratings import IN_DEFAULT, worst_of

# The Basel Framework, CRE32.6 and CRE32.7.
SENIOR_LGD, SENIOR_FINANCIAL_LGD, SUBORDINATED_LGD = 0.40, 0.45, 0.75
SHORT = "Short positions"
_COLUMNS = ["issuer", "title", "in_book", "exposure", "lgd", "limit", "sector", "rating"]
_COLUMNS += ["defaulted", "override", "positions"]


@dataclass(frozen=True)
class Borrowers:
    """`table` has a row a borrower, the largest first. `issuer` is the book's name if `in_book`.

    `set_aside` has the amounts that are no credit exposure, by kind, with NaN for one that has no
    exchange rate. `conversions` say in words what each other currency was converted at.
    """

    table: pd.DataFrame
    parties: tuple[Party, ...]
    set_aside: dict[str, list[float]]
    currency: str
    unit: Unit
    factors: dict[str, float]
    conversions: tuple[str, ...]
    notices: tuple[Notice, ...]

    def exposure_to(self, issuers: pd.Series) -> pd.Series:
        """NaN for an issuer of the book to which nothing is lent."""
        return issuers.map(self.table[self.table["in_book"]].set_index("issuer")["exposure"])

    def amount_of(self, party: Party) -> float:
        return sum(each.amount * self.factors[each.currency] for each in party.positions)

    def money(self, amount: float) -> str:
        """To three figures, in the largest unit that fits."""
        if math.isnan(amount):
            return formats.MISSING
        amount, suffix = amount * (UNITS[self.unit].scale if self.unit else 1), ""
        if self.unit or abs(amount) >= 1e6:  # "k" after an unknown unit would mislead
            steps = ((1e9, "bn"), (1e6, "m"), (1e3, "k"), (0, ""))
            scale, suffix = next(step for step in steps if abs(amount) >= step[0] * 0.9995)
            amount /= scale or 1
        elif abs(amount) >= 1e4:
            amount = float(f"{amount:.3g}")
        return f"{self.currency} {formats.amount(amount)}{suffix}".strip()

    @property
    def money_unit(self) -> str:
        label = UNITS[self.unit].label if self.unit not in ("", "units") else ""
        return f"{self.currency} {label}".strip() or "the file's unit"


def borrowers_of(book: Book) -> Borrowers:
    """Raises InputError, which names the row, if a position cannot be used."""
    positions, day = book.holdings.positions, book.dated_settings.as_of or date.today()
    counted = [position for position in positions if position.is_counted]
    currency, factors, conversions = _conversion(book, counted, day)
    parties = Matcher(book.issuers, book.matches).parties(counted)
    by_borrower = defaultdict(list)
    for party in parties:
        by_borrower[party.issuer.name if party.issuer else party.name].append(party)
    rows = [_row(name, own, book, factors, day) for name, own in by_borrower.items()]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(
        {"exposure": float, "lgd": float, "limit": float, "in_book": bool, "defaulted": bool}
    )
    set_aside = defaultdict(list)
    for each in positions:
        if not each.is_counted:
            kind = SHORT if each.kind == "credit" else ASSET_KINDS[each.kind]
            set_aside[kind].append(each.amount * factors.get(each.currency, math.nan))
    return Borrowers(
        table.sort_values("exposure", ascending=False, kind="stable", ignore_index=True),
        tuple(parties),
        dict(set_aside),
        currency,
        book.holdings.unit,
        factors,
        conversions,
        tuple(_doubts(book, counted)),
    )


def _conversion(
    book: Book, counted: Sequence[Position], day: date
) -> tuple[str, dict[str, float], tuple[str, ...]]:
    """The portfolio's currency, the factor of each currency that has one, and those in words."""
    held = {position.currency: position for position in reversed(counted)}
    rates = {}
    for code in {book.losses.currency, *(each.currency for each in book.holdings.positions)}:
        minor = MINOR_UNITS.get(code)
        if rate := rate_for(minor.currency if minor else code, book.settings, day):
            rates[code] = rate._replace(
                per_dollar=rate.per_dollar * (minor.per_major if minor else 1)
            )
    if "" in held and len(held) > 2:
        raise InputError(
            f"{held['']} has no currency, and the other positions are in several.", "Give it."
        )
    for code in sorted({*held, book.losses.currency} - rates.keys() - {""}):
        whose = f", the currency of {held[code]}" if code in held else ""
        raise InputError(
            f"There is no exchange rate for {code}{whose}.",
            f"Correct it, or give how many {code} buy one US dollar.",
            choice="exchange_rate",
        )
    totals = defaultdict[str, float](float)
    for position in (each for each in counted if each.currency):
        totals[position.currency] += position.amount / rates[position.currency].per_dollar
    main = max(totals, key=totals.__getitem__, default=book.losses.currency)
    if not (currency := book.losses.currency or main):
        return "", {"": 1.0}, ()
    factors = {code: rates[currency].per_dollar / rate.per_dollar for code, rate in rates.items()}
    conversions = []
    for code in sorted(totals.keys() - {currency}):
        dated = list(filter(None, (rates[code].dated, rates[currency].dated)))
        source = f" (the ECB's rate of {max(dated)})" if dated else ""
        conversions.append(f"1 {code} = {factors[code]:.5g} {currency}{source}")
    return currency, factors | {"": factors[main]}, tuple(conversions)


def _row(
    name: str, parties: list[Party], book: Book, factors: dict[str, float], day: date
) -> dict[str, Any]:
    issuer, positions = parties[0].issuer, [each for party in parties for each in party.positions]
    amounts = [each.amount * factors[each.currency] for each in positions]
    sectors = defaultdict[str, float](float)
    for position, amount in zip(positions, amounts, strict=True):
        sectors[position.sector] += amount
    sector = getattr(issuer, "sector", "") or max(
        filter(None, sectors), key=sectors.__getitem__, default=""
    )
    # Agencies notch subordinated debt down for its loss, which the LGD counts already.
    seniors = [each.rating for each in positions if each.rating and each.seniority == "senior"]
    rating = getattr(issuer, "rating", "") or worst_of(seniors or [p.rating for p in positions])
    title = issuer.title if issuer else name
    senior = SENIOR_FINANCIAL_LGD if is_financial(sector, title) else SENIOR_LGD
    lgds = [_lgd(each, book.losses.lgd, senior) for each in positions]
    exposure = sum(amounts)
    limits = {p.limit * factors[p.currency]: p for p in positions if p.limit is not None}
    given = _one({p.pd: p for p in positions if p.pd is not None}, "PD")
    source = book.holdings.source or "the positions"
    from_file = None if given is None else Override(given, f"Given in {source}")
    has_defaulted = bool(issuer and issuer.default_date and issuer.default_date <= day)
    return {
        "issuer": name,
        "title": title,
        "in_book": issuer is not None,
        "exposure": exposure,
        "lgd": sum(a * b for a, b in zip(amounts, lgds, strict=True)) / exposure
        if exposure
        else lgds[0],
        "limit": _one(limits, "limit"),
        "sector": sector,
        "rating": rating,
        "defaulted": has_defaulted
        or rating.upper() in IN_DEFAULT
        or any(each.defaulted for each in positions),
        "override": book.overrides.get(name) or from_file,
        "positions": len(positions),
    }


def _lgd(position: Position, typed: float | None, senior: float) -> float:
    basel = SUBORDINATED_LGD if position.seniority == "subordinated" else senior
    return next(each for each in (position.lgd, typed, basel) if each is not None)


def _one(given: dict[float, Position], what: str) -> float | None:
    """What holds for the whole borrower. Its positions must not contradict each other."""
    if len(given) > 1:
        one, other, *_ = given.values()
        raise InputError(
            f"{one} and {other} are one borrower, with different {what}s.",
            f"Give one {what} for the borrower, or ignore that column.",
            choice="columns",
        )
    return next(iter(given), None)


def _doubts(book: Book, counted: Sequence[Position]) -> list[Notice]:
    notices = []
    named = {each.currency for each in counted} - {""}
    if named and (blank := [each for each in counted if not each.currency]):
        cause = (
            f"{formats.listing(map(str, blank), 3)}: no currency is given, so {min(named)} is used."
        )
        notices.append(Notice(Kind.CURRENCY, cause))
    if book.losses.lgd is not None and (own := sum(each.lgd is not None for each in counted)):
        cause = f"The one LGD is not used for {formats.count(own, 'position')} with its own."
        notices.append(Notice(Kind.KEPT, cause))
    return notices
