"""Is it getting worse?"""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from analysis.evidence import wording
from analysis.evidence.figures import figures_of
from analysis.pd_history import evidence_history, history_dates, pd_history, split_change
from analysis.progress import part_of
from analysis.wording import formats, narrative
from analysis.wording.explanations import FIGURE_ROLES
from data.errors import InputError
from ui import evidence, page, state, tables, text, widgets
from ui.charts import base, through_time
from ui.panels.history import history_notes

snapshot = page.issuer_page("History")
issuer, settings = snapshot.issuer, state.settings()
summary = st.container()
with widgets.row():
    horizon = widgets.horizon()
    span = widgets.remembered(
        st.selectbox,
        "Period shown",
        "span",
        10,
        options=[1, 2, 3, 5, 10, 20, 40],
        format_func=lambda years: f"Last {formats.years(years)}",
        width=150,
    )
    weekly = widgets.switch("Every", "frequency", ["Monthly", "Weekly"]) == "Weekly"
    log = widgets.log_scale("history scale", at_first=True)
    issuers = widgets.issuer_and_others("history issuers", issuer)

dates = history_dates(issuers, settings, span, "weekly" if weekly else "monthly")
with widgets.progress(f"Fitting the models on {formats.count(len(dates), 'date')}") as progress:
    scores = pd_history(issuers, settings, horizon, dates, part_of(progress, 0, 0.9))
    years = wording.horizon_for(horizon)
    empirical = evidence_history(issuers, settings, years, dates, part_of(progress, 0.9, 1))
lines = pd.concat([scores, empirical] if years == horizon else [scores], ignore_index=True)
titles = formats.titles(issuers)
lines["issuer"] = lines["issuer"].map(titles)
axis_title = f"{formats.tenor(horizon)} probability of default (PD)"
base.show(base.enlarge_text(through_time.history(lines, log, axis_title)), "history")

resolution = max(each.resolution for each in empirical["figures"])
if years == horizon and (empirical["pd"] == resolution).any():
    page.note(
        f"The empirical PD runs flat where it is under {100 * resolution:g}%, too rare to measure."
    )
elif years == horizon and not resolution:
    page.note("The empirical PD has a floor, so it runs flat while an issuer is very safe.")
page.note(FIGURE_ROLES)
history_notes.show(issuers, scores)
evidence.notes(figures_of(issuer, settings), years)

st.subheader("What moved the PD", anchor=False)
own = scores[scores["issuer"] == issuer.name]
with widgets.row():
    lead = widgets.lead_model()
    fitted = own[own["model"] == lead].dropna(subset="pd")
    options = fitted["date"].tolist()
    if len(options) > 1:
        year_before = narrative.a_year_earlier(options)
        first = st.selectbox("From", options[:-1], options.index(year_before), width=150)
        later = [day for day in options if day > first]
        last = st.selectbox("To", later, len(later) - 1, width=150)
with summary:
    estimated = empirical[empirical["issuer"] == issuer.name].dropna(subset="pd")
    if years == horizon and len(estimated) > 1:
        page.answer(narrative.trend(estimated, formats.EMPIRICAL))
    else:
        page.answer(narrative.trend(fitted, lead))
if len(options) < 2:
    st.info("A change needs two dates with a fit.")
elif (fitted["pd"][fitted["date"].isin([first, last])] < base.SMALLEST_PD).all():
    st.info(f"{formats.model_label(lead)} gives under 0.001% on both dates: too little to split.")
else:
    try:
        change = split_change(issuer, settings, lead, horizon, first, last)
    except InputError as problem:
        st.info(text.markdown(str(problem)))
    else:
        base.show(through_time.waterfall(change, lead, str(first), str(last)), "change")
        page.note(
            "In the chart of what moved the PD, volatility and jumps come from past share prices. "
            "For real-world PDs, that bar includes asset growth. Each cause is averaged over every "
            "order in which the causes could be changed, so the parts add up to the whole."
        )


def by_date() -> None:
    table = scores.pivot(index=["date", "issuer"], columns="model", values="pd")
    table = (
        table[list(settings.models)]
        .rename(columns=formats.model_label)
        .sort_index(ascending=[False, True])
    )
    write: dict[str, Callable[[Any], str]] = dict.fromkeys(table.columns, formats.percent)
    write["Issuer"] = titles.__getitem__
    figures = empirical.set_index(["date", "issuer"])["figures"].reindex(table.index)
    heading = f"Empirical, {formats.years(years)}"
    table[heading] = [each.pd_at(years).value for each in figures]
    table["Implied rating"] = [each.rating or formats.MISSING for each in figures]
    table["Typical CDS"] = [each.cds.value for each in figures]
    write |= {
        heading: lambda each: wording.rate(each, resolution),
        "Typical CDS": wording.spread_text,
    }
    table = table.rename_axis(["Date", "Issuer"]).reset_index()
    order = list(dict.fromkeys(["Date", "Issuer", heading, *table.columns]))
    tables.show(
        table,
        f"{issuer.name} history",
        write,
        column_order=order,
        columns={heading: {"label": f"Empirical PD, {formats.years(years)}"}},
    )


page.folded("Table of PDs by date", by_date)
