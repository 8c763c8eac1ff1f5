"""Sentences made from the numbers, shared by the pages and the pack."""

import pandas as pd

from jumpcredit.data.ratings import RatingScale
from jumpcredit.data.settings import Settings

from . import formats


def pd_range(scores: pd.DataFrame, settings: Settings) -> str:
    """For one issuer's rows at one horizon."""
    subject = f"{formats.tenor(scores['horizon'].iloc[0])} {settings.measure} default probability"
    found = scores.dropna(subset="pd").sort_values("pd")
    if found.empty:
        return f"No chosen model gives a {subject}."
    ends = [
        (formats.percent(row.pd), formats.model_label(row.model))
        for row in found.iloc[[0, -1]].itertuples()
    ]
    (low, low_model), (high, high_model) = ends
    if len(found) == 1:
        return f"The {subject} is {low} under {low_model}."
    if low == high:
        return f"The {subject} is {low} under every model with a fit."
    return f"The {subject} runs from {low} ({low_model}) to {high} ({high_model})."


def equivalent_caveat(settings: Settings, scale: RatingScale) -> str:
    caveat = (
        "A default-rate equivalent is the band whose historical default rate is nearest to the "
        "PD. It is not a rating."
    )
    if not settings.real_world:
        caveat += (
            " Here a risk-neutral PD is set against real-world rates, which tends to make the "
            "band look worse."
        )
    return f"{caveat} Rates: {scale.source}."
