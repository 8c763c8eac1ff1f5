"""Rating pressure against real downgrades, beside the share's fall alone."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis.backtest.statistics import Outcomes
from analysis.evidence.default_rates import years_later
from analysis.evidence.estimate import Estimate
from data.reference.evidence.tables import ALL_SETS, BELOW_INVESTMENT_GRADE, INVESTMENT_GRADE
from data.reference.notches import LAST_INVESTMENT_GRADE

from .books import on_total_debt, read_book
from .rated_months import downgrades_in, month_ends, rated_months, read_actions, with_ratings


class RatingSet(NamedTuple):
    """A book, and a file that has its issuers' rating actions from `first` to `last`."""

    title: str
    book: str
    actions: str
    first: date
    last: date


SETS = (
    RatingSet(
        title="Europe, S&P, 2006-20",
        book="eu_ratings",
        actions="eu_ratings/ratings.csv",
        first=date(2006, 1, 1),
        last=date(2021, 3, 2),
    ),
    RatingSet(
        title="US, Moody's, 2012-17",
        book="us_ratings",
        actions="us_rating_history/for_us_ratings.csv",
        first=date(2012, 6, 15),
        last=date(2018, 6, 30),
    ),
    RatingSet(
        title="US, Moody's, 2022",
        book="us_defaults",
        actions="us_rating_history/for_us_defaults.csv",
        first=date(2021, 12, 31),
        last=date(2023, 12, 15),
    ),
)


class Sample(NamedTuple):
    """Issuers' month ends, and the downgrades that came within a year of one of them."""

    months: pd.DataFrame
    downgrades: pd.DataFrame


def records(data: Path) -> pd.DataFrame:
    """For each grade, a row for each set and then one for all of them."""
    rows = []
    whole_sets = {each.title: _read(data, each) for each in SETS}
    for grade in (INVESTMENT_GRADE, BELOW_INVESTMENT_GRADE):
        samples = {title: sample_of(*whole, grade) for title, whole in whole_sets.items()}
        samples[ALL_SETS] = _pooled(samples)
        rows += [{"grade": grade, "set": title, **measures(s)} for title, s in samples.items()]
    return pd.DataFrame(rows)


def _read(data: Path, rating_set: RatingSet) -> tuple[pd.DataFrame, pd.DataFrame]:
    actions = read_actions(data / rating_set.actions)
    book = with_ratings(on_total_debt(read_book(data, rating_set.book)), actions)
    return rated_months(book, month_ends(rating_set.first, rating_set.last)), downgrades_in(actions)


def sample_of(months: pd.DataFrame, downgrades: pd.DataFrame, grade: str) -> Sample:
    """The months in one grade with their outcomes, and the downgrades that started in it.

    The share's fall alone flags as many months as rating pressure did. A downgrade is caught by a
    rule that flagged its issuer at any of these month ends in the year before it.
    """
    months = months[_is_in(grade, months["notch"])].reset_index(drop=True)
    by_fall = months["share_return"].rank(method="first")
    months["flagged_by_fall"] = by_fall <= months["flagged"].sum()

    cuts = downgrades.rename(columns={"date": "cut_on", "notch": "to_notch"})
    pairs = months.reset_index(names="month").merge(cuts, on="issuer")
    is_later = pairs["cut_on"] > pairs["date"]
    is_within_a_year = pairs["cut_on"] <= years_later(pairs["date"], 1)
    pairs = pairs[is_later & is_within_a_year]
    months["downgraded"] = months.index.isin(pairs["month"])

    from_grade = pairs[_is_in(grade, pairs["from_notch"])]
    by_downgrade = from_grade.groupby(["issuer", "cut_on", "from_notch", "to_notch"])
    return Sample(months, by_downgrade[["flagged", "flagged_by_fall"]].any().reset_index())


def _is_in(grade: str, notches: pd.Series) -> pd.Series:
    if grade == INVESTMENT_GRADE:
        return notches <= LAST_INVESTMENT_GRADE
    return notches > LAST_INVESTMENT_GRADE


def _pooled(samples: dict[str, Sample]) -> Sample:
    """All the sets as one. A firm that is in two of them counts as two."""
    months = [
        sample.months.assign(issuer=title + sample.months["issuer"])
        for title, sample in samples.items()
    ]
    downgrades = [sample.downgrades for sample in samples.values()]
    return Sample(pd.concat(months, ignore_index=True), pd.concat(downgrades, ignore_index=True))


def measures(sample: Sample) -> dict[str, float]:
    """One row of the shipped table, by column."""
    months, downgrades = sample
    outcomes = Outcomes.of(months.assign(defaulted=months["downgraded"]))
    by_pressure = Estimate.of(outcomes.accuracy_ratio(months["pressure"].to_numpy()))
    by_fall = Estimate.of(outcomes.accuracy_ratio(-months["share_return"].to_numpy()))
    was_investment_grade = _is_in(INVESTMENT_GRADE, downgrades["from_notch"])
    is_now_below = _is_in(BELOW_INVESTMENT_GRADE, downgrades["to_notch"])
    fallen_angels = downgrades[was_investment_grade & is_now_below]
    flagged, flagged_by_fall = months["flagged"], months["flagged_by_fall"]
    return {
        "firms": months["issuer"].nunique(),
        "months": len(months),
        "downgrades": len(downgrades),
        **by_pressure.columns("accuracy_ratio"),
        "fall_accuracy_ratio": by_fall.value,
        "flagged": flagged.mean(),
        "flagged_in_worst_year": flagged.groupby(months["date"].dt.year).mean().max(),
        "caught": downgrades["flagged"].sum(),
        "caught_by_fall": downgrades["flagged_by_fall"].sum(),
        "fallen_angels": len(fallen_angels),
        "fallen_angels_caught": fallen_angels["flagged"].sum(),
        "rate_if_flagged": months["downgraded"][flagged].mean(),
        "rate_if_not": months["downgraded"][~flagged].mean(),
        "fall_rate_if_flagged": months["downgraded"][flagged_by_fall].mean(),
        "fall_rate_if_not": months["downgraded"][~flagged_by_fall].mean(),
    }
