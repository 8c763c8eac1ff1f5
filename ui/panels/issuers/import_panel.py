"""Issuers from files or pasted cells: see how each table was read, correct it, then import."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from analysis.portfolio.borrowers import borrowers_of
from analysis.wording import formats
from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.importing.merging import Merged, merge
from data.importing.template import template
from data.issuers.issuer import Issuer
from data.issuers.notes import latest_notes
from data.listings.terminal_list import Entry, tied
from data.notices import Kind, Notice
from data.reading import Reading
from ui import page, state, text

from . import import_preview, returned_list
from .import_draft import Draft, clear_inputs, input_key, uploaded, with_choices

_IMPORTED, _MERGED = "import outcome", "import merge"


def show() -> None:
    _preview(_drafts())


def show_upload(label: str) -> None:
    """The upload box alone, for another page."""
    _preview(uploaded(label, "auto"))


def _preview(drafts: list[Draft]) -> None:
    entries, files = returned_list.split_off(drafts)
    import_preview.show("auto", files, partial(_offer, entries))
    if entries and not files:
        _offer(entries, [], complete=True)
    if not drafts:
        st.session_state.pop(_MERGED, None)
    # The last import is old news once anything else, such as an undo, has changed the issuers.
    imported: Merged | None = st.session_state.get(_IMPORTED)
    if not drafts and imported and imported.issuers == state.book().issuers and _changed(imported):
        st.success(text.markdown(f"Imported {formats.listing(_changed(imported))}."))


def _drafts() -> list[Draft]:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        drafts = uploaded(
            "Histories, debt and ratings: CSV, Excel, ods, Parquet, zip or SEC JSON", "auto"
        )
    pasted = right.text_area(
        "Or paste cells, with their headers", height=68, key=input_key("paste", "auto")
    )
    left.download_button(
        "Download a template",
        template,
        "jumpcredit-template.xlsx",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    if pasted.strip():
        content = pasted.encode(errors="replace")
        drafts.append(Draft(f"pasted {hash(pasted)}", "Pasted cells", content, "auto"))
    return drafts


def _worded(warning: Notice) -> str:
    if warning.kind is Kind.ENCODING:
        return f"{warning} It is under “Rows and formats”."
    return str(warning)


def _changed(merged: Merged) -> list[str]:
    return [*merged.added, *merged.updated]


def _merged(own: Sequence[Issuer], readings: list[Reading]) -> Merged:
    """Each run of the page shows the same merge, and the import then makes it."""
    inputs, merged = st.session_state.get(_MERGED, (None, None))
    if inputs != (own, readings):
        merged = merge(own, readings)
        st.session_state[_MERGED] = (own, readings), merged
    return merged


def _offer(
    entries: list[Entry], readings: list[Reading], complete: bool
) -> import_preview.Unmatched | None:
    """What the import would do, and the button that does it."""
    try:
        merged = _merged(state.book().own_issuers, readings)
    except InputError as error:
        st.error(text.markdown(error))
        return None
    effects = [
        f"{verb} {formats.count(len(names), 'issuer')} ({formats.listing(names, 3)})"
        for verb, names in (("adds", merged.added), ("updates", merged.updated))
        if names
    ]
    left_out = []
    if entries:
        listed = tied(replace(state.book(), issuers=merged.issuers), entries)
        left_out = returned_list.left_out(listed)
        if listed.count:
            effects.append(f"matches {formats.count(listed.count, 'borrower')}")
    summary = f"This {' and '.join(effects) or 'changes nothing in the book'}."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Import",
            type="primary",
            key="import",
            disabled=not (complete and effects),
            on_click=_import,
            args=(entries, readings),
        )
        if readings and state.book().own_issuers:
            st.button(
                "Import as a new book",
                disabled=not complete,
                on_click=state.start_book,
                args=(Path(readings[0].name).stem, lambda: _new_book(readings)),
                help="Leaves this book as it is.",
            )
        st.markdown(
            text.markdown(summary if complete else "First settle or remove the file above.")
        )
    changed = set(_changed(merged))
    issuers = [issuer for issuer in merged.issuers if issuer.name in changed]
    warnings = [warning for reading in readings for warning in reading.warnings]
    notes = [note.about(issuer.name) for issuer in issuers for note in latest_notes(issuer)]
    page.notices(st.warning, [*warnings, *merged.warnings, *notes], _worded)
    page.messages(st.warning, left_out)
    page.messages(st.info, _still_needed(issuers))
    return merged.unmatched


def _still_needed(issuers: list[Issuer]) -> list[str]:
    kinds = [(each, each.history.kind) for each in issuers if each.history and not each.shares]
    needs = {
        "Nothing says what the figures of {} are, so they count as market caps. If they are share "
        "prices, say so below.": [each for each, kind in kinds if kind == "unlabelled"],
        "Share prices need a share count. Enter it after the import for {}.": [
            each for each, kind in kinds if kind == "price"
        ],
        "Add a file with the debt, or enter it after the import, for {}.": [
            each for each in issuers if not each.debt and not each.balance_sheets
        ],
    }
    return [
        message.format(formats.listing((each.name for each in whose), 3))
        for message, whose in needs.items()
        if whose
    ]


def _new_book(readings: list[Reading]) -> Book:
    return with_choices(Book(merge([], readings).issuers), "auto", readings)


def _import(entries: list[Entry], readings: list[Reading]) -> None:
    def join(own: Sequence[Issuer]) -> Sequence[Issuer]:
        merged = st.session_state[_IMPORTED] = _merged(own, readings)
        return merged.issuers

    def edit(book: Book) -> Book:
        book = with_choices(editing.bring_in(join)(book), "auto", readings)
        if entries:
            book = tied(book, entries).book
            borrowers_of(book)  # refuses a match that gives one borrower two limits
            st.session_state[_IMPORTED] = replace(st.session_state[_IMPORTED], issuers=book.issuers)
        return book

    label = f"Import {formats.listing((reading.name for reading in readings), 2) or 'the list'}"
    if state.try_to_change(edit, label):
        clear_inputs("auto")
        for name in _changed(st.session_state[_IMPORTED])[:1]:
            state.remember("issuer", name)
