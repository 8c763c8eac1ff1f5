"""Our study's tests on downgrades and on other years, as tables and sentences to read."""

import pandas as pd

from analysis.wording import formats
from data.reference.evidence.tables import (
    ALL_BORROWERS,
    ALL_SETS,
    INVESTMENT_GRADE,
    LARGE_BORROWERS,
    downgrade_results,
    other_years_results,
)

# The targets for rating pressure on investment grade.
LEAST_ACCURACY_RATIO, LEAST_CAUGHT, MOST_FLAGGED = 0.40, 0.60, 0.25

DOWNGRADES_NOTE = (
    "Figures after “vs” are for the share's fall alone, flagging as many months. “Caught” means "
    "flagged at a month end in the year before. “Times as often” compares the downgrade rates of "
    "flagged and other months."
)


def downgrades_table(grade: str) -> pd.DataFrame:
    """How rating pressure did on the issuers of one grade, with a row for each set."""
    rows = []
    for title, found in downgrade_results(grade).iterrows():
        fall_ratio = formats.number(found["fall_accuracy_ratio"])
        times = formats.number(found["rate_if_flagged"] / found["rate_if_not"], 1)
        fall_times = formats.number(found["fall_rate_if_flagged"] / found["fall_rate_if_not"], 1)
        row = {
            grade: title,
            "Firms": formats.number(found["firms"], 0),
            "Downgrades": formats.number(found["downgrades"], 0),
            "Accuracy ratio": f"{_ratio_with_interval(found)} vs {fall_ratio}",
            "Months flagged": formats.share(found["flagged"], 0),
            "Caught": f"{found['caught']:.0f} vs {found['caught_by_fall']:.0f}",
            "Times as often": f"{times} vs {fall_times}",
        }
        if grade == INVESTMENT_GRADE:
            caught, fallen = found["fallen_angels_caught"], found["fallen_angels"]
            row["Fallen angels caught"] = f"{caught:.0f} of {fallen:.0f}"
        rows.append(row)
    return pd.DataFrame(rows)


def against_targets() -> str:
    """The targets for rating pressure, and each way in which a set missed them."""
    misses = []
    for title, found in downgrade_results(INVESTMENT_GRADE).iterrows():
        name = "the pooled sets" if title == ALL_SETS else f"“{title}”"
        caught = found["caught"] / found["downgrades"]
        if found["accuracy_ratio"] < LEAST_ACCURACY_RATIO:
            misses.append(f"{name} had a ratio of {found['accuracy_ratio']:.2f}")
        if caught < LEAST_CAUGHT:
            misses.append(f"{name} caught only {caught:.0%}")
        if found["flagged"] > MOST_FLAGGED:
            misses.append(f"{name} flagged {found['flagged']:.0%}")
    targets = (
        f"On investment grade we aimed for an accuracy ratio of {LEAST_ACCURACY_RATIO:.2f}, and to "
        f"catch {LEAST_CAUGHT:.0%} of downgrades with at most {MOST_FLAGGED:.0%} of months flagged."
    )
    if not misses:
        return f"{targets} Every row met that."
    return f"{targets} It missed where {formats.listing(misses, len(misses))}, and met the rest."


def other_years_table() -> pd.DataFrame:
    """How the one-year empirical PD did in each sample, for all borrowers and for large ones."""
    rows = []
    for borrowers in (ALL_BORROWERS, LARGE_BORROWERS):
        for title, found in other_years_results(borrowers).iterrows():
            row = {
                "Borrowers": borrowers,
                "Forecasts of": title,
                "Firms": formats.number(found["firms"], 0),
                "Accuracy ratio": _ratio_with_interval(found),
                "Leverage alone": formats.number(found["leverage_accuracy_ratio"]),
                "Expected": formats.number(found["expected_defaults"], 0),
                "Defaults": formats.number(found["defaults"], 0),
            }
            rows.append(row)
    return pd.DataFrame(rows)


def _ratio_with_interval(found: pd.Series) -> str:
    low, high = found["accuracy_ratio_low"], found["accuracy_ratio_high"]
    return f"{formats.number(found['accuracy_ratio'])} ({low:.2f}–{high:.2f})"
