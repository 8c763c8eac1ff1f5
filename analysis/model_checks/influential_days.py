"""The days that carry a fit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.scoring.assessment import Assessment
from analysis.scoring.scores import Case, fits_at, score_cases
from data.issuers.snapshot import Snapshot
from data.settings import Settings
from engine.calibration import MIN_ROWS

_CANDIDATES = 12


def influential_days(
    snapshot: Snapshot, settings: Settings, horizon: float, lead: str, most: int = 5
) -> pd.DataFrame:
    """Lists the days whose removal changes the `lead` model's PD the most.

    Each row has the `date`, the market cap's `move` that day, and each model's PD without it.

    Only the largest asset returns are tried, since variance and kurtosis rest on them.
    """
    fit = fits_at(snapshot, settings, horizon)[lead]
    if not fit.converged or len(snapshot.dates) <= MIN_ROWS:
        return pd.DataFrame()
    returns = fit.asset_returns
    largest_first = np.argsort(-np.abs(returns - returns.mean()))
    rows = 1 + largest_first[:_CANDIDATES]  # return 0 is the move into row 1

    windows = [snapshot, *(without_day(snapshot, row) for row in rows)]
    assessments = [Assessment(snapshot.issuer, settings, window) for window in windows]
    cases = [Case(each, model, horizon) for each in assessments for model in settings.models]
    pds = score_cases(cases, settings)["pd"].to_numpy()
    base, *without = pds.reshape(len(windows), len(settings.models))

    caps = snapshot.market_caps
    table = pd.DataFrame(without, columns=settings.models)
    table.insert(0, "date", snapshot.dates[rows].tolist())
    table.insert(1, "move", caps[rows] / caps[rows - 1] - 1)
    effect = (table[lead] - base[settings.models.index(lead)]).abs()
    # A day without which there is no fit at all matters most.
    return table.loc[effect.fillna(np.inf).nlargest(most).index].reset_index(drop=True)


def without_day(snapshot: Snapshot, row: int) -> Snapshot:
    """Returns the window as if the move into `row` had never happened.

    Earlier rows are rescaled, so that today's market cap is kept.
    """
    caps = snapshot.market_caps.copy()
    caps[:row] *= caps[row] / caps[row - 1]
    return replace(snapshot, dates=np.delete(snapshot.dates, row), market_caps=np.delete(caps, row))
