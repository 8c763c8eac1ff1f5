"""The visitor's books: open one, delete one, or bring a deleted one back."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from data.books.sample import sample_book
from data.storage.shelf import FIRST_NAME, KEPT_DAYS, Listed
from data.storage.store import Store
from ui import state, text
from ui.panels import book_menu

_MOST_DELETED = 3


def show() -> None:
    books = state.shelf().books()
    deleted = sorted((b for b in books if b.kept_until), key=lambda b: str(b.kept_until))[::-1]
    with st.container(gap="xsmall"):
        st.markdown(":small[Your books]")
        for book in books:
            if not book.kept_until:
                _kept(book)
        for book in deleted[:_MOST_DELETED]:
            _deleted(book)
        if older := deleted[_MOST_DELETED:]:
            with st.expander(f"{len(older):,} more deleted"):
                for book in older:
                    _deleted(book)
        st.button("New book", icon=":material/add:", on_click=book_menu.start_an_empty_one)


@contextmanager
def _line(name: str, facts: list[str]) -> Iterator[None]:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(
            f"{name}&ensp;:small[:gray[{' · '.join(filter(None, facts))}]]", width="stretch"
        )
        yield


def _kept(book: Listed) -> None:
    is_open, name = book.token == state.store().token, text.markdown(book.name)
    changed = f"changed {book.changed}" if book.changed else "the sample"
    with _line(f"**{name}**" if is_open else name, ["" if book.own else "by link", changed]):
        if is_open and not state.store().can_edit:
            return
        if not is_open:
            st.button(
                "Open",
                key=f"open {book.token}",
                type="tertiary",
                on_click=lambda: state.switch_to(Store(book.token)),
            )
        st.button(
            "Delete",
            key=f"delete {book.token}",
            type="tertiary",
            on_click=_delete,
            args=(book.token,),
            help=f"You can restore it for {KEPT_DAYS} days. Colleagues who have it keep it.",
        )


def _deleted(book: Listed) -> None:
    with _line(f":gray[{text.markdown(book.name)}]", [f"deleted, kept until {book.kept_until}"]):
        st.button(
            "Restore",
            key=f"restore {book.token}",
            type="tertiary",
            on_click=book_menu.restore,
            args=(book.token,),
        )


def _delete(token: str) -> None:
    shelf = state.shelf()
    with state.refusing():
        shelf.delete(token)
        if token != state.store().token:
            return
        if (following := shelf.last_chosen()) in (b.token for b in shelf.books() if b.kept_until):
            state.start_book(FIRST_NAME, sample_book)
        else:
            state.switch_to(Store(following))
