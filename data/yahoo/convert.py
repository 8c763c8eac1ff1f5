"""A listing as an issuer."""

import re
from dataclasses import replace

from data.issuers.issuer import Issuer, Split
from data.issuers.provenance import COMPANY, SECTOR, stated
from data.notices import Kind, Notice

from .currency import major_unit
from .debt import find_debt
from .prices import find_prices
from .replies import Listing
from .shares import find_shares

# Yahoo's industries that live on deposits, policies or repos, which their debt leaves out.
_OWES_MORE_THAN_DEBT = re.compile(r"Banks|Insurance(?!\W+Brokers)|Capital Markets|Mortgage Finance")


def to_issuer(listing: Listing) -> Issuer:
    """Makes an issuer whose prices are in pounds, not pence, and whose amounts are in millions."""
    prices = listing.prices
    currency, _ = major_unit(prices.currency)
    history = find_prices(listing)
    company = listing.text("longName") or prices.name or listing.text("shortName")
    sector = listing.text("sector")
    profile_sources = (
        stated(COMPANY, company, "Yahoo's profile", listing.fetched),
        stated(SECTOR, sector, "Yahoo's profile", listing.fetched),
    )
    issuer = Issuer(
        listing.ticker,
        history.value,
        currency=currency,
        unit="millions",
        company=company,
        sector=sector,
        ticker=listing.ticker,
        splits=tuple(Split(day.date(), float(ratio)) for day, ratio in prices.splits.items()),
    )
    if prices.instrument != "EQUITY":
        note = Notice(
            Kind.NOT_A_SHARE,
            f"Yahoo lists this as {prices.instrument.lower() or 'an unknown type'}, not as a "
            "company's share.",
            "If it is a borrower, the shares and the debt are yours to enter, in millions.",
        )
        return replace(
            issuer, sources=(*history.sources, *profile_sources), notes=(note, *history.notes)
        )
    shares, debt = find_shares(listing), find_debt(listing, currency)
    has_liabilities = any(sheet.total_liabilities for sheet in debt.value)
    if has_liabilities and _OWES_MORE_THAN_DEBT.match(listing.text("industry")):
        issuer = replace(issuer, default_point="liabilities")
    return replace(
        issuer,
        shares=shares.value,
        balance_sheets=debt.value,
        sources=(*history.sources, *shares.sources, *debt.sources, *profile_sources),
        notes=(*history.notes, *shares.notes, *debt.notes),
    )
