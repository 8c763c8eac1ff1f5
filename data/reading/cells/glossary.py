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

# Ranks, of which the lowest wins. The vocabulary's own lie between the last two.
BY_HAND, OF_VENDOR, OF_LINE = -200, -100, 500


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
    """Columns of one field that are different `part`s of it are added up.

    `qualifiers` are a rate's tenor and unit, or the values that mean a default.
    """

    field: str = ""
    rank: int = 0
    part: str = ""
    money: Money = Money()
    vendor: Vendor | None = None
    qualifiers: tuple[str, ...] = ()


def term_for(role: str, rank: int) -> Term:
    """`role` is a field, as in "price", or one with qualifiers, as in "rate:5Y,bp"."""
    name, _, rest = role.partition(":")
    return Term(name, rank, qualifiers=tuple(filter(None, map(str.strip, rest.split(",")))))


@dataclass(frozen=True)
class Glossary:
    vendors: tuple[Vendor, ...] = ()
    terms: dict[str, Term] = field(default_factory=dict)

    def term(self, label: str) -> Term:
        return (self.terms and self.terms.get(key_of(label))) or common_term(label)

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
    if not any(map(str.isalpha, label)):
        return Term()
    line = debt_line(label)
    if line and (line[1] or not field_of(label)):
        return Term(line[0], OF_LINE + bool(line[1]), line[1])
    return Term(*meaning(label))


def glossary_of(grid: Grid, header_row: int | None) -> Glossary:
    """A merged export, such as CRSP's with Compustat's, has the terms of both."""
    starts = {row: grid.start_of_row(row, 50) for row in grid.top}
    rows = [row for row, start in starts.items() if not any(map(is_number, start))][:12]
    rows += [header_row - 1] if header_row and 0 < header_row <= grid.height else []
    cells = {cell for row in rows for cell in grid.row(row)[:2000]}
    cells |= {start[0] for start in starts.values()}
    vendors = [each for each in VENDORS if any(map(re.compile(each.sign).fullmatch, cells))]
    terms = {header: term for vendor in reversed(vendors) for header, term in terms_of(vendor)}
    return Glossary(tuple(vendors), terms)


def terms_of(vendor: Vendor) -> Iterable[tuple[str, Term]]:
    for role, headers in vendor.headers.items():
        unit = vendor.units.get("debt" if role in SHEET_FIELDS else role)
        money = Money(UNITS[unit].scale if unit else None, vendor.currency)
        for rank, header in enumerate(re.split("[,+]", headers), OF_VENDOR):
            part = header if "+" in headers else ""
            term = term_for(role, rank)._replace(part=part, money=money, vendor=vendor)
            yield key_of(header), term
