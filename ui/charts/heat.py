"""A grid of PDs as colours."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analysis.wording import formats
from ui import text

from . import base

_MOST_CELL_TEXTS = 40
# Light enough for dark figures throughout.
_HEAT = [[0, "#EEF3F8"], [0.4, "#FBEFCB"], [0.7, "#F6BC78"], [1, "#E5635A"]]
_HEAT_TEXT = "#18222E"


def heat_map(
    probabilities: pd.DataFrame, x_title: str, y_title: str = "", row_height: int = 30
) -> go.Figure:
    """Draw PDs as cells, coloured on a log scale. The table's labels are already escaped."""
    rows = len(probabilities)
    cells = probabilities.map(formats.percent).to_numpy()
    ticks = np.arange(-5, 1)
    squares = go.Heatmap(
        z=np.log10(probabilities.clip(lower=base.SMALLEST_PD)),
        text=np.vectorize(text.plotly)(cells),
        textfont={"color": _HEAT_TEXT},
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
    every = math.ceil(rows / _MOST_CELL_TEXTS)

    # Positions and not categories, since two shortened names can be the same.
    def axis(names: pd.Index, step: int) -> dict[str, Any]:
        positions = list(range(0, len(names), step))
        return {
            "tickvals": positions,
            "ticktext": list(names[::step]),
            "showgrid": False,
            "zeroline": False,
        }

    return chart.add_trace(squares).update_layout(
        xaxis=axis(probabilities.columns, 1),
        yaxis={**axis(probabilities.index, every), "autorange": "reversed"},
        hovermode="closest",
        margin_t=10,
    )
