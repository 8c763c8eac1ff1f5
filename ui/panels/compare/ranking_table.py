"""The ranking on screen: kept between reruns, filtered, and a click away from each issuer."""

from typing import Any

import pandas as pd
import streamlit as st

from analysis.evidence import wording
from analysis.lead import model_behind
from analysis.ranking import OUT_OF_LINE_BANDS, empirical_writer, rank
from analysis.wording import formats
from data.notices import Kind
from data.scenario import Scenario
from ui import navigation, state, tables, widgets
from ui.panels.term_structure.score_tables import DISTANCE_HELP

VIEWS = ("Main", "Models", "Drivers", "Details", "Warnings")
_NAME_PIXELS = 205


def whole_book(horizon: float, lead: str, scenario: Scenario | None) -> pd.DataFrame:
    book = state.book()
    inputs = (book.issuers, book.dated_settings, horizon, lead, book.scale, scenario)
    label = f"Calibrating {formats.count(len(book.issuers), 'issuer')}"
    return widgets.kept("ranking", inputs, label, lambda progress: rank(*inputs, progress))


def filtered(ranking: pd.DataFrame) -> pd.DataFrame:
    kept: dict[str, Any] = {"persist_state": "session"}
    with st.popover("Filter", icon=":material/filter_list:"):
        search = st.text_input("Name contains", key="filter name", **kept).strip().casefold()
        present = set(ranking["agency_band"])
        bands = [band for band in state.book().scale.names if band in present]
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


