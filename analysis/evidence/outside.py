"""The ways in which an issuer can differ from those behind the evidence."""

import re
from collections.abc import Iterator
from functools import cache

from analysis.wording import formats
from data.issuers.issuer import DEFAULT_POINTS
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


def is_financial(sector: str, name: str) -> bool:
    return bool(_FINANCIAL_SECTOR.search(sector) or _FINANCIAL_NAME.search(name))


def has_a_year(snapshot: Snapshot, rows: int) -> bool:
    days = int((snapshot.dates[-1] - snapshot.dates[0]).astype(int))
    return len(snapshot.dates) >= rows or days >= FEWEST_DAYS


@cache
def abroad() -> str:
    found = study_table("china").set_index("model").loc[formats.EMPIRICAL]
    return (
        "In China the empirical PD ranked defaults with an accuracy ratio of only "
        f"{found['accuracy_ratio']:.2f}, against "
        f"{found['leverage_accuracy_ratio']:.2f} for leverage alone. Europe is untested."
    )


def outside_the_evidence(
    snapshot: Snapshot, settings: Settings, size: float | Notice
) -> Iterator[tuple[list[str], Notice]]:
    """Each notice, with the few words that stand for it in a table."""
    issuer, own = snapshot.issuer, settings.own_fit
    if ways := dict(_differences(snapshot, settings)):
        what = "The implied rating and typical CDS rest" if own else "The evidence rests"
        cause = (
            f"{what} on daily prices of US firms other than banks and insurers, and this issuer "
            f"{formats.listing(ways.values())}."
        )
        if "non-US" in ways and not own:
            cause += f" {abroad()}"
        yield list(ways), Notice(Kind.OUTSIDE_EVIDENCE, cause)
    if own and issuer.default_point not in own.default_points:
        cause = (
            "The book's own default rates were fitted with another default point than "
            f"{DEFAULT_POINTS[issuer.default_point].lower()}."
        )
        yield (
            ["default point"],
            Notice(Kind.OUTSIDE_EVIDENCE, cause, "Fit them again, or use ours."),
        )
    if not isinstance(size, Notice):
        evidence = shipped()[issuer.default_point]
        lines = {"implied rating": evidence.rating.sizes, "typical CDS": evidence.cds.sizes}
        if beyond := [name for name, (low, high) in lines.items() if not low <= size <= high]:
            word = "small" if size < lines[beyond[0]][0] else "large"
            cause = (
                f"With a market cap of {formats.dollars(size)}, it is {word.removesuffix('e')}er "
                f"than nearly all the firms behind the {formats.listing(beyond)}."
            )
            yield [word], Notice(Kind.OUTSIDE_SIZES, cause)


def _differences(snapshot: Snapshot, settings: Settings) -> Iterator[tuple[str, str]]:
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
