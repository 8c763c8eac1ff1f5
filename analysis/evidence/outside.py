"""The ways in which an issuer can differ from those behind the evidence."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from analysis.wording import formats
from data.issuers.issuer import DEFAULT_POINTS, Issuer
from data.issuers.snapshot import Snapshot
from data.notices import Kind, Notice
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table
from data.settings import Settings

FEWEST_DAYS = 335  # a window that is not full must still span most of a year
_FINANCIAL_SECTOR = re.compile(
    r"bank|banq|(?<!non.)(?<!non)financ|insur|assur|versicherung|银行|保险|金融", re.I
)
_FINANCIAL_NAME = re.compile(r"bank\b|\b(banc[ao]|banque|bancorp|bancshares|insurance)\b", re.I)
# Few other firms owe this many times their best market cap of the year.
_BANK_LIKE_LEVERAGE = 5


class Caveat(NamedTuple):
    """A limit on an issuer's figures, with the few words that stand for it in a table."""

    words: list[str]
    notice: Notice


def is_financial(sector: str, name: str) -> bool:
    return bool(_FINANCIAL_SECTOR.search(sector) or _FINANCIAL_NAME.search(name))


def has_a_year(snapshot: Snapshot, rows: int) -> bool:
    if len(snapshot.dates) >= rows:
        return True
    return (snapshot.as_of - snapshot.dates[0].item()).days >= FEWEST_DAYS


@cache
def abroad() -> str:
    """The sentences that say how the empirical PD did outside the US."""
    found = study_table("china").set_index("model").loc[formats.EMPIRICAL]
    return (
        "In China the empirical PD ranked defaults with an accuracy ratio of only "
        f"{found['accuracy_ratio']:.2f}, against "
        f"{found['leverage_accuracy_ratio']:.2f} for leverage alone. "
        "Europe is untested for defaults."
    )


def outside_the_evidence(
    snapshot: Snapshot, settings: Settings, size: float | Notice
) -> Iterator[Caveat]:
    yield from _another_kind_of_issuer(snapshot, settings)
    yield from _another_default_point(snapshot.issuer, settings)
    if not isinstance(size, Notice):
        yield from _another_size(snapshot.issuer, size)


def _another_kind_of_issuer(snapshot: Snapshot, settings: Settings) -> Iterator[Caveat]:
    differences = dict(_differences(snapshot, settings))
    if not differences:
        return
    what = "The implied rating and typical CDS rest" if settings.own_fit else "The evidence rests"
    cause = (
        f"{what} on daily prices of US firms other than banks and insurers, and this issuer "
        f"{formats.listing(differences.values())}."
    )
    if "non-US" in differences and not settings.own_fit:
        cause += f" {abroad()}"
    yield Caveat(list(differences), Notice(Kind.OUTSIDE_EVIDENCE, cause))


def _another_default_point(issuer: Issuer, settings: Settings) -> Iterator[Caveat]:
    if settings.own_fit and issuer.default_point not in settings.own_fit.default_points:
        cause = (
            "The book's own default rates were fitted with another default point than "
            f"{DEFAULT_POINTS[issuer.default_point].lower()}."
        )
        notice = Notice(Kind.OUTSIDE_EVIDENCE, cause, "Fit them again, or use ours.")
        yield Caveat(["default point"], notice)


def _another_size(issuer: Issuer, size: float) -> Iterator[Caveat]:
    evidence = shipped()[issuer.default_point]
    ranges = {"implied rating": evidence.rating.sizes, "typical CDS": evidence.cds.sizes}
    beyond = [name for name, (low, high) in ranges.items() if not low <= size <= high]
    if not beyond:
        return
    smallest, _ = ranges[beyond[0]]
    word, comparison = ("small", "smaller") if size < smallest else ("large", "larger")
    cause = (
        f"With a market cap of {formats.dollars(size)}, it is {comparison} "
        f"than nearly all the firms behind the {formats.listing(beyond)}."
    )
    yield Caveat([word], Notice(Kind.OUTSIDE_SIZES, cause))


def _differences(snapshot: Snapshot, settings: Settings) -> Iterator[tuple[str, str]]:
    """Each difference as a word for a table, and as the end of "This issuer ..."."""
    issuer, leverage = snapshot.issuer, snapshot.debt.amount / snapshot.market_caps.max()
    if is_financial(issuer.sector, issuer.title):
        yield "financial", "may be a bank or insurer"
    elif not issuer.sector and leverage > _BANK_LIKE_LEVERAGE:
        yield "bank-like", "is as indebted as a bank"
    if issuer.currency not in ("", "USD"):
        yield "non-US", f"is quoted in {issuer.currency}"
    if snapshot.periods_per_year != 252:
        yield "not daily", "has rows that are not trading days"
    if not has_a_year(snapshot, settings.rows):
        yield "short history", "has under a year of history"
