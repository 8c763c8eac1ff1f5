"""Scatter plots that set issuers against each other."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.wording import formats
from data.reference.ratings import RatingScale
from ui import text

from . import base, labels

_MOST_LABELS = 30
_LONGEST_LABEL = 22
_REST, _CHOSEN, _OUT_OF_LINE = "Rest of the book", "Chosen", "Out of line"
_MARKERS = {
    _REST: {"color": base.NEUTRAL, "size": 7, "opacity": 0.6},
    _CHOSEN: {"color": base.ACCENT, "size": 10},
    _OUT_OF_LINE: {"color": base.ALERT, "size": 10, "symbol": "diamond"},
}


def _add_points(
    chart: go.Figure, ranking: pd.DataFrame, groups: dict[str, pd.Series], is_log: bool = False
) -> None:
    """Draws the columns `x` and `y` of each group, on axes whose ranges are set."""
    # The last group matters most, so its names are placed first.
    named = ranking.iloc[:0]
    for name, members in reversed(groups.items()):
        if name != _REST and len(named) + members.sum() <= _MOST_LABELS:
            named = pd.concat([named, ranking[members]])
    places = labels.place(
        [title[:_LONGEST_LABEL] for title in named["title"]],
        np.interp(named["x"], chart.layout.xaxis.range, (0, 1)),
        np.interp(np.log10(named["y"]) if is_log else named["y"], chart.layout.yaxis.range, (0, 1)),
    )
    ranking = ranking.assign(place=pd.Series(places, named.index, str)).fillna({"place": ""})
    for name, members in groups.items():
        chart.add_trace(_points(ranking[members], name))


def _points(rows: pd.DataFrame, name: str) -> go.Scatter:
    details = [
        f"{text.plotly(row.title)}<br>PD {text.plotly(formats.percent(row.pd))}, leverage "
        f"{formats.share(row.leverage, 0)}, volatility {formats.share(row.asset_volatility)}"
        f"{f', rated {text.plotly(row.rating)}' if row.rating else ''}"
        for row in rows.itertuples()
    ]
    return go.Scatter(
        x=rows["x"],
        y=rows["y"],
        name=name,
        mode="markers+text",
        text=[
            text.plotly(row.title, _LONGEST_LABEL) if row.place else "" for row in rows.itertuples()
        ],
        textposition=[place or "top center" for place in rows["place"]],
        textfont={"size": labels.FONT_SIZE},
        cliponaxis=False,
        marker=_MARKERS[name],
        customdata=details,
        hovertemplate="%{customdata}<extra></extra>",
    )


def leverage_and_volatility(ranking: pd.DataFrame, chosen: list[str]) -> go.Figure:
    ranking = ranking.dropna(subset="pd")
    ranking = ranking.assign(x=ranking["leverage"], y=ranking["asset_volatility"])
    chart = base.figure(
        440,
        "Leverage: debt over debt plus market cap",
        "Asset volatility",
        xaxis={"tickformat": ".0%", "range": [0, 1.06], "showgrid": True},
        yaxis={"tickformat": ".0%", "range": [0, 1.1 * max([0.05, *ranking["y"]])]},
        hovermode="closest",
    )
    is_chosen = ranking["issuer"].isin(chosen)
    _add_points(chart, ranking, {_REST: ~is_chosen, _CHOSEN: is_chosen})
    return chart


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

    medians = ranking.groupby(position)["y"].median()
    lines = {"Median of the band": (medians.index, medians, "dot")}
    if (rates := scale.rates_at(horizon)) is not None:
        lines["Historical default rate"] = (bands, rates, "solid")
    heights = [*ranking["y"]]
    for name, (x, y, dash) in lines.items():
        line = {"color": base.NEUTRAL, "width": 1.5, "dash": dash}
        hover = base.hover([formats.percent(value) for value in y])
        y = np.maximum(y, base.SMALLEST_PD)
        chart.add_scatter(x=x, y=y, name=name, mode="lines", line=line, legendrank=2000, **hover)
        heights += [*y]

    chart.update_layout(
        xaxis={
            "tickvals": bands,
            "ticktext": [text.plotly(name, 12) for name in scale.names],
            "range": [-0.6, len(bands) - 0.4],
            "zeroline": False,
        },
        yaxis=base.log_axis(min(heights), max(heights)),
        hovermode="closest",
    )
    is_chosen, is_out = ranking["issuer"].isin(chosen), ranking["out_of_line"]
    groups = {_REST: ~is_chosen & ~is_out, _CHOSEN: is_chosen & ~is_out, _OUT_OF_LINE: is_out}
    _add_points(chart, ranking, groups, is_log=True)
    return chart
