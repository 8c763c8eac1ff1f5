"""The open issuer's rating on the as-of date, and its dated ratings as an editable table."""

from datetime import date
from functools import partial

import pandas as pd
import streamlit as st

from analysis.wording import formats
from data.errors import InputError
from data.issuers.issuer import DatedRating, Issuer
from data.issuers.ratings import in_order, rating_on
from data.reference.agencies import agency_called
from data.reference.notches import is_on_scale
from ui import page, state, tables, text

_DATE, _AGENCY, _RATING = "Date", "Agency", "Rating"


def show() -> None:
    issuer = state.issuer()
    if issuer is None:
        st.info("The book is empty.")
        return
    page.answer(_summary(issuer, state.settings().as_of))
    if issuer.rating and issuer.ratings:
        _offer_the_series(issuer)
    table = _table(issuer)
    edited = st.data_editor(
        table,
        key=f"ratings grid {hash((issuer.name, issuer.ratings))} {_edition()}",
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={
            _DATE: st.column_config.DateColumn(
                format="YYYY-MM-DD", help="The rating holds from this day until the agency's next."
            ),
            _RATING: st.column_config.TextColumn(help="Such as BBB- or Baa3. NR withdraws it."),
        },
    )
    try:
        ratings = _ratings(edited, issuer)
    except InputError as error:
        st.warning(text.markdown(f"Not saved yet. {error}"))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        is_changed = set(ratings) != set(issuer.ratings)
        save = partial(_save, issuer.name, ratings)
        st.button("Save the ratings", type="primary", disabled=not is_changed, on_click=save)
        tables.download(table, f"{issuer.name} ratings")


def _summary(issuer: Issuer, day: date | None) -> str:
    rating, name = rating_on(issuer, day), formats.issuer_name(issuer)
    when = f" on {day}" if day else ""
    if issuer.rating:
        return f"{name} is rated {issuer.rating} at all dates."
    if not rating.is_given:
        return f"{name} has no rating of its own{when}."
    basis = f", {rating.basis} ratings" if rating.basis else ""
    return f"{name} is rated {rating.text}{when}{basis}."


def _offer_the_series(issuer: Issuer) -> None:
    label = f"Use the dated ratings of {issuer.name}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning("One rating is given, so these are not in use.")
        use = partial(state.change_issuer, issuer.name, label, rating="")
        st.button("Use the dated ratings", on_click=use)


def _edition() -> int:
    """Return a number for the grid's key. Each save raises it, which drops what was typed."""
    return st.session_state.get("ratings edition", 0)


def _save(name: str, ratings: tuple[DatedRating, ...]) -> None:
    state.change_issuer(name, f"Edit the ratings of {name}", ratings=ratings)
    st.session_state["ratings edition"] = _edition() + 1


def _table(issuer: Issuer) -> pd.DataFrame:
    rows = [(each.day, each.agency, each.rating) for each in reversed(in_order(issuer.ratings))]
    table = pd.DataFrame(rows, columns=[_DATE, _AGENCY, _RATING])
    return table.astype({_DATE: "datetime64[s]", _AGENCY: str, _RATING: str})


def _ratings(table: pd.DataFrame, issuer: Issuer) -> tuple[DatedRating, ...]:
    """A lender's own grade passes if the issuer has it already."""
    held, ratings = {each.rating for each in issuer.ratings}, []
    for day, agency, written in table.fillna({_AGENCY: "", _RATING: ""}).itertuples(index=False):
        if not (rating := written.strip()):
            continue
        if not is_on_scale(rating) and rating not in held:
            raise InputError(f"“{rating}” is no rating.", "Write it as in BBB- or Baa3, or NR.")
        since = None if pd.isna(day) else pd.Timestamp(day).date()
        each = DatedRating(since, rating, agency_called(agency))
        if since is None and each not in issuer.ratings and table[_DATE].notna().any():
            raise InputError(f"Give {rating} its date.")
        ratings.append(each)
    return in_order(ratings)
