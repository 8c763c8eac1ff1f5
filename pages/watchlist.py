"""Whom must the committee discuss, and what has changed since it last met?"""

import streamlit as st

from analysis.evidence.wording import caveat
from analysis.watch import wording
from analysis.watch.changes import RISING
from analysis.watch.columns import watch_rows
from analysis.watch.pressing import STILL, most_pressing_first
from analysis.watch.rule import UNKNOWN
from analysis.wording import formats
from ui import page, state, tables, text, widgets
from ui.panels import watch_panel

page.require_issuer("Watchlist")
book, settings = state.book(), state.settings()
facts = [formats.count(len(book.issuers), "issuer"), f"as of {settings.as_of}", "empirical PD"]
page.header("Watchlist", book.issuers, facts)
if settings.as_of is None:
    st.info("No issuer has a history yet.")
    st.stop()

summary = st.container()
with widgets.row():
    since = watch_panel.since(settings.as_of)
    watch_panel.thresholds()
found, borrowers = watch_panel.whole_book(since), watch_panel.borrowers()
with summary:
    page.answer(f"{wording.standing(found)} {wording.changes(found)}")
    page.key_figures(
        [
            (label, f"{len(rows):,}", watch_panel.lent(rows, borrowers))
            for label, rows in wording.groups(found).items()
        ]
    )

table = most_pressing_first(found, borrowers)
sections = {
    f"Changes since {since}": table[~table["change"].isin(["", RISING])],
    "Still on the list": table[table["news"] == STILL],
    "Rising fast, and not flagged": table[table["change"] == RISING],
}
for title, rows in sections.items():
    if len(rows):
        st.subheader(title, anchor=False)
        watch_panel.table(rows, title, borrowers)
watch_panel.folded("Cannot be cleared", table[table["level"] == UNKNOWN], borrowers)
watch_panel.folded("Defaulted earlier", table[table["defaulted"] & (table["news"] == "")], None)
tables.download(watch_rows(found, borrowers), "watchlist")
st.caption(text.markdown(f"{wording.rule(book.thresholds)} {caveat(settings)}"))
