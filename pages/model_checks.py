"""How sure are we?"""

import streamlit as st

from ui import page, state, widgets
from ui.panels.model_checks.sections import ModelChecks

snapshot = page.issuer_page("Model checks")
with widgets.row():
    checks = ModelChecks(snapshot, state.settings(), widgets.horizon(), widgets.lead_model())

for title, show in (
    ("How much is the kurtosis assumption?", checks.kurtosis),
    ("How much is sampling error?", checks.band),
    ("Does one day carry the fit?", checks.influential_days),
    ("Do returns follow the model?", checks.returns),
    ("How sure is the real-world drift?", checks.drift),
):
    with st.container():
        st.subheader(title, anchor=False)
        show()
