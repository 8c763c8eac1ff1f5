"""Issuers from files or pasted cells: see how each table was read, correct it, then import."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import streamlit as st

from analysis.wording import formats
from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.importing.merging import Merged, merge
from data.importing.template import template
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.reading import ChoiceNeeded, Reading, Unread
from ui import page, state, text

from . import import_columns, import_preview
from .import_draft import CONTENTS, Controls, Draft, reset_button

_DRAFTS, _ROUND, _IMPORTED = "import drafts", "import round", "import outcome"
_MERGED = "import merge"
_CONTROLS = {
    "role": "The figures are",
    "date_order": "Date order",
    "decimal_mark": "Decimal mark",
    "encoding": "Encoding",
    "sheet": "Sheet",
}


def show() -> None:
    drafts = _drafts()
    outcomes = [draft.read(state.book().column_choices) for draft in drafts]
    for draft, outcome in zip(drafts, outcomes, strict=True):
        if isinstance(outcome, InputError):
            _ask(draft, outcome)
        elif draft.was_refused:  # its boxes stay where the user is working
            import_preview.show(draft, outcome, leads=True)
    readings = [outcome for outcome in outcomes if isinstance(outcome, Reading)]
    if readings:
        _offer(readings, complete=len(readings) == len(drafts))
    else:
        st.session_state.pop(_MERGED, None)
    for draft, outcome in zip(drafts, outcomes, strict=True):
        if isinstance(outcome, Reading) and not draft.was_refused:
            import_preview.show(draft, outcome, leads=outcome is readings[0])
    # The last import is old news once anything else, such as an undo, has changed the issuers.
    imported: Merged | None = st.session_state.get(_IMPORTED)
    if not drafts and imported and imported.issuers == state.book().issuers:
        st.success(text.markdown(f"Imported {formats.listing(_changed(imported))}."))


def _drafts() -> list[Draft]:
    # A new round empties both inputs, which have no other way to be cleared.
    turn = st.session_state.get(_ROUND, 0)
    left, right = st.columns([3, 2], gap="medium")
    uploads = left.file_uploader(
        "Histories and debt: CSV, text, Excel, ods, Parquet or zip",
        accept_multiple_files=True,
        key=f"import files {turn}",
    )
    pasted = right.text_area(
        "Or paste cells, with their headers", height=68, key=f"import paste {turn}"
    )
    left.download_button(
        "Download a template",
        template,
        "jumpcredit-template.xlsx",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    drafts = [Draft(upload.file_id, upload.name, upload.getvalue()) for upload in uploads]
    if pasted.strip():
        drafts.append(
            Draft(f"pasted {hash(pasted)}", "Pasted cells", pasted.encode(errors="replace"))
        )
    known = st.session_state.get(_DRAFTS, {})
    st.session_state[_DRAFTS] = {draft.key: known.get(draft.key, draft) for draft in drafts}
    return list(st.session_state[_DRAFTS].values())


def _ask(draft: Draft, error: InputError) -> None:
    control = Controls(draft, error.sheet if isinstance(error, Unread) else "")
    is_question = isinstance(error, ChoiceNeeded)
    if isinstance(error, ChoiceNeeded) and error.override in _CONTROLS:
        label = _CONTROLS[error.override]
        st.warning(text.markdown(_pointing_at(label, error.notice)))
        if error.override == "role":
            choices = list(CONTENTS) if len(error.choices) > 1 else error.choices
            control.select(label, "contents", None, choices, width=240)
            import_columns.show(control, error.columns, error.chosen)
        else:
            control.select(label, error.override, None, error.choices, width=240)
    elif isinstance(error, Unread) and error.columns:
        alert = st.warning if is_question else st.error
        alert(text.markdown(f"{error} You can set each header below."))
        import_columns.show(control, error.columns, error.chosen)
    else:
        st.error(text.markdown(error))
    reset_button(draft)


def _pointing_at(control: str, notice: Notice) -> str:
    return f"{notice} Use “{control}” below."


def _worded(warning: Notice) -> str:
    """A sheet that was not read has no controls, so only the encoding can be pointed at."""
    has_control = warning.kind is Kind.ENCODING
    return _pointing_at(_CONTROLS[warning.choice], warning) if has_control else str(warning)


def _changed(merged: Merged) -> list[str]:
    return [*merged.added, *merged.updated]


def _merged(own: Sequence[Issuer], readings: list[Reading]) -> Merged:
    """Each run of the page shows the same merge, and the import then makes it."""
    inputs, merged = st.session_state.get(_MERGED, (None, None))
    if inputs != (own, readings):
        merged = merge(own, readings)
        st.session_state[_MERGED] = (own, readings), merged
    return merged


def _offer(readings: list[Reading], complete: bool) -> None:
    """What the import would do, and the button that does it."""
    try:
        merged = _merged(state.book().own_issuers, readings)
    except InputError as error:
        st.error(text.markdown(error))
        return
    effects = [
        f"{verb} {formats.count(len(names), 'issuer')} ({formats.listing(names, 3)})"
        for verb, names in (("adds", merged.added), ("updates", merged.updated))
        if names
    ]
    summary = f"This {' and '.join(effects) or 'changes nothing in the book'}."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Import",
            type="primary",
            key="import",
            disabled=not (complete and effects),
            on_click=_import,
            args=(readings,),
        )
        if state.book().own_issuers:
            st.button(
                "Import as a new book",
                disabled=not complete,
                on_click=state.start_book,
                args=(Path(readings[0].name).stem, lambda: Book(merge([], readings).issuers)),
                help="Leaves this book as it is.",
            )
        st.markdown(
            text.markdown(summary if complete else "First settle or remove the file above.")
        )
    changed = set(_changed(merged))
    issuers = [issuer for issuer in merged.issuers if issuer.name in changed]
    warnings = [warning for reading in readings for warning in reading.warnings]
    notes = [note.about(issuer.name) for issuer in issuers for note in issuer.notes]
    page.notices(st.warning, [*warnings, *merged.warnings, *notes], _worded)
    page.messages(st.info, _still_needed(issuers))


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


def _import(readings: list[Reading]) -> None:
    def join(own: Sequence[Issuer]) -> Sequence[Issuer]:
        merged = st.session_state[_IMPORTED] = _merged(own, readings)
        return merged.issuers

    def edit(book: Book) -> Book:
        new = {table.signature: table.chosen for each in readings for table in each.tables}
        kept = {key: each for key, each in (book.column_choices | new).items() if key and each}
        return replace(editing.bring_in(join)(book), column_choices=kept)

    label = f"Import {formats.listing((reading.name for reading in readings), 2)}"
    if state.try_to_change(edit, label):
        st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
        for name in _changed(st.session_state[_IMPORTED])[:1]:
            state.remember("issuer", name)
