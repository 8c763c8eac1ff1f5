"""One issuer's figures from evidence as cards, with what must be read beside them."""

from collections.abc import Sequence

import streamlit as st

from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS
from analysis.evidence.figures import Figures
from analysis.wording import formats
from analysis.wording.styles import STYLES
from data.issuers.issuer import Issuer
from data.issuers.ratings import rating_on
from data.notices import Kind

from . import page, state, text

Card = tuple[str, str, str]


_FIRST_CARD_LEADS = f"""<style>
.st-key-leading-cards [data-testid=stColumn]:first-child [data-testid=stMetric] {{
    border: 2px solid {STYLES[formats.EMPIRICAL].colour};
}}
</style>"""


def stressed_cards(
    stressed: Figures, unstressed: Figures, horizon: float, models: Sequence[Card]
) -> None:
    """Show a card for the stressed empirical PD, which stands out, and then the models' cards."""
    first = (
        f"Empirical PD, {formats.years(horizon)}",
        wording.pd_text(stressed, horizon),
        f"{wording.pd_text(unstressed, horizon)} before the shock",
    )
    tips = [wording.PD_MEANING, *("" for _ in models)]
    with st.container(key="leading-cards"):
        page.key_figures([first, *models], tips)
    st.html(_FIRST_CARD_LEADS)


def cards(figures: Figures, issuer: Issuer, before: Figures | None = None) -> None:
    """Show the empirical PD at each horizon, the implied rating and the typical CDS spread.

    With `before`, the figures are stressed, and each card says what it was.
    """
    labels = [f"Empirical PD, {formats.years(horizon)}" for horizon in HORIZONS]
    labels += ["Implied rating", "Typical 5-year CDS"]
    tips = [*(wording.PD_MEANING for _ in HORIZONS), wording.RATING_MEANING, wording.CDS_MEANING]
    if before:
        details = [f"{value} before the shock" for value in _values(before)]
    else:
        agency = rating_on(issuer, state.settings().as_of)
        details = [wording.interval_text(figures, horizon) for horizon in HORIZONS]
        details.append(f"rated {agency.text}" if agency.is_given else "no agency rating")
        details.append(wording.cds_text(figures.cds))
    values = _values(figures)
    details = [
        "" if value == formats.MISSING else detail
        for value, detail in zip(values, details, strict=True)
    ]
    page.key_figures(list(zip(labels, values, details, strict=True)), tips)
    if reason := _why_no_size(figures):
        page.answer(reason)

    scale = state.book().master_scale
    grade = figures.grade(scale, 1.0) if scale else None
    if grade:
        page.answer(f"On your master scale, the one-year empirical PD is in grade {grade}.")


def _values(figures: Figures) -> list[str]:
    pds = [wording.pd_text(figures, horizon) for horizon in HORIZONS]
    return [*pds, figures.rating or formats.MISSING, wording.spread_text(figures.cds.value)]


def notes(figures: Figures, horizon: float = 1.0) -> None:
    """Show what limits this issuer's empirical PD. Other limits go in the page's notes."""
    warnings = [str(each) for each in figures.notices if each.kind is not Kind.NO_SIZE]
    with st.container():
        if warnings:
            st.markdown(text.markdown(" ".join(warnings)))
    page.note(wording.caveat(state.settings(), horizon), _why_no_size(figures))


def _why_no_size(figures: Figures) -> str:
    """Say why there is no implied rating or typical CDS, or return "" if the size is known."""
    return " ".join(str(each) for each in figures.notices if each.kind is Kind.NO_SIZE)
