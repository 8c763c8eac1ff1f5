"""The questions about new rows that may not continue those in the book."""

from collections.abc import Sequence

import streamlit as st

from data.importing.doubts import ANSWERS, Answer, Answers, Doubt
from ui import text

from .import_draft import input_key

_MOST_ASKED_SINGLY = 8


def ask(doubts: Sequence[Doubt], files: str) -> Answers:
    """Draws the questions and returns the answers so far. They hold only for these `files`."""
    by_subject = {}
    for doubt in doubts[:_MOST_ASKED_SINGLY]:
        question = input_key(f"{files} {doubt}", "auto")
        if answer := _answer(str(doubt), doubt.subject, doubt.choices, question):
            by_subject[doubt.subject] = answer
    # The rest are asked in groups that have the same choices.
    rest = doubts[_MOST_ASKED_SINGLY:]
    for choices in dict.fromkeys(doubt.choices for doubt in rest):
        group = [doubt for doubt in rest if doubt.choices == choices]
        words = f"{len(group):,} more like this. {group[0]}"
        question = input_key(f"{files} {words}", "auto")
        if answer := _answer(words, f"{len(group):,} more", choices, question):
            by_subject |= {doubt.subject: answer for doubt in group}
        with st.expander(f"All {len(group):,}"):
            st.dataframe(
                {"Issuer": [d.subject for d in group], "Doubt": [d.cause for d in group]},
                hide_index=True,
            )
    return Answers(by_subject)


def _answer(question: str, label: str, choices: Sequence[Answer], key: str) -> Answer | None:
    left, right = st.columns([3, 1], vertical_alignment="center")
    left.warning(text.markdown(question))
    return right.selectbox(
        text.markdown(f"What to do with {label}"),
        choices,
        index=None,
        format_func=ANSWERS.__getitem__,
        key=key,
        placeholder="Choose what to do",
        label_visibility="collapsed",
    )
