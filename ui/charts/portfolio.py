"""Figures of what a portfolio can lose."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio
from analysis.wording import formats
from analysis.wording.styles import STYLES
from ui import text

from . import base

_HEIGHT = 290


def distribution(portfolio: Portfolio, level: float) -> go.Figure:
    """The chance of losing more than each amount. The leading source is drawn boldest."""
    lead, money = portfolio.lead, portfolio.borrowers.money
    tail = lead.tail(level)
    unit = text.plotly(portfolio.borrowers.money_unit)
    chart = base.figure(
        _HEIGHT + 50, f"Loss in a year ({unit})", "Chance of losing more", margin={"t": 64}
    )
    for source, losses in portfolio.by_source.items():
        if not losses.has_pds:
            continue
        amounts, chances = losses.model.exceedance(1.6 * tail.es)
        style = STYLES[source]
        chart.add_scatter(
            x=amounts,
            y=np.maximum(chances, 1e-7),
            name=wording.source_label(source),
            mode="lines",
            line={
                "color": style.colour,
                "dash": style.dash,
                "width": 3 if losses is lead else 1.4,
                "shape": "hv",
            },
            hovertemplate="%{y:.3%}",
        )
    marks = {"Expected": lead.expected_loss, "VaR": tail.var, "ES": tail.es}
    for place, (name, amount) in enumerate(marks.items()):
        chart.add_vline(amount, line={"color": base.NEUTRAL, "width": 1, "dash": "dot"})
        label = text.plotly(f"{name} {money(amount)}")
        chart.add_annotation(
            x=amount, y=1 - 0.07 * place, yref="paper", text=label, xanchor="left", showarrow=False
        )
    ticks = [10.0**power for power in range(-5, 1)]
    return chart.update_layout(
        xaxis={"range": [0, 1.6 * tail.es], "hoverformat": ",.3~r"},
        yaxis={
            "type": "log",
            "range": [np.log10((1 - level) / 20), 0.1],
            "tickvals": ticks,
            "ticktext": [f"{100 * tick:g}%" for tick in ticks],
        },
    )


def drivers(rows: pd.DataFrame) -> go.Figure:
    """`rows` have a `name`, and its shares of the ES and of the exposure."""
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
