"""Positions in one currency, a row a borrower."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import date

import pandas as pd

from analysis.wording import formats
from data.books.book import Book
from data.issuers.units import UNITS, Unit
from data.notices import Kind, Notice
from data.portfolio.holdings import ASSET_KINDS
from data.portfolio.matching import Party

from .conversion import Conversion, conversion_of
from .groups import Borrower, borrowers_in

SHORT = "Short positions"
_COLUMN_TYPES = {
    **dict.fromkeys(("exposure", "lgd", "limit", "against_limit"), float),
    **dict.fromkeys(("in_book", "defaulted"), bool),
}


@dataclass(frozen=True)
class Borrowers:
    """All that is lent. `table` has a row for each `Borrower`, the largest first.

    `set_aside` has the amounts that are no credit exposure, by kind, with NaN for one that has no
    exchange rate.
    """

    table: pd.DataFrame
    parties: tuple[Party, ...]
    set_aside: dict[str, list[float]]
    conversion: Conversion
    currency: str
    unit: Unit
    notices: tuple[Notice, ...]

    @property
    def conversions(self) -> tuple[str, ...]:
        return self.conversion.in_words

    def exposure_to(self, issuers: pd.Series) -> pd.Series:
        """Returns what is lent to each issuer and its subsidiaries, or NaN if nothing is."""
        grouped = self.table[self.table["group"] != ""]
        return issuers.map(grouped.groupby("group")["exposure"].sum()).astype(float)

    def amount_of(self, party: Party) -> float:
        return sum(map(self.conversion.amount_of, party.positions))

    def money(self, amount: float) -> str:
        """Writes an amount to three figures, with its currency: "USD 1.25bn"."""
        if math.isnan(amount):
            return formats.MISSING
        if self.unit:
            figures = _with_suffix(amount * UNITS[self.unit].scale)
        elif abs(amount) >= 1e6:  # "k" after an unknown unit would mislead
            figures = _with_suffix(amount)
        elif abs(amount) >= 1e4:
            figures = formats.amount(float(f"{amount:.3g}"))
        else:
            figures = formats.amount(amount)
        return f"{self.currency} {figures}".strip()

    @property
    def money_unit(self) -> str:
        """What bare amounts are in, such as "USD millions"."""
        label = UNITS[self.unit].label if self.unit not in ("", "units") else ""
        return f"{self.currency} {label}".strip() or "the file's unit"


def _with_suffix(amount: float) -> str:
    for scale, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(amount) >= 0.9995 * scale:  # from there, three figures round up to one
            return formats.amount(amount / scale) + suffix
    return formats.amount(amount)


def borrowers_of(book: Book) -> Borrowers:
    """Raises InputError, which names the row, if a position cannot be used."""
    as_of = book.dated_settings.as_of or date.today()
    conversion = conversion_of(book, as_of)
    borrowers = borrowers_in(book, conversion, as_of)
    columns = [field.name for field in fields(Borrower)]
    table = pd.DataFrame(map(vars, borrowers), columns=columns).astype(_COLUMN_TYPES)
    return Borrowers(
        table.sort_values("exposure", ascending=False, kind="stable", ignore_index=True),
        book.parties,
        _set_aside(book, conversion),
        conversion,
        conversion.currency,
        book.holdings.unit,
        (*_doubts(book), *_subsidiaries_apart(borrowers)),
    )


def _set_aside(book: Book, conversion: Conversion) -> dict[str, list[float]]:
    amounts = defaultdict(list)
    for position in book.holdings.positions:
        if not position.is_counted:
            kind = SHORT if position.kind == "credit" else ASSET_KINDS[position.kind]
            factor = conversion.factors.get(position.currency, math.nan)
            amounts[kind].append(position.amount * factor)
    return dict(amounts)


def _doubts(book: Book) -> Iterator[Notice]:
    counted = book.holdings.counted
    currencies = {each.currency for each in counted} - {""}
    without_currency = [str(each) for each in counted if not each.currency]
    if currencies and without_currency:
        rows = formats.listing(without_currency, 3)
        yield Notice(Kind.CURRENCY, f"{rows}: no currency is given, so {min(currencies)} is used.")
    with_own_lgd = [each for each in counted if each.lgd is not None]
    if book.losses.lgd is not None and with_own_lgd:
        rows = formats.count(len(with_own_lgd), "position")
        yield Notice(Kind.KEPT, f"The one LGD is not used for {rows} with its own.")


def _subsidiaries_apart(borrowers: Sequence[Borrower]) -> Iterator[Notice]:
    apart = [each for each in borrowers if each.group and not each.in_book]
    if apart:
        names = formats.listing([f"{each.title} (of {each.group})" for each in apart], 3)
        yield Notice(
            Kind.NAMES,
            f"{names}: a subsidiary's own PD, rating, limit or default is not its parent's.",
            "If it is the issuer itself, say that the issuer is not its parent, or use its name.",
        )
