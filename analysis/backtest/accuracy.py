"""How well each model's PDs foretold the defaults, and how far each was behind the best."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.evidence.estimate import Array, Estimate
from engine import MODELS

from .statistics import Outcomes, risk_of

# One row of a table, by column.
Row = dict[str, float | str]

# A model is judged beside the others only if it had a PD before this share of their defaults.
_LEAST_SHARE_OF_DEFAULTS = 0.95


def accuracy(forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row for each model and horizon. Scripts rely on its columns: only add to the end."""
    rows: list[Row] = []
    for horizon, at_horizon in forecasts.groupby("horizon"):
        gaps = _gaps(at_horizon)
        for model, own in at_horizon.groupby("model", sort=False):
            row = {"model": model, "horizon": horizon, **_measures(own), **gaps[model]}
            rows.append(row | {"size_accuracy_ratio": _by_size_alone(own)})
    order = {model: place for place, model in enumerate(forecasts["model"].unique())}
    return pd.DataFrame(sorted(rows, key=lambda row: order[row["model"]]))


def partial_models(accuracy: pd.DataFrame) -> list[str]:
    """The models with no fit before many defaults. Beside the others, they would look too good."""
    defaults = accuracy.set_index("model")["defaults"]
    return defaults.index[defaults < _LEAST_SHARE_OF_DEFAULTS * defaults.max()].tolist()


def _measures(forecasts: pd.DataFrame) -> Row:
    """The counts, the statistics and their baselines, for one model at one horizon."""
    fitted = forecasts.dropna(subset="pd")
    defaults = fitted[fitted["defaulted"]]
    resampled, as_observed = Outcomes.of(fitted), Outcomes.of(fitted, resample=False)
    probability = fitted["pd"].to_numpy()
    one_rate_for_all = np.full(len(fitted), len(defaults) / max(len(fitted), 1))
    leverage = (fitted["debt"] / fitted["market_cap"]).to_numpy()
    return {
        "forecasts": len(fitted),
        "defaults": len(defaults),
        "no_fit": len(forecasts) - len(fitted),
        **Estimate.of(resampled.total(probability)).columns("expected_defaults"),
        **Estimate.of(resampled.accuracy_ratio(risk_of(fitted))).columns("accuracy_ratio"),
        **Estimate.of(resampled.log_loss(probability)).columns("log_loss"),
        **Estimate.of(resampled.brier(probability)).columns("brier"),
        "issuers": fitted["issuer"].nunique(),
        "defaulted_issuers": defaults["issuer"].nunique(),
        "no_fit_defaults": int(forecasts["defaulted"].sum()) - len(defaults),
        "first_date": str(forecasts["date"].min().date()),
        "last_date": str(forecasts["date"].max().date()),
        "constant_log_loss": as_observed.log_loss(one_rate_for_all)[0],
        "leverage_accuracy_ratio": as_observed.accuracy_ratio(leverage)[0],
    }


def _by_size_alone(forecasts: pd.DataFrame) -> float:
    """The accuracy ratio of putting the smallest firms first, or NaN if any size is not known."""
    fitted = forecasts.dropna(subset="pd")
    if fitted["size"].isna().any():
        return np.nan
    return Outcomes.of(fitted, resample=False).accuracy_ratio(-fitted["size"].to_numpy(float))[0]


class _Contest(NamedTuple):
    """Models compared by one measure. `loss` is that measure, turned so that lower is better.

    `values` has a row for each forecast and a column for each model, with NaN where it had no fit.
    """

    values: pd.DataFrame
    loss: Callable[[Outcomes, Array], Array]

    def gap(self, model: str, other: str, *, resample: bool) -> Array:
        """How far `model` is behind `other`, on the forecasts that both of them made."""
        shared = self.values.dropna(subset=[model, other])
        outcomes = Outcomes.of(shared.index.to_frame(), resample)
        own_loss = self.loss(outcomes, shared[model].to_numpy())
        return own_loss - self.loss(outcomes, shared[other].to_numpy())

    def winner(self, rivals: list[str]) -> str:
        """The rival that is least far behind any of the others."""

        def widest_gap(model: str) -> float:
            return max(self.gap(model, other, resample=False)[0] for other in rivals)

        return min(rivals, key=widest_gap)


def _gaps(forecasts: pd.DataFrame) -> dict[str, Row]:
    """For each model, the columns that name the best model and say how far it is behind that."""
    ranked = forecasts.assign(risk=risk_of(forecasts))
    keys = ["issuer", "date", "defaulted"]
    pds = ranked.pivot(index=keys, columns="model", values="pd")
    risks = ranked.pivot(index=keys, columns="model", values="risk").where(pds.notna())
    contests = {
        "accuracy_ratio": _Contest(risks, lambda outcomes, risk: -outcomes.accuracy_ratio(risk)),
        "log_loss": _Contest(pds, Outcomes.log_loss),
    }
    gaps: dict[str, Row] = {model: {} for model in pds}
    rivals = _rivals(pds)
    if not rivals:
        return gaps
    for measure, contest in contests.items():
        best = contest.winner(rivals)
        for model, columns in gaps.items():
            gap = Estimate.of(contest.gap(model, best, resample=True))
            columns[f"{measure}_best"] = best
            columns.update(gap.columns(f"{measure}_gap"))
    return gaps


def _rivals(pds: pd.DataFrame) -> list[str]:
    """The structural models that can win. One with no PD before many defaults had an easy test."""
    models = [model for model in pds if model in MODELS]
    before_defaults = pds[models][pds.index.get_level_values("defaulted")]
    defaults = before_defaults.notna().sum()
    enough = _LEAST_SHARE_OF_DEFAULTS * defaults.max()
    return [model for model in models if defaults[model] >= enough]
