"""Figures for the Model checks page."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.model_checks.return_fit import ReturnCheck
from analysis.wording import formats
from analysis.wording.styles import STYLES
from ui import text

from . import base

_KURTOSIS_LABELS = {
    "paper": "Paper: extreme years as common as extreme days",
    "excess": "Excess: the same, but only beyond a bell curve",
    "scaled": "Scaled: days average out over a year",
}


def by_kurtosis(scores: pd.DataFrame, title: str) -> go.Figure:
    chart = base.figure(300, "Kurtosis setting", title, hovermode=False, bargroupgap=0.08)
    for model, rows in scores.groupby("model", sort=False):
        chart.add_bar(
            x=rows["kurtosis"].map(_KURTOSIS_LABELS),
            y=rows["pd"].fillna(0),
            name=formats.model_label(model),
            marker_color=STYLES[model].colour,
            text=["no fit" if pd.isna(p) else text.plotly(formats.percent(p)) for p in rows["pd"]],
            textposition="outside",
            cliponaxis=False,
        )
    return base.scale_probabilities(chart, log=False)


def tails(checks: Mapping[str, ReturnCheck], lead: str) -> go.Figure:
    """Draw how often a fall or a rise of each size happens, as observed and under each model."""
    observed = checks[lead]
    chart = base.figure(
        380,
        "Fall or rise in asset value",
        "Share of moves at least this large",
        hovermode="closest",
    )
    reach = 1.15 * np.abs(observed.returns).max()
    returns = reach * np.linspace(-1, 1, 601) ** 3  # dense at the centre, where the laws peak
    for key, check in checks.items():
        below = check.model_share(returns)
        chart.add_trace(base.model_line(key, returns, np.minimum(below, 1 - below), markers=False))
    shares = np.minimum(observed.observed_shares, observed.observed_shares[::-1])
    marker = {"color": "#9B7ED9", "size": 6}
    chart.add_scatter(x=observed.returns, y=shares, mode="markers", marker=marker, name="Observed")
    axis = base.log_axis(shares.min() / 10, 0.6)
    return chart.update_layout(xaxis={"tickformat": ".3~%"}, yaxis={**axis, "hoverformat": ".2%"})
