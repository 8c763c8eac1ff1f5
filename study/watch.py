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
    """The rules on other firms than the curve's, and then the rule on later dates than its."""

    def pds(fitted: pd.DataFrame, end: date, tested: pd.DataFrame) -> pd.DataFrame:
        rates = fit_default_rates(fitted, end, errors[:1])
        return tested.assign(pd=empirical_pd(rates, tested["pd"]).value[:, 0])

    folds = folds_by_issuer(scores["issuer"])
    others = [pds(scores[folds != n], OUTCOMES_END, scores[folds == n]) for n in np.unique(folds)]
    later = pds(scores, _FITTED_ON, scores[scores["date"] >= pd.Timestamp(_FITTED_ON)])
    on_later = record(later, OUTCOMES_END, Thresholds()).head(1)
    return pd.concat(
        [
            record(pd.concat(others), OUTCOMES_END, Thresholds()),
            on_later.assign(rule=f"{RULE}, after a fit on {_FITTED_ON}"),
        ],
        ignore_index=True,
    )
