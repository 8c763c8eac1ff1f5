"""The filings' share counts, put into an issuer if they fit its prices."""

from dataclasses import replace

from data.issuers.history import History
from data.issuers.issuer import Issuer, ShareCount
from data.issuers.provenance import PAST_SHARES, SHARES, millions, stated
from data.issuers.repairs import STALE_COUNT
from data.notices import Kind, Notice

from .counts import Counts, counts_for
from .facts import Filer
from .notes import disagrees, with_notes


def with_counts(issuer: Issuer, filer: Filer) -> Issuer:
    """Adds the count of each filing, or a note that says why they are not used.

    If Yahoo or the analyst gave a count, it stays as today's. The filings give the earlier ones.
    """
    prices, scale = issuer.history, issuer.scale
    if not prices or not scale or prices.kind == "market_cap":
        return issuer
    issuer = _without_filed_counts(issuer)
    counts = counts_for(issuer, prices, filer)
    if refusal := _refusal(issuer, prices, scale, counts):
        return with_notes(issuer, [refusal])

    dated = [
        ShareCount(filing.filed, count / scale if count else None)
        for filing, count in counts.by_filing
    ]
    if issuer.shares:
        dated.append(ShareCount(prices.last_date, issuer.shares))
    sources = [
        stated(PAST_SHARES, millions(count / 1e6), f"{filing}, on the prices' basis", filing.filed)
        for filing, count in reversed(counts.by_filing)
        if count
    ]
    issuer = replace(
        issuer,
        shares=dated[-1].count,
        share_counts=tuple(dated),
        sources=(*issuer.sources, *sources),
    )
    if not counts.unexplained_jump:
        return issuer
    cause = (
        f"The share count jumps in the filing of {counts.unexplained_jump.filed}, and no split "
        "that fits the prices explains it. Earlier dates have no count, and so no figure."
    )
    return with_notes(issuer, [Notice(Kind.SOURCE_NOTE, cause, "For those, bring market caps.")])


def _without_filed_counts(issuer: Issuer) -> Issuer:
    """Takes out what earlier filings gave, and leaves a count from Yahoo, a file or the analyst."""
    has_other_source = issuer.ticker or any(each.figure == SHARES for each in issuer.sources)
    is_from_filings = issuer.counts_in_use and not has_other_source
    return replace(
        issuer,
        shares=None if is_from_filings else issuer.shares,
        share_counts=(),
        sources=tuple(each for each in issuer.sources if each.figure != PAST_SHARES),
    )


def _refusal(issuer: Issuer, prices: History, scale: float, counts: Counts) -> Notice | None:
    """The note that says why the filings' counts are not used, or None if they can be."""
    if prices.kind == "unlabelled" and not issuer.shares:
        reason, remedy = "nothing says that the history holds prices", "Say what it holds."
    else:
        reason = _why_unfit(issuer, prices, scale, counts)
        remedy = "" if issuer.shares else "Enter the number of shares, or bring market caps."
    if not reason:
        return None
    has_filed_count = counts.by_filing and counts.by_filing[-1].shares
    # With no count to set against it, the issuer's own is in no doubt.
    kind = Kind.SOURCE_NOTE if issuer.shares and not has_filed_count else Kind.SHARE_COUNT
    return Notice(kind, f"Their share counts are not used: {reason}.", remedy)


def _why_unfit(issuer: Issuer, prices: History, scale: float, counts: Counts) -> str:
    """Why the latest filed count may not be the one behind the prices, or "" if it fits."""
    if not counts.by_filing:
        if counts.unexplained_jump:
            return "there may have been a split after the last price"
        return "they are too new"
    filing, count = counts.by_filing[-1]
    if filing.is_foreign:
        return "it is a foreign filer, whose price may be a depositary receipt's"
    if not count:
        return "the latest cover has no single count of the quoted shares of the whole company"
    latest = f"the latest is {millions(count / 1e6)} in {filing}"
    if prices.last_date - filing.filed > STALE_COUNT:
        return f"{latest}, which is stale"
    if issuer.shares and disagrees(issuer.shares * scale, count):
        return f"{latest}, and the issuer has {millions(issuer.shares * scale / 1e6)}"
    if issuer.ticker and not issuer.shares:
        return f"{latest}, and Yahoo has no count to show that it fits the quoted price"
    return ""
