"""`streamlit run app.py` starts the dashboard."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from jumpcredit.ui.visitor import VisitorCookie

# With `pages/` beside a plain script, a deep link would run its page without the frame round it.
app = st.App(Path(__file__).parent / "ui" / "main.py", middleware=[Middleware(VisitorCookie)])
