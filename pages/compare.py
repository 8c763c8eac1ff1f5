"""Which issuers should the committee talk about?"""

import streamlit as st

from analysis.evidence import wording
from analysis.lead import model_behind
from analysis.ranking import ended_caveat, live, mixed_inputs, ranking_summary
from analysis.wording import formats
from analysis.wording.explanations import FIGURE_ROLES
from ui import evidence, navigation, page, sizes, state, text, widgets
from ui.charts import base
from ui.charts.ranking import ranking_chart
from ui.panels.compare import ranking_table, scale_panel
from ui.panels.compare.comparison_views import Comparison, show_views

MOST_CHARTED = 12  # as many as fit a laptop's first screen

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
    horizon, lead, scenario = widgets.horizon(), widgets.lead(), widgets.scenario()
evidence.require_lead_at(lead, horizon)

ranking = ranking_table.whole_book(horizon, lead, scenario)
with controls:
    shown = ranking_table.filtered(ranking)
    if len(shown) < len(ranking):
        st.caption(f"{len(shown):,} of {len(ranking):,} shown.", width="content")
with summary:
    page.answer(ranking_summary(ranking, settings, horizon, lead))
    for flag in mixed_inputs(ranking):
        st.warning(text.markdown(flag))
    if settings.real_world:
        st.info(wording.real_world_finding())

ranked = live(shown).dropna(subset="pd")
with st.container():
    if not ranked.empty:
        base.show(ranking_chart(ranked[:MOST_CHARTED], settings.models, lead, horizon), "ranking")
        part = f"The chart has the riskiest {MOST_CHARTED} of {len(ranked):,}. "
        st.caption(part + FIGURE_ROLES if len(ranked) > MOST_CHARTED else FIGURE_ROLES)
    sizes.ask_for_missing(ranking)
with st.container(horizontal=True, vertical_alignment="center"):
    view = widgets.switch("Columns", "ranking columns", ranking_table.VIEWS)
    stressed = f" Stressed applies {scenario.name}: {scenario.describe()}." if scenario else ""
    st.caption(text.markdown(f"Click a row to open it.{stressed}"))
if not live(ranking).empty:
    ranking_table.show(live(shown), lead, horizon, view)
    st.caption(text.markdown(wording.caveat(settings, horizon)))
if shown["ended"].any():
    st.subheader("Ended histories", anchor=False)
    st.caption(ended_caveat(settings))
    ranking_table.show(shown[shown["ended"]], lead, horizon, view, ended=True)

model = model_behind(lead, settings)
st.subheader(f"Chosen issuers, under {formats.model_label(model)}", anchor=False)
with widgets.row():
    riskiest = live(ranking)["issuer"][:5].tolist()
    issuers = widgets.issuers("Chosen issuers", "chosen", riskiest, label_visibility="collapsed")
    st.button(
        "Choose all shown", on_click=state.remember, args=("chosen", shown["issuer"].tolist())
    )
    if st.button("Take to the pack", type="primary", disabled=not issuers):
        state.remember("chosen", [issuer.name for issuer in issuers])
        navigation.go_to("pack")

if issuers:
    comparison = Comparison(ranking.assign(pd=ranking[f"pd_{model}"]), issuers, horizon, model)
    comparison.flag_ended()
    show_views(comparison)
else:
    st.info("Choose issuers to see their curves together.")

page.folded("Master scale", scale_panel.show)
