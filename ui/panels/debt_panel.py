"""The open issuer's default point, adjustment and dated balance sheets."""

from dataclasses import astuple, replace
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from jumpcredit.analysis import formats
from jumpcredit.analysis.assessment import assess
from jumpcredit.data.errors import InputError
from jumpcredit.data.issuer import DEFAULT_POINTS, BalanceSheet, Issuer
from jumpcredit.data.yahoo import current_sources

from .. import page, state, tables, text, widgets

_AMOUNTS = ["Total debt", "Short-term debt", "Long-term debt", "Total liabilities"]


def show() -> None:
    issuer = state.issuer()
    if issuer is None:
        st.info("The book is empty.")
        return
    assessment = assess(issuer, state.settings())
    if snapshot := assessment.snapshot:
        amount = formats.money(snapshot.debt.amount, issuer)
        page.answer(f"{formats.issuer_name(issuer)} defaults at {amount}. {snapshot.debt.basis}.")
    else:
        st.error(text.markdown(f"{issuer.name}: {assessment.message}"))

    with widgets.row():
        _field(
            st.selectbox,
            "Default point",
            issuer,
            "default_point",
            options=list(DEFAULT_POINTS),
            format_func=DEFAULT_POINTS.get,
            help="Which rows of the balance sheets count. The paper uses total debt.",
        )
        st.button("Use for every issuer", on_click=_use_for_all, args=(issuer,))
    with widgets.row():
        _field(
            st.number_input,
            "Adjustment",
            issuer,
            "debt_adjustment",
            format="%.12g",
            step=1.0,
            width=220,
            help="Added to the debt. Give a negative amount to leave out a captive finance arm.",
        )
        _field(st.text_input, "Reason for the adjustment", issuer, "adjustment_note")
    _balance_sheets(issuer)

    if known := current_sources(issuer) if issuer.ticker else issuer.sources:
        sources = pd.DataFrame(map(astuple, known), columns=["Figure", "Source", "Dated"])
        tables.show(sources, f"{issuer.name} sources")


def _field(widget: Any, label: str, issuer: Issuer, field: str, **options: Any) -> None:
    undo = f"Change the {label.lower()} of {issuer.name}"
    widgets.bound(
        widget,
        label,
        key=f"{field} of {issuer.name}",
        current=getattr(issuer, field),
        save=lambda value: state.change_issuer(issuer.name, undo, **{field: value}),
        **options,
    )


def _use_for_all(model: Issuer) -> None:
    issuers = [replace(each, default_point=model.default_point) for each in state.book().issuers]
    state.change_issuers("Change every default point", issuers)


def _balance_sheets(issuer: Issuer) -> None:
    table = pd.DataFrame(map(astuple, issuer.balance_sheets), columns=["Period end", *_AMOUNTS])
    table = table.astype({"Period end": "datetime64[s]", **dict.fromkeys(_AMOUNTS, float)})
    amounts = st.column_config.NumberColumn(format="localized", min_value=0)
    with st.form(f"balance sheets of {issuer.name}", border=False):
        edited = st.data_editor(
            table.sort_values("Period end", ascending=False, ignore_index=True),
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            column_config={
                "Period end": st.column_config.DateColumn(format="YYYY-MM-DD"),
                **dict.fromkeys(_AMOUNTS, amounts),
            },
        )
        submitted = st.form_submit_button("Save the balance sheets")
    if submitted:
        try:
            sheets = _sheets(edited)
        except InputError as error:
            st.error(text.markdown(error))
            return
        state.change_issuer(issuer.name, f"Edit the debt of {issuer.name}", balance_sheets=sheets)
        st.rerun()
    tables.download(table, f"{issuer.name} balance sheets")


def _sheets(table: pd.DataFrame) -> tuple[BalanceSheet, ...]:
    table = table.dropna(how="all", subset=_AMOUNTS)
    if table["Period end"].duplicated().any():
        raise InputError("Two rows have the same period end, or none. Give each its own date.")
    sheets = [
        BalanceSheet(
            None if pd.isna(end) else pd.Timestamp(end).date(),
            *(None if pd.isna(amount) else float(amount) for amount in amounts),
        )
        for end, *amounts in table.itertuples(index=False)
    ]
    return tuple(sorted(sheets, key=lambda sheet: sheet.period_end or date.min))
