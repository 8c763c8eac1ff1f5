"""What each column of a table was taken for, in boxes that change it."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from analysis.wording import formats
from data.issuers.units import UNITS
from data.reading.cells.debt_lines import sounds_like_debt
from data.reading.cells.vocabulary import DEBT_FIELDS
from data.reading.overrides import AMOUNTS_IN, FIELDS, MAY_REPEAT, Choices, Column
from ui import text, widgets

from .import_draft import Controls

_MOST_BOXES, _MOST_ISSUER_BOXES, _BOX_WIDTH = 18, 5, 160
_WORDS = FIELDS | {
    "adjusted_price": "Adjusted price",
    "value": "Value, not labelled",
    "time": "Time of day",
}


def show(control: Controls, columns: Sequence[Column], chosen: Choices) -> None:
    save = partial(_save, control, columns, chosen)
    shown = _likely(columns, chosen)
    if others := [column.header for column in columns if column not in shown]:
        key = control.key("more columns")
        shown += [column for column in columns if column.header in st.session_state.get(key, [])]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for column in shown:
            current = column.field if column.field in _WORDS else None
            widgets.bound(
                st.selectbox,
                text.markdown(formats.shortened(column.header, 48)),
                key=control.key(f"column {column.header}"),
                current=current,
                save=partial(save, column.header),
                options=list(dict.fromkeys([*FIELDS, *filter(None, [current])])),
                format_func=_WORDS.get,
                placeholder="Not used",
                help=text.markdown(f"{column.header} starts with: {column.example or 'a blank'}"),
                width=_BOX_WIDTH,
            )
    with widgets.row():
        widgets.bound(
            st.selectbox,
            "Amounts are in",
            key=control.key("unit"),
            current=dict(chosen).get(AMOUNTS_IN, ""),
            save=lambda unit: save(unit, AMOUNTS_IN),
            options=["", *UNITS],
            format_func=lambda unit: UNITS[unit].label.capitalize() if unit else "As the file says",
            help="With a unit for both the equity and the debt, the debt is converted.",
            width=_BOX_WIDTH,
        )
        if others:
            label = f"Show any of {formats.count(len(others), 'other header')}"
            st.multiselect(
                label, others, key=key, placeholder="Type to search", width=2 * _BOX_WIDTH + 16
            )
    if chosen or sum(column.field in ("", *DEBT_FIELDS) for column in columns) > 1:
        st.caption(
            "Headers set to the same kind of debt are added up. The book keeps your choices for "
            "files with the same headers."
        )


def _likely(columns: Sequence[Column], chosen: Choices) -> list[Column]:
    """All of a few columns. Of many, those that are used or might be."""
    if len(columns) <= _MOST_BOXES:
        return list(columns)
    named = {header for field, header in chosen if field != "series"}
    issuers = [column for column in columns if column.field == "series"][:_MOST_ISSUER_BOXES]
    used = [column for column in columns if column.field not in ("", "series")]
    debts = [column for column in columns if not column.field and sounds_like_debt(column.header)]
    likely = set([*used, *issuers, *debts][:_MOST_BOXES])
    return [column for column in columns if column in likely or column.header in named]


def _save(
    control: Controls, columns: Sequence[Column], chosen: Choices, header: str, field: str | None
) -> None:
    field = field or "ignore"
    kept = [
        (old_field, old_header)
        for old_field, old_header in chosen
        if (old_header != header or AMOUNTS_IN in (field, old_field))
        and (old_field != field or field in MAY_REPEAT)
    ]
    # A line of debt joins those that are shown as the same kind.
    alike = [c.header for c in columns if c.field == field and field in DEBT_FIELDS]
    added = [(field, each) for each in (*alike, header) if each]
    control.draft.choose(control.sheet, "columns", tuple(dict.fromkeys([*kept, *added])))
