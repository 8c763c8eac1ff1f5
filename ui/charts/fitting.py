"""Figures of a calibration: its steps, its assets and its stability."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from analysis.wording import formats
from data.issuers.snapshot import Snapshot
from engine import MODELS, Fit
from engine.calibration import TOLERANCE
from ui import text

from . import base

_MOST_MARKERS = 40


def _parameter_grid(
    models: list[str], x_title: str
) -> tuple[go.Figure, dict[tuple[str, str], dict]]:
    """Make an empty chart with a column for each model and a panel for each of its parameters.

    Also return each panel's row and column, by the model's key and the parameter's symbol.
    """
    places = {
        (row, column): (key, each)
        for column, key in enumerate(models, 1)
        for row, each in enumerate(MODELS[key].parameters(), 1)
    }
    last_row = max(row for row, _ in places)
    titles = [""] * (last_row * len(models))
    for (row, column), (key, parameter) in places.items():
        titles[(row - 1) * len(models) + column - 1] = f"{MODELS[key].label}: {parameter.meaning}"
    chart = base.panels(titles, len(models), 240, horizontal_spacing=0.075)

    cells = {}
    for (row, column), (key, parameter) in places.items():
        cell = cells[key, parameter.symbol] = {"row": row, "col": column}
        chart.update_yaxes(title_text=parameter.symbol, **cell)
        chart.update_xaxes(title_text=x_title, **cell)
    return chart.update_annotations(font_size=13), cells


def convergence(fits: Mapping[str, Fit]) -> go.Figure:
    chart = base.figure(360, "Step", "Largest change in a parameter")
    for key, fit in fits.items():
        steps = fit.steps[1:]
        changes = [max(step.relative_change or 0, 1e-16) for step in steps]
        markers = len(steps) <= _MOST_MARKERS
        chart.add_trace(base.model_line(key, [step.number for step in steps], changes, markers))
    tolerance = {"color": base.NEUTRAL, "width": 1}
    chart.add_hline(TOLERANCE, line=tolerance)
    chart.add_annotation(
        text="Converged below this line",
        x=0,
        xref="paper",
        xanchor="left",
        y=-6,
        yanchor="bottom",
        showarrow=False,
    )
    longest = max(fit.step_count for fit in fits.values())
    return chart.update_layout(
        xaxis={"dtick": 1 if longest <= 12 else None},
        yaxis={"type": "log", "dtick": 2, "tickformat": ",~p", "hoverformat": ".2p"},
    )


def parameter_steps(fits: Mapping[str, Fit]) -> go.Figure:
    chart, cells = _parameter_grid(list(fits), "Step")
    for key, fit in fits.items():
        steps = fit.steps
        for position, each in enumerate(fit.model_type.parameters()):
            values = [step.model.values[position] for step in steps]
            markers = len(steps) <= _MOST_MARKERS
            line = base.model_line(key, list(range(len(steps))), values, markers, showlegend=False)
            chart.add_trace(line, **cells[key, each.symbol])
    return chart.update_layout(margin_t=30).update_yaxes(hoverformat=".5g")


def assets(snapshot: Snapshot, fits: Mapping[str, Fit]) -> go.Figure:
    title = text.plotly(f"Value ({formats.money_unit(snapshot.issuer)})")
    chart = base.figure(360, "Date", title)
    dates, debt = snapshot.dates, snapshot.debt.amount
    for key, fit in fits.items():
        if fit.converged:
            chart.add_trace(
                base.model_line(key, dates, fit.asset_values, False, line={"width": 1.6})
            )
    chart.add_scatter(x=dates, y=snapshot.market_caps, name="Market cap", line={"color": "#9B7ED9"})
    chart.add_scatter(
        x=dates, y=[debt] * len(dates), name="Debt", line={"color": "#C9A227", "width": 1.5}
    )
    return chart.update_yaxes(rangemode="tozero", tickformat=",~r", hoverformat=",.6~r")


def stability(parameters: pd.DataFrame, relative: bool) -> go.Figure:
    """Draw each parameter against the maturity. Several issuers each get their own colour."""
    chart, cells = _parameter_grid(list(parameters["model"].unique()), "Debt maturity (years)")
    several = parameters["issuer"].nunique() > 1
    for position, (issuer, rows) in enumerate(parameters.groupby("issuer", sort=False)):
        for panel, (name, line) in enumerate(rows.groupby(["model", "parameter"], sort=False)):
            x, y = line["horizon"], line["value"]
            if relative:
                y = y / y.iloc[0] - 1
            if several:
                label = text.plotly(issuer, 32)
                trace = base.issuer_line(position, label, x, y, mode="lines", showlegend=panel == 0)
            else:
                trace = base.model_line(name[0], x, y, showlegend=False)
            chart.add_trace(trace, **cells[name])
    # An axis from zero keeps a change of 1% from looking like instability.
    chart.update_yaxes(rangemode="tozero", tickformat="+.3~%" if relative else None)
    return chart.update_layout(margin_t=70 if several else 30, hovermode="x unified")
