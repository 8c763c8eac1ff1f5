"""Which issuers should the committee talk about?"""

import streamlit as st

from analysis.evidence import wording
from analysis.lead import model_behind
from analysis.ranking import mixed_inputs, ranking_summary
from analysis.wording import formats
from ui import lead, page, state, text, widgets
from ui.panels.compare import pressure_view, ranking_table, ranking_view, scale_panel
from ui.panels.compare.comparison_views import views_of_the_chosen

page.require_issuer("Compare")
book, settings = state.book(), state.settings()
facts = [
    formats.count(len(book.issuers), "issuer"),
    f"as of {settings.as_of}",
    *page.setting_facts(),
]
page.header("Compare", book.issuers, facts)
summary = st.container()
with (controls := widgets.row()):
    horizon = widgets.horizon()
    leading = lead.box(horizon)
    scenario = widgets.scenario() if book.scenarios else None

ranking = ranking_table.whole_book(horizon, leading, scenario)
with controls:
    shown = ranking_table.filtered(ranking)
    if len(shown) < len(ranking):
        st.caption(f"{len(shown):,} of {len(ranking):,} shown.", width="content")
with summary:
    page.answer(ranking_summary(ranking, settings, horizon, leading))
    page.messages(st.warning, mixed_inputs(ranking))
    if settings.real_world:
        st.info(text.markdown(wording.real_world_finding()))

page.tabs(
    "compare view",
    {
        "Ranking": lambda: ranking_view.show(ranking, shown, leading, horizon, scenario),
        "Rating pressure": lambda: pressure_view.show(shown),
        **views_of_the_chosen(ranking, shown, horizon, model_behind(leading, settings)),
        "Master scale": scale_panel.show,
    },
)
