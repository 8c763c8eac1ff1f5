"""The questions that files raise, and how each of their tables was read."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from analysis.wording import accounts
from data.errors import InputError
from data.reading import ENCODINGS, ChoiceNeeded, Entry, Purpose, Reading, Table, Unread
from data.reading.answers import Choices, meaning_in
from data.reading.cells.vocabulary import FIGURES
from data.reading.formats.grid import column_letter
from data.reading.overrides import RATE_UNITS
from ui import text, widgets
from ui.charts import base, rates

from .import_columns import Columns
from .import_draft import CONTENTS, LABELS, Controls, Draft

_MOST_LINES, _MOST_COLUMNS, _ROW_HEIGHT = 3, 60, 28
_IF_DEFAULTS = (
    f" If it lists defaults, set “{LABELS['purpose']}” to “{CONTENTS['defaults']}” below."
)
Unmatched = dict[Table, list[str]]  # the names whose details found no issuer
# It is given the files that read, and whether all did.
Offer = Callable[[list[Reading], bool], Unmatched | None]


def show(purpose: Purpose, given: list[Draft], offer: Offer) -> None:
    """Read the files, and show their questions, what `offer` draws, and how each was read."""
    known = st.session_state.get(f"{purpose} drafts", {})
    drafts = {draft.key: known.get(draft.key, draft) for draft in given}
    st.session_state[f"{purpose} drafts"] = drafts
    outcomes = [(draft, draft.read()) for draft in drafts.values()]
    for draft, outcome in outcomes:
        if isinstance(outcome, InputError):
            _ask(draft, outcome)
    readings = [outcome for _, outcome in outcomes if isinstance(outcome, Reading)]
    unmatched = offer(readings, len(readings) == len(drafts)) if readings else None
    for draft, outcome in outcomes:
        if isinstance(outcome, Reading):
            _show_file(draft, outcome, unmatched or {}, draft.was_refused or outcome is readings[0])


def _ask(draft: Draft, error: InputError) -> None:
    sheet, table = (error.sheet, error.table) if isinstance(error, Unread) else ("", None)
    control = Controls(draft, sheet)
    question = error if isinstance(error, ChoiceNeeded) else None
    override, answers = (question.override, question.answers) if question else ("", {})
    is_open = override in ("", "columns", "value_column")
    hint = _IF_DEFAULTS if is_open and table and _may_list_defaults(table) else ""
    alert = st.warning if question else st.error
    alert(text.markdown(f"{error}{hint}"))
    if table and override == "labels":
        Columns(control, table).show_labels()
        # The boxes give the answers about single labels.
        answers = {words: own for words, own in answers.items() if not _is_of_one_label(own)}
    with widgets.row():
        if question and override in LABELS:
            choices = list(CONTENTS) if "history" in question.choices else question.choices
            control.select(override, None, choices, width=240)
        elif table:
            Columns(control, table).show_answers(answers)
        _reset_button(draft)
    if table:
        with st.container(border=True):
            if override not in ("date_order", "decimal_mark", "share_classes"):
                pairs = (pair for choices in answers.values() for pair in choices)
                Columns(control, table).show(but=[h for role, h in pairs if role.endswith(":")])
            if is_open and (hint or not answers):
                _ask_about_whole_table(control, table, draft.overrides.encoding)
            _show_first_rows(table)


def _is_of_one_label(answer: Choices) -> bool:
    return len(answer) == 1 and bool(meaning_in(answer[0][0]))


def _may_list_defaults(table: Table) -> bool:
    roles = {heading.role for heading in table.headings}
    return table.purpose == "auto" and not roles & FIGURES


def _show_file(draft: Draft, reading: Reading, unmatched: Unmatched, leads: bool) -> None:
    tables = sorted(reading.tables, key=lambda table: table.purpose != "history")
    if len(reading.sheets) > 1:
        _show_sheets(draft, reading)
    for table in tables:
        where = f"{reading.name}, sheet {table.sheet}" if len(reading.sheets) > 1 else reading.name
        # The label stays the same whatever is chosen, since a new one would close the box.
        box = st.expander(
            text.markdown(f"How {where} was read"),
            expanded=(leads and table is tables[0]) or bool(table.chosen),
            key=f"import table {draft.key} {table.sheet}",
            on_change="rerun",
        )
        if box.open:
            with box:
                _show_table(Controls(draft, table.sheet), table, reading, unmatched.get(table, []))
    _reset_button(draft)


def _reset_button(draft: Draft) -> None:
    if draft.has_choices:
        st.button("Forget my choices", key=f"import reset {draft.key}", on_click=draft.reset)


def _show_sheets(draft: Draft, reading: Reading) -> None:
    read = [table.sheet for table in reading.tables]

    def save(chosen: list[str]) -> None:
        for sheet in set(chosen) ^ set(read):
            draft.choose(sheet, "purpose", draft.purpose if sheet in chosen else "skip")

    label, key = text.markdown(f"Sheets of {reading.name} to read"), f"import sheets {draft.key}"
    widgets.bound(st.multiselect, label, key=key, current=read, save=save, options=reading.sheets)
    _show_account(reading.account)


def _show_table(control: Controls, table: Table, reading: Reading, unmatched: list[str]) -> None:
    st.markdown(text.markdown(" ".join(accounts.findings(table))))
    _show_account(accounts.as_joined(table, unmatched))
    if not table.top:  # SEC filings have no cells, and nothing to set
        _show_figures(table, control.key("chart"))
        return
    columns = Columns(control, table)
    columns.show()
    columns.show_labels()
    _ask_about_whole_table(control, table, reading.encoding)
    if not (table.curves or table.histories or table.details):
        _show_first_rows(table)
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _show_first_rows(table)
    with right:
        _show_figures(table, control.key("chart"))


def _ask_about_whole_table(control: Controls, table: Table, encoding: str | None) -> None:
    own = control.draft.of_sheet(control.sheet)
    with widgets.row():
        if table.purpose == "rates":
            control.select("unit", own.unit, RATE_UNITS, placeholder="As the file says", width=240)
        else:
            Columns(control, table).unit()
        if control.draft.purpose == "auto":
            said = next((c for c in (table.value_kind, table.purpose) if c in CONTENTS), None)
            control.select("purpose", said, list(CONTENTS), placeholder="Not said", width=160)
        if own.share_classes:
            control.select("share_classes", own.share_classes, ["add", "apart"], width=160)
        with st.popover("Rows and formats", key=control.key("formats")):
            _ask_for_formats(control, table, encoding)


def _show_account(entries: tuple[Entry, ...]) -> None:
    _show_cells(accounts.account_table(entries), 14, hide_index=True)


def _show_first_rows(table: Table) -> None:
    """Show the file's first rows, with column letters and row numbers as in a spreadsheet."""
    rows = {row + 1: cells[:_MOST_COLUMNS] for row, cells in table.top.items()}
    _show_cells(pd.DataFrame.from_dict(rows, orient="index").rename(columns=column_letter))


