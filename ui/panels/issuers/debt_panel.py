"""The open issuer's default point, adjustment and dated balance sheets."""

from dataclasses import astuple
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from analysis.scoring.assessment import assess
from analysis.wording import formats
from data.books import editing
from data.issuers.issuer import DEFAULT_POINTS, Issuer
from data.issuers.provenance import current_sources
from ui import page, state, tables, text, widgets

from . import balance_sheet_table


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

    has_current = any(sheet.current_liabilities is not None for sheet in issuer.balance_sheets)
    offers_kmv = has_current or issuer.default_point == "kmv"
    with widgets.row():
        _field(
            partial(widgets.bound, st.selectbox),
            "Default point",
            issuer,
            "default_point",
            options=[point for point in DEFAULT_POINTS if point != "kmv" or offers_kmv],
            format_func=DEFAULT_POINTS.get,
            help="Which rows of the balance sheets count. The paper uses total debt.",
        )
        st.button("Use for every issuer", on_click=_use_for_all, args=(issuer,))
    with widgets.row():
        _field(
            widgets.number,
            "Adjustment",
            issuer,
            "debt_adjustment",
            required=True,
            width=220,
            help="Added to the debt. Give a negative amount to leave out a captive finance arm.",
        )
        _field(
            partial(widgets.bound, st.text_input),
            "Reason for the adjustment",
            issuer,
            "adjustment_note",
        )
    balance_sheet_table.show(issuer)

    if known := current_sources(issuer):
        sources = pd.DataFrame(map(astuple, known), columns=["Figure", "Source", "Dated"])
        tables.show(sources, f"{issuer.name} sources")


def _field(widget: Any, label: str, issuer: Issuer, field: str, **options: Any) -> None:
    undo = f"Change the {label.lower()} of {issuer.name}"
    widget(
        label,
        key=f"{field} of {issuer.name}",
        current=getattr(issuer, field),
        save=lambda value: state.change_issuer(issuer.name, undo, **{field: value}),
        **options,
    )


def _use_for_all(model: Issuer) -> None:
    edit = editing.set_for_all(default_point=model.default_point)
    state.change(edit, "Change every default point")
