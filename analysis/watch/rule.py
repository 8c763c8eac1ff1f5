"""The watchlist's rule. A level is entered at its threshold, and left only under half of it.

A plain threshold flickers: over a third of its entries are issuers that have only just left.
"""

from collections.abc import Iterable

from data.portfolio.holdings import Thresholds

CLEAR, WATCH, ALERT, UNKNOWN = "clear", "watch", "alert", "unknown"
FLAGGED = (WATCH, ALERT)
LEAVING_SHARE = 0.5


def levels(pds: Iterable[float], thresholds: Thresholds) -> list[str]:
    """The level after each of an issuer's PDs, oldest first. A NaN changes nothing."""
    found, on_watch, on_alert = [], False, False
    for pd in pds:
        on_watch = _is_on(on_watch, pd, thresholds.watch)
        on_alert = _is_on(on_alert, pd, thresholds.alert)
        found.append(ALERT if on_alert else WATCH if on_watch else CLEAR)
    return found


def _is_on(was_on: bool, pd: float, threshold: float) -> bool:
    return pd >= threshold or (was_on and not pd < LEAVING_SHARE * threshold)
