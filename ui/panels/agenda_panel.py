"""The agenda on screen, with a box for the recommendation beside each item."""

import math
from collections.abc import Sequence
from itertools import groupby

import streamlit as st

from analysis.evidence.wording import caveat, pressure_record
from analysis.portfolio.wording import headline
from analysis.watch import wording
from analysis.watch.rating_news import MEANING
from report.agenda import Agenda
from report.content import agenda_items, discussion
from report.content.discussion import Item
from ui import page, state, text, widgets

_ITEMS_AT_ONCE = 12
_LONGEST_RECOMMENDATION = 300
_COLOURS = {
    "Alert": "red",
    discussion.DOWNGRADED: "red",
    discussion.OVER_LIMIT: "red",
    "Watch": "orange",
    discussion.UNDER_PRESSURE: "orange",
}


def summary(agenda: Agenda) -> None:
    """Show what the pack's first page leads with."""
    if agenda.portfolio:
        page.answer(headline(agenda.portfolio, agenda.options.confidence))
        page.key_figures(agenda_items.total_cards(agenda, agenda.portfolio))
        page.note(agenda_items.basis_of_the_changes(agenda, agenda.portfolio))
    page.note(wording.rule(agenda.watchlist.thresholds), caveat(state.settings()))
    if not agenda.ratings.measured.empty:
        page.note(MEANING, pressure_record())


def items(agenda: Agenda, with_pages: Sequence[str]) -> None:
    """Show a page of the items. The first also has the headings that have only an opening."""
    headings = list(discussion.headings_by_issuer(agenda, with_pages).items())
    body = st.container(gap="xsmall")
    page_count = math.ceil(len(headings) / _ITEMS_AT_ONCE)
    page_number = st.pagination(page_count) if page_count > 1 else 1
    start = _ITEMS_AT_ONCE * (page_number - 1)
    shown = [discussion.item_of(agenda, *each) for each in headings[start : start + _ITEMS_AT_ONCE]]

    openings = discussion.openings(agenda)
    sections: dict[str, list[Item]] = {}
    if page_number == 1:
        sections = {heading: [] for heading in openings}
    for heading, of_heading in groupby(shown, key=lambda item: item.heading):
        sections[heading] = list(of_heading)
    with body:
        for heading, of_section in sections.items():
            st.subheader(heading, anchor=False)
            if opening := openings.get(heading):
                page.answer(opening)
            for item in of_section:
                _item(item, has_page=item.name in with_pages)


def _item(item: Item, has_page: bool) -> None:
    about, advice = st.container(border=True).columns([3, 2])
    with about.container(gap="xxsmall"):
        parts = [f"**{text.markdown(item.title)}**", *map(_badge, item.labels)]
        if item.lent:
            parts.append(f":gray[{text.markdown(item.lent)}]")
        st.markdown(" ".join(parts))
        if item.reasons:
            st.markdown(f":small[{text.markdown(' '.join(item.reasons))}]")
        if has_page:
            with st.expander("Your reasons", type="compact"):
                _text_box(item, "comment", "Your reasons, for the issuer's page in the pack")
    with advice:
        _text_box(item, "recommendation", "Your recommendation", _LONGEST_RECOMMENDATION)


def _badge(label: str) -> str:
    return f":{_COLOURS.get(label, 'gray')}-badge[{label}]"


def _text_box(item: Item, field: str, placeholder: str, most_characters: int | None = None) -> None:
    (issuer,) = state.book().named([item.name])
    label = f"{field.capitalize()} on {item.title}"
    widgets.bound(
        st.text_area,
        text.markdown(label),
        key=f"pack {field} {item.name}",
        current=getattr(issuer, field),
        save=lambda new: state.change_issuer(item.name, label, **{field: new}),
        placeholder=placeholder,
        max_chars=most_characters,
        height="content",
        label_visibility="collapsed",
    )
