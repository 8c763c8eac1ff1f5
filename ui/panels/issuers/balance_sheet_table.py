"""One issuer's dated balance sheets as an editable table."""

from datetime import date

import pandas as pd
import streamlit as st

from analysis.wording.accounts import SHEET_LINES
from data import typed_numbers
from data.books.conflicts import Conflict
from data.errors import InputError
from data.issuers.issuer import BalanceSheet, Issuer
from ui import page, state, tables, text

_END, _PUBLISHED = "Period end", "Published"
_AMOUNTS, _CURRENT = list(SHEET_LINES.values()), SHEET_LINES["current_liabilities"]
_FIELDS = {_END: "period_end", **{t: f for f, t in SHEET_LINES.items()}, _PUBLISHED: "published"}
_GRID, _TYPED = "balance sheet grid", "balance sheet typed"


def show(issuer: Issuer) -> None:
    # The grid keeps its first table and its own edits, such as a half-filled row, until something
    # else changes the sheets.
    edition, first, held = st.session_state.get(_GRID, (0, None, None))
    if st.session_state.pop(_TYPED, False) and held != (issuer.name, issuer.balance_sheets):
        state.refuse(Conflict(f"changed the balance sheets of {held[0]}"))
    if held != (issuer.name, issuer.balance_sheets) or f"{_GRID} {edition}" not in st.session_state:
        edition, first = edition + 1, _table(issuer)
        first[_AMOUNTS] = first[_AMOUNTS].map(typed_numbers.written).astype(str)
    st.session_state[_GRID] = edition, first, (issuer.name, issuer.balance_sheets)
    above = st.container()  # below the grid, a laptop's screen has ended
    edited = st.data_editor(
        first,
        key=f"{_GRID} {edition}",
        on_change=lambda: st.session_state.update({_TYPED: True}),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={
            _END: st.column_config.DateColumn(format="YYYY-MM-DD"),
            _PUBLISHED: st.column_config.DateColumn(
                format="YYYY-MM-DD",
                help="The sheet counts from this date. Without one, the reporting lag decides.",
            ),
            **dict.fromkeys(_AMOUNTS, st.column_config.TextColumn(alignment="right")),
        },
    )
    try:
        sheets = _sheets(edited, issuer)
    except InputError as error:
        above.warning(text.markdown(f"Not saved yet. {error}"))
        return
    is_touched = any(st.session_state[f"{_GRID} {edition}"].values())
    if is_touched and set(sheets) != set(issuer.balance_sheets):
        st.session_state[_GRID] = edition, first, (issuer.name, sheets)
        state.change_issuer(issuer.name, f"Edit the debt of {issuer.name}", balance_sheets=sheets)
        st.rerun()
    # Saved all the same: figures that are corrected one by one disagree for a while.
    page.messages(above.warning, [s.contradiction for s in reversed(sheets) if s.contradiction])
    if issuer.debt is not None and issuer.balance_sheets:
        _offer_the_sheets(issuer)
    saved = _table(issuer)
    last = {_CURRENT: saved.pop(_CURRENT)}
    tables.download(saved, f"{issuer.name} balance sheets", only_saved=last)


def _offer_the_sheets(issuer: Issuer) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning("One figure is given, so these sheets and the default point are not in use.")
        st.button(
            "Use the balance sheets",
            on_click=state.use_reported_debt,
            args=(issuer.name,),
        )


def _table(issuer: Issuer) -> pd.DataFrame:
    rows = [[getattr(sheet, f) for f in _FIELDS.values()] for sheet in issuer.balance_sheets]
    table = pd.DataFrame(rows, columns=list(_FIELDS))
    table = table.astype(
        {_END: "datetime64[s]", _PUBLISHED: "datetime64[s]", **dict.fromkeys(_AMOUNTS, float)}
    )
    return table.sort_values(_END, ascending=False, ignore_index=True)


def _sheets(table: pd.DataFrame, issuer: Issuer) -> tuple[BalanceSheet, ...]:
    # A figure that is only shown must come back whole, and not as it was rounded for the eye.
    held = (getattr(sheet, line) for sheet in issuer.balance_sheets for line in SHEET_LINES)
    exact = {typed_numbers.written(amount): amount for amount in held}
    amounts = table[_AMOUNTS].map(lambda cell: exact.get(cell, typed_numbers.parsed(cell)))
    table = table[[_END, _PUBLISHED]].join(amounts.astype(float)).dropna(how="all", subset=_AMOUNTS)
    undated = sum(sheet.period_end is None for sheet in issuer.balance_sheets)
    if table[_END].isna().sum() > undated or table[_END].duplicated().any():
        raise InputError("Give each row its own period end.")
    if (table[_AMOUNTS] < 0).any(axis=None):
        raise InputError("An amount is below zero.", "Correct it, or leave it empty.")
    if (table[_PUBLISHED] < table[_END]).any():
        raise InputError(
            "A sheet is published before its period ends.", "Correct one of the dates."
        )
    omits = {sheet.period_end: sheet.omits_short_term for sheet in issuer.balance_sheets}
    sheets = []
    for end, published, *cells in table.itertuples(index=False):
        total, short, long, liabilities, current = (None if pd.isna(x) else float(x) for x in cells)
        lines = total, short, long, liabilities, _day(published), current
        # A new or redated row is like the others, and a typed figure ends the omission.
        is_omitted = omits.get(_day(end), any(omits.values()) and current is not None)
        sheets.append(BalanceSheet(_day(end), *lines, is_omitted and short is None))
    return tuple(sorted(sheets, key=lambda sheet: sheet.period_end or date.min))


def _day(cell: object) -> date | None:
    return None if pd.isna(cell) else pd.Timestamp(cell).date()
