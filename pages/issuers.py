"""What is in the book, and how does more get in?"""

import streamlit as st

from analysis.wording import formats
from data.web import is_offline
from ui import page, state, widgets
from ui.panels.issuers import (
    book_panel,
    checks_panel,
    debt_panel,
    import_panel,
    issuer_table,
    rates_panel,
    ratings_panel,
    yahoo_panel,
)

book = state.book()
saving = "saved on every change" if state.store().can_edit else ""
page.header("Issuers", book.issuers, [formats.count(len(book.issuers), "issuer"), saving])
with st.container(horizontal=True, vertical_alignment="center"):
    if book.own_issuers:
        page.answer("An import adds to this book, and updates any issuer of the same name.")
    else:
        source = "a file" if is_offline() else "a file or a ticker"
        page.answer(f"Bring your own issuers from {source}. They replace the sample.")
    widgets.undo_button()

sources = ["Upload"] if is_offline() else ["Upload", "Yahoo"]
names = [*sources, "Debt", "Ratings", "Risk-free rates", "Data checks", "Manage books"]
upload, *online, debt, ratings, rates, checks, keep = st.tabs(
    names, key="issuers tab", on_change="rerun"
)
with upload:
    import_panel.show()
    book_panel.fetch_button()
if online:
    with online[0]:
        yahoo_panel.show()
with keep:
    book_panel.show()
# These can be slow on a large book, so they are built only when open.
slow = (debt, debt_panel), (ratings, ratings_panel), (rates, rates_panel), (checks, checks_panel)
for tab, panel in slow:
    if tab.open:
        with tab:
            panel.show()

st.subheader("In this book", anchor=False)
issuer_table.show()
