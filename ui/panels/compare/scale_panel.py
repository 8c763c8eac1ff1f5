"""The scale of default rates in use, and loading one's own."""

import pandas as pd
import streamlit as st

from data.books import editing
from data.errors import InputError
from data.importing.master_scale import read_master_scale
from data.reference.ratings import RatingScale
from ui import state, tables, text, widgets


def show() -> None:
    book = state.book()
    st.caption(
        text.markdown(
            f"Cumulative default rates by year. Source: {book.scale.source}. A scale of your own "
            "also grades the empirical PD, by its nearest rate."
        )
    )
    _table(book.scale, "master scale")

    upload = st.file_uploader(
        "Load your own: a row a band from best to worst, and a column a horizon in years, as in "
        "the download above"
    )
    with widgets.row():
        in_percent = st.radio(
            "Rates without a % sign are", ["Percent", "Fractions"], horizontal=True
        )
        if book.master_scale:
            st.button("Back to the S&P rates", on_click=_use, args=(None,))
    if upload:
        try:
            scale = read_master_scale(upload.name, upload.getvalue(), in_percent == "Percent")
        except InputError as error:
            st.error(text.markdown(error))
            return
        if scale != book.master_scale:
            _table(scale, "master scale as read")
            st.button("Use this scale", type="primary", on_click=_use, args=(scale,))


def _table(scale: RatingScale, name: str) -> None:
    horizons = [f"{horizon:g}" for horizon in scale.horizons]
    rows = [
        (band.name, *(f"{100 * rate:.4g}%" for rate in band.default_rates)) for band in scale.bands
    ]
    tables.show(pd.DataFrame(rows, columns=["Band", *horizons]), name, simulated=False)


def _use(scale: RatingScale | None) -> None:
    state.change(editing.set_book(master_scale=scale))
