"""A company may report in one currency and trade in another, which a ticker can only hint at."""

import re
from collections.abc import Mapping

from data.notices import Kind, Notice
from data.reading.contents import Details
from data.reading.shape.layout import listed

# What Yahoo and Refinitiv write after a ticker's dot. A lone ".A" or ".B" is a class of share.
SUFFIXES = {
    "USD": "N O OQ K US",
    "EUR": "AS AT BR DE F HE I IR LS MC MI PA VI",
    "GBP": "L",
    "CHF": "S SW",
    "SEK": "ST",
    "NOK": "OL",
    "DKK": "CO",
    "PLN": "WA",
    "TRY": "IS",
    "ILS": "TA",
    "SAR": "SR",
    "ZAR": "J JO",
    "CAD": "TO V",
    "MXN": "MX",
    "BRL": "SA",
    "JPY": "T",
    "HKD": "HK",
    "CNY": "SH SS SZ",
    "TWD": "TW TWO",
    "KRW": "KQ KS",
    "INR": "BO NS",
    "SGD": "SI",
    "IDR": "JK",
    "THB": "BK",
    "MYR": "KL",
    "AUD": "AX",
    "NZD": "NZ",
}
# What Bloomberg writes before "Equity".
EXCHANGE_CODES = {
    "USD": "US UN UQ UW",
    "EUR": "AV BB FH FP GA GR GY ID IM NA PL SM SQ",
    "GBP": "LN",
    "CHF": "SE SW VX",
    "SEK": "SS",
    "NOK": "NO",
    "DKK": "DC",
    "PLN": "PW",
    "ZAR": "SJ",
    "CAD": "CN CT",
    "MXN": "MM",
    "BRL": "BZ",
    "JPY": "JP JT",
    "HKD": "HK",
    "CNY": "CH",
    "TWD": "TT",
    "KRW": "KS",
    "INR": "IB IN IS",
    "SGD": "SP",
    "AUD": "AT AU",
}
TICKER_FORMS = (
    (re.compile(r"[\w&.-]+\.([A-Z]{1,3})"), SUFFIXES),
    (re.compile(r"\S+ ([A-Z]{2}) (?i:equity)"), EXCHANGE_CODES),
)
US_TICKER = re.compile(r"[A-Z]{1,4}([.-][A-C])?")


def listing_currency(ticker: str) -> str:
    """The currency of the ticker's exchange, or "" if it shows none."""
    for form, exchanges in TICKER_FORMS:
        if found := form.fullmatch(ticker):
            for currency, codes in exchanges.items():
                if found[1] in codes.split():
                    return currency
    return "USD" if US_TICKER.fullmatch(ticker) else ""


def currency_doubts(details: Mapping[str, Details]) -> list[Notice]:
    """Warns if debts that state no currency belong to tickers of several currencies.

    The warning is on the whole import, since no issuer's own notes may depend on the others.
    """
    examples: dict[str, str] = {}
    for name, each in details.items():
        if (each.debt or each.balance_sheets) and not each.money.currency:
            examples.setdefault(listing_currency(name), name)
    listings = [f"{name} in {currency}" for currency, name in examples.items() if currency]
    if len(listings) < 2:
        return []
    cause = (
        f"The tickers are of exchanges with different currencies ({listed(listings, 4)}). "
        "The debt states none, and is taken to be in each share's currency."
    )
    return [Notice(Kind.CURRENCY, cause, "Convert the debt of any issuer that reports in another.")]
