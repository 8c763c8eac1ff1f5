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
    f"{len(converged)} of {formats.count(len(fits), 'model')} converged at a maturity of "
    f"{formats.years(issuer.maturity)}, on {len(snapshot.dates)} rows from {snapshot.dates[0]} "
    f"to {snapshot.as_of}."
)
page.key_figures(
    [
        (
            f"{fit.model_type.label}, {milliseconds[key]:.0f} ms",
            formats.count(fit.step_count, "step") if fit.converged else "No fit",
            formats.parameters(fit.model) if fit.converged else "the reason is below",
        )
        for key, fit in fits.items()
    ]
)
with st.container():
    for fit in fits.values():
        if not fit.converged:
            st.info(text.markdown(f"{fit.model_type.label}: {fit.message}"))

left, right = st.columns(2, gap="medium")
with left:
    st.subheader("Change at each step", anchor=False)
    base.show(fitting.convergence(fits), "convergence")
with right:
    st.subheader("Implied assets", anchor=False)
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
            "Steps": {"help": "Until no parameter changes by a millionth of itself."},
            "Paper's rule met at": {"help": "The paper stops when no parameter changes by 0.001."},
            "Half steps": {"help": "Used when the plain iteration cycles between two points."},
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
        "Every step": every_step,
        "Implied assets by date": implied_assets,
    },
)
