"""One issuer's figures from evidence as cards, with what must be read beside them."""

from collections.abc import Sequence

import streamlit as st

from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS
from analysis.evidence.figures import Figures
from analysis.lead import require_lead
from analysis.wording import formats
from analysis.wording.explanations import FIGURE_ROLES
from analysis.wording.styles import STYLES
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.issuers.ratings import rating_on

from . import page, state, text

Card = tuple[str, str, str]


_FIRST_CARD_LEADS = f"""<style>
.st-key-leading-cards [data-testid=stColumn]:first-child [data-testid=stMetric] {{
    border: 2px solid {STYLES[formats.EMPIRICAL].colour};
}}
</style>"""


def require_lead_at(lead: str, horizon: float) -> None:
    """Stops the page with the reason if the lead has no figure at this horizon."""
    try:
        require_lead(lead, state.settings(), horizon)
    except InputError as problem:
        st.info(text.markdown(problem))
        st.stop()


def leading_cards(
    figures: Figures, horizon: float, models: Sequence[Card], before: Figures | None = None
) -> None:
    """The empirical PD, then the models', and what each is for."""
    with st.container(key="leading-cards", gap="xsmall"):
        tips = [wording.PD_MEANING, *[""] * len(models)]
        page.key_figures([_pd_card(figures, horizon, before), *models], tips)
        if not before:
            st.caption(FIGURE_ROLES)
    st.html(_FIRST_CARD_LEADS)


def _pd_card(figures: Figures, horizon: float, before: Figures | None = None) -> Card:
    detail = wording.interval_text(figures, horizon)
    if before:
        detail = f"from {wording.pd_text(before, horizon)}"
    return f"Empirical PD, {formats.years(horizon)}", wording.pd_text(figures, horizon), detail


def cards(figures: Figures, issuer: Issuer, before: Figures | None = None) -> None:
    """With `before`, the figures are stressed, and each says what it was."""
    shown = [_pd_card(figures, horizon, before) for horizon in HORIZONS]
    agency = rating_on(issuer, state.settings().as_of)
    rated = f"rated {agency.text}" if agency.is_given else "no agency rating"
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


def notes(figures: Figures, horizon: float = 1.0) -> None:
    with st.container(gap="xxsmall"):
        if figures.notices:
            st.markdown(text.markdown(" ".join(map(str, figures.notices))))
        st.caption(text.markdown(wording.caveat(state.settings(), horizon)))
