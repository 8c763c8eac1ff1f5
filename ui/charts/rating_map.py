"""The agency's rating against the market's, a point an issuer."""

from collections.abc import Sequence

import plotly.graph_objects as go

from analysis.watch import rating_map
from analysis.watch.rating_map import RatingMap, RatingPoint
from analysis.watch.rating_reasons import pressure_reason
from data.reference.notches import symbol_of
from ui import text

from . import base, labels

_HEIGHT, _PLOT_HEIGHT = 360, 270
_FONT_SIZE = 12
# Solid against hollow, so that they differ in grey print.
_FLAGGED = {"color": base.ALERT, "opacity": 0.9, "line": {"color": "white", "width": 1}}
_REST = {"color": base.NEUTRAL, "symbol": "circle-open", "line": {"width": 1.5}}


def rating_map_chart(picture: RatingMap) -> go.Figure:
    best, worst = picture.limits
    ticks = {
        "tickvals": list(picture.ticks),
        "ticktext": [symbol_of(notch) for notch in picture.ticks],
        "zeroline": False,
    }
    chart = base.figure(
        _HEIGHT,
        rating_map.AGENCY_TITLE,
        rating_map.MARKET_TITLE,
        xaxis={**ticks, "range": [best, worst]},
        yaxis={**ticks, "range": [worst, best]},
        hovermode="closest",
        showlegend=True,
        legend={"itemsizing": "constant", "traceorder": "reversed"},
    )
    rest = [point for point in picture.points if not point.pressure.is_flagged]
    flagged = [point for point in picture.points if point.pressure.is_flagged]
    chart.add_trace(_points(rest, rating_map.REST_NAME).update(marker=_REST))
    chart.add_trace(_points(flagged, rating_map.FLAGGED_NAME).update(marker=_FLAGGED))

    guide = {"type": "line", "layer": "below", "y0": best, "y1": worst}
    line, edge = {"color": base.NEUTRAL, "width": 1}, rating_map.EDGE
    return chart.update_layout(
        shapes=[
            {**guide, "x0": best, "x1": worst, "line": line},
            {**guide, "x0": edge, "x1": edge, "line": {**line, "dash": "dash"}},
        ],
        annotations=[*_names(picture), _edge_label(worst)],
    )


def _points(points: Sequence[RatingPoint], name: str) -> go.Scatter:
    details = [
        f"{text.plotly(point.title)}<br>{text.plotly(pressure_reason(point.pressure), 200)}"
        for point in points
    ]
    return go.Scatter(
        x=[point.agency for point in points],
        y=[point.market for point in points],
        name=name,
        mode="markers",
        marker={"size": [2 * point.radius for point in points]},
        customdata=details,
        hovertemplate="%{customdata}<extra></extra>",
    )


def _names(picture: RatingMap) -> list[go.layout.Annotation]:
    def size_of(name: str) -> tuple[float, float]:
        return 0.6 * _FONT_SIZE * len(name), _FONT_SIZE + 5

    return [
        go.layout.Annotation(
            text=text.plotly(point.name),
            x=point.agency,
            y=point.market,
            ax=place.x - labels.WIDTH * picture.share(point.agency),
            ay=place.y - _PLOT_HEIGHT * picture.share(point.market),
            arrowcolor=base.ALERT,
            arrowwidth=1,
            font={"size": _FONT_SIZE, "weight": 600},
        )
        for point, place in picture.name_places(labels.WIDTH, _PLOT_HEIGHT, size_of)
    ]


def _edge_label(bottom: float) -> go.layout.Annotation:
    return go.layout.Annotation(
        text="Investment grade",
        x=rating_map.EDGE,
        y=bottom,
        xanchor="right",
        yanchor="bottom",
        showarrow=False,
        font={"color": base.NEUTRAL},
    )
