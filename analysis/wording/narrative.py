"""Sentences made from the numbers, shared by the pages and the pack."""

from collections.abc import Iterator, Sequence
from datetime import date

import pandas as pd

from data.reference.ratings import RatingScale
from data.settings import Settings

from . import formats


def pd_range(scores: pd.DataFrame, settings: Settings) -> str:
    """For one issuer's rows at one horizon."""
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
    """Why some of one issuer's rows have no figure."""
    for (model, _), rows in scores[scores["status"] != "ok"].groupby(
        ["model", "status"], sort=False
    ):
        horizons = span(rows, of=scores[scores["model"] == model])
        yield f"{formats.model_label(model)}: no figure at {horizons}. {rows['message'].iloc[0]}"


def span(rows: pd.DataFrame, of: pd.DataFrame) -> str:
    """The horizons of `rows`, which are some of one model's."""
    horizons, every = rows["horizon"].unique().tolist(), of["horizon"].unique().tolist()
    first, last = horizons[0], horizons[-1]
    if len(horizons) == len(every) > 1:
        return "any horizon"
    if len(horizons) > 2 and horizons == [each for each in every if first <= each <= last]:
        return f"{formats.years(first)} to {formats.years(last)}"
    return formats.listing(map(formats.years, horizons), most=len(horizons))


def a_year_earlier(dates: Sequence[date]) -> date:
    """Of two or more rising dates, the earlier one that is nearest to a year before the last."""
    return min(dates[:-1], key=lambda day: abs((dates[-1] - day).days - 365))


def trend(history: pd.DataFrame, model: str) -> str:
    """For one issuer's and one model's dates with a PD. A `label` is how a row's PD reads."""
    label = formats.model_label(model)
    if len(history) < 2:
        return f"{label} has too few dates with a fit to show a trend."
    rows, tenor = history.set_index("date"), formats.tenor(history["horizon"].iloc[0])
    by_date = rows["pd"]
    texts = rows["label"] if "label" in rows else by_date.map(formats.percent)
    then, now, peak = a_year_earlier(by_date.index.tolist()), by_date.index[-1], by_date.idxmax()
    before, after = texts[then], texts[now]
    way = "unchanged" if before == after else "up" if by_date[now] > by_date[then] else "down"
    highest = f"The highest shown is {texts[peak]}, on {peak}."
    subject = (
        f"The {tenor} empirical" if model == formats.EMPIRICAL else f"Under {label}, the {tenor}"
    )
    return (
        f"{subject} PD is {after} on {now}, {way} from {before} on {then}. "
        f"{'That is the highest shown.' if peak == now else highest}"
    )


def rates_caveat(settings: Settings, scale: RatingScale) -> str:
    """For wherever a PD stands beside historical default rates."""
    credit = f"Default rates: {scale.source}."
    if settings.real_world:
        return credit
    return (
        "Here a risk-neutral PD is set against real-world rates, which tends to make the issuer "
        f"look worse. {credit}"
    )
