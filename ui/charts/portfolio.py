"""Figures of what a portfolio can lose."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.portfolio.losses import Portfolio
from analysis.wording import formats
from analysis.wording.styles import STYLES
from ui import text

from . import base

_HEIGHT = 290


def distribution(portfolio: Portfolio, level: float) -> go.Figure:
    """The chance of losing more than each amount, under the leading source."""
    lead, unit = portfolio.lead, text.plotly(portfolio.borrowers.money_unit)
    tail = lead.tail(level)
    chart = base.figure(_HEIGHT + 50, f"Loss in a year ({unit})", "Chance of losing more")
    amounts, chances = lead.model.exceedance(1.6 * tail.es)
    line = {"color": STYLES[lead.source].colour, "width": 3, "shape": "hv"}
    hover = "%{y:.3%}<extra></extra>"
    chart.add_scatter(x=amounts, y=chances.clip(1e-7), mode="lines", line=line, hovertemplate=hover)
    # The labels stand above the plot and back to back, so that nothing can cross them.
    above = {"y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    for name, amount, side in (
        ("Value at risk", tail.var, "right"),
        ("Expected shortfall", tail.es, "left"),
    ):
        chart.add_vline(amount, line={"color": base.NEUTRAL, "width": 1, "dash": "dot"})
        chart.add_annotation(x=amount, text=name, xanchor=side, **above)
    decades = [np.log10((1 - level) / 100), 0.1]
    return chart.update_layout(
        xaxis={"range": [0, 1.6 * tail.es], "hoverformat": ",.3~r"},
        yaxis={"type": "log", "range": decades, "dtick": 1, "tickformat": ".3~%"},
    )


def drivers(rows: pd.DataFrame) -> go.Figure:
    """Draw each row's share of the expected shortfall beside its share of the exposure."""
    chart = base.figure(_HEIGHT, "Share of the portfolio's total", hovermode="y unified")
    places = np.arange(len(rows))
    for column, name, colour in (
        ("es", "Expected shortfall", base.ACCENT),
        ("exposure", "Exposure", base.NEUTRAL),
    ):
        hover = base.hover([formats.share(share) for share in rows[column]])
        chart.add_bar(
            y=places, x=rows[column], name=name, orientation="h", marker_color=colour, **hover
        )
    names = [text.plotly(name, 26) for name in rows["name"]]
    return chart.update_layout(
        xaxis={"tickformat": ".0%", "showgrid": True},
        yaxis={"autorange": "reversed", "tickvals": places, "ticktext": names},
        bargap=0.3,
    )
