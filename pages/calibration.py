"""Did the fit converge, and to what?"""

from time import perf_counter

import numpy as np
import pandas as pd
import streamlit as st

from analysis.scoring.fitting import conventions_for
from analysis.wording import formats
from engine import calibrate
from ui import page, state, tables, text
from ui.charts import base, fitting

snapshot = page.issuer_page("Calibration")
issuer, settings = snapshot.issuer, state.settings()

# Each model is fitted alone and past the cache, so that the time shown is its own.
fits, milliseconds = {}, {}
for model_type in settings.model_types:
    started = perf_counter()
    fits[model_type.key] = calibrate(
        model_type,
        snapshot.market_caps,
        snapshot.debt.amount,
        issuer.maturity,
        rate=snapshot.rates.at(issuer.maturity),
        conventions=conventions_for(snapshot, settings),
    )
    milliseconds[model_type.key] = 1000 * (perf_counter() - started)

converged = {key: fit for key, fit in fits.items() if fit.converged}
page.answer(
    f"{len(converged)} of {formats.count(len(fits), 'model')} converged on a fit to "
    f"{len(snapshot.dates)} market caps from {snapshot.dates[0]} to {snapshot.as_of}, with the "
    f"debt due in {formats.years(issuer.maturity)}."
)
cards = []
for fit in fits.values():
    if fit.converged:
        outcome = f"Fitted in {formats.count(fit.step_count, 'step')}"
        cards.append((fit.model_type.label, outcome, formats.parameters(fit.model)))
    else:
        cards.append((fit.model_type.label, "No fit", "the reason is below"))
meanings = [
    ", ".join(f"{each.symbol}: {each.meaning}" for each in fit.model_type.parameters())
    for fit in fits.values()
]
page.key_figures(cards, meanings)
page.note(
    "A fit guesses the model's parameters, works out the assets that the market caps then imply, "
    "and takes better parameters from those assets. It has converged when a step changes no "
    "parameter by a millionth of itself."
)
with st.container():
    for fit in fits.values():
        if not fit.converged:
            st.info(text.markdown(f"{fit.model_type.label}: {fit.message}"))

left, right = st.columns(2, gap="medium")
with left:
    st.subheader("How each fit settled", anchor=False)
    base.show(fitting.convergence(fits), "convergence")
with right:
    st.subheader("Assets implied by the market cap", anchor=False)
    base.show(fitting.assets(snapshot, fits), "assets")


def parameter_steps() -> None:
    if len(converged) < len(fits):
        st.caption("The steps of a model with no fit show where it went. They are not a result.")
    base.show(fitting.parameter_steps(fits), "parameters")


def fitted_parameters() -> None:
    summary = pd.DataFrame(
        {
            "Model": fit.model_type.label,
            "Parameters": formats.parameters(fit.model) if fit.converged else "No fit",
            "Assets": fit.asset_values[-1] if fit.converged else np.nan,
            "Steps": fit.step_count,
            "Paper's rule met at": fit.paper_rule_step or np.nan,
            "Time (ms)": milliseconds[key],
            "Started from": fit.start.capitalize(),
            "Half steps": "Yes" if any(step.damped for step in fit.steps) else "No",
        }
        for key, fit in fits.items()
    )
    tables.show(
        summary,
        f"{issuer.name} fitted parameters",
        {
            "Assets": lambda value: formats.money(value, issuer),
            "Paper's rule met at": "step {:.0f}".format,
            "Time (ms)": "{:.1f}".format,
        },
        columns={
            "Assets": {"label": "Implied assets"},
            "Steps": {"help": "Until no parameter changes by a millionth of itself."},
            "Paper's rule met at": {
                "label": "Paper's method stops at",
                "help": "The paper stops when no parameter changes by 0.001.",
            },
            "Started from": {
                "label": "First guess from",
                "help": "The returns that gave the parameters of the first step.",
            },
            "Half steps": {
                "label": "Slowed to help it settle",
                "help": "Steps are halved if the fit swings between two answers.",
            },
        },
    )


def every_step() -> None:
    steps = [
        (fit.model_type.label, step.number, each.symbol, value, step.relative_change)
        for fit in fits.values()
        for step in fit.steps
        for each, value in zip(step.model.parameters(), step.model.values, strict=True)
    ]
    tables.show(
        pd.DataFrame(steps, columns=["Model", "Step", "Parameter", "Value", "Largest change"]),
        f"{issuer.name} calibration steps",
        {"Value": "{:.7g}".format, "Largest change": "{:.1e}".format},
    )


def implied_assets() -> None:
    amounts = {"Market cap": snapshot.market_caps}
    amounts |= {fit.model_type.label: fit.asset_values for fit in converged.values()}
    tables.show(
        pd.DataFrame({"Date": snapshot.dates.astype(str), **amounts}),
        f"{issuer.name} implied assets",
        dict.fromkeys(amounts, formats.amount),
    )


page.tabs(
    "calibration tab",
    {
        "Fitted parameters": fitted_parameters,
        "Parameters at each step": parameter_steps,
        "Table of steps": every_step,
        "Implied assets by date": implied_assets,
    },
)
