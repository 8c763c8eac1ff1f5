"""Each borrower's exposure and part in the tail, and the analyst's overrides."""

from datetime import date

import streamlit as st

from analysis.portfolio import wording
from analysis.portfolio.columns import borrower_columns
from analysis.portfolio.losses import Portfolio
from data import typed_numbers
from data.books import editing
from data.errors import InputError
from data.portfolio.holdings import Override
from ui import page, state, tables, text, widgets


def show(portfolio: Portfolio, confidence: float) -> None:
    page.answer(wording.concentration(portfolio))
    rows = portfolio.lead.contributions(confidence)
    rows = rows.sort_values("exposure", ascending=False, kind="stable")
    table, writers, tooltips = tables.declared(
        borrower_columns(portfolio, confidence).of("page"), rows
    )
    unit = {"Amounts in": portfolio.borrowers.money_unit}
    tables.show(
        tables.without_blank_columns(table), "borrowers", writers, columns=tooltips, only_saved=unit
    )
    _overrides(portfolio)


def _overrides(portfolio: Portfolio) -> None:
    st.subheader("Overrides", anchor=False)
    names = portfolio.lead.names
    titles = dict(zip(names["issuer"], names["title"], strict=True))
    _list_overrides(titles)
    _override_form(titles)


def _list_overrides(titles: dict[str, str]) -> None:
    for name, override in state.book().overrides.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                text.markdown(wording.override(titles.get(name, name), override)), width="content"
            )
            st.button(
                "Remove",
                key=f"remove override {name}",
                type="tertiary",
                on_click=state.change,
                args=(editing.set_override(name, None), f"Remove the override of {name}"),
            )


def _override_form(titles: dict[str, str]) -> None:
    with st.form("override", border=False), widgets.row():
        st.selectbox("Borrower", titles, None, titles.__getitem__, key="override of", width=260)
        st.text_input("One-year PD (%)", key="override pd", autocomplete="off", width=130)
        st.text_input("Reason", key="override reason", autocomplete="off")
        st.form_submit_button("Override", on_click=_save_override)


def _save_override() -> None:
    name, typed, reason = (st.session_state[f"override {key}"] for key in ("of", "pd", "reason"))
    with state.refusing():
        percent = typed_numbers.parsed(typed)
        if not name or percent is None or not 0 <= percent <= 100:
            raise InputError("An override needs a borrower, and a PD from 0 to 100%.", "Give both.")
        override = Override(percent / 100, reason.strip(), date.today())
        state.change(editing.set_override(name, override), f"Override the PD of {name}")
    if "problem" in st.session_state:
        state.echo_problem()
