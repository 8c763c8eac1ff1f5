"""A book's two links and its record of changes, and what the holder of a link is told."""

import re
from decimal import Decimal

import pandas as pd
import streamlit as st

from analysis.wording.csv_export import to_csv
from data.books.sample import sample_book
from data.storage.changes import Change
from data.storage.links import Right
from data.storage.shelf import Listed
from data.storage.store import Store
from ui import state, text

_LINKS: dict[Right, tuple[str, str]] = {
    "view": ("View-only link", "It opens on the agenda. Nothing that its holder tries is saved."),
    "edit": ("Edit link", "Its holder can change this book. The address bar shows this link."),
}
_HEADERS = ["When (UTC)", "Who", "Action", "Subject", "Field", "Old value", "New value"]
_MISSING = "No book is stored under this link: it was never saved, or has been erased or lost."
_RESTORE = "This is the sample. To get a lost book back, restore the data folder from a backup."
_RESCUE = "This tab still has it: download it from Manage books, on Issuers, before you leave."


def links(listed: Listed) -> None:
    address, tokens = (st.context.url or "").rpartition("/")[0], state.store().tokens()
    for right, (name, meaning) in _LINKS.items():
        with st.container(gap="xxsmall"):
            st.markdown(f":small[{name}&ensp;:gray[{meaning}]]")
            if right not in tokens:
                st.button("Make a view-only link", icon=":material/visibility:", on_click=_share)
                continue
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                opens_on = "pack" if right == "view" else ""
                st.code(f"{address}/{opens_on}?book={tokens[right]}", language=None)
                if listed.own:
                    with st.popover("Replace", type="tertiary", key=f"replace {tokens[right]}"):
                        st.markdown("The old link stops working at once, for all who have it.")
                        st.button(f"Replace the {name.lower()}", on_click=_replace, args=(right,))


def _share() -> None:
    with state.refusing():
        state.store().share()


def _replace(right: Right) -> None:
    with state.refusing():
        token = state.shelf().replace_link(state.store().token, right)
        if right == "edit":
            state.switch_to(Store(token))


def record_button(listed: Listed) -> None:
    store = state.store()
    st.download_button(
        "Record of changes",
        lambda: record_csv(store.changes()).encode("utf-8-sig"),
        f"{text.file_name(listed.name, 'changes')}.csv",
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
        help="When, who if they were signed in, and the old and new value.",
    )


def record_csv(changes: list[Change]) -> str:
    rows = [
        (when and f"{when:%Y-%m-%d %H:%M:%S}", *about, _cell(old), _cell(new))
        for when, *about, old, new in changes
    ]
    return to_csv(pd.DataFrame(rows, columns=_HEADERS))


def _cell(value: str) -> str | Decimal:
    """As text, a negative amount would be marked as a possible formula."""
    return Decimal(value) if re.fullmatch(r"-(0|[1-9][0-9]*)(\.[0-9]+)?", value) else value


def tell_the_guest(listed: Listed) -> None:
    store = state.store()
    if state.shelf().misses(store.token):
        st.warning(f"{_MISSING} {_RESTORE if store.book == sample_book() else _RESCUE}")
    if not store.can_edit:
        with st.container(horizontal=True, vertical_alignment="center"):
            words = "Try what you like: nothing is saved."
            if store.is_on_trial:
                words = "This tab shows changes of yours, which are not saved."
            st.markdown(f":blue-badge[:material/visibility: View only] :small[:gray[{words}]]")
            if store.is_on_trial:
                fresh = Store(store.token)
                label = ":small[Back to the saved book]"
                st.button(label, type="tertiary", on_click=state.switch_to, args=(fresh,))
    if not listed.own:
        _watch_the_link()


@st.fragment(run_every=5)
def _watch_the_link() -> None:
    """Clears a page that is only being looked at, with its downloads."""
    if not state.store().is_linked:
        st.rerun()
