"""In place of any page, when the stored book cannot be opened."""

import streamlit as st

from data.errors import InputError
from data.storage.book_file import Damaged
from data.storage.links import DeadLink
from ui import state, text


def show(error: InputError) -> None:
    st.title("This book cannot be opened")
    # The remedies for damage follow below.
    st.error(text.markdown(error.notice.cause if isinstance(error, Damaged) else error))
    if "store" not in st.session_state or isinstance(error, DeadLink):
        return
    store = state.store()
    if not store.can_edit:
        st.markdown("Tell the book's owner, who may be able to recover it.")
        return
    if found := store.salvage():
        st.markdown(text.markdown(" ".join(found.losses)) or "All of it can be recovered.")
    with st.container(horizontal=True):
        if found:
            label = "Recover the rest" if found.losses else "Recover the book"
            st.button(label, type="primary", on_click=state.mend, args=(store.recover,))
        st.button("Set it aside and start a new book", on_click=state.mend, args=(store.set_aside,))
    st.caption(
        text.markdown(
            f"Nothing is deleted: the files now in {store.path} are kept in a folder beside it. "
            "If you have a backup, you can instead restore that folder and reload this page."
        )
    )
