"""What all figures share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from analysis.wording import formats
from analysis.wording.styles import PALETTE, STYLES

# Plotly checks a `Scatter` when it is made and again when it is added, and a dict only once.
Line = dict[str, Any]

# Mid-tones that read on both themes.
NEUTRAL = "#8A94A1"
ACCENT = "#3F8ED6"
ALERT = "#D64550"
SMALLEST_PD = 1e-5
_ISSUER_COLOURS = ("#5B6FE0", "#E69F00", "#CC79A7", "#17A5A5", "#A4703C", "#8FA32B", "#D64550")
_MARGIN = pd.Timedelta(days=2)
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"}
BELOW = {**_LEGEND, "y": 0, "yanchor": "bottom"}


def figure(height: int = 380, x: str = "", y: str = "", **layout: Any) -> go.Figure:
    """Make an empty chart with these axis titles. `layout` adds to Plotly's layout options."""
    defaults: dict[str, Any] = {
        "height": height,
        "margin": {"l": 0, "r": 12, "t": 36, "b": 0},
        "legend": _LEGEND,
        "hovermode": "x unified",
        "xaxis": {"title": {"text": x}},
        "yaxis": {"title": {"text": y}},
    }
    for name, value in layout.items():
        default = defaults.get(name)
        defaults[name] = default | value if isinstance(default, dict) else value
    return go.Figure(layout=defaults)


def panels(titles: Sequence[str], columns: int, row_height: int = 260, **options: Any) -> go.Figure:
    """Make an empty grid of small charts under one legend."""
    rows = math.ceil(len(titles) / columns)
    height = 80 + rows * row_height
    options = {"vertical_spacing": 105 / height, "horizontal_spacing": 0.07, **options}
    grid = make_subplots(rows, columns, subplot_titles=titles, **options)
    grid.update_layout(height=height, margin={"l": 0, "r": 12, "t": 70, "b": 0}, legend=_LEGEND)
    # The theme styles only the first pair of axes.
    axis = {"automargin": True, "title": {"standoff": 8, "font": {"size": 13}}}
    return grid.update_xaxes(axis).update_yaxes(axis).update_annotations(font_size=14)


def cell(position: int, columns: int) -> dict[str, int]:
    return {"row": position // columns + 1, "col": position % columns + 1}


def model_line(key: str, x: Any, y: Any, markers: bool = True, **options: Any) -> Line:
    style = STYLES[key]
    line = {"color": style.colour, "dash": style.dash, "width": 2.4, **options.pop("line", {})}
    options = {"name": formats.model_label(key), "legendgroup": key, **options}
    mode = "lines+markers" if markers else "lines"
    marker = {"symbol": style.marker, "size": 6}
    return {"x": x, "y": y, "mode": mode, "line": line, "marker": marker, **options}


def issuer_line(position: int, name: str, x: Any, y: Any, **options: Any) -> Line:
    """Return an issuer's line, in a colour that no model has. `name` is already escaped."""
    colour = _ISSUER_COLOURS[position % len(_ISSUER_COLOURS)]
    dash = "solid" if position < len(_ISSUER_COLOURS) else "dash"
    marker = {"symbol": PALETTE[(position + 1) % len(PALETTE)].marker, "size": 6}
    options = {"mode": "lines+markers", "legendgroup": str(position), **options}
    line = {"color": colour, "width": 2.2, "dash": dash}
    return {"x": x, "y": y, "name": name, "line": line, "marker": marker, **options}


def hover(labels: Sequence[str]) -> dict[str, Any]:
    """Return the options that make a line show these labels on hover."""
    return {"customdata": list(labels), "hovertemplate": "%{customdata}"}


def error_bars(y: Any, low: Any, high: Any, colour: str) -> dict[str, Any]:
    above, below = np.subtract(high, y), np.subtract(y, low)
    return {"array": above, "arrayminus": below, "color": colour, "thickness": 1.2, "width": 3}


def scale_probabilities(chart: go.Figure, log: bool) -> go.Figure:
    """Set the y axes to percentages, once all lines are drawn.

    On a log scale, anything under 0.001% runs along the bottom, so a missing line is always a gap.
    """
    if not log:
        for axis in chart.select_yaxes():
            axis.tickformat = ".3~%"
            axis.rangemode = "tozero"
        return chart
    for trace in chart.data:
        trace.y = np.maximum(np.asarray(trace.y, dtype=float), SMALLEST_PD)
    values = np.concatenate([[np.nan], *(trace.y for trace in chart.data)])
    values = values[np.isfinite(values)]
    if not values.size:
        return chart.update_yaxes(log_axis(0.01, 1))
    return chart.update_yaxes(log_axis(values.min(), values.max()))


def log_axis(lowest: float, highest: float) -> dict[str, Any]:
    low, high = np.log10([lowest, highest])
    steps = (1,) if high - low > 2.5 else (1, 2, 5)
    ticks = [*(step * 10.0**power for power in range(-5, 0) for step in steps), 1]
    return {
        "type": "log",
        "range": [min(low, -0.7) - 0.12, max(high, min(low + 0.7, 0)) + 0.12],
        "tickvals": ticks,
        "ticktext": ["≤0.001%", *(f"{100 * tick:g}%" for tick in ticks[1:])],
    }


def scale_dates(chart: go.Figure) -> go.Figure:
    """Set the x axes to whole days, once all lines are drawn. Plotly would tick off hours."""
    days = pd.DatetimeIndex([day for trace in chart.data for day in trace.x]).dropna()
    if len(days) and days.max() - days.min() < 4 * _MARGIN:
        limits = [days.min() - _MARGIN, days.max() + _MARGIN]
        chart.update_xaxes(range=limits, tick0=days.min(), dtick=_MARGIN / pd.Timedelta("1ms"))
    return chart.update_xaxes(hoverformat="%Y-%m-%d")


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def enlarge_text(chart: go.Figure) -> go.Figure:
    """Make the text of a page's main chart large enough to read on a projector."""
    # Assigning is several times quicker than Plotly's update methods, and every redraw does it.
    for axis in (*chart.select_xaxes(), *chart.select_yaxes()):
        axis.tickfont = {"size": 14}
        axis.title.font = {"size": 15}
    chart.layout.legend.font = {"size": 14}
    return chart


def show(chart: go.Figure, key: str, stretch: bool = False) -> None:
    """Draw the chart on the page. With `stretch`, it grows to the height of its container."""
    # Notebooks use the figures too, and importing Streamlit changes Plotly's default colours.
    import streamlit as st

    hidden = ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d", "sendChartToCloud"]
    st.plotly_chart(
        chart,
        key=f"{key} chart",
        height="stretch" if stretch else "content",
        config={"displaylogo": False, "modeBarButtonsToRemove": hidden},
    )
