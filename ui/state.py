"""What a tab holds: the book, which it shares, and its own view of it."""

from typing import Any

import streamlit as st

from data.books import editing
from data.books.book import Book
from data.books.editing import Edit
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.settings import Settings
from data.storage.store import Store, UndoStep, is_token, new_token

from . import text
from .visitor import COOKIE

_ADDRESSED = "issuer in the address"


def open_book() -> None:
    """Load the book that the address names, or else this browser's own."""
    current: Store | None = st.session_state.get("store")
    token = st.query_params.get("book") or (current.token if current else _own_token())
    if current is None or current.token != token:
        st.session_state["store"] = Store(token)
        st.session_state.pop("view", None)
    store().load()
    if "view" not in st.session_state:
        st.session_state["view"] = store().last_view()
    _keep_the_address(token)


def _own_token() -> str:
    token = st.context.cookies.get(COOKIE)
    return str(token) if is_token(token) else new_token()


def _keep_the_address(token: str) -> None:
    """The address names the open issuer, so that a reload does not open another tab's."""
    linked = st.query_params.get("issuer")
    if linked is not None and linked != st.session_state.get(_ADDRESSED):
        if linked in book().names:
            remember("issuer", linked)
        else:
            refuse(f"The link names {linked}, which is not in this book.")
    address = {"book": token, **({"issuer": shown.name} if (shown := issuer()) else {})}
    if address != st.query_params.to_dict():
        st.query_params.from_dict(address)
    st.session_state[_ADDRESSED] = address.get("issuer")


def store() -> Store:
    return st.session_state["store"]


def book() -> Book:
    """To look at. A change starts from the stored book, through `change`."""
    return store().book


def settings() -> Settings:
    return book().dated_settings


def view() -> dict[str, Any]:
    """This tab's choices, such as the open issuer and the horizon."""
    return st.session_state["view"]


def remember(key: str, value: Any) -> None:
    view()[key] = value
    store().keep_view(view())


def issuer() -> Issuer | None:
    """The issuer that is open in the sidebar; None in an empty book."""
    current = book()
    return next(iter((*current.named([view().get("issuer", "")]), *current.issuers[:1])), None)


def try_to_change(edit: Edit, undo: str = "", whole_book: bool = False) -> bool:
    """Save a change. If it is refused, the book stays as it was and the next run says why."""
    try:
        store().change(edit, undo, whole_book)
    except InputError as error:
        refuse(error)
        return False
    return True


def change(edit: Edit, undo: str = "") -> None:
    try_to_change(edit, undo)


def change_issuer(name: str, label: str, **fields: Any) -> None:
    change(editing.set_fields(name, **fields), label)


def use_reported_debt(name: str) -> None:
    change_issuer(name, f"Use the reported debt of {name}", debt=None)


def change_settings(**fields: Any) -> None:
    change(editing.set_settings(**fields))


def replace_book(edit: Edit, label: str) -> None:
    """Put another book in this one's place, and look at it as it was last seen."""
    if try_to_change(edit, label, whole_book=True):
        st.session_state["view"] = dict(book().view)
        store().keep_view(view())


def undo(step: UndoStep) -> None:
    try:
        store().undo(step)
    except InputError as error:
        refuse(error)


def set_aside() -> None:
    try:
        store().set_aside()
        st.session_state.pop("view", None)
    except InputError as error:
        refuse(error)


def refuse(reason: object) -> None:
    st.session_state["problem"] = str(reason)


def show_problem() -> None:
    """Say why the last change was refused."""
    if problem := st.session_state.pop("problem", None):
        st.error(text.markdown(problem))


def echo_problem() -> None:
    """Say it in a toast too, where the top of the page is out of sight."""
    st.toast(text.markdown(st.session_state["problem"]), icon=":material/error:", duration="long")
