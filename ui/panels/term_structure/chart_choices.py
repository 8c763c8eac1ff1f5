"""The controls above the Term structure chart, and the chart that they ask for."""

from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from analysis.evidence.figures import Figures
from analysis.wording import formats
from data.reference.ratings import RatingScale
from ui import state, widgets
from ui.charts import base, curves

BAND_MEANING = (
    "A model's 90% band shows how much its PD could differ with another sample of share prices. "
    "Model checks says how far to trust it."
)
# Books store the keys.
_TOGETHER, _PANELS, _SPREADS = "PD", "Panels", "Model spread"
_VIEWS = {_TOGETHER: "PD curves", _PANELS: "One chart per model", _SPREADS: "Model spreads"}


@dataclass(frozen=True)
class ChartChoices:
    """What the reader has asked the chart to show. `longest` is its last horizon, in years."""

    shows_panels: bool
    shows_spreads: bool
    longest: int
    is_log: bool
    has_bands: bool
    has_default_rates: bool


def ask() -> ChartChoices:
    with st.container(horizontal=True, vertical_alignment="center"):
        view = widgets.switch("Show", "curve", list(_VIEWS), format_func=_VIEWS.get)
        longest = widgets.remembered(
            st.selectbox,
            "Longest horizon",
            "longest",
            5,
            options=[1, 2, 5, 10, 15, 20, 30],
            format_func=lambda years: f"Up to {formats.years(years)}",
            label_visibility="collapsed",
            width=150,
        )
        is_log = widgets.log_scale("scale")
        has_bands, has_default_rates = view == _PANELS, False
        if view == _TOGETHER:
            widgets.popover("Add to the chart", "chart additions", _ask_for_additions)
            has_bands = state.view().get("band") is True
            has_default_rates = state.view().get("rates") is True
    return ChartChoices(
        shows_panels=view == _PANELS,
        shows_spreads=view == _SPREADS,
        longest=longest,
        is_log=is_log,
        has_bands=has_bands,
        has_default_rates=has_default_rates,
    )


def _ask_for_additions() -> None:
    widgets.remembered(st.toggle, "Each model's 90% band", "band", False, help=BAND_MEANING)
    widgets.remembered(st.toggle, "Historical default rates by rating", "rates", False)


def chart(
    choices: ChartChoices,
    scores: pd.DataFrame,
    figures: Figures,
    maturity: float,
    scale: RatingScale,
) -> go.Figure:
    if choices.shows_panels:
        return base.enlarge_text(curves.panel_for_each_model(scores, figures, choices.is_log))
    if choices.shows_spreads:
        drawn = curves.spreads(scores, choices.is_log)
    else:
        drawn = curves.by_model(scores)
        curves.add_empirical(drawn, figures, scores["horizon"].max())
        if choices.has_default_rates:
            curves.lay_rating_bands(drawn, scale, scores, choices.is_log)
        base.scale_probabilities(drawn, choices.is_log)
    curves.mark_maturity(drawn, maturity)
    return base.enlarge_text(drawn)