def show(ranking: pd.DataFrame, lead: str, horizon: float, view: str, ended: bool = False) -> None:
    """Each view fits a laptop's screen with no scrolling sideways. The download has them all."""
    scale, model = state.book().scale, model_behind(lead, state.settings())
    only_saved = {
        "Equivalent": [scale.equivalent(each, horizon) for each in ranking[f"pd_{model}"]],
        "Spread": ranking["spread"].to_numpy(),
        "Rank, changes and stress are of": formats.model_label(lead),
    }
    horizon, figures = wording.horizon_for(horizon), ranking["figures"]
    empirical, model_help = empirical_writer(ranking), f"Under {formats.model_label(model)}."
    write_lead, whose = empirical if lead != model else formats.percent, formats.model_label(lead)
    columns: dict[str, tuple[str, Any, dict[str, Any]]] = {
        "rank": ("#", "{:.0f}".format, {"width": 40}),
        "title": ("Company", None, {"width": _NAME_PIXELS}),
        **{
            f"pd_{key}": (
                formats.model_label(key),
                formats.percent,
                {"help": "Default probability"},
            )
            for key in state.settings().models
        },
        "stressed_pd": ("Stressed", write_lead, {"help": f"{whose} under the scenario."}),
        "empirical_pd": (
            f"Empirical, {formats.years(horizon)}",
            empirical,
            {"help": wording.PD_MEANING},
        ),
        "grade": ("Grade", None, {"help": "Of the empirical PD, on your master scale."}),
        "implied_rating": ("Implied", None, {"help": wording.RATING_MEANING}),
        "rating": ("Rating", None, {"help": "The agency's."}),
        "outside": ("Outside evidence", None, {}),
        "warning_count": ("Warnings", None, {}),
        "cds": ("Typical CDS", wording.spread_text, {"help": wording.CDS_MEANING}),
        "change_1m": ("Δ 1 month", formats.points, {"label": f"{whose}, Δ 1 month"}),
        "change_3m": ("Δ 3 months", formats.points, {"label": f"{whose}, Δ 3 months"}),
        "spread": (
            "Model spread",
            formats.basis_points,
            {"help": f"{wording.SPREAD_MEANING} {model_help}"},
        ),
        "leverage": ("Leverage", formats.share, {"help": "Debt over debt plus market cap."}),
        "asset_volatility": ("Volatility", formats.share, {"help": f"Of assets. {model_help}"}),
        "distance_sd": ("Distance (sd)", formats.number, {"help": DISTANCE_HELP}),
        "distance_to_default": ("Log distance", formats.number, {"help": "The paper's k."}),
        "bands_worse": (
            "Bands worse",
            formats.signed,
            {"help": f"Than the rating. {OUT_OF_LINE_BANDS} either way is out of line."},
        ),
        "issuer": ("Issuer", None, {}),
        "sector": ("Sector", None, {}),
        "currency": ("Currency", None, {}),
        "as_of": ("As of", None, {}),
        "notes": ("Warnings and reasons", None, {}),
    }
    if not state.book().master_scale:
        del columns["grade"]
    if not any(each.outside for each in figures):
        del columns["outside"]
    if (ranking["title"] == ranking["issuer"]).all():
        del columns["issuer"]
        columns["title"] = ("Issuer", *columns["title"][1:])
    if ended:
        del columns["rank"], columns["bands_worse"], columns["as_of"]
        columns = {"title": columns["title"], "as_of": ("Last date", None, {}), **columns}
    name = "ended histories" if ended else "ranking"
    ranking = ranking.assign(
        warning_count=ranking["notes"].map(len),
        empirical_pd=[each.pd_at(horizon).value for each in figures],
        cds=[each.cds.value for each in figures],
        outside=[", ".join(each.outside) for each in figures],
    )
    present = [column for column in columns if column in ranking]
    titles = {key: title for key, (title, _, _) in columns.items()}
    shown = [key for key in _columns_of(view, lead, model, ended) if key in present]
    on_screen = ranking.assign(notes=[*map(_warnings, ranking["outside"], ranking["notes"])])
    room = {"Main": 205 - 70 * len({"grade", "stressed_pd", "as_of"} & {*shown}), "Warnings": 600}
    columns["notes"][2]["width"] = room.get(view)
    row_height = 80 if view == "Warnings" else 33
    event = tables.grid(
        on_screen[shown].rename(columns=titles).reset_index(drop=True),
        {title: write for title, write, _ in columns.values() if write},
        {title: options for title, _, options in columns.values()},
        key=f"{name} table",
        on_select="rerun",
        selection_mode="single-cell",
        row_height=row_height,
        height="content" if row_height * len(ranking) <= 420 else 420,
    )
    # The page says once that sizes are missing, and the file says it on each row.
    ranking["notes"] = [
        " ".join((*notes, *(str(n) for n in each.notices if n.kind is Kind.NO_SIZE)))
        for notes, each in zip(ranking["notes"], figures, strict=True)
    ]
    tables.download(ranking[present].rename(columns=titles), name, only_saved=only_saved)
    for row, _ in event.selection.cells:
        state.remember("issuer", ranking["issuer"].iloc[row])
        navigation.go_to("term_structure")


def _columns_of(view: str, lead: str, model: str, ended: bool) -> list[str]:
    """The changes and the stressed PD stand beside the figure that they are of."""
    moves = ["stressed_pd", "change_3m"]
    pds = [
        "empirical_pd",
        "grade",
        *moves * (lead != model),
        f"pd_{model}",
        *moves * (lead == model),
    ]
    views = {
        "Main": [*pds, "implied_rating", "rating", "notes"],
        "Models": [
            "empirical_pd",
            *(f"pd_{key}" for key in state.settings().models),
            "cds",
            "spread",
        ],
        "Drivers": [
            *("change_1m", "change_3m", "leverage", "asset_volatility"),
            *("distance_sd", "distance_to_default"),
        ],
        "Details": [
            "issuer",
            "sector",
            "currency",
            "as_of",
            "implied_rating",
            "rating",
            "bands_worse",
        ],
        "Warnings": ["notes"],
    }
    return list(dict.fromkeys(["rank", "title", *["as_of"] * ended, *views[view]]))


def _warnings(outside: str, notes: tuple[str, ...]) -> str:
    return " ".join((*notes, *[f"Outside the evidence: {outside}."] * bool(outside)))
