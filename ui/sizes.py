"""Asks for what an issuer's size needs: its currency, its unit and an exchange rate."""

from collections.abc import Sequence
from datetime import date

import pandas as pd
import streamlit as st

from analysis.evidence.size import rate_for
from analysis.wording import formats
from data.books import editing
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot
from data.issuers.units import UNITS
from data.notices import Kind
from data.reference.exchange_rates import currencies

from . import state, text, widgets


def inputs(snapshot: Snapshot) -> None:
    """Ask for one issuer's missing currency or unit, or else offer its exchange rate to change."""
    issuer = snapshot.issuer
    if _lacks([issuer]):
        with st.form(f"money of {issuer.name}", border=False), widgets.row():
            fields = _money_boxes([issuer])
            if st.form_submit_button("Use for this issuer"):
                _fill_in([issuer.name], fields)
            has_others = len(state.book().issuers) > 1
            if has_others and st.form_submit_button("Use wherever it is missing"):
                _fill_in(state.book().names, fields)
    elif issuer.currency != "USD":
        rate_box(issuer.currency, snapshot.as_of)


def ask_for_missing(ranking: pd.DataFrame) -> None:
    """Says why the ranking's columns that rest on size are empty, with the remedy beside it."""
    unsized = [any(n.kind is Kind.NO_SIZE for n in each.notices) for each in ranking["figures"]]
    issuers = state.book().named(ranking["issuer"][unsized].tolist())
    if not issuers:
        return
    lacking = [each for each in issuers if _lacks([each])]
    no_rate = sorted({each.currency for each in issuers if not _lacks([each])})
    missing = _lacks(lacking)
    if no_rate:
        missing.append("exchange rate")
    needs = formats.listing(missing)
    titles = formats.titles(state.book().issuers)
    whom = formats.count(len(issuers), "issuer") if len(issuers) > 1 else titles[issuers[0].name]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(
            text.markdown(
                f"The implied rating, rating pressure and typical CDS are empty for {whom}: they "
                f"rest on size in US dollars, which needs the {needs}."
            )
        )
        with st.popover(f"Give the {needs}"):
            if lacking:
                _money_form(lacking, titles)
            for currency in no_rate:
                rate_box(currency)


def _money_form(issuers: Sequence[Issuer], titles: dict[str, str]) -> None:
    names = [each.name for each in issuers]
    with st.form("money of several", border=False):
        everyone = f"All {len(names):,}, or choose some" if len(names) > 1 else titles[names[0]]
        chosen = st.multiselect("For", names, format_func=titles.__getitem__, placeholder=everyone)
        with widgets.row():
            fields = _money_boxes(issuers)
            if st.form_submit_button("Use where missing", type="primary"):
                _fill_in(chosen or names, fields)


def _lacks(issuers: Sequence[Issuer]) -> list[str]:
    """Name which of the currency and the unit any of these issuers lacks."""
    missing = []
    if not all(issuer.currency for issuer in issuers):
        missing.append("currency")
    if not all(issuer.unit for issuer in issuers):
        missing.append("unit")
    return missing


def _money_boxes(issuers: Sequence[Issuer]) -> dict[str, str]:
    fields, lacks = {}, _lacks(issuers)
    if "currency" in lacks:
        code = st.selectbox(
            "Currency", currencies(), None, accept_new_options=True, placeholder="Choose", width=170
        )
        fields["currency"] = (code or "").strip().upper()
    if "unit" in lacks:
        labels = {unit: magnitude.label.capitalize() for unit, magnitude in UNITS.items()}
        unit = st.selectbox("Amounts are in", labels, None, labels.__getitem__, width=170)
        fields["unit"] = unit or ""
    return fields


def _fill_in(names: Sequence[str], fields: dict[str, str]) -> None:
    if unanswered := [name for name, value in fields.items() if not value]:
        st.error(f"Choose the {' and the '.join(unanswered)} first.")
        return
    state.change(editing.fill_in(names, **fields), f"Give a {' and '.join(fields)}")
    st.rerun()


def rate_box(currency: str, day: date | None = None) -> None:
    rate = rate_for(currency, state.settings(), day or state.settings().as_of or date.today())
    dated = f", the ECB's of {rate.dated}" if rate and rate.dated else ""
    widgets.number(
        text.markdown(f"{currency} to one US dollar"),
        key=f"exchange rate {currency}",
        current=dict(state.settings().exchange_rates).get(currency),
        save=lambda new: state.change(editing.set_exchange_rate(currency, new)),
        placeholder=f"{rate.per_dollar:g}{dated}" if rate else "Not known",
        help="It gives issuers' sizes and converts exposures. Clear it to go back to our table.",
        width=290,
    )
