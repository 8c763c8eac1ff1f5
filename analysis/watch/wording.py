"""The watchlist in words, for the page, the command line and the pack."""

import pandas as pd

from analysis.wording import formats
from data.portfolio.holdings import Thresholds

from .changes import BETTER, DEFAULTED, LEFT, LOST, NEW, RISING, WORSE
from .rule import ALERT, UNKNOWN, WATCH
from .watchlist import Watchlist

CHANGES = {
    DEFAULTED: "Defaulted",
    NEW: "New",
    WORSE: "Worse",
    LOST: "Unknown now",
    BETTER: "Better",
    LEFT: "Left",
    RISING: "Rising fast",
}
_VERBS = {
    DEFAULTED: "defaulted",
    NEW: "joined the list",
    WORSE: "got worse",
    LOST: "can no longer be judged",
    LEFT: "left the list",
}


def standing(found: Watchlist) -> str:
    if found.table.empty:
        return f"No {found.noun} can be watched yet."
    alert, watch, unknown = (len(found.at(level)) for level in (ALERT, WATCH, UNKNOWN))
    on_alert = f"{alert:,} {'is' if alert == 1 else 'are'} on alert"
    if in_default := found.table["defaulted"].sum():
        on_alert += f" ({in_default:,} in default)"
    sentence = (
        f"Of {formats.count(len(found.table), found.noun)}, {on_alert} and {watch:,} on watch."
    )
    if unknown:
        sentence += f" For {unknown:,}, the data are missing or in doubt."
    return sentence


def groups(found: Watchlist) -> dict[str, pd.DataFrame]:
    """The groups of issuers whose counts head the page and the pack."""
    by_label = {
        "On alert": found.at(ALERT),
        "On watch": found.at(WATCH),
        "New or worse": found.having(DEFAULTED, NEW, WORSE),
        "Left the list": found.having(LEFT),
    }
    flags = found.table["under_pressure"]
    if flags.notna().any():
        by_label["Under rating pressure"] = found.table[flags.fillna(0) == 1]
    return by_label


def changes(found: Watchlist) -> str:
    if found.table.empty:
        return ""
    parts = []
    for change, verb in _VERBS.items():
        names = found.having(change)["title"]
        if len(names) > 2:
            parts.append(f"{len(names):,} {verb}")
        elif len(names):
            parts.append(f"{formats.listing(names)} {verb}")
    return f"Since {found.since}, {'; '.join(parts) or 'none has joined, got worse or left'}."


def rule(thresholds: Thresholds) -> str:
    return (
        f"Watch starts at a one-year empirical PD of {100 * thresholds.watch:g}%, and alert at "
        f"{100 * thresholds.alert:g}%. An issuer leaves a level only under half of that, judged "
        "at month ends and on the as-of date."
    )
