"""The frame round every page: the visitor's book, the navigation and the sidebar."""

from pathlib import Path

import streamlit as st

from data.errors import InputError
from ui import navigation, sidebar, state, text

HERE = Path(__file__).parent

st.set_page_config(page_icon=HERE / "icon.svg", layout="wide", initial_sidebar_state=300)
st.logo(str(HERE / "logo.svg"), icon_image=str(HERE / "icon.svg"))
# The theme has no setting for side margins, and the default ones waste a sixth of a laptop screen.
st.html("<style>.stMainBlockContainer { padding-inline: 2rem; max-width: 1560px; }</style>")
page = navigation.current_page()
st.session_state["page"] = page.url_path
st.set_page_config(page_title=f"{page.title} · Jumpcredit")

try:
    state.open_book()
except InputError as error:
    st.title("This book cannot be opened")
    st.error(text.markdown(error))
    if "store" in st.session_state:
        st.button("Set it aside and start a new book", on_click=state.set_aside)
    state.show_problem()
    st.stop()

sidebar.show()
problems = st.container()
with problems:
    state.show_problem()
try:
    page.run()
except InputError as error:
    st.error(text.markdown(error))
with problems:
    state.show_problem()
