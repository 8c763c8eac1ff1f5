"""Compare's picture of the agency's rating against the market's."""

import math

import pandas as pd
import streamlit as st

from analysis.evidence.wording import pressure_record
from analysis.watch.rating_map import rating_map
from analysis.watch.rating_news import MEANING, RatingNews
from ui import page
from ui.charts import base
from ui.charts.rating_map import rating_map_chart
from ui.panels import watch_panel


def show(ranking: pd.DataFrame) -> None:
    borrowers = watch_panel.borrowers()
    exposure = borrowers.exposure_to(ranking["issuer"]) if borrowers else math.nan
    news = RatingNews(ranking.assign(exposure=exposure))
    summary = f"{news.headline()} {news.what_is_missing()}".strip()
    if news.measured.empty:
        page.answer(summary or "None of these issuers has both a rating and a current PD.")
        return
    picture = rating_map(news)
    page.answer(summary)
    base.show(rating_map_chart(picture), "ratings")
    st.caption(picture.caption())
    page.note(MEANING, pressure_record())
