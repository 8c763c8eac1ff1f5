"""The book as an editable table."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from analysis.scoring.assessment import assess
from analysis.wording import formats
from data import typed_numbers
from data.books import editing
from data.errors import InputError
from data.issuers.details import Detail
from data.issuers.issuer import DETAILS, Issuer
from data.issuers.ratings import rating_on
from data.issuers.units import UNITS
from data.settings import Settings
from ui import state, tables, text, widgets

Cells = dict[str, Any]

_ROWS = "issuer rows"
_FIELDS = {detail.title: name for name, detail in DETAILS.items()}
_NUMBERS = [detail.title for detail in DETAILS.values() if detail.kind == "number"]
# A download keeps this order, so any other detail comes after these.
_FIRST = ["Issuer", "Debt", "Maturity", "Shares", "Currency", "Unit", "Rating", "Sector"]
_FIRST += ["Market cap", "State", "Company", "History", "Default date"]
_MAIN = ["Debt", "Maturity", "Shares", "Currency", "Unit", "Rating", "Market cap"]
_LABELS = {"Maturity": "Due in (years)", "Shares": "Shares (debt's unit)"}
_STATES = {
    "ok": "Ready",
    "no_history": "Needs a history",
    "no_shares": "Needs shares",
    "no_debt": "Needs debt",
    "no_public_debt": "Debt not yet public",
    "too_short": "History too short",
}
_COLUMNS = {
    "State": column_config.TextColumn(
        "Data status", width=140, help="The Data checks tab has the details"
    ),
    "Issuer": column_config.TextColumn(width=170, required=True),
    "Market cap": column_config.NumberColumn(format="%,.0f"),
}


def show() -> None:
    issuers = state.book().issuers
    if not issuers:
        st.info("The book is empty. Upload a file or download a ticker above.")
        return
    table = pd.DataFrame(_rows(issuers, state.settings())).astype(dict.fromkeys(_NUMBERS, float))
    shown = table.assign(**{title: table[title].map(typed_numbers.written) for title in _NUMBERS})
    rows = shown.astype(object).where(shown.notna(), None).to_dict("records")
    key = _grid_key(rows)
    is_main = widgets.switch("Columns", "issuer columns", ["Main", "Details"]) == "Main"
    main_titles = _main_titles(issuers)
    if is_main:
        chosen = [*(title for title in table if title in main_titles), "State"]
    else:
        chosen = [title for title in table if title not in ("Issuer", "State", *main_titles)]
    st.data_editor(
        shown,
        key=key,
        on_change=lambda: _save(rows, st.session_state[key]["edited_rows"]),
        hide_index=True,
        column_order=["Issuer", *chosen],
        placeholder="",
        column_config=_COLUMNS | {each.title: _column(each) for each in DETAILS.values()},
        disabled=["Market cap", "History", "State"],
        height="content" if len(table) <= 25 else 600,
    )
    if overruled := [each.name for each in issuers if each.rating and each.ratings]:
        whose = formats.listing(overruled, 3)
        remark = f"One rating holds in place of the dated ratings of {whose}. Clear it to go back."
        st.caption(text.markdown(remark))
    with widgets.row():
        names = st.multiselect(
            "Remove issuers",
            state.book().names,
            key="remove",
            placeholder="Choose issuers",
            width=420,
        )
        st.button("Remove", disabled=not names, on_click=_remove, args=(names,))
        later = {title: table[title] for title in _FIELDS if title not in _FIRST}
        tables.download(table[_FIRST], "issuers", only_saved=later)


def _main_titles(issuers: Sequence[Issuer]) -> list[str]:
    """Leave out the number of shares if every history is of market caps, which need none."""
    if all(each.history and each.history.kind != "price" for each in issuers):
        return [title for title in _MAIN if title != "Shares"]
    return _MAIN


def _column(detail: Detail) -> Any:
    if detail.kind == "unit":
        return column_config.SelectboxColumn(options=list(UNITS), help=detail.help)
    alignment: Any = "right" if detail.kind == "number" else None
    label = _LABELS.get(detail.title)
    return column_config.TextColumn(label, alignment=alignment, help=detail.help or None)


def _grid_key(rows: list[Cells]) -> str:
    """Return the grid's key, which is new if the grid holds a refused or undone edit.

    A new key drops the grid's edits. The old one keeps its focus and scroll position.
    """
    edition = st.session_state.get("grid edition", 0)
    pending = st.session_state.get(f"issuer grid {edition}", {}).get("edited_rows", {})
    if any(row >= len(rows) or _changes(cells, rows[row]) for row, cells in pending.items()):
        edition = st.session_state["grid edition"] = edition + 1
    return f"issuer grid {edition}"


def _changes(cells: Cells, shown: Cells) -> Cells:
    """Return the edited cells that differ from those shown. The grid also reports old edits."""

    def plain(column: str, value: Any) -> Any:
        with suppress(InputError):
            return typed_numbers.parsed(value) if column in _NUMBERS else value
        return value

    return {c: value for c, value in cells.items() if plain(c, value) != plain(c, shown[c])}


def _rows(issuers: Sequence[Issuer], settings: Settings) -> list[Cells]:
    """Return a row for each issuer. Checks are slow, so unchanged issuers keep their last row."""
    before, held = st.session_state.get(_ROWS, (None, {}))
    rows = {}
    for issuer in issuers:
        old, row = held.get(issuer.name, (None, None))
        is_same = before == settings and (old is issuer or old == issuer)
        rows[issuer.name] = issuer, row if is_same else _row(issuer, settings)
    st.session_state[_ROWS] = settings, rows
    return [row for _, row in rows.values()]


def _row(issuer: Issuer, settings: Settings) -> Cells:
    assessment = assess(issuer, settings)
    snapshot, history = assessment.snapshot, issuer.history
    status = _STATES.get(assessment.status, "See Data checks")
    if snapshot and assessment.warnings:
        status = formats.count(len(assessment.warnings), "warning")
    row = dict.fromkeys(_FIRST) | {
        d.title: _cell(d, getattr(issuer, f)) for f, d in DETAILS.items()
    }
    return row | {
        "Issuer": issuer.name,
        "Debt": snapshot.debt.reported if snapshot else issuer.debt,
        "Rating": rating_on(issuer, settings.as_of).text,
        "Market cap": snapshot.market_cap if snapshot else None,
        "State": f"{status}, simulated" if issuer.simulated else status,
        "History": f"{history.first_date} to {history.last_date}" if history else "",
    }


def _cell(detail: Detail, value: Any) -> Any:
    if detail.kind == "date":
        return str(value or "")
    return value or None if detail.kind == "unit" else value


def _save(rows: list[Cells], edited_rows: dict[int, Cells]) -> None:
    edits = {rows[row]["Issuer"]: _changes(cells, rows[row]) for row, cells in edited_rows.items()}
    edits = {name: cells for name, cells in edits.items() if cells}
    edit = editing.change_issuers({name: partial(_edited, cells) for name, cells in edits.items()})
    if state.try_to_change(edit, f"Edit {formats.listing(edits, 2)}"):
        for name, cells in edits.items():
            if "Issuer" in cells:
                _follow_rename(name, cells["Issuer"].strip())
    else:
        state.echo_problem()


def _follow_rename(old: str, new: str) -> None:
    """A chosen issuer stays chosen. Lists keep the old name too, in case of an undo."""
    for key, chosen in list(state.view().items()):
        if key == "issuer" and chosen == old:
            state.remember(key, new)
        elif isinstance(chosen, list) and old in chosen and new not in chosen:
            state.remember(key, [*chosen, new])


def _edited(cells: Cells, issuer: Issuer) -> Issuer:
    fields: dict[str, Any] = {}
    for column, typed in cells.items():
        name = _FIELDS.get(column, "name")
        parse = _PARSERS.get(DETAILS[name].kind, str) if name in DETAILS else str
        value = parse(str(typed or "").strip())
        # A detail that always has a value, such as the maturity, cannot be cleared.
        if value is not None or getattr(Issuer, name) is None:
            fields[name] = value
    return editing.edited(issuer, **fields)


def _day(written: str) -> date | None:
    try:
        return date.fromisoformat(written) if written else None
    except ValueError:
        raise InputError(f"“{written}” is not a date.", "Write it as 2024-01-31.") from None


_PARSERS: dict[str, Callable[[str], Any]] = {"number": typed_numbers.parsed, "date": _day}


def _remove(names: list[str]) -> None:
    state.change(editing.remove_issuers(names), f"Remove {formats.listing(names, 2)}")
    st.session_state["remove"] = []
