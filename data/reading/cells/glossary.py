"""What a table's headers mean: the user's word first, then its vendor's, then the common one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from data.reading.formats.grid import Grid

from .amounts import is_number
from .debt_lines import debt_line
from .units import Money, words_of
from .vendors import VENDORS, Vendor
from .vocabulary import DEBT_FIELDS, field_of, key, meaning

# Ranks, of which the lowest wins. The vocabulary's own lie between the last two.
BY_HAND, OF_VENDOR, OF_LINE = -200, -100, 500
SIGNS = [re.compile(vendor.sign) for vendor in VENDORS]


class Term(NamedTuple):
    """Columns of one field that are different `part`s of it are added up."""

    field: str = ""
    rank: int = 0
    part: str = ""
    money: Money = Money()
    vendor: Vendor | None = None


@dataclass(frozen=True)
class Glossary:
    vendors: tuple[Vendor, ...] = ()
    terms: dict[str, Term] = field(default_factory=dict)

    def term(self, label: str) -> Term:
        return (self.terms and self.terms.get(key_of(label))) or common_term(label)

    def field(self, label: str) -> str:
        return self.term(label).field

    def with_choices(self, columns: Iterable[tuple[str, str]]) -> "Glossary":
        chosen = {key_of(header): Term(field, BY_HAND) for field, header in columns}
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
    rows = [row for row in grid.top if not any(map(is_number, grid.row(row)[:50]))][:12]
    rows += [header_row - 1] if header_row and 0 < header_row <= grid.height else []
    cells = {cell for row in rows for cell in grid.row(row)[:2000]}
    cells |= {grid.row(row)[0] for row in grid.top}
    vendors = [v for v, sign in zip(VENDORS, SIGNS, strict=True) if any(map(sign.fullmatch, cells))]
    terms = {header: term for vendor in reversed(vendors) for header, term in terms_of(vendor)}
    return Glossary(tuple(vendors), terms)


def terms_of(vendor: Vendor) -> Iterable[tuple[str, Term]]:
    for name, headers in vendor.headers.items():
        money = Money(vendor.scales.get("debt" if name in DEBT_FIELDS else name), vendor.currency)
        for rank, header in enumerate(re.split("[,+]", headers), OF_VENDOR):
            yield key_of(header), Term(name, rank, header * ("+" in headers), money, vendor)
