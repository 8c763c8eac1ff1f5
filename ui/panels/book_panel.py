"""Whole books: download one, open one, share one, or start from the sample or the paper's."""

from dataclasses import replace

import streamlit as st

from jumpcredit.data import book_file, paper_workbook
from jumpcredit.data.errors import InputError
from jumpcredit.data.reading import merge, read_file
from jumpcredit.data.sample import sample_book
from jumpcredit.data.store import data_folder

from .. import state, text, widgets


def show() -> None:
    book = state.book()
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
            on_click=state.change,
            args=(lambda old: replace(sample_book(), master_scale=old.master_scale),),
            kwargs={"undo": "Go back to the sample", "whole_book": True},
        )
        st.button(
            "Empty the book",
            on_click=state.change,
            args=(lambda old: replace(old, issuers=()), "Empty the book"),
        )

    upload = st.file_uploader("Open a book in place of this one")
    if upload and not (
        upload.name.endswith(book_file.SUFFIX) or book_file.is_book(upload.getvalue())
    ):
        st.error("This is not a saved book. Histories and debt go on the Upload tab.")
    elif upload and st.button("Open this book", type="primary"):
        try:
            opened = book_file.read_book(upload.getvalue())
        except InputError as error:
            st.error(text.markdown(error))
        else:
            state.change(lambda _: opened, f"Open {upload.name}", whole_book=True)
            st.rerun()

    st.caption(
        "This browser finds the book again by itself. Anyone who has this link, and can reach "
        f"this server, can see and change it. Books are kept in {text.markdown(data_folder())}."
    )
    address = (st.context.url or "").rpartition("/")[0]
    st.code(f"{address}/?book={state.store().token}", language=None)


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
        merged = merge(state.own_issuers(), [reading])
    except InputError as error:
        st.error(text.markdown(error))
    else:
        state.change_issuers("Fetch the authors' workbook", merged.issuers)
        st.rerun()
