"""Sentences made from the numbers, shared by the pages and the pack."""

from collections.abc import Iterator, Sequence
from datetime import date

import pandas as pd

from data.reference.ratings import RatingScale
from data.settings import Settings

from . import formats


def pd_range(scores: pd.DataFrame, settings: Settings) -> str:
    """Says how far the models' PDs range, given one issuer's scores at one horizon."""
    subject = f"{formats.tenor(scores['horizon'].iloc[0])} {settings.measure} PD"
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


def failures(scores: pd.DataFrame) -> Iterator[str]:
    """Yields a sentence for each model and reason that left one issuer without a figure."""
    failed = scores[scores["status"] != "ok"]
    for (model, _), rows in failed.groupby(["model", "status"], sort=False):
        horizons = span(rows, of=scores[scores["model"] == model])
        yield f"{formats.model_label(model)}: no figure at {horizons}. {rows['message'].iloc[0]}"


def span(rows: pd.DataFrame, of: pd.DataFrame) -> str:
    """Names the horizons of `rows` briefly. `of` holds all the rows of the same model."""
    horizons = rows["horizon"].unique().tolist()
    every = of["horizon"].unique().tolist()
    first, last = horizons[0], horizons[-1]
    if len(every) > 1 and len(horizons) == len(every):
        return "any horizon"
    is_unbroken_run = horizons == [each for each in every if first <= each <= last]
    if len(horizons) > 2 and is_unbroken_run:
        return f"{formats.years(first)} to {formats.years(last)}"
    return formats.listing(map(formats.years, horizons), most=len(horizons))


def a_year_earlier(dates: Sequence[date]) -> date:
    """Picks, from two or more rising dates, the one nearest to a year before the last."""
    return min(dates[:-1], key=lambda day: abs((dates[-1] - day).days - 365))


def trend(history: pd.DataFrame, model: str) -> str:
    """Says how a PD has moved over about a year, and when it was highest.

    `history` holds one issuer's dates with a PD under one model. If it has a column `label`, that
    text is quoted in place of the PD.
    """
    label = formats.model_label(model)
    if len(history) < 2:
        return f"{label} has too few dates with a fit to show a trend."
    rows = history.set_index("date")
    pds = rows["pd"]
    texts = rows["label"] if "label" in rows else pds.map(formats.percent)
    then = a_year_earlier(pds.index.tolist())
    now = pds.index[-1]
    peak = pds.idxmax()

    if texts[then] == texts[now]:
        direction = "unchanged"
    elif pds[now] > pds[then]:
        direction = "up"
    else:
        direction = "down"
    tenor = formats.tenor(history["horizon"].iloc[0])
    if model == formats.EMPIRICAL:
        subject = f"The {tenor} empirical PD"
    else:
        subject = f"Under {label}, the {tenor} PD"
    move = f"{subject} is {texts[now]} on {now}, {direction} from {texts[then]} on {then}."
    if peak == now:
        return f"{move} That is the highest shown."
    return f"{move} The highest shown is {texts[peak]}, on {peak}."


def rates_caveat(settings: Settings, scale: RatingScale) -> str:
    """Returns the caveat and credit to show wherever a PD stands beside default rates."""
    credit = f"Default rates: {scale.source}."
    if settings.real_world:
        return credit
    return (
        "Here a risk-neutral PD is set against real-world rates, which tends to make the issuer "
        f"look worse. {credit}"
    )
