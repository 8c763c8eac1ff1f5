"""The ranking on screen: kept between reruns, filtered, and a click away from each issuer."""

from typing import Any

import pandas as pd
import streamlit as st

from analysis.lead import model_behind
from analysis.progress import Progress
from analysis.ranking import rank, with_pressures
from analysis.ranking_columns import ranking_columns
from analysis.ratings import BookRatings
from analysis.watch.pressure import pressures_of
from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.scenario import Scenario
from ui import navigation, state, tables, widgets

VIEWS = ("Summary", "Models", "Drivers", "Details", "Warnings")
_MOST_PIXELS_HIGH = 420


def whole_book(horizon: float, lead: str, scenario: Scenario | None) -> pd.DataFrame:
    book = state.book()
    inputs = (book.issuers, book.dated_settings, horizon, lead, book.scale, scenario)
    label = f"Calibrating {formats.count(len(book.issuers), 'issuer')}"

    def work(progress: Progress) -> pd.DataFrame:
        ranking = rank(*inputs, progress, ratings=BookRatings(book))
        return with_pressures(ranking, pressures_of(book))

    # An issuer with no rating takes that of its positions.
    return widgets.kept("ranking", (*inputs, book.holdings, book.matches), label, work)


def filtered(ranking: pd.DataFrame) -> pd.DataFrame:
    """Show the filter's controls, and return the rows that pass it."""
    kept: dict[str, Any] = {"persist_state": "session"}
    sector_choices = sorted(set(ranking["sector"]) - {""})
    bands_present = set(ranking["agency_band"])
    band_choices = [band for band in state.book().scale.names if band in bands_present]
    # With no figure for anyone, an empty table would read as "none is under pressure".
    is_any_measured = bool(ranking["rating_pressure"].notna().any())
    with st.popover("Filter", icon=":material/filter_list:"):
        search = st.text_input("Name contains", key="filter name", **kept).strip().casefold()
        sectors = st.multiselect("Sector", sector_choices, key="filter sector", **kept)
        bands = st.multiselect("Rating band", band_choices, key="filter agency_band", **kept)
        only_with_warnings = st.toggle("Only with warnings", key="filter warnings", **kept)
        only_under_pressure = st.toggle(
            "Only under rating pressure",
            key="filter pressure",
            disabled=not is_any_measured,
            **kept,
        )

    names = (ranking["issuer"] + " " + ranking["company"]).str.casefold()
    keep = names.str.contains(search, regex=False)
    if sectors:
        keep &= ranking["sector"].isin(sectors)
    if bands:
        keep &= ranking["agency_band"].isin(bands)
    if only_with_warnings:
        keep &= ranking["notes"].map(len) > 0
    if only_under_pressure and is_any_measured:
        keep &= ranking["under_pressure"].fillna(0) == 1
    return ranking[keep]


def show(ranking: pd.DataFrame, lead: str, horizon: float, view: str, ended: bool = False) -> None:
    """Show one view of the ranking, which fits a laptop's screen. The download has every column."""
    name = "ended histories" if ended else "ranking"
    columns = ranking_columns(ranking, state.settings(), state.book().scale, horizon, lead, ended)
    by_key = {column.key: column for column in columns.of("page")}
    keys = [key for key in _keys_of(view, lead, ended) if key in by_key]
    table, writers, options = tables.declared([by_key[key] for key in keys], ranking)
    for key, pixels in _widths(view, keys, len(ranking)).items():
        if key in keys:
            options[by_key[key].page]["width"] = pixels
    row_height = 80 if view == "Warnings" else 33
    event = tables.grid(
        table,
        writers,
        options,
        key=f"{name} table",
        on_select="rerun",
        selection_mode="single-cell",
        row_height=row_height,
        height="content" if row_height * len(ranking) <= _MOST_PIXELS_HIGH else _MOST_PIXELS_HIGH,
    )

    # The column that marks simulated data was released just before this one.
    saved = columns.csv_table(ranking)
    later = saved.loc[:, "Equivalent":]
    tables.download(saved.drop(columns=later.columns), name, only_saved=dict(later))
    for row, _ in event.selection.cells:
        state.remember("issuer", ranking["issuer"].iloc[row])
        navigation.go_to("term_structure")


def _keys_of(view: str, lead: str, ended: bool) -> list[str]:
    """List the keys of a view's columns, among them some that this book may not have."""
    settings = state.settings()
    empirical, model = ["empirical_pd", "grade"], f"pd_{model_behind(lead, settings)}"
    # The stressed PD and the change stand beside the figure that they belong to.
    moves = ["stressed_pd", "change_3m"]
    pds = [*empirical, *moves] if lead == EMPIRICAL else [*empirical, model, *moves]
    ratings = ["rating", "implied_rating", "rating_pressure"]
    distances = ["distance_sd", "distance_to_default"]
    views = {
        "Summary": [*pds, *ratings, "notes"],
        "Models": ["empirical_pd", *(f"pd_{key}" for key in settings.models), "cds", "spread"],
        "Drivers": ["change_1m", "change_3m", "leverage", "asset_volatility", *distances],
        "Details": ["issuer", "sector", "currency", "as_of", *ratings],
        "Warnings": ["notes"],
    }
    first = ["title", "as_of"] if ended else ["rank", "title"]
    return first + [key for key in views[view] if key not in first]


def _widths(view: str, keys: list[str], row_count: int) -> dict[str, int]:
    """Give the columns' widths in pixels. The notes take the room that the others leave."""
    optional_columns = {"grade", "stressed_pd", "as_of"}.intersection(keys)
    notes = 600 if view == "Warnings" else max(170 - 70 * len(optional_columns), 90)
    return {"rank": 40 if row_count < 1000 else 55, "title": 175, "notes": notes}
