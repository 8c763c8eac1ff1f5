"""Term structures: a figure against the horizon."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.evidence.figures import Figures
from analysis.evidence.wording import interval_text, pd_text
from analysis.wording import formats
from analysis.wording.styles import STYLES
from data.reference.ratings import RatingScale
from ui import text

from . import base

HORIZON_TITLE = "Horizon (years)"
PD_TITLE = "Probability of default (PD)"
_BASIS_POINTS = 1e4
_SMALLEST_SPREAD = 0.1  # in basis points


def pd_line(rows: pd.DataFrame, x: str = "horizon") -> dict[str, Any]:
    """Return a line's points and hover text. A row's `label`, if any, replaces its PD's text."""
    pds = rows["pd"].to_numpy()
    labels = [*map(formats.percent, pds)]
    if "label" in rows:
        labels = rows["label"].where(rows["label"].notna(), labels).tolist()
    return {"x": rows[x].to_numpy(), "y": pds, **base.hover(labels)}


def _horizon_axis(scores: pd.DataFrame) -> dict[str, Any]:
    return {
        "range": [0, 1.02 * scores["horizon"].max()],
        "unifiedhovertitle": {"text": "Horizon (years): %{x:.3~g}"},
    }


def by_model(scores: pd.DataFrame, height: int = 340) -> go.Figure:
    """One issuer's curves, with their bands if the scores have them."""
    chart = base.figure(
        height, HORIZON_TITLE, PD_TITLE, xaxis=_horizon_axis(scores), showlegend=True
    )
    for model, rows in scores.groupby("model", sort=False):
        if "pd_low" in rows:
            chart.add_trace(_band(model, rows))
        chart.add_trace(_bold_line(model, **pd_line(rows)))
    return chart


def _bold_line(model: str, **options: Any) -> base.Line:
    """Return a model's line for a large chart. A solid one is wider, to show under a dashed one."""
    is_solid = STYLES[model].dash == "solid"
    line = base.model_line(model, line={"width": 4.5 if is_solid else 2.8}, **options)
    line["marker"]["size"] = 12 if is_solid else 8
    line["cliponaxis"] = False
    return line


def add_empirical(chart: go.Figure, figures: Figures, longest: float, **panel: int) -> None:
    """Add the empirical PDs as points with their ranges, up to the horizon `longest`.

    No line joins them, since the evidence has only these horizons. `panel` is a row and a column.
    """
    horizons = [
        horizon
        for horizon, estimate in figures.pds.items()
        if horizon <= longest and pd.notna(estimate.value)
    ]
    if not horizons:
        return
    estimates = [figures.pds[horizon] for horizon in horizons]
    y, low, high = np.maximum(estimates, figures.resolution).T
    labels = [f"{pd_text(figures, each)} ({interval_text(figures, each)})" for each in horizons]
    colour = STYLES[formats.EMPIRICAL].colour
    points = base.model_line(formats.EMPIRICAL, horizons, y, **base.hover(labels))
    points["mode"] = "markers"
    points["cliponaxis"] = False
    points["marker"] |= {"size": 12, "color": colour}
    points["error_y"] = base.error_bars(y, low, high, colour)
    points["showlegend"] = panel.get("col", 1) == 1
    chart.add_trace(points, **panel)


def panel_for_each_model(scores: pd.DataFrame, figures: Figures, log: bool) -> go.Figure:
    """Draw one issuer's curves side by side on one scale, each with its band.

    Every panel also has the empirical PD, to judge the model against.
    """
    models = list(scores["model"].unique())
    titles = [formats.model_label(model) for model in models]
    chart = base.panels(titles, len(models), shared_yaxes=True, horizontal_spacing=0.025)
    for position, model in enumerate(models):
        rows, panel = scores[scores["model"] == model], base.cell(position, len(models))
        chart.add_trace(_band(model, rows, opacity=0.25), **panel)
        chart.add_trace(base.model_line(model, showlegend=False, **pd_line(rows)), **panel)
        add_empirical(chart, figures, scores["horizon"].max(), **panel)
    shade = {"symbol": "square", "size": 14, "color": base.translucent(base.NEUTRAL, 0.35)}
    chart.add_scatter(x=[None], y=[None], mode="markers", marker=shade, name="Model's 90% band")
    chart.update_xaxes(title_text=HORIZON_TITLE, **_horizon_axis(scores))
    base.scale_probabilities(chart, log)
    return chart.update_layout(yaxis_title=PD_TITLE, hovermode="x unified", margin_t=60)


def spreads(scores: pd.DataFrame, log: bool) -> go.Figure:
    title = "Model spread (basis points)"
    chart = base.figure(340, HORIZON_TITLE, title, xaxis=_horizon_axis(scores), showlegend=True)
    for model, rows in scores.groupby("model", sort=False):
        values = (_BASIS_POINTS * rows["spread"]).clip(lower=_SMALLEST_SPREAD if log else 0)
        labels = base.hover(rows["spread"].map(formats.basis_points))
        chart.add_trace(_bold_line(model, x=rows["horizon"], y=values, **labels))
    axis = {"type": "log", "dtick": "D2", "labelalias": {"0.1": "≤0.1"}} if log else {}
    return chart.update_yaxes(rangemode="tozero", tickformat=",~r", **axis)