def _show_cells(cells: pd.DataFrame, most_rows: int = 8, **options: Any) -> None:
    options["height"] = "content" if len(cells) <= most_rows else _ROW_HEIGHT * most_rows + 36
    st.dataframe(cells, row_height=_ROW_HEIGHT, placeholder="", **options)


def _ask_for_formats(control: Controls, table: Table, encoding: str | None) -> None:
    one, two = st.columns(2)
    with one:
        for override, current, choices in (
            ("date_order", table.date_order, ["day-first", "month-first", "year-first"]),
            ("decimal_mark", table.decimal_mark, [".", ","]),
            ("encoding", encoding, ENCODINGS),
        ):
            control.select(override, current, choices, placeholder="Not in doubt")
    own = control.draft.of_sheet(control.sheet)
    for label, override, row in (
        ("Header row", "header_row", table.header_row),
        ("First row", "first_row", own.first_row),
        ("Last row", "last_row", own.last_row),
    ):
        control.bound(two.number_input, label, override, row, min_value=1, placeholder="As found")


def _show_figures(table: Table, key: str) -> None:
    if table.curves:
        base.show(rates.by_date(table.curves).update_layout(height=260), key)
    elif table.histories:
        chart = base.figure(260, y=accounts.value_words(table), showlegend=len(table.histories) > 1)
        for position, each in enumerate(table.histories[:_MOST_LINES]):
            name, history = text.plotly(each.name, 16), each.history
            chart.add_trace(base.issuer_line(position, name, history.dates, history.values))
        base.show(chart.update_traces(mode="lines", line_width=1.4), key)
    else:
        _show_cells(accounts.details_table(table), hide_index=True)
