"""Whole books: download one, open one, share one, or start from the sample or the paper's."""

from dataclasses import replace

import streamlit as st

from data.books import editing
from data.books.sample import sample_book
from data.errors import InputError
from data.importing import paper_workbook
from data.importing.merging import merge
from data.reading import read_file
from data.storage import book_file
from data.storage.store import data_folder
from ui import state, text, widgets


def show() -> None:
    book = replace(state.book(), view=dict(state.view()))
    with widgets.row():
        st.download_button(
            "Download the book",
            lambda: book_file.write_book(book),
            f"book-{book.last_date or 'empty'}{book_file.SUFFIX}",
            "application/zip",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
            help="One file with the issuers, settings, scenarios and comments.",
        )
        st.button(
            "Go back to the sample",
            on_click=state.replace_book,
            args=(
                lambda old: replace(sample_book(), master_scale=old.master_scale),
                "Go back to the sample",
            ),
        )
        st.button(
            "Empty the book",
            on_click=state.change,
            args=(editing.set_book(issuers=()), "Empty the book"),
        )

    upload = st.file_uploader("Open a book in place of this one")
    if upload and not (
        upload.name.endswith(book_file.SUFFIX) or book_file.is_book(upload.getvalue())
    ):
        st.error("This is not a saved book. Histories and debt go on the Upload tab.")
    elif upload:
        st.button(
            "Open this book", type="primary", on_click=_open, args=(upload.name, upload.getvalue())
        )

    st.caption(
        "This browser finds the book again by itself. Anyone who has this link, and can reach "
        f"this server, can see and change it. Books are kept in {text.markdown(data_folder())}."
    )
    address = (st.context.url or "").rpartition("/")[0]
    st.code(f"{address}/?book={state.store().token}", language=None)


def _open(name: str, content: bytes) -> None:
    state.replace_book(lambda _: book_file.read_book(content), f"Open {name}")


def fetch_button() -> None:
    if not st.button(
        "Fetch the authors' workbook",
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
    else:
        edit = editing.bring_in(lambda own: merge(own, [reading]).issuers)
        state.change(edit, "Fetch the authors' workbook")
        st.rerun()
