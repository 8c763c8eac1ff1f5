"""Figures of the PD through time."""

import math

import pandas as pd
import plotly.graph_objects as go

from analysis.pd_history import Change
from analysis.wording import formats
from ui import text

from . import base
from .curves import pd_line


def history(scores: pd.DataFrame, log: bool, title: str) -> go.Figure:
    """Draw one issuer's PDs in one chart, or several issuers' in a panel for each model."""
    models = list(scores["model"].unique())
    if scores["issuer"].nunique() == 1:
        chart = base.figure(380, "Date", title)
        for model, rows in scores.groupby("model", sort=False):
            # A figure between two gaps has no line, and would vanish without a marker.
            has_pd = rows["pd"].notna()
            has_neighbour = has_pd.shift(1, fill_value=False) | has_pd.shift(-1, fill_value=False)
            needs_markers = bool((has_pd & ~has_neighbour).any())
            width = 4 if model == formats.EMPIRICAL else 2
            chart.add_trace(
                base.model_line(
                    model, markers=needs_markers, line={"width": width}, **pd_line(rows, "date")
                )
            )
    else:
        columns = min(len(models), 2)
        chart = base.panels([formats.model_label(model) for model in models], columns)
        for position, (name, lines) in enumerate(scores.groupby("issuer", sort=False)):
            for panel, model in enumerate(models):
                options = {
                    "mode": "lines",
                    "showlegend": panel == 0,
                    **pd_line(lines[lines["model"] == model], "date"),
                }
                line = base.issuer_line(position, text.plotly(name, 32), **options)
                chart.add_trace(line, **base.cell(panel, columns))
        chart.update_layout(hovermode="x unified").update_xaxes(matches="x")
        chart.update_xaxes(title_text="Date", row=math.ceil(len(models) / columns))
        chart.update_yaxes(matches="y").update_yaxes(title_text=title, col=1)
    return base.scale_dates(base.scale_probabilities(chart, log))


def waterfall(change: Change, model: str, first: str, last: str) -> go.Figure:
    labels = [formats.percent(change.before), *map(formats.points, change.parts.values())]
    bars = go.Waterfall(
        x=[first, *change.parts, last],
        y=[change.before, *change.parts.values(), 0],
        measure=["absolute", *["relative"] * len(change.parts), "total"],
        text=[text.plotly(label) for label in (*labels, formats.percent(change.after))],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        increasing={"marker": {"color": base.ALERT}},
        decreasing={"marker": {"color": base.ACCENT}},
        totals={"marker": {"color": base.NEUTRAL}},
        connector={"line": {"color": base.NEUTRAL, "width": 1}},
    )
    chart = base.figure(300, "", f"PD under {formats.model_label(model)}", xaxis_type="category")
    return chart.add_trace(bars).update_yaxes(tickformat=".3~%")
