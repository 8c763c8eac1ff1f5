"""From firms to borrowers. What a subsidiary's rows say is its own, and the rest is its parent's.

A subsidiary that says nothing is part of its parent's borrower. Any other is a borrower itself.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from data.books.book import Book
from data.issuers.issuer import Issuer
from data.portfolio.holdings import Override, Position
from data.portfolio.matching import Party

from .conversion import Conversion
from .facts import FactReader, Facts
from .pds import long_run_rate

# The Basel Framework, CRE32.6 and CRE32.7.
SENIOR_LGD, SENIOR_FINANCIAL_LGD, SUBORDINATED_LGD = 0.40, 0.45, 0.75


@dataclass(frozen=True)
class Borrower:
    """Positions that have one PD and one limit. Amounts are in the portfolio's currency."""

    issuer: str  # its name in the book if it is `in_book`, and otherwise in the holdings
    title: str
    in_book: bool
    exposure: float
    lgd: float
    limit: float | None
    sector: str
    rating: str
    defaulted: bool
    override: Override | None
    positions: int
    group: str  # the book's issuer that it is, or is a subsidiary of; "" if there is none
    against_limit: float  # its exposure, and for a parent that of its subsidiaries too
    held_as: str  # a name under which the holdings list it


class _Loan(NamedTuple):
    name: str
    amount: float
    lgd: float


def borrowers_in(book: Book, conversion: Conversion, as_of: date) -> list[Borrower]:
    """Returns the borrowers in the order of the holdings, each group together."""
    builder = _Builder(book, conversion, as_of)
    members = defaultdict(list)
    for party in book.parties:
        members[party.issuer_name].append(party)
    borrowers = []
    for party in book.parties:
        if party.issuer is None:
            borrowers.append(builder.outsider(party))
        elif party is members[party.issuer.name][0]:
            borrowers += builder.group(party.issuer, members[party.issuer.name])
    return borrowers


class _Builder:
    def __init__(self, book: Book, conversion: Conversion, as_of: date) -> None:
        self._book, self._conversion = book, conversion
        self._read = FactReader(book, conversion, as_of)
        self._group_names = {party.issuer_name for party in book.parties}

    def outsider(self, party: Party) -> Borrower:
        """Returns the borrower of a firm that has no issuer or parent in the book."""
        name = self._distinct_name(party)
        facts = self._read.of_other_firm(name, party.positions)
        return _borrower(name, facts, self._loans(party.positions, facts))

    def group(self, issuer: Issuer, parties: Sequence[Party]) -> list[Borrower]:
        """Returns an issuer's borrower, and those of the subsidiaries that stand apart from it."""
        own = [each for party in parties if not party.is_subsidiary for each in party.positions]
        parent = self._read.of_issuer(issuer, own)
        loans, apart, sector = self._loans(own, parent), [], parent.sector
        for party in (each for each in parties if each.is_subsidiary):
            name = self._distinct_name(party)
            said = self._read.of_other_firm(name, party.positions)
            facts = self._completed(said, parent)
            its_loans = self._loans(party.positions, facts)
            if self._stands_apart(said, parent):
                apart.append(_borrower(name, facts, its_loans, issuer.name))
            else:
                loans += its_loans
                if not own:
                    sector = sector or facts.sector
        if not loans:
            return apart
        head = _borrower(issuer.name, replace(parent, sector=sector), loans, issuer.name)
        whole = head.exposure + sum(each.exposure for each in apart)
        return [replace(head, title=issuer.title, in_book=True, against_limit=whole), *apart]

    def _stands_apart(self, subsidiary: Facts, parent: Facts) -> bool:
        if subsidiary.override or subsidiary.defaulted or subsidiary.limit is not None:
            return True
        rate = long_run_rate(subsidiary.rating, self._book)
        return not math.isnan(rate) and rate != long_run_rate(parent.rating, self._book)

    def _completed(self, own: Facts, parent: Facts) -> Facts:
        """Returns a subsidiary's facts, with its parent's wherever it has none."""
        is_rated = not math.isnan(long_run_rate(own.rating, self._book))
        follows_parent = own.override is None
        return Facts(
            sector=own.sector or parent.sector,
            is_financial=own.is_financial or (parent.is_financial and not own.sector),
            rating=own.rating if is_rated else parent.rating,
            defaulted=own.defaulted or (parent.defaulted and follows_parent),
            override=own.override or parent.override,
            limit=own.limit,
        )

    def _distinct_name(self, party: Party) -> str:
        """Returns the party's name, with a remark in brackets if a held issuer has it too.

        Overrides are kept by name, so another firm must not share that of a held issuer.
        """
        if party.name not in self._group_names:
            return party.name
        return f"{party.name} ({'subsidiary' if party.is_subsidiary else 'not matched'})"

    def _loans(self, positions: Sequence[Position], facts: Facts) -> list[_Loan]:
        amount_of = self._conversion.amount_of
        return [_Loan(each.name, amount_of(each), self._lgd(each, facts)) for each in positions]

    def _lgd(self, position: Position, facts: Facts) -> float:
        if position.lgd is not None:
            return position.lgd
        if self._book.losses.lgd is not None:
            return self._book.losses.lgd
        if position.seniority == "subordinated":
            return SUBORDINATED_LGD
        return SENIOR_FINANCIAL_LGD if facts.is_financial else SENIOR_LGD


def _borrower(name: str, facts: Facts, loans: Sequence[_Loan], group: str = "") -> Borrower:
    exposure = sum(loan.amount for loan in loans)
    loss = sum(loan.amount * loan.lgd for loan in loans)
    return Borrower(
        issuer=name,
        title=name,
        in_book=False,
        exposure=exposure,
        lgd=loss / exposure if exposure else loans[0].lgd,
        limit=facts.limit,
        sector=facts.sector,
        rating=facts.rating,
        defaulted=facts.defaulted,
        override=facts.override,
        positions=len(loans),
        group=group,
        against_limit=exposure,
        held_as=loans[0].name,
    )
