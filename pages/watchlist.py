"""Whom must the committee discuss, and what has changed since it last met?"""

import streamlit as st

from analysis.evidence.wording import caveat
from analysis.watch import wording
from analysis.watch.changes import RISING
from analysis.watch.columns import watch_rows
from analysis.watch.pressing import STILL, most_pressing_first
from analysis.watch.rating_news import RatingNews
from analysis.watch.rule import UNKNOWN
from analysis.watch.scope import scope_of
from analysis.wording import formats
from ui import page, state, tables, widgets
from ui.panels import rating_panel, watch_panel

page.require_issuer("Watchlist")
book, settings = state.book(), state.settings()
facts = [
    formats.count(len(book.issuers), "issuer"),
    f"as of {settings.as_of}",
    "by the empirical probability of default (PD) within one year",
]
page.header("Watchlist", book.issuers, facts)
if settings.as_of is None:
    st.info("No issuer has a history yet.")
    st.stop()

summary = st.container()
with widgets.row():
    since = watch_panel.since(settings.as_of)
    watch_panel.thresholds()
    st.caption("Click a row to open that issuer's history.", text_alignment="right")
whole_book, borrowers = watch_panel.whole_book(since), watch_panel.borrowers()
scope = scope_of(whole_book, borrowers)
ours, table = scope.ours, most_pressing_first(scope.ours, borrowers)
ratings = RatingNews(table, ours.noun)
with summary:
    sentences = (wording.standing(ours), wording.changes(ours), ratings.downgrades())
    page.answer(" ".join([*sentences, scope.unwatched_sentence()]))
    page.key_figures(
        [
            (label, f"{len(rows):,}", watch_panel.lent(rows, borrowers))
            for label, rows in wording.groups(ours).items()
        ]
    )

watch_panel.section(f"Changes since {since}", table[~table["change"].isin(["", RISING])], borrowers)
watch_panel.section("Still on the list", table[table["news"] == STILL], borrowers)
rating_panel.show(ratings, borrowers)
watch_panel.section(
    "PD rising fast, but not yet on watch", table[table["change"] == RISING], borrowers
)

watch_panel.folded("Data missing or in doubt", table[table["level"] == UNKNOWN], borrowers)
watch_panel.folded("Defaulted earlier", table[table["defaulted"] & (table["news"] == "")], None)
if label := scope.others_sentence():
    others = most_pressing_first(scope.others, None)
    page.folded(label, lambda: watch_panel.table(others, "others", None), key="other issuers")
tables.download(watch_rows(whole_book, borrowers), "watchlist")
page.note(wording.rule(book.thresholds), caveat(settings))
