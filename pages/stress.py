"""What if?"""

import pandas as pd
import streamlit as st

from analysis.evidence.figures import figures_of
from analysis.evidence.wording import horizon_for, pd_text
from analysis.scoring.scores import curve_horizons, drift_of, fits_at, score
from analysis.what_if import WhatIf
from analysis.wording import formats
from data.scenario import DEBT_USES
from ui import evidence, page, state, tables, widgets
from ui.charts import base, curves, heat
from ui.lead import chosen as chosen_lead
from ui.panels.stress import reverse_panel, scenario_panel

CHARTED_YEARS = 5

first_screen = st.container(key="first-screen", gap="xsmall")
with first_screen:
    snapshot = page.issuer_page("Stress")
    summary = st.container(gap="xsmall")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenario = scenario_panel.shocks()
        scenario_panel.saved_scenarios()
        horizon = widgets.horizon()
    chart_place = st.container(key="fills-the-screen")
with widgets.row():
    lead = widgets.lead_model()
    log = widgets.log_scale("scale")

issuer, settings = snapshot.issuer, state.settings()
horizons = curve_horizons(max(10, horizon), horizon)
with widgets.progress("Fitting the models") as progress:
    before = score([issuer], settings, horizons, progress=progress)
after = score([issuer], settings, horizons, scenario=scenario)
both = pd.DataFrame(
    {
        "Model": before["model"],
        "Horizon": before["horizon"],
        "Base": before["pd"],
        "Stressed": after["pd"],
    }
)
both["Change"] = both["Stressed"] - both["Base"]
at_horizon = both[both["Horizon"] == horizon].set_index("Model")
figures, unstressed = figures_of(issuer, settings, scenario), figures_of(issuer, settings)

with summary:
    if chosen_lead(horizon) == formats.EMPIRICAL:
        subject = f"the {formats.tenor(horizon)} empirical PD"
        stressed_pd = figures.pd_at(horizon).value
        move = f"goes from {pd_text(unstressed, horizon)} to {pd_text(figures, horizon)}"
    else:
        subject = f"{formats.model_label(lead)}'s {formats.tenor(horizon)} PD"
        base_pd, stressed_pd = at_horizon.loc[lead, ["Base", "Stressed"]]
        move = f"goes from {formats.percent(base_pd)} to {formats.percent(stressed_pd)}"
    outcome = move if pd.notna(stressed_pd) else "has no figure"
    page.answer(f"With {scenario.describe()}, {subject} {outcome}.")
    cards = [
        (
            f"{formats.model_label(model)}, {formats.years(horizon)}",
            formats.percent(row["Stressed"]),
            f"{formats.percent(row['Base'])} before the shock",
        )
        for model, row in at_horizon.iterrows()
    ]
    evidence.stressed_cards(figures, unstressed, horizon_for(horizon), cards)

with chart_place:
    is_charted = before["horizon"] <= max(CHARTED_YEARS, horizon)
    chart = curves.base_and_stressed(before[is_charted], after[is_charted], log)
    base.show(base.enlarge_text(chart), "stress", stretch=True)
with first_screen:
    page.failures(after)
    evidence.notes(figures, horizon_for(horizon))


def cross_checks() -> None:
    evidence.cards(figures, issuer, before=unstressed)


def by_horizon() -> None:
    tables.show(
        both.assign(Model=both["Model"].map(formats.model_label)),
        f"{issuer.name} stress",
        {
            "Horizon": formats.years,
            "Base": formats.percent,
            "Stressed": formats.percent,
            "Change": formats.points,
        },
        columns={"Base": {"label": "PD before"}, "Stressed": {"label": "PD after"}},
    )


cases = {
    key: WhatIf(
        fit, snapshot.market_cap, horizon, drift_of(fit, issuer, settings), scenario.debt_use
    )
    for key, fit in fits_at(snapshot, settings, horizon).items()
    if fit.converged
}


def shock_grid() -> None:
    st.caption(f"{formats.model_label(lead)}'s {formats.tenor(horizon)} PD, with no other shock.")
    grid = cases[lead].grid()
    labelled = grid.rename(index=formats.shock, columns=formats.shock)
    new_debt = f"New debt that {DEBT_USES[scenario.debt_use]}"
    base.show(heat.heat_map(labelled, "Change in market cap", new_debt, row_height=42), "grid")
    cells = grid.stack().rename_axis(["Debt shock", "Market cap shock"]).reset_index(name="PD")
    tables.download(cells, f"{issuer.name} stress grid")


def reverse() -> None:
    reverse_panel.show(snapshot, cases, lead, horizon)


def no_fit() -> None:
    st.info("This needs a fit. Choose another model above.")


page.tabs(
    "stress tab",
    {
        "Grid of both shocks": shock_grid if lead in cases else no_fit,
        "Empirical PD, rating and CDS": cross_checks,
        "Reverse stress test": reverse if lead in cases else no_fit,
        "Table by horizon": by_horizon,
    },
)
