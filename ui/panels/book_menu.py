"""Which book is open, at the head of the sidebar, and the way to the visitor's others."""

import streamlit as st

from analysis.wording.formats import shortened
from data.books.book import new_book
from data.storage.shelf import Listed
from data.storage.store import Store
from ui import login, navigation, state, text

_NEW, _MANAGE, _SIGN_OUT = "New book", "Share, rename, copy or delete", "Sign out"
_LONGEST_SHOWN = 26


def show(can_be_opened: bool = True) -> None:
    token = state.store().token if "store" in st.session_state else None
    books = {each.token: each for each in state.shelf().books()}
    choices = {
        each.token: f":material/menu_book: {text.markdown(each.name)}"
        for each in books.values()
        if each.token != token and not each.kept_until
    }
    choices[_NEW] = f":material/add: {_NEW}"
    if can_be_opened and state.store().can_edit:
        choices[_MANAGE] = f":material/edit: {_MANAGE}"
    if person := login.person():
        choices[_SIGN_OUT] = f":material/logout: {_SIGN_OUT} {text.markdown(person.email)}"
    name = books[token].name if token in books else "Your books"
    chosen = st.sidebar.menu_button(
        f":gray[{text.markdown(shortened(name, _LONGEST_SHOWN))}]",
        list(choices),
        format_func=choices.__getitem__,
        key="book menu",
        type="tertiary",
        icon=":material/menu_book:",
    )
    if chosen in (_NEW, _MANAGE):
        if chosen == _NEW:
            start_an_empty_one()
        else:
            st.session_state["issuers tab"] = "Manage books"
        navigation.go_to("issuers")
    elif chosen == _SIGN_OUT:
        st.logout()
    elif chosen:
        state.switch_to(Store(chosen))
        st.rerun()


def open_one() -> Listed:
    return next(each for each in state.shelf().books() if each.token == state.store().token)


def start_an_empty_one() -> None:
    state.start_book("Untitled book", new_book, issuers_tab="Upload")


def restore(token: str) -> None:
    with state.refusing():
        state.shelf().restore(token)


def warn_if_deleted(book: Listed) -> None:
    if book.kept_until:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(f"You have deleted this book. It is kept until {book.kept_until}.")
            st.button("Restore it", on_click=restore, args=(book.token,))
