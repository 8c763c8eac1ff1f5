"""How much of a jump model's uplift over Merton is the kurtosis assumption."""

import math
from dataclasses import dataclass, replace
from typing import get_args

import pandas as pd

from analysis.scoring.scores import drift_of, fits_at, score
from analysis.wording import formats
from data.issuers.snapshot import Snapshot
from data.settings import Settings
from engine import MODELS, Merton
from engine.conventions import Kurtosis


@dataclass(frozen=True)
class KurtosisEffect:
    """PDs under the chosen kurtosis setting, under `scaled` and under Merton; NaN with no fit."""

    model: str
    setting: str
    chosen: float
    scaled: float
    merton: float

    @property
    def share(self) -> float:
        """The part of the uplift that goes when kurtosis is scaled; NaN if there is no uplift."""
        uplift = self.chosen - self.merton
        if not uplift > 0 or formats.percent(self.chosen) == formats.percent(self.merton):
            return math.nan
        return (self.chosen - self.scaled) / uplift

    @property
    def is_most_of_the_uplift(self) -> bool:
        return self.share > 0.5

    @property
    def sentence(self) -> str:
        label = formats.model_label(self.model)
        chosen, merton = formats.percent(self.chosen), formats.percent(self.merton)
        if not MODELS[self.model].has_jumps:
            return f"{label} has no jumps, so the kurtosis setting does not move its {chosen}."
        if any(map(math.isnan, (self.chosen, self.scaled, self.merton))):
            return f"{label} has no fit under one of the settings, so the uplift cannot be split."
        if self.setting == "scaled":
            return (
                f"With kurtosis scaled to a year, {label} gives {chosen} against Merton's "
                f"{merton}. None of that gap comes from the paper's assumption."
            )
        if math.isnan(self.share):
            return (
                f"{label} gives {chosen} against Merton's {merton}, so there is no uplift to "
                f"explain. {self._if_scaled}"
            )
        part = _share_in_words(self.share)
        return (
            f"{part} of {label}'s uplift over Merton ({chosen} against {merton}) comes from "
            f"assuming that extreme years are as common as extreme days. {self._if_scaled}"
        )

    @property
    def _if_scaled(self) -> str:
        # Two PDs of exactly 0 or 1 would be equal even if the models were not.
        if self.scaled == self.merton and 0 < self.merton < 1:
            return "With kurtosis scaled to a year there are no jumps to fit, which leaves Merton."
        return f"With kurtosis scaled to a year it gives {formats.percent(self.scaled)}."


def _share_in_words(share: float) -> str:
    """Writes a share as a percentage, or in words where that would round to 0% or 100%."""
    if share <= 0.005:
        return "None"
    if share >= 1:
        return "All"
    if share >= 0.995:
        return "Almost all"
    return f"{share:.0%}"


def kurtosis_effect(
    snapshot: Snapshot, settings: Settings, model: str, horizon: float
) -> KurtosisEffect:
    def probability(key: str, kurtosis: Kurtosis) -> float:
        fit = fits_at(snapshot, replace(settings, models=(key,), kurtosis=kurtosis), horizon)[key]
        if fit.converged:
            drift = drift_of(fit, snapshot.issuer, settings)
            return float(fit.firm.default_probability(horizon, drift))
        # Returns without fat tails have Merton as their limit. That serves for a comparison,
        # but under the user's own setting the model has no PD, here as elsewhere.
        is_for_comparison = kurtosis != settings.kurtosis
        if fit.status == "thin_tails" and is_for_comparison:
            return probability(Merton.key, kurtosis)
        return math.nan

    return KurtosisEffect(
        model,
        settings.kurtosis,
        probability(model, settings.kurtosis),
        probability(model, "scaled"),
        probability(Merton.key, settings.kurtosis),
    )


def scores_by_kurtosis(snapshot: Snapshot, settings: Settings, horizon: float) -> pd.DataFrame:
    """Scores of Merton and the chosen models, with a column `kurtosis` for the three settings."""
    models = tuple(dict.fromkeys((Merton.key, *settings.models)))
    tables = []
    for kurtosis in get_args(Kurtosis):
        scores = score(
            [snapshot.issuer], replace(settings, models=models, kurtosis=kurtosis), [horizon]
        )
        tables.append(scores.assign(kurtosis=kurtosis))
    return pd.concat(tables, ignore_index=True)
