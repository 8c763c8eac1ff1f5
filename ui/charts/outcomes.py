"""Figures of forecasts against what happened."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.wording import formats
from analysis.wording.styles import STYLES

from . import base

_HEIGHT = 330
_GUIDE = {"color": base.NEUTRAL, "width": 1, "dash": "dash"}
_LOWEST_RATE = 1e-4


def power_curves(power: pd.DataFrame) -> go.Figure:
    axis = {"tickformat": ".0%", "range": [0, 1.02]}
    chart = base.figure(_HEIGHT, "Share of forecasts, riskiest first", "Share of defaults caught")
    _add_diagonal(chart, 0, "Random ranking")
    for model, rows in power.groupby("model", sort=False):
        labels = base.hover([formats.share(each, 0) for each in rows["caught"]])
        chart.add_trace(
            base.model_line(model, rows["share"], rows["caught"], markers=False, **labels)
        )
    return chart.update_xaxes(axis).update_yaxes(axis)


def predicted_and_observed(buckets: pd.DataFrame) -> go.Figure:
    """Draw observed against predicted default rates. One too small for an axis lies on it."""
    chart = base.figure(_HEIGHT, "Predicted PD", "Observed default rate", hovermode="closest")
    _add_diagonal(chart, _LOWEST_RATE, "Exactly right")
    for model, rows in buckets.groupby("model", sort=False):
        names = ("predicted", "observed", "observed_low", "observed_high")
        x, y, low, high = (np.maximum(rows[name], _LOWEST_RATE) for name in names)
        labels = [
            f"predicted {formats.percent(row.predicted)}, observed {formats.share(row.observed, 2)}"
            f"<br>{formats.count(row.defaults, 'default')} "
            f"in {formats.count(row.forecasts, 'forecast')}"
            for row in rows.itertuples()
        ]
        bars = base.error_bars(y, low, high, base.translucent(STYLES[model].colour, 0.4))
        chart.add_trace(
            base.model_line(model, x, y, error_y=bars, line={"width": 1.8}, **base.hover(labels))
        )
    axis = {
        "type": "log",
        "range": [-4.15, 0.1],
        "tickvals": np.logspace(-4, 0, 5),
        "ticktext": ["≤0.01%", "0.1%", "1%", "10%", "100%"],
    }
    return chart.update_xaxes(axis).update_yaxes(axis)


def paths_to_default(paths: pd.DataFrame, title: str) -> go.Figure:
    """Each model's median, with the middle half of the issuers in its hover text."""
    chart = base.figure(_HEIGHT, "Months before default", title)
    for model, rows in paths.sort_values("months", kind="stable").groupby("model", sort=False):
        labels = [
            f"{formats.percent(row.median)}; half of {row.issuers:,} lay from "
            f"{formats.percent(row.low)} to {formats.percent(row.high)}"
            for row in rows.itertuples()
        ]
        chart.add_trace(
            base.model_line(model, rows["months"], rows["median"], **base.hover(labels))
        )
    chart.update_xaxes(
        autorange="reversed", dtick=3, unifiedhovertitle={"text": "Months before default: %{x}"}
    )
    return base.scale_probabilities(chart, log=False)


def _add_diagonal(chart: go.Figure, start: float, name: str) -> None:
    ends = [start, 1]
    chart.add_scatter(
        x=ends, y=ends, mode="lines", line=_GUIDE, name=name, hoverinfo="skip", legendrank=2000
    )
