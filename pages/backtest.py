"""Have the models foretold real defaults?"""

import streamlit as st

from analysis.backtest import verdict
from analysis.backtest.results import our_study
from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS
from analysis.wording import formats
from data.books import editing
from ui import navigation, page, state, text, widgets
from ui.panels.backtest import choice, own_book
from ui.panels.backtest import our_study as study_panel

book = state.book()
top, controls = st.container(), widgets.row()
with controls:
    if choice.has_outcomes():
        widgets.switch("Of", choice.KEY, [choice.OWN, choice.OURS])
    is_own = not choice.is_our_study()
    options = {"options": HORIZONS, "format_func": formats.years, "width": 130}
    horizon = widgets.remembered(st.selectbox, "Horizon", "backtest horizon", 1.0, **options)
    if not choice.has_outcomes():
        navigation.link("issuers", "To test your own book, add its default dates on Issuers")

with top:
    if is_own:
        page.header("Backtest of this book", book.issuers, page.setting_facts())
    else:
        page.header(
            "Backtest: our study of US listed firms",
            facts=["Real defaults", "standard model settings"],
        )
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
    page.answer(verdict.verdict(results.accuracy) if is_own else verdict.study_verdict(horizon))
    st.caption(text.markdown(verdict.scope(results.accuracy)))
    if is_own:
        own_book.chief_warnings(backtest.forecasts)

if is_own:
    own_book.show(backtest, horizon)
else:
    study_panel.show(results, horizon)
