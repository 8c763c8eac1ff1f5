"""A listing as an issuer."""

from dataclasses import replace

from data.issuers.history import History
from data.issuers.issuer import Issuer, Source
from data.notices import Kind, Notice

from .currency import major_unit
from .debt import find_debt
from .provenance import COMPANY, SECTOR, stated
from .replies import Listing
from .shares import find_shares


def to_issuer(listing: Listing) -> Issuer:
    """Prices in the major currency and shares in millions, which makes market caps millions."""
    prices = listing.prices
    currency, per_major = major_unit(prices.currency)
    history = History(prices.closes.index, prices.closes / per_major, "price")
    company = listing.text("longName") or prices.name or listing.text("shortName")
    sector = listing.text("sector")
    quoted = f"{prices.currency} ÷ {per_major} = {currency}" if per_major > 1 else currency
    price_source = Source(
        "Prices",
        f"Yahoo's closes since {history.first_date} in {quoted}, adjusted for splits only",
        history.last_date,
    )
    profile_sources = (
        stated(COMPANY, company, "Yahoo's profile", listing.fetched),
        stated(SECTOR, sector, "Yahoo's profile", listing.fetched),
    )
    issuer = Issuer(
        listing.ticker,
        history,
        currency=currency,
        unit="millions",
        company=company,
        sector=sector,
        ticker=listing.ticker,
    )
    if prices.instrument != "EQUITY":
        note = Notice(
            Kind.NOT_A_SHARE,
            f"Yahoo lists this as {prices.instrument.lower() or 'an unknown type'}, not as a "
            "company's share.",
            "If it is a borrower, the shares and the debt are yours to enter, in millions.",
        )
        return replace(issuer, sources=(price_source, *profile_sources), notes=(note,))
    shares, debt = find_shares(listing), find_debt(listing, currency)
    return replace(
        issuer,
        shares=shares.value,
        balance_sheets=debt.value,
        sources=(price_source, *shares.sources, *debt.sources, *profile_sources),
        notes=(*shares.notes, *debt.notes),
    )
