"""The watchlist on screen: its controls, and its tables with each issuer's year."""

import math
from contextlib import suppress
from datetime import date

import pandas as pd
import streamlit as st

from analysis.evidence.wording import rate
from analysis.portfolio.borrowers import Borrowers, borrowers_of
from analysis.watch.watchlist import Watchlist, usual_since, watchlist
from analysis.watch.wording import CHANGES
from analysis.wording import formats
from data.books import editing
from data.errors import InputError
from ui import navigation, state, tables, text, widgets
from ui.charts.base import ACCENT

_YEAR = st.column_config.AreaChartColumn(
    width=110,
    help="The PD at the last twelve month ends and today, on one log scale for all.",
    y_min=0,
    y_max=math.log10(6000),
    color=ACCENT,
)


def since(latest: date) -> date:
    """The last meeting or a month ago, unless this tab has chosen another date."""
    day = usual_since(state.book(), state.settings().as_of or latest)
    with suppress(TypeError, ValueError):
        chosen = date.fromisoformat(state.view().get("since", ""))
        day = chosen if chosen <= latest else day
    return widgets.bound(
        st.date_input,
        "Changes since",
        key="since",
        current=day,
        save=lambda new: state.remember("since", str(new or "")),
        min_value=min(day, date(1970, 1, 1)),
        max_value=latest,
        format="YYYY-MM-DD",
        width=150,
    )


def thresholds() -> None:
    for level, current in vars(state.book().thresholds).items():
        widgets.percentage(
            f"{level.capitalize()} from (%)",
            f"{level} threshold",
            current,
            lambda new, level=level: state.change(  # type: ignore[misc]
                editing.set_thresholds(**{level: new}), "Change a threshold"
            ),
            required=True,
            width=130,
        )


def whole_book(day: date) -> Watchlist:
    book = state.book()
    inputs = book.issuers, book.dated_settings, book.thresholds, book.packs, day
    label = f"Following {formats.count(len(book.issuers), 'issuer')} back in time"
    return widgets.kept("watchlist", inputs, label, lambda done: watchlist(book, day, None, done))


def borrowers() -> Borrowers | None:
    """None if the book has no exposures that can be used."""
    try:
        return borrowers_of(state.book()) if state.book().holdings.positions else None
    except InputError as error:
        st.warning(text.markdown(f"Exposures are left out. {error}"))
        return None


def lent(rows: pd.DataFrame, held: Borrowers | None) -> str:
    if held is None or rows.empty:
        return ""
    amount = held.exposure_to(rows["issuer"]).sum()
    return f"{held.money(amount) if amount else 'nothing'} lent"


def table(rows: pd.DataFrame, name: str, held: Borrowers | None) -> None:
    """The kinds of change in their order, then alerts first, and then the most money."""
    rows = rows.assign(
        order=rows["change"].map(dict(zip(CHANGES, range(len(CHANGES)), strict=True))),
        exposure=held.exposure_to(rows["issuer"]) if held else math.nan,
    ).sort_values(
        ["order", "level", "exposure"],
        ascending=[True, True, False],
        kind="stable",
        ignore_index=True,
    )
    reasons = [reason.partition("; data to check: ") for reason in rows["reason"]]
    doubts = [found[0].kind.title if found else None for found in rows["doubts"]]
    shown = pd.DataFrame(
        {
            "Issuer": rows["title"],
            "Change": rows["change"].map(CHANGES),
            "Level": rows["level"].str.capitalize(),
            "PD": rows["empirical_pd"],
            "Before": rows["empirical_pd_before"].where(rows["change"] != ""),
            "Flagged since": rows["flagged_since"].where(rows["change"] == "").map(str, "ignore"),
            "Exposure": rows["exposure"],
            "Year": [
                [math.log10(1e4 * p.pd) for p in year if p.pd > 0] or None for year in rows["year"]
            ],
            "Reason": [formats.capitalised(reason) for reason, _, _ in reasons],
            "Data to check": [
                note.capitalize() or doubt
                for (_, _, note), doubt in zip(reasons, doubts, strict=True)
            ],
        }
    ).dropna(axis="columns", how="all")
    event = tables.grid(
        shown,
        {"PD": rate, "Before": rate, "Exposure": held.money if held else str},
        column_config={"Year": _YEAR},
        key=f"watch {name}",
        on_select="rerun",
        selection_mode="single-cell",
        height="content" if len(shown) <= 12 else 420,
    )
    for row, _ in event.selection.cells:
        state.remember("issuer", rows["issuer"].iloc[row])
        navigation.go_to("history")
