"""The figures beside the Term structure chart: the empirical PD, and then each model's.

They are one piece of HTML, because the browser redraws that faster than a card for each.
"""

from html import escape

import pandas as pd
import streamlit as st

from analysis.evidence import wording
from analysis.evidence.figures import Figures
from analysis.wording import formats
from analysis.wording.styles import STYLES
from data.settings import Settings

_WIDTH = 215


def show(
    figures: Figures, years: float, at_maturity: pd.DataFrame, settings: Settings, spreads: bool
) -> None:
    """Show the empirical PD at `years`, and each model's PD, or its spread if `spreads`."""
    horizon = formats.years(at_maturity["horizon"].iloc[0])
    if spreads:
        heading, basis = f"Model spreads, {horizon}", "Not market quotes"
    else:
        heading = f"Model PDs, {horizon}"
        basis = f"From market cap and debt, {settings.measure}"
    models = "".join(_model(row, spreads) for _, row in at_maturity.iterrows())
    st.html(
        f'<div class="figure-list">{_empirical_pd(figures, years)}'
        f"<div><b>{heading}</b><small>{basis}</small></div>{models}</div>",
        width=_WIDTH,
    )


def _empirical_pd(figures: Figures, years: float) -> str:
    value = wording.pd_text(figures, years)
    if value == formats.MISSING:
        details = ["No figure: the reason is below"]
    else:
        details = [f"90% range: {wording.interval_text(figures, years)}", "Use it for decisions"]
    lines = "".join(f"<small>{escape(each)}</small>" for each in details)
    return (
        f'<div class="lead" style="border-color: {STYLES[formats.EMPIRICAL].colour}" '
        f'title="{escape(wording.PD_MEANING)}"><b>Empirical PD, {formats.years(years)}</b>'
        f'<span class="empirical-pd">{escape(value)}</span>{lines}</div>'
    )


def _model(row: pd.Series, spreads: bool) -> str:
    detail = ""
    if row["status"] != "ok":
        value, detail = "No fit", "The reason is below"
    elif spreads:
        value = formats.basis_points(row["spread"])
    else:
        value = formats.percent(row["pd"])
        if pd.notna(row.get("pd_low")):
            low, high = formats.percent(row["pd_low"]), formats.percent(row["pd_high"])
            detail = f"90% band: {low} to {high}"
    return (
        f'<div class="model" style="border-color: {STYLES[row["model"]].colour}">'
        f"{escape(formats.model_label(row['model']))}"
        f'<span class="model-figure">{escape(value)}</span><small>{escape(detail)}</small></div>'
    )
