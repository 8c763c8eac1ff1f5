"""Which risk-free rate is in use, and where it is from."""

from data.rates.matching import curve_name
from data.settings import Settings

from . import formats


def rate(value: float) -> str:
    return f"{100 * value:.6g}%"


def in_settings(settings: Settings) -> tuple[str, str]:
    """The value and the meaning of the rate in a table of settings."""
    if not settings.rate_curves:
        return rate(settings.rate), "Continuously compounded and constant."
    names = formats.listing([curve_name(curve.currency) for curve in settings.rate_curves])
    return (
        names[0].upper() + names[1:],
        "The latest curve on the as-of date, at the fit's maturity, continuously compounded. "
        f"Where no curve serves, a flat {rate(settings.rate)}.",
    )
