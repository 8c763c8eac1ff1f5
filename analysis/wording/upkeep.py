"""How old a book's prices are, and what an update changed or could not fetch."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

from data.books.book import Book
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.notices import Notice
from data.rates.matching import curve_name

from . import formats

OLD_PRICES = timedelta(7)
_NEWS = {
    "New balance sheets or debt": ("balance_sheets", "debt"),
    "New share counts": ("shares",),
    "New ratings": ("rating", "ratings"),
    "New default dates": ("default_date",),
    "A bankruptcy filing to confirm": ("filed_default",),
}


def age_of_prices(book: Book, today: date) -> str:
    """Says so if prices are over a week old. An issuer in default needs no new ones."""
    ends = [
        each.history.last_date
        for each in book.issuers
        if each.ticker and each.history and not each.default_date
    ]
    last = max(ends, default=book.last_date)
    if last and today - last > OLD_PRICES:
        return f"Prices are {(today - last).days:,} days old"
    if behind := [end for end in ends if today - end > OLD_PRICES]:
        return f"Prices of {formats.count(len(behind), 'issuer')} are over a week old"
    return ""


def changes(before: Book, after: Book) -> list[str]:
    """A sentence for each kind of change. There are none only if the books are equal."""
    held = {issuer.name: issuer for issuer in before.own_issuers}
    added = [each for each in after.own_issuers if each.name not in held]
    pairs = [(held[each.name], each) for each in after.issuers if each.name in held]
    lines = [f"Added {_whom(added)}."] if added else []
    moved = [new for old, new in pairs if (old.history, old.prices) != (new.history, new.prices)]
    if moved:
        lines.append(
            f"New prices or market caps, to {Book(tuple(moved)).last_date}: {_whom(moved)}."
        )
    told = {each.name for each in moved}
    for news, fields in _NEWS.items():
        whose = [new for old, new in pairs if _has_news(old, new, fields)]
        if whose:
            lines.append(f"{news}: {_whom(whose)}.")
            told.update(each.name for each in whose)
    if others := [new for old, new in pairs if old != new and new.name not in told]:
        lines.append(f"New details or sources: {_whom(others)}.")
    lines += _changes_beside_issuers(before, after)
    if not lines and before != after:
        return ["The book's settings changed."]
    return lines


def failures(errors: Mapping[str, InputError]) -> list[Notice]:
    """One notice for each reason, about all that failed for it."""
    names = defaultdict(list)
    for name, error in errors.items():
        names[error.notice].append(formats.shortened(name, 40))
    return [replace(why, subject=formats.listing(whom, 30)) for why, whom in names.items()]


def _changes_beside_issuers(before: Book, after: Book) -> list[str]:
    lines = [
        f"The {curve_name(curve.currency)} has new rates, to {curve.last_date}."
        for curve in after.settings.rate_curves
        if curve not in before.settings.rate_curves
    ]
    if after.holdings != before.holdings:
        positions = formats.count(len(after.holdings.positions), "position")
        lines.append(f"The holdings are now {positions}.")
    if matched := [name for name, to in after.matches.items() if before.matches.get(name) != to]:
        lines.append(f"Matched {formats.count(len(matched), 'borrower')} to issuers.")
    if before.settings.as_of and not after.settings.as_of:
        lines.append(f"The as-of date was {before.settings.as_of}, and is now the last date.")
    return lines


def _has_news(old: Issuer, new: Issuer, fields: tuple[str, ...]) -> bool:
    return any(getattr(new, f) and getattr(new, f) != getattr(old, f) for f in fields)


def _whom(issuers: list[Issuer]) -> str:
    names = formats.listing([each.name for each in issuers], 5)
    return f"{formats.count(len(issuers), 'issuer')} ({names})"
