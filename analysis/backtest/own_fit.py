"""The empirical PD fitted to a book's own defaults, and tested as ours is."""

from typing import NamedTuple

import pandas as pd

from analysis.evidence.default_rates import fit_default_rates
from analysis.wording import formats
from data.reference.evidence import DefaultRates, shipped

from . import level
from .forecasts import SCORE, Forecasts
from .results import with_empirical
from .statistics import Outcomes, risk_of
from .unseen import by_newest_fit, level_by_date, on_later_dates, on_other_issuers


class OwnFit(NamedTuple):
    """A book's own default rates, and sentences that compare them with ours.

    `level` is their one-year test on later dates, and is empty if the book is too short for one.
    """

    rates: DefaultRates
    comparison: str
    level: pd.DataFrame


def own_fit(forecasts: Forecasts) -> OwnFit:
    """Fits and tests default rates on a backtest's one-year forecasts."""
    scores, end = forecasts.one_year_scores, forecasts.end
    # A book has too few years to show how years differ, so our errors serve.
    errors = shipped()["total"].default_rates.year_errors
    rates = fit_default_rates(scores, end, errors)
    own = _accuracy_ratio(on_other_issuers(scores, end, errors[:1]))
    ours = _accuracy_ratio(with_empirical(scores))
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
    """The sentences that compare the book's fits with our curves, on the same later forecasts."""
    by_ours = with_empirical(later.assign(model=SCORE, pd=later["score"]))
    own, ours = by_newest_fit(later), by_newest_fit(by_ours)
    own_loss, our_loss = _log_loss(own, "pd"), _log_loss(ours, "pd")
    past_rates_loss = _log_loss(own, "past_rate")
    return (
        f"Fitted only on earlier outcomes, it expected {level.times(totals)} times the later "
        f"defaults, and ours {level.times(level_by_date(by_ours))} times. Its log loss there is "
        f"{own_loss:.4f}, against {our_loss:.4f} for ours and {past_rates_loss:.4f} for one past "
        "rate for all. Lower is better."
    )


def _accuracy_ratio(forecasts: pd.DataFrame) -> float:
    return Outcomes.of(forecasts, resample=False).accuracy_ratio(risk_of(forecasts))[0]


def _log_loss(forecasts: pd.DataFrame, column: str) -> float:
    return Outcomes.of(forecasts, resample=False).log_loss(forecasts[column].to_numpy())[0]
