"""Figures of the risk-free curves."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import plotly.graph_objects as go

from analysis.wording import formats
from data.rates.curve import STALE_DAYS, Curve
from ui import text

from . import base

_MOST_DATES = 600
_MATURITIES = (0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30)


def by_maturity(curves: Sequence[Curve], day: date) -> go.Figure:
    chart = base.figure(260, "Maturity (years)", f"Rate on {day}", showlegend=True)
    for position, curve in enumerate(curves):
        if rates := curve.on(day):
            values = [rates.at(maturity) for maturity in _MATURITIES]
            chart.add_trace(_line(position, curve, _MATURITIES, values))
    return chart.update_yaxes(tickformat=".3~%", rangemode="tozero")


def by_date(curves: Sequence[Curve]) -> go.Figure:
    """Draw each curve's one-year rate through time, with a gap wherever the curve is stale."""
    chart = base.figure(260, "Date", "1-year rate", showlegend=True)
    for position, curve in enumerate(curves):
        step = 1 + len(curve.dates) // _MOST_DATES
        gaps = np.flatnonzero(np.diff(curve.dates).astype(int) > STALE_DAYS) + 1
        runs = np.split(curve.dates, gaps)
        days = [day for run in runs for day in (*run[:-1:step].tolist(), run[-1].item(), None)]
        rates_by_day = [curve.on(day) if day else None for day in days]
        values = [rates.at(1) if rates else np.nan for rates in rates_by_day]
        mode = "lines" if min(map(len, runs)) > 1 else "lines+markers"
        chart.add_trace(_line(position, curve, days, values, mode))
    return base.scale_dates(chart).update_yaxes(tickformat=".3~%", rangemode="tozero")


def _line(
    position: int, curve: Curve, x: Sequence[object], y: list[float], mode: str = "lines+markers"
) -> base.Line:
    name = text.plotly(curve.currency or "No currency")
    labels = [formats.share(value, 2) for value in y]
    return base.issuer_line(position, name, x, y, mode=mode, **base.hover(labels))
