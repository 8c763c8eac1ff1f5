"""How much money is at stake?"""

import streamlit as st

from analysis.portfolio import wording
from analysis.portfolio.losses import CONFIDENCES
from analysis.portfolio.pds import RATING
from analysis.wording import formats
from data.errors import InputError
from ui import page, state, text, widgets
from ui.panels.portfolio import borrowers, losses, positions, shares, what_if

book, settings = state.book(), state.settings()
held = book.holdings
dated = f"as of {settings.as_of}" if settings.as_of else ""
facts = [formats.count(len(held.positions), "position"), dated]
page.header("Portfolio", book.issuers, facts, simulated=held.simulated)
if not held.positions:
    page.answer("Bring a holdings file or type your exposures, to see what they can lose.")
    positions.show()
    st.stop()

with st.sidebar:
    sources = [formats.EMPIRICAL, RATING, *settings.models]
    source = widgets.remembered(
        st.selectbox,
        "PDs from",
        "pd source",
        sources[0],
        options=sources,
        format_func=wording.source_label,
    )
    confidence = widgets.remembered(
        st.segmented_control,
        "Confidence level",
        "loss level",
        CONFIDENCES[0],
        options=CONFIDENCES,
        format_func=wording.confidence_label,
        required=True,
    )
    scenario = widgets.scenario(width="stretch")
    losses.assumptions()

try:
    portfolio = losses.whole_book(sources, scenario).led_by(source)
except InputError as error:
    st.error(text.markdown(error))
    positions.show()
    st.stop()
with st.container():
    losses.lead(portfolio, confidence, scenario)
    can_replace = held.simulated and state.store().can_edit
    if can_replace and st.button("Upload your own holdings", icon=":material/upload:"):
        st.session_state["portfolio tab"] = "Upload or edit positions"

views = {
    "Losses": lambda: losses.show(portfolio, confidence, scenario),
    "Borrowers": lambda: borrowers.show(portfolio, confidence),
    "What-if loan": lambda: what_if.show(portfolio, confidence, scenario),
    "Find share prices": lambda: shares.show(portfolio.borrowers),
    "Upload or edit positions": positions.show,
}
if st.session_state.pop(positions.ARE_NEW, False) or "portfolio tab" not in st.session_state:
    st.session_state["portfolio tab"] = (
        "Find share prices" if shares.should_lead(portfolio) else "Losses"
    )
page.tabs("portfolio tab", views)
