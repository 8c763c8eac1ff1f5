"""How likely is default, and when?"""

import streamlit as st

from analysis.evidence import wording
from analysis.evidence.figures import figures_of
from analysis.model_checks.drift import drift_effect
from analysis.model_checks.kurtosis import kurtosis_effect
from analysis.scoring.scores import curve_horizons, score
from analysis.wording import formats, narrative
from ui import evidence, navigation, page, sizes, state, text, widgets
from ui.charts import base, curves
from ui.panels.term_structure import score_tables

snapshot = page.issuer_page("Term structure")
issuer, settings, scale = snapshot.issuer, state.settings(), state.book().scale
summary = st.container()

with st.container(horizontal=True, vertical_alignment="center"):
    spread = widgets.switch("Show", "curve", ["PD", "Model spread"]) != "PD"
    log = widgets.switch("Scale", "scale", ["Linear", "Log"]) == "Log"
    longest = widgets.remembered(
        st.selectbox,
        "Out to",
        "longest",
        10,
        options=[1, 2, 5, 10, 15, 20, 30],
        format_func=lambda years: f"To {formats.years(years)}",
        label_visibility="collapsed",
        width=140,
    )
    band = widgets.remembered(
        st.toggle,
        "90% band",
        "band",
        False,
        disabled=spread,
        help="Sampling error in the fitted parameters. Model checks says how far to trust it.",
    )
    rates = widgets.remembered(
        st.toggle, "Historical default rates", "rates", False, disabled=spread
    )

horizons = curve_horizons(max(longest, issuer.maturity), issuer.maturity)
with widgets.progress("Calibrating") as progress:
    scores = score([issuer], settings, horizons, band=band and not spread, progress=progress)
at_maturity = scores[scores["horizon"] == issuer.maturity]
figures = figures_of(issuer, settings)

# The chart is sent first, because it takes the browser longest to draw.
if spread:
    chart = curves.spreads(scores, log)
else:
    chart = curves.by_model(scores, height=290)  # so that its axis is on a 720-pixel screen
    curves.add_empirical(chart, figures, horizons[-1])
    if rates:
        curves.lay_rating_bands(chart, scale, scores, log)
    base.scale_probabilities(chart, log)
curves.mark_maturity(chart, issuer.maturity)
base.show(chart, "term structure")

with summary:
    # Where the evidence does not reach the maturity, the year that decisions rest on leads.
    years = issuer.maturity if issuer.maturity in figures.pds else 1.0
    page.answer(
        f"{wording.meaning(figures, years)} {narrative.pd_range(at_maturity, settings)}".strip()
    )
    evidence.leading_cards(figures, years, score_tables.model_cards(at_maturity))

page.failures(scores)
with st.container():
    if rates and not spread:
        st.caption(text.markdown(narrative.rates_caveat(settings, scale)))
    if spread:
        st.caption(wording.SPREAD_MEANING)
    drift = drift_effect(snapshot, settings, settings.lead_model, issuer.maturity)
    if drift:
        page.messages(
            st.info, [wording.real_world_finding(), *[drift.sentence] * drift.drives_the_result]
        )
    effect = kurtosis_effect(snapshot, settings, settings.lead_model, issuer.maturity)
    if effect.is_most_of_the_uplift:
        st.caption(wording.KURTOSIS_LINE)
evidence.notes(figures, years)
st.caption(
    text.markdown(
        f"Debt is {formats.money(snapshot.debt.amount, issuer)} and market cap "
        f"{formats.money(snapshot.market_cap, issuer)}."
    )
)


def cross_checks() -> None:
    evidence.cards(figures, issuer)
    with widgets.row():
        sizes.inputs(snapshot)
        navigation.link("backtest", "See the evidence")


page.tabs(
    "term structure tab",
    {
        "Empirical PD, rating and CDS": cross_checks,
        "At the debt's maturity": lambda: score_tables.details(at_maturity, issuer),
        "By horizon": lambda: score_tables.by_horizon(
            scores, f"{issuer.name} term structure", "spread" if spread else "pd"
        ),
    },
)
