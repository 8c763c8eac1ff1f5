"""The parts of the pack's page: what the analyst writes, and the packs that the book remembers."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from analysis.watch.rule import FLAGGED
from analysis.wording import formats
from data.books import editing
from data.books.past_packs import looks_back, pack_of
from data.issuers.issuer import Issuer
from report.agenda import Agenda, agenda_of
from report.options import AgendaOptions
from ui import state, text, widgets

_AT_ONCE = 4
_BOXES = {"recommendation": ("It goes on the agenda", 300), "comment": ("Your reasons", None)}


def agenda(options: AgendaOptions) -> Agenda:
    """What is typed on this page moves no figure, and so starts no new work."""
    book = state.book()
    issuers = tuple(replace(each, comment="", recommendation="") for each in book.issuers)
    meeting = options.since and pack_of(book.packs, options.since)
    inputs = replace(book, issuers=issuers, pack_title="", packs=()), meeting, options
    label = "Drawing up the agenda"
    return widgets.kept("pack agenda", inputs, label, lambda done: agenda_of(book, options, done))


def views(issuers: Sequence[Issuer]) -> None:
    boxes, pages = st.container(), -(-len(issuers) // _AT_ONCE)
    start = _AT_ONCE * (st.pagination(pages) - 1) if pages > 1 else 0
    shown = issuers[start : start + _AT_ONCE]
    for field in _BOXES:
        columns = boxes.columns(len(shown), vertical_alignment="bottom")
        for column, issuer in zip(columns, shown, strict=True):
            with column:
                _box(issuer, field)


def _box(issuer: Issuer, field: str) -> None:
    label = f"{field.capitalize()} on {issuer.title}"
    placeholder, longest = _BOXES[field]
    widgets.bound(
        st.text_area,
        text.markdown(label),
        key=f"pack {field} {issuer.name}",
        current=getattr(issuer, field),
        save=lambda new: state.change_issuer(issuer.name, label, **{field: new}),
        placeholder=placeholder,
        max_chars=longest,
        height="content",
    )


def last_meeting(agenda: Agenda) -> None:
    """Says what the pack is compared with, and whether it will be remembered."""
    found, book = agenda.watchlist, state.book()
    if meeting := found.meeting:
        said = f"Changes are from the pack as of {found.since}, made on {meeting.made_on}."
    else:
        said = (
            f"There is no pack as of {found.since}, so that date is worked out from today's data."
        )
    if looks_back(book.packs, found.as_of):
        said += " This pack will not be remembered, because the book has a later one."
    st.caption(said)


def remembered() -> None:
    packs = state.book().packs
    if not packs:
        return
    with st.expander(f"The book remembers {formats.count(len(packs), 'pack')}"):
        st.caption("Of those with one as-of date, the last that was made counts as the meeting's.")
        for each in reversed(packs):
            flagged = sum(told.level in FLAGGED for told in each.issuers.values())
            is_draft = each is not pack_of(packs, each.as_of)
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(
                    f"As of {each.as_of} · made on {each.made_on} · {each.fingerprint} · "
                    f"{flagged:,} flagged" + " · superseded" * is_draft
                )
                with st.popover("Forget", type="tertiary"):
                    st.button(
                        "Forget it for good",
                        key=f"forget {each.fingerprint}",
                        on_click=state.change,
                        args=(editing.forget_pack(each.fingerprint),),
                    )
