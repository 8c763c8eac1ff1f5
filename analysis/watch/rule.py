"""The watchlist's thresholds. A level is entered at its threshold, and left only under half of it.

A plain threshold flickers: over a third of its entries are issuers that have only just left.
"""

from collections.abc import Iterable

from data.portfolio.holdings import Thresholds

CLEAR, WATCH, ALERT, UNKNOWN = "clear", "watch", "alert", "unknown"
FLAGGED = (WATCH, ALERT)
LEAVING_SHARE = 0.5


def levels(pds: Iterable[float], thresholds: Thresholds) -> list[str]:
    """The level after each of an issuer's PDs, oldest first. A NaN changes nothing."""
    found = []
    on_watch = on_alert = False
    for pd in pds:
        on_watch = stays_on(on_watch, pd, thresholds.watch, LEAVING_SHARE * thresholds.watch)
        on_alert = stays_on(on_alert, pd, thresholds.alert, LEAVING_SHARE * thresholds.alert)
        if on_alert:
            found.append(ALERT)
        elif on_watch:
            found.append(WATCH)
        else:
            found.append(CLEAR)
    return found


def stays_on(was_on: bool, figure: float, enter_at: float, leave_under: float) -> bool:
    """Whether a flag is on after a new figure. Between the two limits it stays as it was."""
    if figure >= enter_at:
        return True
    if figure < leave_under:
        return False
    return was_on
