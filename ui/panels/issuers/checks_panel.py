"""The data warnings of the whole book, with their repairs."""

import streamlit as st

from analysis.scoring.assessment import assess
from analysis.wording import formats
from analysis.wording.grouping import grouped
from data.errors import NotScorable
from data.issuers.repairs import market_caps
from ui import page, state, tables, text
from ui.charts import base


def show() -> None:
    issuer, settings = state.issuer(), state.settings()
    if issuer is None:
        st.info("The book is empty.")
        return
    assessments = [assess(each, settings) for each in state.book().issuers]
    found = [notice for each in assessments for notice in each.notices]
    flagged = {notice.subject for notice in found}
    if found:
        page.answer(
            f"{len(flagged):,} of {formats.count(len(assessments), 'issuer')} need a look. "
            "Choose one in the sidebar to repair it."
        )
        if summaries := grouped(found).summaries:
            st.warning("  \n".join(map(text.markdown, summaries)))
        table = page.notice_table(found).rename(columns={"Issuer or file": "Issuer"})
        titles = formats.titles(state.book().issuers)
        tables.show(table, "data warnings", {"Issuer": lambda name: titles.get(name) or name})
    else:
        page.answer(f"No issuer has a warning in the {settings.rows} rows up to {settings.as_of}.")

    st.markdown(f"**{text.markdown(formats.issuer_name(issuer))}**")
    page.findings(issuer, assess(issuer, settings).warnings)
    page.repairs(issuer)
    try:
        dates, values = market_caps(issuer)
    except NotScorable:
        return
    chart = base.figure(260, "Date", text.plotly(f"Market cap ({formats.money_unit(issuer)})"))
    name = "At the latest share count, as fitted" if issuer.prices else "Market cap"
    chart.add_scatter(x=dates, y=values, line={"color": base.ACCENT, "width": 1.5}, name=name)
    if issuer.prices and issuer.history:
        caps = issuer.history
        line = {"color": "gray", "width": 1, "dash": "dot"}
        chart.add_scatter(x=caps.dates, y=caps.values, line=line, name="As reported")
        chart.update_layout(showlegend=True)
    base.show(chart.update_yaxes(tickformat=",~r"), "market cap")
