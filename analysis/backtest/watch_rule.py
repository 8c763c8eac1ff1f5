"""How the watchlist's rule would have done, applied at every month end of a book."""

from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from analysis.evidence.default_rates import empirical_pd, years_later
from analysis.progress import Progress, no_progress
from analysis.scoring.parallel import in_parts
from analysis.watch.rule import ALERT, CLEAR, levels
from analysis.wording import formats
from data.books.book import Book
from data.portfolio.holdings import Thresholds
from data.reference.evidence import shipped

from .forecasts import scores_on

RULE = "Watch or alert"
_RETURN_MONTHS = 3  # an entry this soon after leaving is a re-entry
_YEAR = 12


def monthly_scores(book: Book, first: date, progress: Progress = no_progress) -> pd.DataFrame:
    last = min(book.last_date or first, book.settings.as_of or date.max)
    days = pd.date_range(first, last, freq="ME").date.tolist()
    work = partial(scores_on, days, book.settings)
    parts = in_parts(work, book.issuers, max(len(days), 1), progress)
    return pd.concat(parts, ignore_index=True)


def by_our_rates(scores: pd.DataFrame) -> pd.DataFrame:
    """The scores become one-year empirical PDs."""
    pds = pd.Series(np.nan, scores.index)
    for point, rows in scores.groupby("default_point"):
        pds[rows.index] = empirical_pd(shipped()[point].default_rates, rows["pd"]).value[:, 0]
    return scores.assign(pd=pds)


def record(pds: pd.DataFrame, end: date, thresholds: Thresholds) -> pd.DataFrame:
    """A row for the rule, its alerts alone, and two simpler rules. Outcomes stop on `end`."""
    pds = pds.sort_values(["issuer", "date"], ignore_index=True)
    level = pds.groupby("issuer")["pd"].transform(lambda own: levels(own, thresholds))
    flagged = level != CLEAR
    by_leverage = (pds["debt"] / pds["market_cap"]).rank(method="first", ascending=False)
    rules = {
        RULE: flagged,
        "Alert": level == ALERT,
        "Watch, but leaving at the threshold": pds["pd"] >= thresholds.watch,
        "Leverage alone, flagging as many": by_leverage <= flagged.sum(),
    }
    return pd.DataFrame(
        {"rule": name, **_measures(pds.assign(flagged=flags), pd.Timestamp(end))}
        for name, flags in rules.items()
    )


def _measures(rows: pd.DataFrame, end: pd.Timestamp) -> dict[str, Any]:
    until = years_later(rows["date"], 1)
    known = rows[until <= end]
    defaulted = (rows["default_date"] <= until)[known.index]
    rows = rows.assign(month=_month(rows["date"]))
    # An issuer that is flagged on its first date was not seen to enter.
    is_entry = rows["flagged"] & rows.groupby("issuer")["flagged"].shift().eq(False)
    last_flagged = rows["month"].where(rows["flagged"]).groupby(rows["issuer"]).ffill()
    months_off = rows["month"] - last_flagged.groupby(rows["issuer"]).shift() - 1
    warning = _months_of_warning(rows.assign(is_entry=is_entry), end)
    return {
        "forecasts": len(known),
        "flagged": known["flagged"].mean(),
        "caught": known["flagged"][defaulted].mean(),
        "default_rate": defaulted[known["flagged"]].mean(),
        "defaulters": len(warning),
        "warned": int((warning > 0).sum()),
        "months_of_warning": warning[warning > 0].median(),
        "entries": int(is_entry.sum()),
        "reentries": (months_off[is_entry] <= _RETURN_MONTHS).mean(),
    }


def _months_of_warning(rows: pd.DataFrame, end: pd.Timestamp) -> pd.Series:
    """For each defaulter with a PD in its last year: how long it had been flagged, or 0."""
    rows = rows[rows["default_date"] <= end]
    last = rows.groupby("issuer").last()
    entered = rows[rows["is_entry"]].groupby("issuer")["date"].last()
    since = entered.reindex(last.index).fillna(rows.groupby("issuer")["date"].first())
    months = (last["default_date"] - since).dt.days * _YEAR / 365.25
    is_seen = last["default_date"] <= years_later(last["date"], 1)
    return months.where(last["flagged"], 0.0)[is_seen]


def _month(days: pd.Series) -> pd.Series:
    return _YEAR * days.dt.year + days.dt.month


def record_table(found: pd.DataFrame) -> pd.DataFrame:
    def shares(column: str, decimals: int = 0) -> list[str]:
        return [formats.share(each, decimals) for each in found[column]]

    return pd.DataFrame(
        {
            "Rule": found["rule"],
            "Flagged": shares("flagged"),
            "Defaults caught": shares("caught"),
            "Default rate if flagged": shares("default_rate", 1),
            "Flagged at the last": [f"{r.warned} of {r.defaulters}" for r in found.itertuples()],
            "Months of warning": [formats.number(x, 0) for x in found["months_of_warning"]],
            "Re-entries": shares("reentries"),
        }
    )


def record_note(found: pd.DataFrame) -> str:
    return (
        f"The rule was applied at each month end, in {found['forecasts'].iloc[0]:,} forecasts. "
        "“Defaults caught” is how often an issuer was flagged in the year before its default. "
        "“Flagged at the last” counts defaulters that were listed at their last PD. The warning is "
        "their median unbroken time on the list, cut short where the data begins. "
        f"A re-entry comes within {_RETURN_MONTHS} months of leaving."
    )
