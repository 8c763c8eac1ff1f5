"""The paper's printed figures beside ours."""

import pandas as pd
import streamlit as st

from analysis.model_checks import replication
from analysis.wording import formats
from analysis.wording.explanations import DIFFERENCES_FROM_PAPER
from data.issuers.issuer import Issuer
from ui import page, state, tables, widgets
from ui.panels.issuers import book_panel

_HEADINGS = {"Printed": {"label": "In the paper"}}


def show() -> None:
    issuers = replication.paper_issuers(state.book().issuers)
    with st.spinner("Calibrating the paper's issuers"):
        pds = replication.compare_pds(issuers)
    pds["difference"] = pds["calibrated" if issuers else "from_parameters"] - pds["printed"]
    known = pds["difference"].dropna()
    agreeing = f"{(known.abs() <= replication.AGREEMENT).sum()} of {len(known)} printed PDs"
    if issuers:
        page.answer(
            f"Calibrated from the authors' workbook with the paper's settings, {agreeing} agree "
            "within 0.015 points."
        )
    else:
        page.answer(
            f"Computed from the printed parameters, {agreeing} agree within 0.015 points. Load the "
            "authors' workbook to repeat the full calibration of every table."
        )
        book_panel.fetch_button()

    choice = widgets.switch("Table", "paper table", [*replication.TABLES, "Parameters"])
    if choice == "Parameters":
        _parameters(issuers)
    else:
        _probabilities(pds[pds["table"] == choice], f"paper {choice}")
    st.markdown("**Where we differ from the paper.** Nothing is tuned to remove a difference.")
    st.markdown("\n".join(f"- {each}" for each in DIFFERENCES_FROM_PAPER))


def _probabilities(pds: pd.DataFrame, name: str) -> None:
    table = pds.drop(columns="table").assign(model=pds["model"].map(formats.model_label))
    values = ["Printed", "From the printed parameters", "From our calibration"]
    table.columns = ["Issuer", "Model", "Horizon", *values, "Difference"]
    write = {
        "Horizon": formats.years,
        **dict.fromkeys(values, formats.percent),
        "Printed": "{:.2%}".format,
        "Difference": formats.points,
    }
    tables.show(table, name, write, columns=_HEADINGS, simulated=False)


def _parameters(issuers: list[Issuer]) -> None:
    table = replication.compare_parameters(issuers)
    table["model"] = table["model"].map(formats.model_label)
    table.columns = ["Issuer", "Model", "Figure", "Printed", "From our calibration"]
    write = {
        "Printed": "{:,.6g}".format,
        "From our calibration": lambda value: formats.number(value, 4 if value < 100 else 1),
    }
    tables.show(table, "paper parameters", write, columns=_HEADINGS, simulated=False)
