"""Whom must the committee discuss, and what has changed since it last met?"""

from datetime import timedelta

import streamlit as st

from analysis.evidence.wording import caveat
from analysis.watch import wording
from analysis.watch.rule import FLAGGED, UNKNOWN
from analysis.watch.watchlist import BETTER, DEFAULTED, LEFT, LOST, NEW, RISING, WORSE, watch_rows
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
    since = watch_panel.since(latest=settings.as_of - timedelta(1))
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

flagged, unknown = found.at(*FLAGGED), found.at(UNKNOWN)
sections = {
    f"Changes since {since}": found.having(DEFAULTED, NEW, WORSE, LOST, BETTER, LEFT),
    "Still on the list": flagged[flagged["change"] == ""],
    "Rising fast, and not flagged": found.having(RISING),
}
for title, rows in sections.items():
    if len(rows):
        st.subheader(title, anchor=False)
        watch_panel.table(rows, title, borrowers)
if len(unknown):
    lent = watch_panel.lent(unknown, borrowers)
    label = f"Cannot be cleared: {formats.count(len(unknown), 'issuer')}{f', {lent}' * bool(lent)}"
    page.folded(
        text.markdown(label),
        lambda: watch_panel.table(unknown, "not cleared", borrowers),
        key="not cleared",
    )
exposures = {"exposure": borrowers.exposure_to(found.table["issuer"])} if borrowers else {}
tables.download(watch_rows(found).assign(**exposures), "watchlist")
st.caption(text.markdown(f"{wording.rule(book.thresholds)} {caveat(settings)}"))