def _band(model: str, rows: pd.DataFrame, opacity: float = 0.13) -> go.Scatter:
    # Where there is no band, the shape closes on the curve and does not bridge the horizon.
    rows = rows.dropna(subset="pd")
    low, high = rows["pd_low"].fillna(rows["pd"]), rows["pd_high"].fillna(rows["pd"])
    return go.Scatter(
        x=[*rows["horizon"], *rows["horizon"][::-1]],
        y=[*high, *low[::-1]],
        mode="none",
        fill="toself",
        fillcolor=base.translucent(STYLES[model].colour, opacity),
        legendgroup=model,
        showlegend=False,
        hoverinfo="skip",
    )


def mark_maturity(chart: go.Figure, maturity: float) -> None:
    chart.add_shape(
        type="line", x0=maturity, x1=maturity, y0=0, y1=1, yref="paper", line=_guide("dash")
    )
    side = "right" if maturity > 0.8 * chart.layout.xaxis.range[1] else "left"
    place = {"x": maturity, "xanchor": side, "y": 1, "yref": "paper", "yanchor": "top"}
    chart.add_annotation(text=" Debt maturity ", showarrow=False, font_size=14, **place)


def _guide(dash: str) -> dict[str, Any]:
    return {"color": base.translucent(base.NEUTRAL, 0.7), "width": 1, "dash": dash}


def lay_rating_bands(
    chart: go.Figure, scale: RatingScale, scores: pd.DataFrame, is_log: bool
) -> None:
    """Historical default rates behind the curves, each named at its right end."""
    end = min(scores["horizon"].max(), scale.horizons[-1])
    years = [*(year for year in scale.horizons if year < end), end]
    rates = pd.DataFrame([scale.rates_at(year) for year in years], columns=scale.names)
    top = max(scores["pd"].fillna(0).max(), rates.iloc[-1, 0])
    # Bands far above the curves would flatten them, and on a linear axis low ones would overlap.
    shown = [name for name in scale.names if rates[name].iloc[-1] <= top]
    shown = scale.names[: len(shown) + 1]
    last_label = float("inf")
    for name in reversed(shown):
        level = rates[name].iloc[-1]
        named = is_log or last_label - level > 0.04 * rates[shown[-1]].iloc[-1]
        last_label = level if named else last_label
        chart.add_scatter(
            x=years,
            y=rates[name],
            mode="lines+text",
            line=_guide("solid"),
            text=[""] * (len(years) - 1) + [text.plotly(name, 10) if named else ""],
            textposition="middle right",
            textfont={"color": base.NEUTRAL},
            cliponaxis=False,
            name=text.plotly(name),
            showlegend=False,
            zorder=-1,
            **base.hover(rates[name].map(formats.percent)),
        )
    chart.update_layout(margin_r=60)


def base_and_stressed(before: pd.DataFrame, after: pd.DataFrame, log: bool) -> go.Figure:
    chart = base.figure(280, HORIZON_TITLE, "Model PD")
    for model, rows in before.groupby("model", sort=False):
        label = formats.model_label(model)
        faint: dict[str, Any] = {
            "markers": False,
            "opacity": 0.5,
            "line": {"width": 1.5},
            "showlegend": False,
        }
        stressed_rows = after[after["model"] == model]
        chart.add_trace(base.model_line(model, name=f"{label}, base", **pd_line(rows), **faint))
        chart.add_trace(base.model_line(model, **pd_line(stressed_rows)))
    faint_line = {"color": base.NEUTRAL, "width": 1.5}
    chart.add_scatter(
        x=[None], y=[None], mode="lines", line=faint_line, name="Thin lines: before the shock"
    )
    return base.scale_probabilities(chart, log).update_xaxes(_horizon_axis(before))


def by_issuer(scores: pd.DataFrame) -> go.Figure:
    """Several issuers' curves under one model."""
    chart = base.figure(420, HORIZON_TITLE, PD_TITLE, showlegend=True)
    for position, (name, rows) in enumerate(scores.groupby("issuer", sort=False)):
        chart.add_trace(base.issuer_line(position, text.plotly(name, 32), **pd_line(rows)))
    return chart.update_xaxes(_horizon_axis(scores))


def add_peer_lines(chart: go.Figure, medians: pd.DataFrame) -> None:
    """Add a grey line for each peer group's median PDs. The column `peers` names the group."""
    dashes = ("dash", "dot", "dashdot", "longdash")
    for position, (peers, rows) in enumerate(medians.groupby("peers", sort=False)):
        line = {"color": base.NEUTRAL, "width": 2, "dash": dashes[position % len(dashes)]}
        chart.add_scatter(mode="lines", line=line, name=text.plotly(peers, 40), **pd_line(rows))


def side_by_side(scores: pd.DataFrame, log: bool) -> go.Figure:
    """Draw several issuers' curves in one panel for each model, on shared axes."""
    models = list(scores["model"].unique())
    titles = [formats.model_label(model) for model in models]
    chart = base.panels(titles, len(models), 340, shared_yaxes=True, horizontal_spacing=0.025)
    for position, (name, curves) in enumerate(scores.groupby("issuer", sort=False)):
        for column, model in enumerate(models):
            rows = curves[curves["model"] == model]
            line = base.issuer_line(
                position,
                text.plotly(name, 32),
                mode="lines",
                showlegend=column == 0,
                **pd_line(rows),
            )
            chart.add_trace(line, **base.cell(column, len(models)))
    chart.update_xaxes(title_text=HORIZON_TITLE, matches="x", **_horizon_axis(scores))
    base.scale_probabilities(chart, log)
    return chart.update_layout(
        yaxis_title=PD_TITLE, hovermode="x unified", legend=base.BELOW, margin_t=30
    )
