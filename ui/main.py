"""The frame round every page: the visitor's book, the navigation and the sidebar."""

from pathlib import Path

import streamlit as st

from data.errors import InputError
from ui import interactions, login, navigation, reconnection, sidebar, state, text
from ui.page import notes_at_the_foot
from ui.panels import book_menu, damaged_book, sharing

HERE = Path(__file__).parent

interactions.protect_callbacks()
st.set_page_config(page_icon=HERE / "icon.svg", layout="wide", initial_sidebar_state=300)
st.logo(str(HERE / "logo.svg"), icon_image=str(HERE / "icon.svg"))
st.html(HERE / "styles.css")
with st.container(key="unseen"):
    reconnection.begin_run()
is_shut_out = login.is_shut_out()
page = navigation.current_page(hidden=is_shut_out)
if is_shut_out:
    st.set_page_config(page_title="Sign in · Jumpcredit")
    login.show_the_door()
    st.stop()
st.session_state["page"] = page.url_path
st.set_page_config(page_title=f"{page.title} · Jumpcredit")

try:
    state.open_book()
except InputError as error:
    damaged_book.show(error)
    book_menu.show(can_be_opened=False)
    state.show_problem()
    st.stop()

book_menu.show()
sidebar.show()
problems = st.container()
with problems:
    listed = book_menu.open_one()
    sharing.tell_the_guest(listed)
    book_menu.warn_if_deleted(listed)
    state.show_problem()
try:
    with notes_at_the_foot():
        page.run()
except InputError as error:
    st.error(text.markdown(error))
with problems:
    state.show_problem()
