"""Positions from a file, or typed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config

from analysis.portfolio.borrowers import borrowers_of
from analysis.wording import formats
from data import typed_numbers
from data.books.book import Book
from data.errors import InputError
from data.importing.holdings import holdings_of
from data.issuers.units import UNITS
from data.portfolio.holdings import ASSET_KINDS, Holdings, Position
from data.reading import Reading
from data.reading.cells.units import currency_code
from data.reference.exchange_rates import currencies
from ui import page, sizes, state, tables, text, widgets
from ui.panels.issuers import import_preview, returned_list
from ui.panels.issuers.import_draft import clear_inputs, uploaded, with_choices

ARE_NEW = "positions are new"  # set by an import, after which the page chooses its tab again
_FIELDS = {"Name": "name", "Exposure": "amount", "Currency": "currency", "Kind": "kind"}
_FIELDS |= {"Seniority": "seniority", "LGD (%)": "lgd", "Limit": "limit", "Rating": "rating"}
_FIELDS |= {"Sector": "sector"}
_NUMBERS = {"Exposure": 1, "LGD (%)": 100, "Limit": 1}
_CONFIG = {
    **dict.fromkeys(_NUMBERS, column_config.TextColumn(alignment="right")),
    "Kind": column_config.SelectboxColumn(
        options=list(ASSET_KINDS), required=True, help="Only credit counts. The rest is set aside."
    ),
    "Seniority": column_config.SelectboxColumn(options=["senior", "subordinated"], required=True),
}


def show() -> None:
    label = "Holdings or loans, as your system saved them. They replace all positions"
    drafts = uploaded(label, "exposures")
    entries, files = returned_list.split_off(drafts)
    if entries:
        st.info("The list from the terminal holds no positions. Upload it on Issuers.")
    import_preview.show("exposures", files, _offer)
    if drafts:
        return
    holdings = state.book().holdings
    with st.form("new position", border=False), widgets.row():
        names = formats.titles(state.book().issuers)
        options: dict[str, Any] = {"accept_new_options": True, "width": 280}
        options["placeholder"] = "Choose an issuer, or type a name"
        st.selectbox("Borrower", names, None, lambda n: names.get(n, n), key="new name", **options)
        st.text_input("Exposure", key="new amount", autocomplete="off", width=130)
        usual = next((each.currency for each in holdings.positions), "")
        st.text_input("Currency", usual, key="new currency", autocomplete="off", width=100)
        st.form_submit_button("Add a position", on_click=_add)
    if holdings.positions:
        _grid(holdings)
    with widgets.row():
        _unit(holdings)
        for currency in _foreign(holdings):
            sizes.rate_box(currency)
        widgets.undo_button()


def _offer(readings: list[Reading], complete: bool) -> None:
    def edit(book: Book) -> Book:
        return with_choices(replace(book, holdings=holdings_of(readings)), "exposures", readings)

    def save() -> None:
        if state.try_to_change(edit, f"Import {formats.listing((r.name for r in readings), 2)}"):
            clear_inputs("exposures")
            st.session_state[ARE_NEW] = True

    try:
        found = borrowers_of(edit(state.book()))
    except InputError as error:
        st.error(text.markdown(error))
        if error.notice.choice == "exchange_rate":
            with widgets.row():
                for currency in _foreign(holdings_of(readings)):
                    if currency not in currencies():
                        sizes.rate_box(currency)
        return
    table = found.table
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Use these positions", type="primary", disabled=not complete, on_click=save)
        lent, known = found.money(table["exposure"].sum()), table["in_book"].sum()
        borrowers = formats.count(len(table), "borrower")
        page.answer(f"{lent} is lent to {borrowers}. The book has {known:,} of them.")
    page.notices(st.warning, [*(w for each in readings for w in each.warnings), *found.notices])


def _foreign(holdings: Holdings) -> list[str]:
    held = {each.currency for each in holdings.positions if each.is_counted}
    return sorted({*held, state.book().losses.currency} - {"", "USD"})


def _unit(holdings: Holdings) -> None:
    widgets.bound(
        st.selectbox,
        "Amounts are in",
        key="holdings unit",
        current=holdings.unit,
        save=lambda unit: _change(lambda held: replace(held, unit=unit), "Label the positions"),
        options=["", *UNITS],
        format_func=lambda unit: UNITS[unit].label.capitalize() if unit else "Not said",
        help="A label: it converts nothing.",
        width=160,
    )


def _grid(holdings: Holdings) -> None:
    rows = [[getattr(each, field) for field in _FIELDS.values()] for each in holdings.positions]
    table, key = pd.DataFrame(rows, columns=list(_FIELDS)), widgets.grid_key("positions")
    table = table.assign(
        **{name: scale * table[name].astype(float) for name, scale in _NUMBERS.items()}
    )
    st.data_editor(
        table.assign(**{name: table[name].map(typed_numbers.written) for name in _NUMBERS}),
        key=key,
        on_change=lambda: _save(st.session_state[key]),
        num_rows="delete",
        hide_index=True,
        placeholder="",
        column_config=_CONFIG,
    )
    tables.download(table, "positions", holdings.simulated)


def _save(changes: dict[str, Any]) -> None:
    def edit(held: Holdings) -> Holdings:
        positions = tuple(
            replace(each, **dict(map(_parsed, changes["edited_rows"].get(row, {}).items())))
            for row, each in enumerate(held.positions)
            if row not in changes["deleted_rows"]
        )
        return replace(held, positions=positions)

    widgets.renew_grid("positions")
    _change(edit, "Edit the positions")


def _parsed(cell: tuple[str, str | None]) -> tuple[str, Any]:
    column, typed = cell[0], (cell[1] or "").strip()
    if column == "Currency":
        typed = currency_code(typed)
        if typed and not (len(typed) == 3 and typed.isalpha()):
            raise InputError(f"“{typed}” is no currency.", "Give its three letters, such as EUR.")
    if column not in _NUMBERS:
        return _FIELDS[column], typed
    number = typed_numbers.parsed(typed)
    if number is None and column == "Exposure":
        raise InputError("A position needs an exposure.", "Give an amount, or delete its row.")
    return _FIELDS[column], None if number is None else number / _NUMBERS[column]


def _add() -> None:
    columns = {"Name": "new name", "Exposure": "new amount", "Currency": "new currency"}
    cells = [(column, st.session_state[key]) for column, key in columns.items()]

    def edit(held: Holdings) -> Holdings:
        return replace(held, positions=(*held.positions, Position(**dict(map(_parsed, cells)))))

    _change(edit, "Add a position")


def _change(edit: Callable[[Holdings], Holdings], label: str) -> None:
    if not state.try_to_change(lambda book: replace(book, holdings=edit(book.holdings)), label):
        state.echo_problem()
