"""How the watchlist's rule would have done, applied at every month end of a book."""

from datetime import date
from functools import partial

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
_MONTHS_A_YEAR = 12


def monthly_scores(book: Book, first: date, progress: Progress = no_progress) -> pd.DataFrame:
    """Each issuer's score at every month end from `first` on."""
    last = min(book.last_date or first, book.settings.as_of or date.max)
    days = pd.date_range(first, last, freq="ME").date.tolist()
    work = partial(scores_on, days, book.settings)
    parts = in_parts(work, book.issuers, max(len(days), 1), progress)
    return pd.concat(parts, ignore_index=True)


def by_our_rates(scores: pd.DataFrame) -> pd.DataFrame:
    """The same rows, with each score replaced by its one-year empirical PD."""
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


def _measures(rows: pd.DataFrame, end: pd.Timestamp) -> dict[str, float]:
    """One rule's row of the record, by column. `rows` are in order of issuer and date."""
    a_year_on = years_later(rows["date"], 1)
    known = rows.assign(defaulted=rows["default_date"] <= a_year_on)[a_year_on <= end]
    # An issuer that is flagged on its first date was not seen to enter.
    was_clear = rows.groupby("issuer")["flagged"].shift().eq(False)
    is_entry = rows["flagged"] & was_clear
    warning = _months_of_warning(rows.assign(is_entry=is_entry), end)
    return {
        "forecasts": len(known),
        "flagged": known["flagged"].mean(),
        "caught": known["flagged"][known["defaulted"]].mean(),
        "default_rate": known["defaulted"][known["flagged"]].mean(),
        "defaulters": len(warning),
        "warned": int((warning > 0).sum()),
        "months_of_warning": warning[warning > 0].median(),
        "entries": int(is_entry.sum()),
        "reentries": (_months_off_the_list(rows)[is_entry] <= _RETURN_MONTHS).mean(),
    }


def _months_off_the_list(rows: pd.DataFrame) -> pd.Series:
    """For each row, the months between it and its issuer's last earlier flag, or NaN if none."""
    month, issuer = _month(rows["date"]), rows["issuer"]
    last_flagged = month.where(rows["flagged"]).groupby(issuer).ffill()
    last_flagged_before = last_flagged.groupby(issuer).shift()
    return month - last_flagged_before - 1


def _months_of_warning(rows: pd.DataFrame, end: pd.Timestamp) -> pd.Series:
    """For each defaulter with a PD in its last year: how long it had been flagged, or 0."""
    rows = rows[rows["default_date"] <= end]
    last = rows.groupby("issuer").last()
    entered = rows[rows["is_entry"]].groupby("issuer")["date"].last()
    since = entered.reindex(last.index).fillna(rows.groupby("issuer")["date"].first())
    months = (last["default_date"] - since).dt.days * _MONTHS_A_YEAR / 365.25
    is_seen = last["default_date"] <= years_later(last["date"], 1)
    return months.where(last["flagged"], 0.0)[is_seen]


def _month(days: pd.Series) -> pd.Series:
    """Numbers the months, so that each is one more than the month before."""
    return _MONTHS_A_YEAR * days.dt.year + days.dt.month


def record_table(found: pd.DataFrame) -> pd.DataFrame:
    def shares(column: str, decimals: int = 0) -> list[str]:
        return [formats.share(each, decimals) for each in found[column]]

    warned = [f"{rule.warned} of {rule.defaulters}" for rule in found.itertuples()]
    return pd.DataFrame(
        {
            "Rule": found["rule"],
            "Flagged": shares("flagged"),
            "Defaults caught": shares("caught"),
            "Default rate if flagged": shares("default_rate", 1),
            "Flagged at the last": warned,
            "Months of warning": [formats.number(each, 0) for each in found["months_of_warning"]],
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
