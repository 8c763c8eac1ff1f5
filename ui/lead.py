"""The one figure that leads Compare, Stress and the pack."""

import streamlit as st

from analysis.lead import leads_at, usable_lead
from analysis.wording import formats

from . import state, widgets


def chosen(horizon: float) -> str:
    """Return the figure that leads at this horizon, without asking."""
    return usable_lead(state.view().get("lead"), state.settings(), horizon)


def box(horizon: float) -> str:
    """Ask which figure ranks, among those that reach this horizon."""
    settings = state.settings()
    return widgets.remembered(
        st.selectbox,
        "Rank by",
        "lead",
        settings.lead_model,
        options=leads_at(settings, horizon),
        format_func=formats.model_label,
        help="The empirical PD reaches at most three years. Beyond that, a model ranks.",
        width=160,
    )
