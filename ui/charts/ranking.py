"""The ranking at a glance: a row an issuer, with each model's PD on it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.evidence.default_rates import HORIZONS
from analysis.evidence.wording import pd_text
from analysis.wording import formats
from analysis.wording.styles import STYLES
from ui import text

from . import base

_ROW_PIXELS, _TIGHT_ROW_PIXELS = 26, 16
_MOST_ROOMY_ROWS = 12
_LONGEST_NAME = 28


def ranking_chart(
    ranking: pd.DataFrame, models: Sequence[str], lead: str, horizon: float
) -> go.Figure:
    """The lead's markers are large, and each other has a lane so that equal PDs stay apart."""
    pds = {key: ranking[f"pd_{key}"] for key in models}
    labels = {key: each.map(formats.percent) for key, each in pds.items()}
    if horizon in HORIZONS:
        pds[formats.EMPIRICAL] = ranking["figures"].map(lambda each: each.pd_at(horizon).value)
        labels[formats.EMPIRICAL] = ranking["figures"].map(lambda each: pd_text(each, horizon))
    heights = pd.DataFrame(pds).clip(lower=base.SMALLEST_PD)

    rows = np.arange(len(ranking))
    row_pixels = _ROW_PIXELS if len(rows) <= _MOST_ROOMY_ROWS else _TIGHT_ROW_PIXELS
    chart = base.figure(
        90 + row_pixels * len(rows),
        f"{formats.tenor(horizon)} default probability, on a log scale",
        xaxis={**base.log_axis(heights.min(axis=None), heights.max(axis=None)), "showgrid": True},
        yaxis={
            "tickvals": rows,
            "ticktext": [text.plotly(title, _LONGEST_NAME) for title in ranking["title"]],
            "tickfont": {"size": 12, "weight": 600},
            "range": [len(rows) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
        hovermode="closest",
        showlegend=True,
    )
    for position, key in enumerate(pds):
        style = STYLES[key]
        marker = {"color": style.colour, "symbol": style.marker, "size": 13}
        lane = 0.0
        if key != lead:
            marker |= {"size": 7, "opacity": 0.75}
            lane = 0.15 * (position - (len(models) - 1) / 2)
        chart.add_scatter(
            x=heights[key],
            y=rows + lane,
            name=formats.model_label(key),
            mode="markers",
            marker=marker,
            legendrank=1 if key == lead else 2,
            **base.hover(labels[key].map(text.plotly)),
        )
    stripe = {"xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": {"width": 0}}
    stripe["fillcolor"] = base.translucent(base.NEUTRAL, 0.1)
    return chart.update_layout(
        shapes=[{"type": "rect", "y0": row - 0.5, "y1": row + 0.5, **stripe} for row in rows[::2]]
    )
