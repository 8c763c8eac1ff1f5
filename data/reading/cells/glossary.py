"""What a table's headers mean: the user's word first, then its vendor's, then the common one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from data.issuers.units import UNITS, Unit
from data.reading import knowledge
from data.reading.formats.grid import Grid

from .amounts import is_number
from .debt_lines import debt_line
from .units import Money, words_of
from .vocabulary import SHEET_FIELDS, field_of, key, meaning

# Ranks, of which the lowest wins. The common spellings of a field count up from 0.
BY_HAND = -200  # the user chose the column
OF_VENDOR = -100  # a vendor's best header for the field
OF_LINE = 500  # a line of a balance sheet


@dataclass(frozen=True, eq=False)
class Vendor:
    """One entry of knowledge/vendors.toml, which explains the fields."""

    name: str
    sign: str
    headers: dict[str, str]
    units: dict[str, Unit] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    corners: Iterable[str] = ()
    currency: str = ""
    midpoints: bool = False
    whole_units: bool = False
    by_class: bool = False


VENDORS = [Vendor(name, **entry) for name, entry in knowledge.VENDORS.items()]


class Term(NamedTuple):
    """What one header means.

    Of several columns for one `field`, that of the lowest `rank` is read, but those that are
    different `part`s of it are added up. `qualifiers` are a rate's tenor and unit, or the values
    that mean a default.
    """

    field: str = ""
    rank: int = 0
    part: str = ""
    money: Money = Money()
    vendor: Vendor | None = None
    qualifiers: tuple[str, ...] = ()


def term_for(role: str, rank: int) -> Term:
    """Returns the term for a role: a field such as "price", or with qualifiers, "rate:5Y,bp"."""
    name, _, rest = role.partition(":")
    qualifiers = tuple(each.strip() for each in rest.split(",") if each.strip())
    return Term(name, rank, qualifiers=qualifiers)


@dataclass(frozen=True)
class Glossary:
    """The meanings of one table's headers. `terms`, by `key_of`, override the common ones."""

    vendors: tuple[Vendor, ...] = ()
    terms: dict[str, Term] = field(default_factory=dict)

    def term(self, label: str) -> Term:
        own = self.terms.get(key_of(label)) if self.terms else None
        return own or common_term(label)

    def field(self, label: str) -> str:
        return self.term(label).field

    def with_choices(self, columns: Iterable[tuple[str, str]]) -> "Glossary":
        chosen = {key_of(header): term_for(role, BY_HAND) for role, header in columns}
        return replace(self, terms=self.terms | {k: term for k, term in chosen.items() if k})


@lru_cache(maxsize=2**15)
def key_of(label: str) -> str:
    return key(words_of(label))


@lru_cache(maxsize=2**15)
def common_term(label: str) -> Term:
    """Returns what a header means when neither the user nor a vendor explains it."""
    if not any(map(str.isalpha, label)):
        return Term()
    if line := debt_line(label):
        debt_field, part = line
        if part:
            return Term(debt_field, OF_LINE + 1, part)  # a line for the whole field beats it
        if not field_of(label):
            return Term(debt_field, OF_LINE)
    return Term(*meaning(label))


def glossary_of(grid: Grid, header_row: int | None) -> Glossary:
    """Returns the glossary of the vendors whose signs are in the grid.

    A merged export, such as CRSP's with Compustat's, has the terms of both.
    """
    cells = possible_labels(grid, header_row)
    vendors = [each for each in VENDORS if any(map(re.compile(each.sign).fullmatch, cells))]
    terms: dict[str, Term] = {}
    for vendor in reversed(vendors):  # so that the first vendor's meaning of a header stays
        terms.update(terms_of(vendor))
    return Glossary(tuple(vendors), terms)


def possible_labels(grid: Grid, header_row: int | None) -> set[str]:
    """Returns the cells of the first rows without numbers, the header row and the left edge."""
    starts = {row: grid.start_of_row(row, 50) for row in grid.top}
    rows = [row for row, start in starts.items() if not any(map(is_number, start))][:12]
    if header_row and 0 < header_row <= grid.height:
        rows.append(header_row - 1)
    left_edge = {start[0] for start in starts.values()}
    return left_edge | {cell for row in rows for cell in grid.row(row)[:2000]}


def terms_of(vendor: Vendor) -> Iterable[tuple[str, Term]]:
    """Yields the key of each of a vendor's headers, with its meaning."""
    for role, headers in vendor.headers.items():
        unit = vendor.units.get("debt" if role in SHEET_FIELDS else role)
        money = Money(UNITS[unit].scale if unit else None, vendor.currency)
        are_added_up = "+" in headers
        for rank, header in enumerate(re.split("[,+]", headers), start=OF_VENDOR):
            part = header if are_added_up else ""
            term = term_for(role, rank)._replace(part=part, money=money, vendor=vendor)
            yield key_of(header), term
