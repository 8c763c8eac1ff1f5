"""Compare's first tab: the ranking as a chart and as a table."""

import pandas as pd
import streamlit as st

from analysis.evidence import wording
from analysis.ranking import ended_caveat, live
from analysis.wording.explanations import FIGURE_ROLES
from data.scenario import Scenario
from ui import page, sizes, state, text, widgets
from ui.charts import base
from ui.charts.ranking import ranking_chart

from . import ranking_table

MOST_CHARTED = 25
_CLICK = "Click a row to open its issuer."
_HOW_TO_READ = (
    "The implied rating estimates an agency's rating, mainly from the firm's size. Warnings has "
    f"each warning in full. {_CLICK}"
)


def show(
    ranking: pd.DataFrame, shown: pd.DataFrame, lead: str, horizon: float, scenario: Scenario | None
) -> None:
    """`shown` are the rows of the `ranking` that pass the filter."""
    settings, ranked = state.settings(), live(shown).dropna(subset="pd")
    with st.container():
        if len(ranked) > MOST_CHARTED:
            st.caption(f"The riskiest {MOST_CHARTED} of {len(ranked):,}. The table has them all.")
        if not ranked.empty:
            chart = ranking_chart(ranked[:MOST_CHARTED], settings.models, lead, horizon)
            base.show(chart, "ranking")
        sizes.ask_for_missing(ranking)

    with st.container(horizontal=True, vertical_alignment="center"):
        view = widgets.switch("Columns", "ranking columns", ranking_table.VIEWS)
        st.caption(_HOW_TO_READ if view == "Summary" else _CLICK)
    if not live(ranking).empty:
        ranking_table.show(live(shown), lead, horizon, view)
        page.note(FIGURE_ROLES, wording.caveat(settings, horizon))
    if scenario:
        page.note(f"The stressed PD applies {scenario.name}: {scenario.describe()}.")
    if shown["ended"].any():
        st.subheader("Ended histories", anchor=False, help=text.markdown(ended_caveat(settings)))
        ranking_table.show(shown[shown["ended"]], lead, horizon, view, ended=True)
