"""Have the models foretold real defaults?"""

import streamlit as st

from analysis.backtest import validation, verdict
from analysis.backtest.results import our_study
from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS
from analysis.wording import formats
from data.books import editing
from ui import navigation, page, state, tables, text, widgets
from ui.panels.backtest import findings, own_book

book = state.book()
has_outcomes = any(issuer.default_date for issuer in book.issuers)
top, controls = st.container(), widgets.row()
with controls:
    is_own = (
        has_outcomes
        and widgets.switch("Of", "backtest of", ["This book", "Our study"]) == "This book"
    )
    options = {"options": HORIZONS, "format_func": formats.years, "width": 130}
    horizon = widgets.remembered(st.selectbox, "Horizon", "backtest horizon", 1.0, **options)

with top:
    if is_own:
        page.header("Backtest of this book", book.issuers, page.setting_facts())
    else:
        page.header("Backtest: our study of US listed firms", facts=["the paper's settings"])
    if book.settings.own_fit:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(text.markdown(f"In use: {wording.source(book.settings)}."), width="content")
            st.button(
                "Back to our default rates",
                type="tertiary",
                icon=":material/undo:",
                on_click=state.change,
                args=(editing.set_settings(own_fit=None), "Go back to our default rates"),
            )

if is_own:
    with controls:
        dates = own_book.choose_dates(horizon)
    backtest = own_book.run(dates, horizon)
    results = backtest.results
else:
    results = our_study().at(horizon)
with top:
    page.answer(verdict.verdict(results.accuracy))
    st.caption(text.markdown(verdict.scope(results.accuracy)))
    if is_own:
        own_book.chief_warnings(backtest.forecasts)

if is_own:
    own_book.show(backtest, horizon)
else:
    findings.show(results, "study", simulated=False)
    findings.paths(results, 1, "study", simulated=False)
    st.subheader("The three figures, on firms that they were not fitted on", anchor=False)
    tables.show(validation.figures_table(), "study figures", simulated=False)
    st.caption(text.markdown(wording.study_caveat()))
    st.subheader("Other settings", anchor=False)
    tables.show(validation.variants_table(), "study settings", simulated=False)
    st.caption(verdict.EXITS)
    if not has_outcomes:
        navigation.link(
            "issuers",
            "To test your own book, import its default dates, or type them in the issuers' table",
        )
