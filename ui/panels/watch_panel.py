"""The watchlist on screen: its controls, and its tables with each issuer's year."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

import pandas as pd
import streamlit as st

from analysis.evidence.wording import rate
from analysis.portfolio.borrowers import Borrowers, borrowers_of
from analysis.watch.since import chosen_since, usual_since
from analysis.watch.watchlist import RISING, Watchlist, watchlist
from analysis.watch.wording import CHANGES
from analysis.wording import formats
from data.books import editing
from data.errors import InputError
from ui import navigation, page, state, tables, text, widgets
from ui.charts.base import ACCENT

_YEAR = st.column_config.AreaChartColumn(
    width=110,
    help="The PD at the last twelve month ends and today, on one log scale for all.",
    y_min=0,
    y_max=math.log10(6000),
    color=ACCENT,
)


def since(today: date) -> date:
    usual = usual_since(state.book(), today)
    day = widgets.bound(
        st.date_input,
        "Changes since",
        key="since",
        current=(current := chosen_since(state.view(), today) or usual),
        save=lambda new: state.remember("since", [str(new), str(today)]),
        min_value=min(current, date(1970, 1, 1)),
        max_value=today - timedelta(1),
        format="YYYY-MM-DD",
        width=150,
    )
    if day != usual:
        st.button(
            f"Back to {usual}",
            on_click=state.remember,
            args=("since", []),
            icon=":material/undo:",
            type="tertiary",
        )
    return day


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


def folded(title: str, rows: pd.DataFrame, held: Borrowers | None) -> None:
    if len(rows):
        facts = ", ".join(filter(None, (formats.count(len(rows), "issuer"), lent(rows, held))))
        label, brief = text.markdown(f"{title}: {facts}"), ("Change", "Level", "Before", "Year")
        page.folded(label, lambda: table(rows, title, held, without=brief), key=title)


def table(
    rows: pd.DataFrame, name: str, held: Borrowers | None, without: Sequence[str] = ()
) -> None:
    rows = rows.reset_index(drop=True)
    shown = pd.DataFrame(
        {
            "Issuer": rows["title"],
            "Change": rows["change"].map(CHANGES).where(rows["change"] != RISING),
            "Level": rows["level"].str.capitalize(),
            "PD": rows["empirical_pd"],
            "Before": rows["empirical_pd_before"].where(rows["change"] != ""),
            "Flagged since": rows["flagged_since"].where(rows["change"] == "").map(str, "ignore"),
            "Exposure": rows["exposure"],
            "Year": [
                [math.log10(1e4 * p.pd) for p in year if p.pd > 0] or None for year in rows["year"]
            ],
            "Data to check": rows["data_to_check"].replace("", None),
            "Reason": rows["reason"].map(formats.capitalised),
        }
    )
    event = tables.grid(
        shown.drop(columns=list(without)).dropna(axis="columns", how="all"),
        {"PD": rate, "Before": rate, "Exposure": held.money if held else str},
        column_config={"Issuer": st.column_config.Column(width=190), "Year": _YEAR},
        key=f"watch {name}",
        on_select="rerun",
        selection_mode="single-cell",
        height="content" if len(shown) <= 12 else 420,
    )
    for row, _ in event.selection.cells:
        state.remember("issuer", rows["issuer"].iloc[row])
        navigation.go_to("history")
