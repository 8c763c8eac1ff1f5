"""An issuer's size: its market cap in millions of US dollars."""

from datetime import date

from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.reference.exchange_rates import ExchangeRate, exchange_rate
from data.settings import Settings

_NEEDS = "The implied rating and the typical CDS need the issuer's size"


def rate_for(currency: str, settings: Settings, day: date) -> ExchangeRate | None:
    """The exchange rate on a day: the analyst's own if there is one, or else our table's."""
    own = dict(settings.exchange_rates).get(currency)
    return ExchangeRate(own) if own else exchange_rate(currency, day)


def size_of(market_cap: float, issuer: Issuer, settings: Settings, day: date) -> float | Notice:
    """The size in millions of dollars, or a notice of what the analyst must give first."""
    if not issuer.currency or issuer.scale is None:
        missing = [field for field in ("currency", "unit") if not getattr(issuer, field)]
        verb = "are" if len(missing) > 1 else "is"
        return Notice(
            Kind.NO_SIZE,
            f"{_NEEDS}, and its {' and '.join(missing)} {verb} not known.",
            f"Give the {' and the '.join(missing)}.",
            choice="money",
        )
    if rate := rate_for(issuer.currency, settings, day):
        return market_cap * issuer.scale / rate.per_dollar / 1e6
    return Notice(
        Kind.NO_SIZE,
        f"{_NEEDS}, and there is no exchange rate for {issuer.currency}.",
        f"Give how many {issuer.currency} buy one US dollar.",
        choice="exchange_rate",
    )
