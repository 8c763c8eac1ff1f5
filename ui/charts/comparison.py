"""Figures that set issuers against each other."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from jumpcredit.analysis import formats
from jumpcredit.data.ratings import RatingScale

from .. import text
from . import base

_MOST_LABELS = 12
_MOST_CELL_TEXTS = 40
_HEAT = [[0, "#EEF3F8"], [0.4, "#F8E3B5"], [0.7, "#EE9A5B"], [1, "#A3283A"]]


def heat_map(
    probabilities: pd.DataFrame, x_title: str, y_title: str = "", row_height: int = 30
) -> go.Figure:
    """Rows and columns carry labels that are already escaped. Colour follows the log of the PD."""
    rows = len(probabilities)
    labels = probabilities.map(formats.percent).to_numpy()
    ticks = np.arange(-5, 1)
    heat = go.Heatmap(
        z=np.log10(probabilities.clip(lower=base.SMALLEST_PD)),
        text=np.vectorize(text.plotly)(labels),
        texttemplate="%{text}" if rows <= _MOST_CELL_TEXTS else None,
        customdata=[
            [f"{row}, {column}" for column in probabilities] for row in probabilities.index
        ],
        hovertemplate="%{customdata}: %{text}<extra></extra>",
        colorscale=_HEAT,
        zmin=-5,
        zmax=0,
        xgap=2,
        ygap=2 if rows <= _MOST_CELL_TEXTS else 0,
        showscale=rows > _MOST_CELL_TEXTS,
        colorbar={"tickvals": ticks, "ticktext": [f"{100 * 10.0**tick:g}%" for tick in ticks]},
    )
    chart = base.figure(70 + row_height * min(rows, _MOST_CELL_TEXTS), x_title, y_title)
    every = -(-rows // _MOST_CELL_TEXTS)

    # Positions and not categories, since two shortened names can be the same.
    def axis(names: pd.Index, step: int) -> dict[str, Any]:
        positions = list(range(0, len(names), step))
        return {
            "tickvals": positions,
            "ticktext": list(names[::step]),
            "showgrid": False,
            "zeroline": False,
        }

    return chart.add_trace(heat).update_layout(
        xaxis=axis(probabilities.columns, 1),
        yaxis={**axis(probabilities.index, every), "autorange": "reversed"},
        hovermode="closest",
        margin_t=10,
    )


def _points(
    rows: pd.DataFrame, x: Any, y: Any, name: str, labelled: bool, **marker: Any
) -> go.Scatter:
    names = [text.plotly(issuer, 22) for issuer in rows["issuer"]]
    details = [
        f"{text.plotly(row.issuer)}<br>PD {text.plotly(formats.percent(row.pd))}, leverage "
        f"{formats.share(row.leverage, 0)}, volatility {formats.share(row.asset_volatility)}"
        f"{f', rated {text.plotly(row.rating)}' if row.rating else ''}"
        for row in rows.itertuples()
    ]
    return go.Scatter(
        x=x,
        y=y,
        name=name,
        mode="markers+text" if labelled and len(rows) <= _MOST_LABELS else "markers",
        text=names,
        textposition="top center",
        textfont={"size": 11},
        cliponaxis=False,
        marker=marker,
        customdata=details,
        hovertemplate="%{customdata}<extra></extra>",
    )


def leverage_and_volatility(ranking: pd.DataFrame, chosen: list[str]) -> go.Figure:
    chart = base.figure(440, "Leverage: debt over debt plus market cap", "Asset volatility")
    ranking = ranking.dropna(subset="pd")
    is_chosen = ranking["issuer"].isin(chosen)
    for rows, name, labelled, marker in (
        (
            ranking[~is_chosen],
            "Rest of the book",
            False,
            {"color": base.NEUTRAL, "size": 7, "opacity": 0.6},
        ),
        (ranking[is_chosen], "Chosen", True, {"color": base.ACCENT, "size": 11}),
    ):
        chart.add_trace(
            _points(rows, rows["leverage"], rows["asset_volatility"], name, labelled, **marker)
        )
    return chart.update_layout(
        xaxis={"tickformat": ".0%", "range": [0, 1.06], "showgrid": True},
        yaxis={"tickformat": ".0%", "rangemode": "tozero"},
        hovermode="closest",
    )


def pd_and_rating(
    ranking: pd.DataFrame, chosen: list[str], scale: RatingScale, horizon: float
) -> go.Figure:
    """`ranking` holds only issuers with a PD and an agency band."""
    chart = base.figure(440, "Agency rating band", "Default probability")
    bands = np.arange(len(scale.names))
    position = ranking["agency_band"].map(dict(zip(scale.names, bands, strict=True)))
    # Issuers of one band are spread out, in an order that keeps equal PDs apart.
    spread = (ranking.groupby("agency_band").cumcount() * 0.382 + 0.5) % 1 - 0.5
    ranking = ranking.assign(
        x=position + 0.6 * spread, y=ranking["pd"].clip(lower=base.SMALLEST_PD)
    )

    is_chosen, is_out = ranking["issuer"].isin(chosen), ranking["out_of_line"]
    for rows, name, labelled, marker in (
        (
            ranking[~is_chosen & ~is_out],
            "Rest of the book",
            False,
            {"color": base.NEUTRAL, "size": 7},
        ),
        (ranking[is_chosen & ~is_out], "Chosen", True, {"color": base.ACCENT, "size": 11}),
        (
            ranking[is_out],
            "Out of line",
            True,
            {"color": base.ALERT, "size": 11, "symbol": "diamond"},
        ),
    ):
        chart.add_trace(_points(rows, rows["x"], rows["y"], name, labelled, **marker))

    medians = ranking.groupby(position)["y"].median()
    lines = {"Median of the band": (medians.index, medians, "dot")}
    if (rates := scale.rates_at(horizon)) is not None:
        lines["Historical default rate"] = (bands, rates, "solid")
    for name, (x, y, dash) in lines.items():
        line = {"color": base.NEUTRAL, "width": 1.5, "dash": dash}
        labels = base.hover([formats.percent(value) for value in y])
        chart.add_scatter(x=x, y=y, name=name, mode="lines", line=line, zorder=-1, **labels)

    names = [text.plotly(name, 12) for name in scale.names]
    return base.scale_probabilities(chart, log=True).update_layout(
        xaxis={
            "tickvals": bands,
            "ticktext": names,
            "range": [-0.6, len(bands) - 0.4],
            "zeroline": False,
        },
        hovermode="closest",
    )
