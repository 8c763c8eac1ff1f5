"""The portfolio's one currency, and what each other currency is worth in it."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from analysis.evidence.size import rate_for
from data.books.book import Book
from data.errors import InputError
from data.portfolio.holdings import Position
from data.reference.currencies import MINOR_UNITS
from data.reference.exchange_rates import ExchangeRate


@dataclass(frozen=True)
class Conversion:
    """`factors` turn amounts into `currency`, and `in_words` states those of the bonds and loans.

    The factor under "" is for positions that name no currency.
    """

    currency: str
    factors: dict[str, float]
    in_words: tuple[str, ...] = ()

    def amount_of(self, position: Position) -> float:
        return position.amount * self.factors[position.currency]


def conversion_of(book: Book, day: date) -> Conversion:
    """Raises InputError, which names the row, if a bond or loan cannot be converted."""
    rates = _rates(book, day)
    _require_rates(book, rates)
    dollars = defaultdict[str, float](float)
    for position in book.holdings.counted:
        if position.currency:
            dollars[position.currency] += position.amount / rates[position.currency].per_dollar
    most_held = max(dollars, key=dollars.__getitem__, default=book.losses.currency)
    currency = book.losses.currency or most_held
    if not currency:
        return Conversion("", {"": 1.0})

    factors = {code: rates[currency].per_dollar / rate.per_dollar for code, rate in rates.items()}
    factors[""] = factors[most_held]
    in_words = []
    for code in sorted(dollars.keys() - {currency}):
        dates = [rate.dated for rate in (rates[code], rates[currency]) if rate.dated]
        source = f" (the ECB's rate of {max(dates)})" if dates else ""
        in_words.append(f"1 {code} = {factors[code]:.5g} {currency}{source}")
    return Conversion(currency, factors, tuple(in_words))


def _rates(book: Book, day: date) -> dict[str, ExchangeRate]:
    """Returns the rate of each currency in use that has one."""
    rates = {}
    for code in {book.losses.currency, *(each.currency for each in book.holdings.positions)}:
        minor = MINOR_UNITS.get(code)
        rate = rate_for(minor.currency if minor else code, book.settings, day)
        if rate and minor:
            rates[code] = rate._replace(per_dollar=rate.per_dollar * minor.per_major)
        elif rate:
            rates[code] = rate
    return rates


def _require_rates(book: Book, rates: dict[str, ExchangeRate]) -> None:
    first_in: dict[str, Position] = {}
    for position in book.holdings.counted:
        first_in.setdefault(position.currency, position)
    named = first_in.keys() - {""}
    if "" in first_in and len(named) > 1:
        raise InputError(
            f"{first_in['']} has no currency, and the other positions are in several.", "Give it."
        )
    needed = {*named, book.losses.currency} - {""}
    if missing := needed - rates.keys():
        code = min(missing)
        whose = f", the currency of {first_in[code]}" if code in first_in else ""
        raise InputError(
            f"There is no exchange rate for {code}{whose}.",
            f"Correct it, or give how many {code} buy one US dollar.",
            choice="exchange_rate",
        )
