"""The ranking on screen: kept between reruns, filtered, and a click away from each issuer."""

from typing import Any

import pandas as pd
import streamlit as st

from analysis.ranking import OUT_OF_LINE_BANDS, rank
from analysis.wording import formats
from data.scenario import Scenario
from ui import navigation, state, tables, widgets
from ui.panels.term_structure.score_tables import DISTANCE_HELP


def whole_book(horizon: float, lead: str, scenario: Scenario | None) -> pd.DataFrame:
    """Kept until one of its inputs changes, so that sorting and filtering refit nothing."""
    book = state.book()
    inputs = (book.issuers, book.dated_settings, horizon, lead, book.scale, scenario)
    kept_inputs, ranking = st.session_state.get("ranking", (None, None))
    if kept_inputs != inputs:
        label = f"Calibrating {formats.count(len(book.issuers), 'issuer')}"
        with widgets.progress(label, at_once=True) as progress:
            ranking = rank(*inputs, progress)
        st.session_state["ranking"] = inputs, ranking
    else:
        st.empty()  # where the progress bar was, so that the page below keeps its place
    return ranking


def filtered(ranking: pd.DataFrame) -> pd.DataFrame:
    kept: dict[str, Any] = {"persist_state": "session"}
    with st.popover("Filter", icon=":material/filter_list:"):
        search = st.text_input("Name contains", key="filter name", **kept).strip().casefold()
        bands = [band for band in state.book().scale.names if band in set(ranking["agency_band"])]
        choices = {
            "sector": ("Sector", sorted(set(ranking["sector"]) - {""})),
            "agency_band": ("Rating band", bands),
        }
        picked = {
            column: st.multiselect(label, options, key=f"filter {column}", **kept)
            for column, (label, options) in choices.items()
        }
        with_notes = st.toggle("Only with warnings", key="filter warnings", **kept)
        # With nobody compared, an empty table would read as "none is out of line".
        compared = bool(ranking["bands_worse"].notna().any())
        out_of_line = st.toggle(
            "Only out of line with the rating", key="filter line", disabled=not compared, **kept
        )

    keep = (
        (ranking["issuer"] + " " + ranking["company"])
        .str.casefold()
        .str.contains(search, regex=False)
    )
    for column, values in picked.items():
        keep &= ranking[column].isin(values) | (not values)
    keep &= (ranking["notes"].map(len) > 0) | (not with_notes)
    keep &= ranking["out_of_line"] | (not (out_of_line and compared))
    return ranking[keep]


def show(ranking: pd.DataFrame, lead: str, ended: bool = False) -> None:
    lead_help = f"Under {formats.model_label(lead)}."
    columns: dict[str, tuple[str, Any, dict[str, Any]]] = {
        "rank": ("#", "{:.0f}".format, {"pinned": True, "width": 40}),
        "issuer": ("Issuer", None, {"pinned": True}),
        **{
            f"pd_{key}": (
                formats.model_label(key),
                formats.percent,
                {"help": "Default probability"},
            )
            for key in state.settings().models
        },
        "stressed_pd": ("Stressed", formats.percent, {"help": f"The scenario's PD. {lead_help}"}),
        "change_1m": ("Δ 1 month", formats.points, {"help": f"The change in PD. {lead_help}"}),
        "change_3m": ("Δ 3 months", formats.points, {"help": f"The change in PD. {lead_help}"}),
        "rating": ("Rating", None, {"help": "The agency's."}),
        "equivalent": ("Equivalent", None, {"help": f"Default-rate equivalent. {lead_help}"}),
        "warning_count": ("Warnings", None, {"help": "The last column has their text."}),
        "spread": ("Spread", formats.basis_points, {"help": lead_help}),
        "leverage": ("Leverage", formats.share, {"help": "Debt over debt plus market cap."}),
        "asset_volatility": ("Volatility", formats.share, {"help": f"Of assets. {lead_help}"}),
        "distance_sd": ("Distance (sd)", formats.number, {"help": DISTANCE_HELP}),
        "distance_to_default": ("Log distance", formats.number, {"help": "The paper's k."}),
        "bands_worse": (
            "Bands worse",
            formats.signed,
            {"help": f"Equivalent against rating. {OUT_OF_LINE_BANDS} either way is out of line."},
        ),
        "sector": ("Sector", None, {}),
        "currency": ("Currency", None, {}),
        "as_of": ("As of", None, {}),
        "notes": ("Warnings and reasons", None, {}),
    }
    if ended:
        del columns["rank"], columns["bands_worse"], columns["as_of"]
        columns = {"issuer": columns["issuer"], "as_of": ("Last date", None, {}), **columns}
    name = "ended histories" if ended else "ranking"
    ranking = ranking.assign(
        warning_count=ranking["notes"].map(len), notes=ranking["notes"].map(" ".join)
    )
    present = [column for column in columns if column in ranking]
    table = ranking[present].rename(columns={key: title for key, (title, _, _) in columns.items()})
    event = tables.show(
        table.reset_index(drop=True),
        name,
        {title: write for title, write, _ in columns.values() if write},
        columns={title: options for title, _, options in columns.values()},
        key=f"{name} table",
        on_select="rerun",
        selection_mode="single-cell",
        height="content" if len(table) <= 12 else 420,
    )
    for row, _ in event.selection.cells:
        state.remember("issuer", table["Issuer"].iloc[row])
        navigation.go_to("term_structure")
