"""Whole books: name, copy, download or share this one, or open a file or the paper's."""

from dataclasses import replace
from functools import partial

import streamlit as st

from data.books import editing
from data.books.book import Book, new_book
from data.books.sample import sample_book
from data.errors import InputError
from data.importing import paper_workbook
from data.importing.merging import merge
from data.reading import read_file
from data.storage import book_file
from data.storage.data_folder import data_folder
from data.storage.shelf import LONGEST_NAME, Listed
from data.web import is_offline
from ui import state, text, widgets
from ui.panels import book_menu, sharing

from . import book_list


def show() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        book_list.show()
        _open_a_file()
    with right:
        _this_book(book_menu.open_one())


def _this_book(listed: Listed) -> None:
    book, can_edit = replace(state.book(), view=dict(state.view())), state.store().can_edit
    widgets.bound(
        st.text_input,
        "This book's name",
        key="book name",
        current=listed.name,
        save=_rename,
        max_chars=LONGEST_NAME,
        autocomplete="off",
        disabled=not can_edit,
    )
    with widgets.row():
        st.download_button(
            "Download the book",
            lambda: book_file.write_book(book),
            text.file_name(listed.name, str(book.last_date or "empty")) + book_file.SUFFIX,
            "application/zip",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
            help="One file with the issuers, settings, scenarios and comments.",
        )
        sharing.record_button(listed)
    if not can_edit:
        return
    with widgets.row():
        st.button(
            "Make a copy",
            type="tertiary",
            on_click=state.start_book,
            args=(f"Copy of {listed.name}", _as_it_stands),
        )
        st.button(
            "Empty the book",
            type="tertiary",
            on_click=state.change,
            args=(editing.set_book(issuers=()), "Empty the book"),
        )
        st.button(
            "Go back to the sample",
            type="tertiary",
            on_click=state.replace_book,
            args=(
                lambda old: replace(sample_book(), master_scale=old.master_scale),
                "Go back to the sample",
            ),
        )
    sharing.links(listed)
    st.caption(
        f"A link opens none of your other books. Books are kept in {text.markdown(data_folder())}."
    )


def _rename(name: str) -> None:
    with state.refusing():
        state.shelf().rename(state.store().token, name)


def _as_it_stands() -> Book:
    return replace(state.store().load(), view=dict(state.view()))


def _open_a_file() -> None:
    upload = st.file_uploader("Open a book file")
    if not upload:
        return
    if not (upload.name.endswith(book_file.SUFFIX) or book_file.is_book(upload.getvalue())):
        st.error("This is not a saved book. Histories and debt go on the Upload tab.")
        return
    read = partial(book_file.read_book, upload.getvalue())
    with widgets.row():
        st.button(
            "Open as a new book",
            type="primary",
            on_click=state.start_book,
            args=(upload.name.removesuffix(book_file.SUFFIX), read),
        )
        st.button(
            "Replace this book",
            on_click=state.replace_book,
            args=(lambda _: read(), f"Open {upload.name}"),
            help="The book keeps its name and link. Undo brings back what it held.",
        )


def fetch_button() -> None:
    """It takes the sample's place, but is never mixed with the analyst's own issuers."""
    is_apart = bool(state.book().own_issuers)
    label = "Load the research paper's 21 issuers"
    if is_offline() or not st.button(
        f"{label} as a new book" if is_apart else label,
        icon=":material/cloud_download:",
        type="tertiary",
        help="The 21 European issuers of Aguilar, Pesci and James (2021), from their GitHub page.",
    ):
        return
    try:
        with st.spinner("Fetching the workbook"):
            reading = read_file(paper_workbook.NAME, paper_workbook.fetch_workbook())
    except InputError as error:
        st.error(text.markdown(error))
        return
    edit = editing.bring_in(lambda own: merge(own, [reading]).issuers)
    if is_apart:
        state.start_book("The research paper's issuers", lambda: edit(new_book()))
    else:
        state.change(edit, label)
    st.rerun()
