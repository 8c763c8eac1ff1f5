"""Which curve serves which issuer."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from data.notices import Kind, Notice
from data.reference.currencies import MINOR_UNITS

from .curve import STALE_DAYS, Curve, Rates


def currency_code(written: str) -> str:
    """Returns the code of a currency in capitals. A minor unit gives its main currency's."""
    written = written.strip()
    return MINOR_UNITS[written].currency if written in MINOR_UNITS else written.upper()


def curve_name(currency: str) -> str:
    return f"{currency or 'risk-free'} curve"


def curve_for(curves: Sequence[Curve], currency: str) -> Curve | None:
    """Returns the curve of this currency, or None.

    An issuer that names no currency takes the curve that names none, or else the only one.
    """
    code = currency_code(currency)
    for curve in curves:
        if curve.currency == code:
            return curve
    if not code and len(curves) == 1:
        return curves[0]
    return None


def rates_for(curves: Sequence[Curve], flat: float, currency: str, day: date) -> Rates:
    """Returns the latest curve on `day`, or else the `flat` rate, with any warnings."""
    if not curves:
        return Rates((flat,))
    code, curve = currency_code(currency), curve_for(curves, currency)
    if curve is None:
        if code:
            return _flat(flat, f"There is no {code} curve", f"Add rates for {code}.", "rates")
        return _flat(flat, "No currency is named", "Give the issuer's currency.", "currency")
    name = curve_name(curve.currency)
    rates = curve.on(day)
    if rates is None or rates.dated is None:
        cause = f"The {name} starts only on {curve.first_date}"
        return _flat(flat, cause, "Add earlier rates.", "rates")

    notices = []
    if (age := (day - rates.dated).days) > STALE_DAYS:
        cause = f"The {name} is stale: its rates of {rates.dated} are {age:,} days old on {day}."
        notices.append(Notice(Kind.STALE_CURVE, cause, "Add later rates.", choice="rates"))
    if rates.narrowed:
        cause = (
            f"The {name} lacks its longest or shortest tenors after {rates.narrowed}, so the "
            "nearest rate that is left stands in for them."
        )
        remedy = "Add later rates for those tenors."
        notices.append(Notice(Kind.STALE_CURVE, cause, remedy, choice="rates"))
    if curve.currency != code:
        cause = f"No currency is named, so the {name} is used: it is the only one."
        remedy = "Give the issuer's currency."
        notices.append(Notice(Kind.ASSUMED_CURVE, cause, remedy, choice="currency"))
    return replace(rates, notices=tuple(notices)) if notices else rates


def gaps_between(
    curves: Sequence[Curve], flat: float, currency: str, first: date, last: date
) -> list[Notice]:
    """Warns of spans from `first` to `last` in which the curve is missing, stale or thin."""
    curve = curve_for(curves, currency)
    if curve is None:
        return []
    name = curve_name(curve.currency)
    notices: list[Notice] = []
    if first < curve.first_date <= last:
        cause = f"Before {curve.first_date} there is no {name}"
        notices += _flat(flat, cause, "Add earlier rates.", "rates").notices
    # Each day's rates serve from their own date to the day before the next.
    starts = curve.dates[curve.dates <= np.datetime64(last)]
    ends = np.append(starts[1:] - 1, np.datetime64(last))[: len(starts)]
    is_used = ends >= np.datetime64(first)
    stale = is_used & ((ends - starts).astype(int) > STALE_DAYS)
    if spans := [f"{a} to {b}" for a, b in zip(starts[stale], ends[stale], strict=True)]:
        more = f", and {len(spans) - 2:,} more times" if len(spans) > 2 else ""
        cause = f"The {name} keeps one day's rates from {' and from '.join(spans[:2])}{more}."
        notices.append(Notice(Kind.STALE_CURVE, cause, "Add the missing rates.", choice="rates"))
    used = [rates for day in starts[is_used].tolist() if (rates := curve.on(day))]
    one_tenor_days = [rates.dated for rates in used if len(rates.tenors) == 1]
    if one_tenor_days and len(one_tenor_days) < len(used):
        cause = (
            f"The {name} has one rate for all maturities on {one_tenor_days[0]}, and several "
            "tenors on other dates. A PD can jump where that changes."
        )
        notices.append(Notice(Kind.STALE_CURVE, cause, "Add the missing tenors.", choice="rates"))
    return notices


def _flat(rate: float, cause: str, remedy: str, choice: str) -> Rates:
    cause = f"{cause}, so the flat rate of {100 * rate:.6g}% is used."
    return Rates((rate,), notices=(Notice(Kind.NO_CURVE, cause, remedy, choice=choice),))


def likely_currency(currencies: Collection[str]) -> str | None:
    """Guesses the currency of a file that names none, from the issuers' `currencies`.

    It is the one that they all share, or None if they differ.
    """
    codes = set(map(currency_code, currencies)) or {""}
    return codes.pop() if len(codes) == 1 else None
