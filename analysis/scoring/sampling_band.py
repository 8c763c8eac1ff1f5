"""A 90% band round a PD, from a seeded block bootstrap of the fitted asset returns.

Each resample gives new moments and so new parameters. Assets are then implied again from the
last market cap. docs/uncertainty.md gives the measured coverage.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from data.issuers.snapshot import Snapshot
from data.scenario import Scenario
from data.settings import Settings
from engine import Fit

from .stress import stressed

LEVEL = 0.9
RESAMPLES = 500
CAVEAT = "It covers sampling error alone, and for jump models it is somewhat too narrow."
_SEED = 20210701
_FEWEST_USABLE = 0.8 * RESAMPLES
_MOST_FEEDBACK = 0.75  # past this, a straight-line correction overshoots
_MERTON_LIMIT = 1e-6  # stands in for the kurtosis of a resample that shows no jumps


@lru_cache(maxsize=8)
def _resampled_rows(count: int) -> NDArray[np.intp]:
    """The rows of each resample. Circular blocks of about ∛n keep calm and wild days together."""
    length = round(count ** (1 / 3))
    blocks = math.ceil(count / length)
    starts = np.random.default_rng(_SEED).integers(count, size=(RESAMPLES, blocks, 1))
    return (starts + np.arange(length)).reshape(RESAMPLES, -1)[:, :count] % count


def _gain(fit: Fit) -> float:
    """How much a refit would magnify a change in variance.

    More variance implies lower assets, whose returns vary more again. If a step repeats a share ρ
    of the one before, the moves sum to 1/(1 − ρ) times the first.
    """
    steps = fit.steps[-3:]
    if len(steps) < 3 or steps[-1].damped:
        return 1.0
    earlier, later = np.diff([step.model.variance for step in steps])
    return 1 / (1 - np.clip(later / earlier, 0, _MOST_FEEDBACK)) if earlier else 1.0


def band_limits(
    fit: Fit, snapshot: Snapshot, horizon: float, settings: Settings, scenario: Scenario | None
) -> tuple[float, float] | None:
    """The low and high ends of the band, or None if the model admits too few resamples."""
    returns = fit.asset_returns
    resamples = returns[_resampled_rows(len(returns))]
    variance, kurtosis = fit.conventions.moments(resamples)
    variance = fit.model.variance * (variance / fit.model.variance) ** _gain(fit)
    kurtosis = np.maximum(kurtosis, _MERTON_LIMIT)
    usable = fit.model_type.admits(variance, kurtosis) & (variance > 1e-12 * fit.model.variance)
    if usable.sum() < _FEWEST_USABLE:
        return None

    model = fit.model_type.from_moments(variance[usable], kurtosis[usable])
    firm = replace(fit.firm, model=model).with_equity(snapshot.market_cap, fit.maturity)
    if snapshot.issuer.drift is None:
        growth = resamples[usable].mean(axis=1) * snapshot.periods_per_year
        drift = growth - model.mean - model.convexity_adjustment
    else:
        drift = np.full(usable.sum(), snapshot.issuer.drift)
    if scenario:
        firm, exists = stressed(firm, snapshot.market_cap, fit.maturity, scenario)
        if exists.sum() < _FEWEST_USABLE:
            return None
        drift = drift[exists]

    probabilities = firm.default_probability(horizon, drift if settings.real_world else None)
    low, high = np.quantile(probabilities, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
    return float(low), float(high)
