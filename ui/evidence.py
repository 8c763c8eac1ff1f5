"""One issuer's figures from evidence as cards, with what must be read beside them."""

import streamlit as st

from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS
from analysis.evidence.figures import Figures
from analysis.evidence.size import rate_for
from analysis.wording import formats
from data.books import editing
from data.issuers.issuer import Issuer
from data.issuers.snapshot import Snapshot
from data.issuers.units import UNITS
from data.reference.exchange_rates import currencies

from . import page, state, text, widgets


def cards(figures: Figures, issuer: Issuer, before: Figures | None = None) -> None:
    """With `before`, the figures are stressed, and each says what it was."""
    shown = []
    for horizon in HORIZONS:
        detail = wording.interval_text(figures, horizon)
        if before:
            detail = f"from {wording.pd_text(before, horizon)}"
        shown.append(
            (f"Empirical PD, {formats.years(horizon)}", wording.pd_text(figures, horizon), detail)
        )
    rated = f"rated {issuer.rating}" if issuer.rating else "no agency rating"
    rating = f"from {before.rating}" if before and before.rating else rated
    shown.append(("Implied rating", figures.rating or formats.MISSING, rating))
    typical = wording.spread_text(figures.cds.value)
    spread = (
        f"from {wording.spread_text(before.cds.value)}" if before else wording.cds_text(figures.cds)
    )
    shown.append(("Typical 5-year CDS", typical, spread if figures.rating else ""))
    tips = [*[wording.PD_MEANING] * len(HORIZONS), wording.RATING_MEANING, wording.CDS_MEANING]
    page.key_figures(shown, tips)
    scale = state.book().master_scale
    if scale and (grade := figures.grade(scale, 1.0)):
        page.answer(f"On your master scale, the one-year empirical PD is in grade {grade}.")


def notes(figures: Figures) -> None:
    with st.container(gap="xxsmall"):
        if figures.notices:
            st.markdown(text.markdown(" ".join(map(str, figures.notices))))
        st.caption(text.markdown(wording.caveat(state.settings())))


def size_inputs(snapshot: Snapshot) -> None:
    """Asks for what the size lacks, and lets the analyst override the exchange rate."""
    issuer = snapshot.issuer
    if not issuer.currency or not issuer.unit:
        _ask_for_money(issuer)
    elif issuer.currency != "USD":
        rate = rate_for(issuer.currency, state.settings(), snapshot.as_of)
        own = dict(state.settings().exchange_rates).get(issuer.currency)
        dated = f", the ECB's of {rate.dated}" if rate and rate.dated else ""
        widgets.number(
            text.markdown(f"{issuer.currency} to one US dollar"),
            key=f"exchange rate {issuer.currency}",
            current=own,
            save=lambda new: state.change(editing.set_exchange_rate(issuer.currency, new)),
            placeholder=f"{rate.per_dollar:g}{dated}" if rate else "Not known",
            help="It gives the issuer's size, and moves no PD. Clear it to go back to our table.",
            width=290,
        )


def _ask_for_money(issuer: Issuer) -> None:
    with st.form(f"money of {issuer.name}", border=False), widgets.row():
        known = currencies()
        currency = issuer.currency or st.selectbox(
            "Currency", known, None, accept_new_options=True, placeholder="Choose", width=170
        )
        labels = {unit: magnitude.label.capitalize() for unit, magnitude in UNITS.items()}
        unit = issuer.unit or st.selectbox(
            "Amounts are in", labels, None, labels.__getitem__, width=170
        )
        one = st.form_submit_button("Use for this issuer")
        every = len(state.book().issuers) > 1 and st.form_submit_button(
            "Use wherever it is missing"
        )
    if one or every:
        if not (currency and unit):
            st.error("Choose the currency and the unit first.")
            return
        fields = {"currency": currency.strip().upper(), "unit": unit}
        missing = {name: value for name, value in fields.items() if not getattr(issuer, name)}
        state.change(
            editing.fill_in(None if every else issuer.name, **missing), "Give a currency and unit"
        )
        st.rerun()
