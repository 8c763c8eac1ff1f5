"""Which risk-free rate is in use, and where it is from."""

from collections.abc import Iterable

from data.rates.curve import Rates
from data.rates.matching import curve_name
from data.settings import Settings

from . import formats


def in_settings(settings: Settings) -> tuple[str, str]:
    """Returns the value and the meaning of the risk-free rate, for a table of settings."""
    flat = f"{100 * settings.rate:.6g}%"
    if not settings.rate_curves:
        return flat, "Continuously compounded, and flat: the same for every date and horizon."
    names = formats.listing([curve_name(curve.currency) for curve in settings.rate_curves])
    return (
        formats.capitalised(names),
        "The latest curve on the as-of date, at the fit's maturity, continuously compounded. "
        f"Where no curve serves, a flat {flat}.",
    )


def curve_of(rates: Rates) -> str:
    return f"{curve_name(rates.currency)} of {rates.dated}" if rates.dated else "flat rate"


def origin(rates: Rates, maturities: Iterable[float]) -> str:
    """Says where the rates came from, as in "The USD curve of 2025-12-30, from rates.csv"."""
    if not rates.dated:
        return "The flat rate"
    sources = dict.fromkeys(source for each in maturities for source in rates.sources_at(each))
    return f"The {curve_of(rates)}, from {formats.listing(sources)}"


def in_full(rates: Rates, maturities: Iterable[float]) -> str:
    """States the rate at each maturity, and then where the rates came from."""
    maturities = sorted(set(maturities))
    if len(rates.tenors) == 1:
        figures = f"{formats.share(rates.values[0], 2)} at every maturity"
    else:
        figures = formats.listing(
            f"{formats.share(rates.at(each), 2)} at {formats.years(each)}" for each in maturities
        )
    return f"{figures}. {origin(rates, maturities)}."
