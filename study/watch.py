"""The watchlist's rule, with PDs from curves that had not seen the outcomes."""

from datetime import date

import numpy as np
import pandas as pd

from analysis.backtest.watch_rule import RULE, record
from analysis.evidence.default_rates import empirical_pd, fit_default_rates
from analysis.evidence.regression import folds_by_issuer
from data.portfolio.holdings import Thresholds

from .defaults import OUTCOMES_END

# The first of the fits whose level the study tests.
_FITTED_ON = date(2023, 5, 31)


def records(scores: pd.DataFrame, errors: list[float]) -> pd.DataFrame:
    """Each rule's record on firms left out of the fit, and then our rule's on later dates."""
    folds = folds_by_issuer(scores["issuer"])
    of_other_firms = [
        _with_empirical_pds(scores[folds == fold], scores[folds != fold], OUTCOMES_END, errors)
        for fold in np.unique(folds)
    ]
    later_scores = scores[scores["date"] >= pd.Timestamp(_FITTED_ON)]
    of_later_dates = _with_empirical_pds(later_scores, scores, _FITTED_ON, errors)

    on_other_firms = record(pd.concat(of_other_firms), OUTCOMES_END, Thresholds())
    on_later_dates = record(of_later_dates, OUTCOMES_END, Thresholds()).head(1)
    on_later_dates = on_later_dates.assign(rule=f"{RULE}, after a fit on {_FITTED_ON}")
    return pd.concat([on_other_firms, on_later_dates], ignore_index=True)


def _with_empirical_pds(
    tested: pd.DataFrame, fitted_on: pd.DataFrame, known_until: date, errors: list[float]
) -> pd.DataFrame:
    """Returns `tested` with its model PDs replaced by one-year empirical PDs.

    Their curve is fitted on the scores `fitted_on`, with the defaults known by `known_until`.
    """
    # A curve is fitted for each year ahead that is given an error, and only the first is needed.
    rates = fit_default_rates(fitted_on, known_until, year_errors=errors[:1])
    one_year_pds = empirical_pd(rates, tested["pd"]).value[:, 0]
    return tested.assign(pd=one_year_pds)
