"""The watchlist beside the money: whom to discuss, and in what order."""

import math

import pandas as pd

from analysis.portfolio.borrowers import Borrowers

from .changes import RISING
from .rule import FLAGGED
from .watchlist import Watchlist
from .wording import CHANGES

STILL = "Still on"
# The kinds of news, the most pressing first.
_NEWS = [*(label for key, label in CHANGES.items() if key != RISING), STILL, CHANGES[RISING]]


def most_pressing_first(found: Watchlist, held: Borrowers | None) -> pd.DataFrame:
    """The table with each issuer's `exposure`, and its `news` if it is to be discussed."""
    table = found.table
    exposure = held.exposure_to(table["issuer"]) if held else pd.Series(math.nan, table.index)
    # An earlier default needs no decision unless money is still lent.
    is_still_on = table["level"].isin(FLAGGED) & (~table["defaulted"] | (exposure > 0))
    news_if_unchanged = is_still_on.map({True: STILL, False: ""})
    news = table["change"].map(CHANGES).fillna(news_if_unchanged)
    # Rows are sorted by each key in turn, with False before True.
    keys = pd.DataFrame(
        {
            "quiet": news == "",
            "not lent to": ~(exposure > 0),
            "news": news.map({label: place for place, label in enumerate(_NEWS)}),
            "level": table["level"],
            "exposure": -exposure,
        }
    )
    order = keys.sort_values(list(keys), kind="stable").index
    return table.assign(news=news, exposure=exposure).loc[order]
