"""How likely is default, and when?"""

import streamlit as st

from analysis.evidence import wording
from analysis.evidence.figures import figures_of
from analysis.model_checks.drift import drift_effect
from analysis.model_checks.kurtosis import kurtosis_effect
from analysis.scoring.scores import curve_horizons, score
from analysis.wording import formats, narrative
from analysis.wording.explanations import FIGURE_ROLES
from ui import evidence, navigation, page, sizes, state, widgets
from ui.charts import base
from ui.panels.term_structure import chart_choices, figure_list, score_tables

first_screen = st.container(key="first-screen", gap="xsmall")
with first_screen:
    snapshot = page.issuer_page("Term structure")
    summary = st.container()
    choices = chart_choices.ask()
    issuer, settings, scale = snapshot.issuer, state.settings(), state.book().scale
    horizons = curve_horizons(max(choices.longest, issuer.maturity), issuer.maturity)
    with widgets.progress("Fitting the models") as progress:
        scores = score([issuer], settings, horizons, band=choices.has_bands, progress=progress)
    beside_the_chart = st.container(key="fills-the-screen", horizontal=True, wrap=False)

at_maturity = scores[scores["horizon"] == issuer.maturity]
figures = figures_of(issuer, settings)
# Where the evidence does not reach the maturity, the year that decisions rest on leads.
years = issuer.maturity if issuer.maturity in figures.pds else 1.0

chart = chart_choices.chart(choices, scores, figures, issuer.maturity, scale)
finding = wording.meaning(figures, years) or narrative.pd_range(at_maturity, settings)
with beside_the_chart:
    figure_list.show(figures, years, at_maturity, settings, choices.shows_spreads)
    base.show(chart, "panels" if choices.shows_panels else "term structure", stretch=True)
with summary:
    page.answer(
        f"{finding} Debt is {formats.money(snapshot.debt.amount, issuer)} and market cap "
        f"{formats.money(snapshot.market_cap, issuer)}."
    )

drift = drift_effect(snapshot, settings, settings.lead_model, issuer.maturity)
with first_screen:
    page.failures(scores)
    if drift and drift.drives_the_result:
        page.messages(st.info, [drift.sentence])
    evidence.notes(figures, years)

page.note(FIGURE_ROLES, wording.PD_MEANING)
if choices.has_default_rates:
    page.note(narrative.rates_caveat(settings, scale))
if choices.has_bands:
    page.note(chart_choices.BAND_MEANING)
if choices.shows_spreads:
    page.note(wording.SPREAD_MEANING)
if drift:
    page.note(wording.real_world_finding())
if kurtosis_effect(snapshot, settings, settings.lead_model, issuer.maturity).is_most_of_the_uplift:
    page.note(wording.KURTOSIS_LINE)


def cross_checks() -> None:
    evidence.cards(figures, issuer)
    with widgets.row():
        sizes.inputs(snapshot)
        navigation.link("backtest", "See the evidence")


def tables() -> None:
    figure = "spread" if choices.shows_spreads else "pd"
    score_tables.by_horizon(scores, f"{issuer.name} term structure", figure)
    st.subheader("At the debt's maturity", anchor=False)
    score_tables.details(at_maturity, issuer)


page.folded("Implied rating, typical CDS spread and empirical PD by year", cross_checks, "checks")
page.folded("The models' figures in tables", tables, "model tables")
