"""The scatter plot of leverage against volatility."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.wording import formats
from ui import text

from . import base, labels

_MOST_LABELS = 30
_LONGEST_LABEL = 22
_REST, _CHOSEN = "Rest of the book", "Chosen"
_MARKERS = {
    _REST: {"color": base.NEUTRAL, "size": 7, "opacity": 0.6},
    _CHOSEN: {"color": base.ACCENT, "size": 10},
}


def _add_points(chart: go.Figure, ranking: pd.DataFrame, groups: dict[str, pd.Series]) -> None:
    """Draws the columns `x` and `y` of each group, on axes whose ranges are set."""
    # The last group matters most, so its names are placed first.
    named = ranking.iloc[:0]
    for name, members in reversed(groups.items()):
        if name != _REST and len(named) + members.sum() <= _MOST_LABELS:
            named = pd.concat([named, ranking[members]])
    places = labels.place(
        [title[:_LONGEST_LABEL] for title in named["title"]],
        np.interp(named["x"], chart.layout.xaxis.range, (0, 1)),
        np.interp(named["y"], chart.layout.yaxis.range, (0, 1)),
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
