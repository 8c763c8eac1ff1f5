"""Downloads many tickers into a book's issuers. If one fails, the others go on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from data.errors import InputError
from data.issuers.issuer import Issuer
from data.notices import Notice
from data.web import Progress, in_turn

from . import client
from .convert import to_issuer
from .merge import merge
from .replies import Listing


@dataclass
class Outcome:
    """The result of a download. `issuers` has every issuer, whether it was downloaded or not.

    `downloaded` and `remarks` go by the issuer's name, and `failures` by ticker.
    """

    issuers: list[Issuer]
    downloaded: list[str] = field(default_factory=list)
    failures: dict[str, InputError] = field(default_factory=dict)
    remarks: dict[str, list[Notice]] = field(default_factory=dict)


def download(
    tickers: Sequence[str],
    issuers: Iterable[Issuer] = (),
    progress: Progress | None = None,
    *,
    fresh: bool = False,
) -> Outcome:
    """Add the tickers to `issuers`. Those already there are updated and keep the analyst's edits.

    `fresh` passes over the cache.
    """
    outcome = Outcome(list(issuers))
    outcome.failures = in_turn(
        tickers,
        lambda ticker: _add_or_update(outcome, client.shared.listing(ticker, fresh)),
        progress,
    )
    return outcome


def refresh(issuers: Sequence[Issuer], progress: Progress | None = None) -> Outcome:
    """Download again every issuer that has a ticker. One that fails stays as it was."""
    tickers = dict.fromkeys(issuer.ticker for issuer in issuers if issuer.ticker)
    return download(list(tickers), issuers, progress, fresh=True)


def _add_or_update(outcome: Outcome, listing: Listing) -> None:
    """Refreshes every issuer in `outcome` that has the listing's ticker, or else adds one."""
    issuers = outcome.issuers
    merged = {
        place: merge(issuer, listing)
        for place, issuer in enumerate(issuers)
        if issuer.ticker == listing.ticker
    }
    for place, (issuer, remarks) in merged.items():
        issuers[place] = issuer
        outcome.downloaded.append(issuer.name)
        if remarks:
            outcome.remarks[issuer.name] = remarks
    if merged:
        return
    if any(issuer.name == listing.ticker for issuer in issuers):
        raise InputError(
            f"The book already has an issuer named {listing.ticker} that is not from Yahoo.",
            "Remove it first.",
        )
    issuers.append(to_issuer(listing))
    outcome.downloaded.append(listing.ticker)
