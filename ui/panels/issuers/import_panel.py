"""Issuers from files or pasted cells: see how each table was read, correct it, then import."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from analysis.portfolio.borrowers import borrowers_of
from analysis.wording import formats
from data.books import editing
from data.books.book import Book, new_book
from data.errors import InputError
from data.importing.doubts import Answers, Doubt
from data.importing.extending import Extension, extend
from data.importing.merging import Merged, merge
from data.importing.template import template
from data.issuers.issuer import Issuer
from data.issuers.notes import latest_notes
from data.listings.terminal_list import Entry, tied
from data.notices import Kind, Notice
from data.reading import Reading
from ui import page, state, text

from . import import_doubts, import_preview, returned_list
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
            "Share prices or market caps, debt, ratings: CSV, Excel, ods, Parquet, zip, SEC JSON",
            "auto",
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


def _outcome(own: Sequence[Issuer], readings: list[Reading], answers: Answers | None) -> Extension:
    """What the import makes of the issuers. With None for `answers`, new rows replace the old.

    It is kept, so that each run of the page shows the same, and the import then makes it.
    """
    inputs, known = st.session_state.get(_MERGED, (None, []))
    known = known if inputs == (own, readings) else []
    for given, outcome in known:
        if given == answers:
            return outcome
    outcome = extend(own, readings, answers) if answers else Extension(merge(own, readings))
    st.session_state[_MERGED] = (own, readings), [*known[:1], *known[1:][-2:], (answers, outcome)]
    return outcome


def _settled(readings: list[Reading]) -> tuple[Extension, Answers | None]:
    """Offers to replace where rows would be joined, and asks about those that are in doubt."""
    own, answers = state.book().own_issuers, Answers()
    outcome = _outcome(own, readings, answers)
    if not (outcome.extended or outcome.doubts):
        return outcome, answers
    files = " ".join(reading.name for reading in readings)
    if st.checkbox(
        "Replace the book's rows instead of extending them",
        key=input_key(f"replace {files}", "auto"),
        help="For the issuers in these files, the earlier prices and balance sheets are dropped.",
    ):
        return _outcome(own, readings, None), None
    asked: list[Doubt] = []
    # An answer about a history can uncover a doubt about the debt.
    while new := [doubt for doubt in outcome.unanswered if doubt not in asked]:
        asked += new
        answers = Answers({**answers.by_subject, **import_doubts.ask(new, files).by_subject})
        outcome = _outcome(own, readings, answers)
    return outcome, answers


def _offer(
    entries: list[Entry], readings: list[Reading], complete: bool
) -> import_preview.Unmatched | None:
    """What the import would do, and the button that does it."""
    top = st.container(horizontal=True, vertical_alignment="center")
    try:
        outcome, answers = _settled(readings)
    except InputError as error:
        st.error(text.markdown(error))
        return None
    merged, extended = outcome.merged, set(outcome.extended)
    others = [name for name in merged.updated if name not in extended]
    by_verb = {"adds": merged.added, "extends the history of": outcome.extended, "updates": others}
    effects = [
        f"{verb} {formats.count(len(names), 'issuer')} ({formats.listing(names, 3)})"
        for verb, names in by_verb.items()
        if names
    ]
    left_out = []
    if entries:
        listed = tied(replace(state.book(), issuers=merged.issuers), entries)
        left_out = returned_list.left_out(listed)
        if listed.count:
            effects.append(f"matches {formats.count(listed.count, 'borrower')}")
    summary = f"This {' and '.join(effects) or 'changes nothing in the book'}."
    if outcome.unanswered:
        summary = f"First answer {formats.count(len(outcome.unanswered), 'question')} below."
    with top:
        st.button(
            "Import",
            type="primary",
            key="import",
            disabled=not (complete and effects) or bool(outcome.unanswered),
            on_click=_import,
            args=(entries, readings, answers),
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
    return with_choices(new_book(extend([], readings).merged.issuers), "auto", readings)


def _import(entries: list[Entry], readings: list[Reading], answers: Answers | None) -> None:
    def join(own: Sequence[Issuer]) -> Sequence[Issuer]:
        outcome = _outcome(own, readings, answers)
        if outcome.unanswered:
            raise InputError("The book has just changed, which raises a question.", "Answer it.")
        st.session_state[_IMPORTED] = outcome.merged
        return outcome.merged.issuers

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
