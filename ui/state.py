"""The visitor's book. It is the only state: widgets show it, and every change is saved to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from jumpcredit.data.book import Book
from jumpcredit.data.editing import edited
from jumpcredit.data.errors import InputError
from jumpcredit.data.issuer import Issuer
from jumpcredit.data.settings import Settings
from jumpcredit.data.store import Store, is_token, new_token

from . import text
from .visitor import COOKIE


def open_book() -> None:
    """Load the book that the address names, or else this browser's own."""
    current: Store | None = st.session_state.get("store")
    token = st.query_params.get("book") or (current.token if current else _own_token())
    if current is None or current.token != token:
        st.session_state["store"] = Store(token)
    store().load()
    if "book" not in st.query_params:
        st.query_params["book"] = token
    if (name := st.query_params.pop("issuer", None)) is not None:
        if name not in book().names:
            refuse(f"The link names {name}, which is not in this book.")
        else:
            remember("issuer", name)


def _own_token() -> str:
    token = st.context.cookies.get(COOKIE)
    return str(token) if is_token(token) else new_token()


def store() -> Store:
    return st.session_state["store"]


def book() -> Book:
    return store().book


def settings() -> Settings:
    return book().dated_settings


def issuer() -> Issuer | None:
    """The issuer that is open in the sidebar; None in an empty book."""
    current = book()
    return next(
        iter((*current.named([current.view.get("issuer", "")]), *current.issuers[:1])), None
    )


def own_issuers() -> tuple[Issuer, ...]:
    """What an import adds to: nothing while the book holds only the simulated sample."""
    issuers = book().issuers
    return () if all(each.simulated for each in issuers) else issuers


def change(edit: Callable[[Book], Book], undo: str = "", whole_book: bool = False) -> None:
    """Save a change. If it is refused, the book stays as it was and the next run says why."""
    try:
        store().change(edit, undo, whole_book)
    except InputError as error:
        refuse(error)


def refuse(reason: object) -> None:
    st.session_state["problem"] = str(reason)


def change_issuers(label: str, issuers: Sequence[Issuer]) -> bool:
    """Replace the book's issuers. Undo shows `label`, such as "Remove Acme". True if saved."""

    def edit(old: Book) -> Book:
        # A date that was chosen for the sample would quietly age the analyst's own issuers.
        leaves_sample = not own_issuers() and not all(each.simulated for each in issuers)
        new_settings = replace(old.settings, as_of=None) if leaves_sample else old.settings
        return replace(old, issuers=tuple(issuers), settings=new_settings)

    change(edit, label)
    return "problem" not in st.session_state


def change_issuer(name: str, label: str, **fields: Any) -> None:
    def edit(old: Book) -> Book:
        issuers = (edited(each, **fields) if each.name == name else each for each in old.issuers)
        return replace(old, issuers=tuple(issuers))

    change(edit, label)


def use_reported_debt(name: str) -> None:
    change_issuer(name, f"Use the reported debt of {name}", debt=None)


def change_settings(**fields: Any) -> None:
    change(lambda old: replace(old, settings=replace(old.settings, **fields)))


def remember(key: str, value: Any) -> None:
    change(lambda old: replace(old, view={**old.view, key: value}))


def show_problem() -> None:
    """Say why the last change was refused."""
    if problem := st.session_state.pop("problem", None):
        st.error(text.markdown(problem))
