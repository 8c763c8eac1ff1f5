"""The closes as a history, brought up to the live quote."""

from collections.abc import Iterator

import pandas as pd

from data.issuers.history import History
from data.issuers.issuer import Source
from data.issuers.provenance import PRICES, Sourced
from data.notices import Kind, Notice

from .currency import major_unit
from .replies import Listing, Prices

_NOTABLE_MOVE = 0.05
# Yahoo can mix pounds and pence, which differ by more than this, and a day's move does not.
_LARGEST_REAL_RATIO = 40


def find_prices(listing: Listing) -> Sourced[History]:
    """The history of prices, in pounds rather than pence, with its source and warnings."""
    prices, closes = listing.prices, _up_to_date(listing.prices)
    currency, per_major = major_unit(prices.currency)
    history = History(closes.index, closes / per_major, "price")
    quoted = f"{prices.currency} ÷ {per_major} = {currency}" if per_major > 1 else currency
    origin = f"Yahoo's closes since {history.first_date} in {quoted}, adjusted for splits only"
    if history.last_date > prices.last_date:
        origin += ", then its live quote"
    source = Source(PRICES, origin, history.last_date)
    return Sourced(history, (source,), tuple(_notes(listing, closes)))


def price_behind_market_cap(listing: Listing) -> float:
    """The share price that Yahoo's market cap rests on, in pounds rather than pence.

    That is the quote in the company's profile, which can be newer than the last close.
    """
    last = float(_up_to_date(listing.prices).iloc[-1])
    quote = listing.number("regularMarketPrice") or listing.number("currentPrice") or last
    _, per_major = major_unit(listing.prices.currency)
    return (quote if _in_one_unit(quote, last) else last) / per_major


def _up_to_date(prices: Prices) -> pd.Series:
    """The closes, followed by a newer live quote. Yahoo's latest close can be empty for hours."""
    quote = prices.newer_quote
    if quote and _in_one_unit(quote.price, prices.closes.iloc[-1]):
        return pd.concat([prices.closes, pd.Series([quote.price], [pd.Timestamp(quote.day)])])
    return prices.closes


def _in_one_unit(price: float, other: float) -> bool:
    return 1 / _LARGEST_REAL_RATIO < price / other < _LARGEST_REAL_RATIO


def _notes(listing: Listing, used: pd.Series) -> Iterator[Notice]:
    """Warnings that the live quote is far from the last close, or from the last price `used`."""
    prices = listing.prices
    if quote := prices.newer_quote:
        close = prices.closes.iloc[-1]
        if not _in_one_unit(quote.price, close):
            yield Notice(
                Kind.STALE_PRICES,
                f"Yahoo has no close for {quote.day}. Its live quote of {quote.price:,.6g} seems "
                f"to be in another unit than the last close of {close:,.6g}, so it is left out.",
                "Check the share price, and refresh later.",
            )
        elif abs(move := quote.price / close - 1) > _NOTABLE_MOVE:
            yield Notice(
                Kind.SOURCE_NOTE,
                f"Yahoo has no close for {quote.day}, so its live quote stands in. That is a move "
                f"of {move:+.0%} from the close of {prices.last_date}.",
                "Refresh later to get the close.",
            )
    _, per_major = major_unit(prices.currency)
    move = price_behind_market_cap(listing) * per_major / used.iloc[-1] - 1
    if abs(move) > _NOTABLE_MOVE:
        yield Notice(
            Kind.STALE_PRICES,
            f"Yahoo's live quote shows a move of {move:+.0%} since its price of "
            f"{used.index[-1].date()}. The results do not include that move.",
            "Refresh later, or try the move as a stress.",
        )
