"""The empirical PD fitted to a book's own defaults, and tested as ours is."""

from typing import NamedTuple

import pandas as pd

from analysis.evidence.default_rates import fit_default_rates
from analysis.wording import formats
from data.reference.evidence import DefaultRates, shipped

from . import level
from .forecasts import SCORE, Forecasts
from .results import risk_of, with_empirical
from .statistics import Outcomes
from .unseen import by_newest_fit, level_by_date, on_later_dates, on_other_issuers


class OwnFit(NamedTuple):
    """`level` is its one-year test on later dates, and empty if the book is too short for one."""

    rates: DefaultRates
    comparison: str
    level: pd.DataFrame


def own_fit(forecasts: Forecasts) -> OwnFit:
    """From one-year forecasts. A book has too few years to show how years differ, so ours serve."""
    scores, end = forecasts.one_year_scores, forecasts.end
    errors = shipped()["total"].default_rates.year_errors
    rates = fit_default_rates(scores, end, errors)
    own, ours = (
        Outcomes.of(rows, resample=False).accuracy_ratio(risk_of(rows))[0]
        for rows in (on_other_issuers(scores, end, errors[:1]), with_empirical(scores))
    )
    ranking = (
        f"The book's own fit reaches {formats.years(len(rates.years))} ahead. On issuers that it "
        f"was not fitted on, its one-year accuracy ratio is {formats.number(own)}, against "
        f"{formats.number(ours)} for ours."
    )
    later = on_later_dates(scores, end, errors[:1])
    if later.empty or not later["defaulted"].any():
        untested = (
            "Its level is untested: the book has too few years to fit on earlier defaults and "
            "count later ones."
        )
        return OwnFit(rates, f"{ranking} {untested}", pd.DataFrame())
    totals = level_by_date(later)
    return OwnFit(rates, f"{ranking} {_on_later_dates(later, totals)}", totals)


def _on_later_dates(later: pd.DataFrame, totals: pd.DataFrame) -> str:
    by_ours = with_empirical(later.assign(model=SCORE, pd=later["score"]))
    own, ours = by_newest_fit(later), by_newest_fit(by_ours)
    losses = [
        Outcomes.of(rows, resample=False).log_loss(rows[column].to_numpy())[0]
        for rows, column in ((own, "pd"), (ours, "pd"), (own, "past_rate"))
    ]
    return (
        f"Fitted only on earlier outcomes, it expected {level.times(totals)} times the later "
        f"defaults, and ours {level.times(level_by_date(by_ours))} times. Its log loss there is "
        f"{losses[0]:.4f}, against {losses[1]:.4f} for ours and {losses[2]:.4f} for one past rate "
        "for all. Lower is better."
    )
