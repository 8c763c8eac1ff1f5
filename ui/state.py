"""What a tab holds: the book, which it shares, and its own view of it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any

import streamlit as st

from data.books import editing
from data.books.book import Book
from data.books.editing import Edit
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.settings import Settings
from data.storage.shelf import Shelf
from data.storage.store import Store, UndoStep

from . import login, reconnection, text
from .visitor import FIRST_BOOK, LIST, secret

_ADDRESSED, _SWITCH = "issuer in the address", "switch of books"
_TABS = ("issuers tab", "method tab")
_KEPT_BETWEEN_BOOKS = ("shelf", "page", "problem", reconnection.RUNS)


@dataclass
class _Switch:
    """A change of book that is under way.

    `store` is None when it is the address that has changed. `kept` is the part of the tab's state
    that comes along.
    """

    store: Store | None
    kept: dict[str, Any]
    is_page_blank: bool = False


def shelf_of(cookies: Mapping[str, str]) -> Shelf:
    browsers = Shelf(secret(cookies, LIST), secret(cookies, FIRST_BOOK))
    return browsers.handed_to(*person) if (person := login.person()) else browsers


def open_book() -> None:
    """Load the book that was just chosen, or that the address names, or else the last one."""
    if "shelf" not in st.session_state:
        st.session_state["shelf"] = shelf_of(st.context.cookies)
        shelf().erase_expired()
    linked = st.query_params.get("book")
    if linked and "store" in st.session_state and linked != store().token:
        st.session_state.setdefault(_SWITCH, _Switch(None, {}))
    if _SWITCH in st.session_state:
        _leave_the_book(st.session_state[_SWITCH])
    if "store" not in st.session_state:
        st.session_state["store"] = Store(linked or shelf().last_chosen())
    person = login.person()
    store().who = person.email if person else ""
    shelf().note(store().token)
    try:
        store().load()
    except InputError:
        st.query_params.from_dict({"book": store().token})
        raise
    if "view" not in st.session_state:
        st.session_state["view"] = store().last_view()
    _keep_the_address(store().token)


def _leave_the_book(switch: _Switch) -> None:
    """Clear the tab's state, in two runs.

    The first draws a blank page, because the browser forgets what was typed in a widget only once a
    run has ended without it.
    """
    if not switch.is_page_blank:
        st.sidebar.caption("Opening the book…")
        _run_again(count())
        switch.is_page_blank = True
        st.stop()
    kept = {key: st.session_state.get(key) for key in _KEPT_BETWEEN_BOOKS} | switch.kept
    if switch.store:
        kept |= {"store": switch.store, _ADDRESSED: st.query_params.get("issuer")}
    st.session_state.clear()
    st.session_state.update(kept)


@st.fragment(run_every=0.3)
def _run_again(calls: Iterator[int]) -> None:
    """Start another run from the timer, though not from the call that sets the timer."""
    if next(calls) > 0:
        st.rerun()


def switch_to(chosen: Store, issuers_tab: str | None = None) -> None:
    """From the next run on, this tab shows another book, at the same place."""
    tabs = {key: tab for key, tab in st.session_state.to_dict().items() if key in _TABS}
    if issuers_tab:
        tabs["issuers tab"] = issuers_tab
    shelf().choose(chosen.token)
    st.session_state[_SWITCH] = _Switch(chosen, tabs)


def start_book(name: str, make: Callable[[], Book], issuers_tab: str | None = None) -> None:
    """Add a book to the visitor's list and switch to it, or else say why not."""
    with refusing():
        switch_to(shelf().add(name, make()), issuers_tab)


def _keep_the_address(token: str) -> None:
    """Open the issuer that the address names, and keep the address up to date.

    Without the issuer in it, a reload would open another tab's.
    """
    linked = st.query_params.get("issuer")
    if linked is not None and linked != st.session_state.get(_ADDRESSED):
        if linked in book().names:
            remember("issuer", linked)
        else:
            refuse(f"The link names {linked}, which is not in this book.")
    address = {"book": token}
    if shown := issuer():
        address["issuer"] = shown.name
    if address != st.query_params.to_dict():
        st.query_params.from_dict(address)
    st.session_state[_ADDRESSED] = address.get("issuer")


def shelf() -> Shelf:
    return st.session_state["shelf"]


def store() -> Store:
    return st.session_state["store"]


def book() -> Book:
    """The book to show. A change starts from the stored book, through `change`."""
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
    candidates = book().named([view().get("issuer", "")]) or book().issuers
    return candidates[0] if candidates else None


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
    with refusing():
        store().undo(step)


def mend(action: Callable[[], None]) -> None:
    """Recover a damaged book or set it aside, and open what takes its place."""
    with refusing():
        action()
        switch_to(store())


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        refuse(error)


def refuse(reason: object) -> None:
    st.session_state["problem"] = str(reason)


def show_problem() -> None:
    """Say why the last change was refused."""
    if problem := st.session_state.pop("problem", None):
        st.error(text.markdown(problem))


def echo_problem() -> None:
    """Repeat the refusal in a toast, for when the top of the page is out of sight."""
    st.toast(text.markdown(st.session_state["problem"]), icon=":material/error:", duration="long")
