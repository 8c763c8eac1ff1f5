"""The part of Watchlist on agency ratings: who was downgraded, and who is under pressure."""

import streamlit as st

from analysis.evidence.wording import pressure_record
from analysis.portfolio.borrowers import Borrowers
from analysis.watch.columns import downgrade_columns, pressure_columns
from analysis.watch.rating_news import MEANING, RatingNews
from ui import page, text

from .watch_panel import clickable

_HOW_TO_READ = (
    "Pressure is the notches by which the shares look worse than the rating, plus extra if their "
    "price fell (about 2 if it halved). The higher it is, the likelier a downgrade."
)


def show(news: RatingNews, borrowers: Borrowers | None) -> None:
    if not news.downgraded.empty:
        st.subheader("Downgraded", anchor=False)
        clickable(news.downgraded, downgrade_columns(borrowers).of("page"), "downgraded")

    summary = f"{news.headline()} {news.what_is_missing()}".strip()
    if not summary:
        return
    st.subheader("Rating pressure", anchor=False, help=f"{MEANING} {pressure_record()}")
    if not news.shown.empty:
        summary += f" {_HOW_TO_READ}"
    page.answer(summary)
    columns = pressure_columns(borrowers).of("page")
    if not news.shown.empty:
        clickable(news.shown, columns, "pressure")
    rest = news.under_pressure[len(news.shown) :]
    if not rest.empty:
        label = text.markdown(f"{len(rest):,} more under rating pressure")
        page.folded(label, lambda: clickable(rest, columns, "more pressure"), key="more pressure")
