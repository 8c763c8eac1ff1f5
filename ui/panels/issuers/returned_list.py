"""The list of borrowers, when it comes back from a terminal among the uploaded files."""

from collections.abc import Sequence

import streamlit as st

from analysis.wording import formats
from data.errors import InputError
from data.listings import terminal_list
from data.listings.terminal_list import Entry, Tied
from ui import text

from .import_draft import Draft

_READ = "returned lists"


def split_off(drafts: Sequence[Draft]) -> tuple[list[Entry], list[Draft]]:
    """Returns the entries of any list among the files, and the other files."""
    known = st.session_state.get(_READ, {})
    outcomes = {each.key: known[each.key] if each.key in known else _read(each) for each in drafts}
    st.session_state[_READ] = outcomes
    others = [each for each in drafts if outcomes[each.key] is None]
    entries: list[Entry] = []
    for draft in drafts:
        outcome = outcomes[draft.key]
        if isinstance(outcome, InputError):
            st.error(text.markdown(f"{draft.name}: {outcome}"))
        elif outcome == []:
            st.warning(text.markdown(f"{draft.name} has no ticker. Fill them in first."))
        elif outcome:
            entries += outcome
    return entries, others


def _read(draft: Draft) -> list[Entry] | InputError | None:
    try:
        return terminal_list.read(draft.content)
    except InputError as error:
        return error


def left_out(tied: Tied) -> list[str]:
    """Says which of the list's rows are not used."""
    sentences = []
    if tickers := dict.fromkeys(each.ticker for each in tied.without_issuer):
        sentences.append(
            f"The list has {formats.listing(tickers, 3)}, for which there are no market caps yet. "
            "Add the terminal's export, with the tickers written as in the list."
        )
    if names := [each.borrower for each in tied.not_held]:
        sentences.append(f"The list has {formats.listing(names, 3)}, to which nothing is lent.")
    return sentences
