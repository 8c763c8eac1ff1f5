"""Market caps from a stored history: shares multiplied in, and accepted repairs applied."""

import numpy as np
from numpy.typing import NDArray

from .errors import NotScorable
from .issuer import Issuer, Repair

Series = tuple[NDArray[np.datetime64], NDArray[np.float64]]


def market_caps(issuer: Issuer) -> Series:
    history = issuer.history
    if history is None:
        raise NotScorable("no_history", "There is no equity history. Import one under this name.")
    dates, values = history.dates, history.values
    if history.kind != "market_cap" and issuer.shares is not None:
        values = values * issuer.shares
    elif history.kind == "price":
        raise NotScorable(
            "no_shares",
            "The history holds share prices, not market caps. Enter the number of shares.",
        )
    for repair in issuer.repairs:
        dates, values = _apply(repair, dates, values)
    return dates, values


def _apply(repair: Repair, dates: NDArray[np.datetime64], values: NDArray[np.float64]) -> Series:
    first, last = np.datetime64(repair.first, "D"), np.datetime64(repair.last, "D")
    if repair.action == "adjust_split":
        return dates, np.where(dates < first, values * repair.factor, values)
    if repair.action == "drop_rows":
        keep = (dates < first) | (dates > last)
        return dates[keep], values[keep]
    if repair.action == "interpolate":
        # `factor` is the spacing of the new rows in days; at one, weekends are left out.
        new = np.arange(first, last, round(repair.factor))[1:]
        new = new[np.is_busday(new)] if repair.factor == 1 else new
        outside = (dates <= first) | (dates >= last)
        dates, values = dates[outside], values[outside]
        position = int(np.searchsorted(dates, first, side="right"))
        if 0 < position < len(dates):
            filled = np.geomspace(values[position - 1], values[position], len(new) + 2)[1:-1]
            return np.insert(dates, position, new), np.insert(values, position, filled)
    return dates, values
