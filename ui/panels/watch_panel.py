"""The watchlist on screen: its controls, and its tables of issuers."""

import math
from collections.abc import Callable, Sequence
from datetime import date, timedelta

import pandas as pd
import streamlit as st

from analysis.portfolio.borrowers import Borrowers, borrowers_of
from analysis.watch.changes import RISING
from analysis.watch.columns import watch_columns
from analysis.watch.since import chosen_since, usual_since
from analysis.watch.watchlist import Watchlist, watchlist
from analysis.wording import formats
from analysis.wording.columns import Column
from data.books import editing
from data.errors import InputError
from ui import navigation, page, state, tables, text, widgets
from ui.charts.base import ACCENT

# A dark fill, a light fill and none, each with its own mark, tell the levels apart in grey print.
_LEVEL_MARKS = {"Alert": "▲ Alert", "Watch": "● Watch"}
_LEVEL_COLOURS = {
    "Alert": "background-color: #B3202C; color: #FFFFFF",
    "Watch": "background-color: #F6C453; color: #18222E",
}


def since(today: date) -> date:
    """Ask for the date that changes are counted from."""
    usual = usual_since(state.book(), today)
    current = chosen_since(state.view(), today) or usual
    day = widgets.bound(
        st.date_input,
        "Changes since",
        key="since",
        current=current,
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
            f"{level.capitalize()} at a PD of (%)",
            f"{level} threshold",
            current,
            lambda new, level=level: state.change(  # type: ignore[misc]
                editing.set_thresholds(**{level: new}), "Change a threshold"
            ),
            required=True,
            width=140,
        )


def whole_book(day: date) -> Watchlist:
    book = state.book()
    # The positions count too, since they can give a rating or show a default.
    inputs = (
        book.issuers,
        book.dated_settings,
        book.thresholds,
        book.packs,
        book.holdings,
        book.matches,
        day,
    )
    label = f"Working out the PD history of {formats.count(len(book.issuers), 'issuer')}"
    return widgets.kept("watchlist", inputs, label, lambda done: watchlist(book, day, None, done))


def borrowers() -> Borrowers | None:
    """Return the book's borrowers, or None if it has no exposures that can be used."""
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
    """Show a shorter table in an expander, whose label counts the rows and the money."""
    if rows.empty:
        return
    label = f"{title}: {formats.count(len(rows), 'borrower' if held else 'issuer')}"
    if amount := lent(rows, held):
        label += f", {amount}"
    left_out = ("news", "level", "empirical_pd_before", "year")
    page.folded(text.markdown(label), lambda: table(rows, title, held, left_out), key=title)


def section(title: str, rows: pd.DataFrame, held: Borrowers | None) -> None:
    if not rows.empty:
        st.subheader(title, anchor=False)
        table(rows, title, held)


def table(
    rows: pd.DataFrame, name: str, held: Borrowers | None, without: Sequence[str] = ()
) -> None:
    """Show part of the watchlist."""
    clickable(_without_the_obvious(rows), watch_columns(held).of("page", without), name)


def clickable(rows: pd.DataFrame, columns: Sequence[Column], name: str) -> None:
    """Show a table of issuers. A click on a row opens that issuer's history."""
    shown, writers, options = tables.declared(columns, rows)
    headings = {column.key: column.page for column in columns}
    issuer, level, trend = headings["title"], headings.get("level"), headings.get("year")

    options[issuer]["width"] = 190
    writers = {**writers, issuer: "{} →".format}
    styles: dict[str, Callable[[str], str]] = {issuer: lambda _: f"color: {ACCENT}"}
    if level:
        writers[level] = lambda name: _LEVEL_MARKS.get(name) or name
        styles[level] = lambda name: _LEVEL_COLOURS.get(name, "")
    config = {heading: st.column_config.Column(**each) for heading, each in options.items()}
    if trend:
        config[trend] = st.column_config.AreaChartColumn(
            width=115, y_min=0, y_max=math.log10(6000), color=ACCENT, **options[trend]
        )
    event = tables.grid(
        tables.without_blank_columns(shown),
        writers,
        styles=styles,
        column_config=config,
        key=f"watch {name}",
        on_select="rerun",
        selection_mode="single-cell",
        height="content" if len(shown) <= 12 else 420,
    )
    for row, _ in event.selection.cells:
        state.remember("issuer", rows["issuer"].iloc[row])
        navigation.go_to("history")


def _without_the_obvious(rows: pd.DataFrame) -> pd.DataFrame:
    """Blank the cells that a section's title already tells. An empty column is then dropped."""
    has_changed = rows["change"] != ""
    return rows.assign(
        news=rows["news"].where(has_changed & (rows["change"] != RISING), ""),
        empirical_pd_before=rows["empirical_pd_before"].where(has_changed),
        flagged_since=rows["flagged_since"].where(~has_changed, None),
    )
