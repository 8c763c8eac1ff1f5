"""The one figure that leads Compare, Stress and the pack."""

import streamlit as st

from analysis.lead import leads_at
from analysis.wording import formats

from . import state, widgets


def chosen(horizon: float) -> str:
    """The book's choice. At a horizon that the empirical PD does not reach, a model leads."""
    settings, saved = state.settings(), state.view().get("lead")
    return str(saved) if saved in leads_at(settings, horizon) else settings.lead_model


def box(horizon: float) -> str:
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
