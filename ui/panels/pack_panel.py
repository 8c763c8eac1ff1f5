"""The parts of the pack's page: its agenda, its files, and the packs that the book remembers."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from analysis.progress import Progress, part_of
from analysis.watch.rule import FLAGGED
from analysis.wording import formats
from data.books import editing
from data.books.past_packs import looks_back, pack_of
from data.issuers.issuer import Issuer
from report import FORMATS, Pack, write_pack
from report.agenda import Agenda, agenda_of
from report.options import AgendaOptions
from ui import page, state, widgets


def agenda(options: AgendaOptions) -> Agenda:
    """Work out the agenda, or keep the last one if only text that moves no figure has changed."""
    book = state.book()
    issuers = tuple(replace(each, comment="", recommendation="") for each in book.issuers)
    meeting = pack_of(book.packs, options.since) if options.since else None
    inputs = replace(book, issuers=issuers, pack_title="", packs=()), meeting, options
    label = "Drawing up the agenda"
    return widgets.kept("pack agenda", inputs, label, lambda done: agenda_of(book, options, done))


def contents(agenda: Agenda, issuers: Sequence[Issuer]) -> str:
    """Say in one sentence what the pack will hold, if these issuers get a page."""
    parts = ["The agenda"]
    if agenda.portfolio:
        parts.append("the portfolio")
    parts += ["the ranking", formats.count(len(issuers), "issuer page")]
    return f"{formats.listing(parts)}."


def in_every_format(pack: Pack, progress: Progress) -> dict[str, bytes]:
    """Write the pack's files, by their suffix."""
    files, share = {}, 1 / len(FORMATS)
    for position, suffix in enumerate(FORMATS):
        part = part_of(progress, position * share, (position + 1) * share)
        files[suffix] = write_pack(pack, suffix, part)
    return files


def last_meeting(agenda: Agenda) -> None:
    """Says what the pack is compared with, and whether it will be remembered."""
    found, book = agenda.watchlist, state.book()
    if meeting := found.meeting:
        said = f"Changes are from the pack as of {found.since}, made on {meeting.made_on}."
    else:
        said = (
            f"There is no pack as of {found.since}, so that date is worked out from today's data."
        )
    page.note(said)
    if looks_back(book.packs, found.as_of):
        st.caption("This pack will not be remembered, because the book has a later one.")


def remembered() -> None:
    packs = state.book().packs
    if not packs:
        return
    with st.expander(f"The book remembers {formats.count(len(packs), 'pack')}"):
        st.caption("Of those with one as-of date, the last that was made counts as the meeting's.")
        for each in reversed(packs):
            flagged = sum(figures.level in FLAGGED for figures in each.issuers.values())
            facts = [f"As of {each.as_of}", f"made on {each.made_on}", each.fingerprint]
            facts.append(f"{flagged:,} flagged")
            if each is not pack_of(packs, each.as_of):
                facts.append("superseded")
            with st.container(horizontal=True, vertical_alignment="center"):
                st.text(" · ".join(facts))
                with st.popover("Forget", type="tertiary"):
                    st.button(
                        "Forget it for good",
                        key=f"forget {each.fingerprint}",
                        on_click=state.change,
                        args=(editing.forget_pack(each.fingerprint),),
                    )
