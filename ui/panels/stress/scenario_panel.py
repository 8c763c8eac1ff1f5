"""The shocks on the Stress page, and the scenarios that are saved from them."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any

import msgspec
import streamlit as st

from data.books import editing
from data.errors import InputError
from data.scenario import DEBT_USES, Scenario
from ui import state, text, widgets

_FIRST_SHOCKS = Scenario(equity_shock=-0.3)
# The field, its label, and the slider's lowest, highest and step in percent.
_SLIDERS = (
    ("equity_shock", "Market cap", -95, 100, 5, "Assets are implied again, with parameters held."),
    (
        "debt_shock",
        "Debt",
        -50,
        200,
        5,
        "New borrowing. Unlike in the sidebar, nothing is refitted.",
    ),
    ("volatility_shock", "Volatility", -50, 200, 5, "A relative change, with assets held."),
    ("kurtosis_shock", "Kurtosis", -90, 300, 10, "A relative change, with assets held."),
    ("rate_shock", "Rate", -5, 5, 0.25, "Added to the rate. A real-world drift stays as it is."),
)


def shocks() -> Scenario:
    scenario = _current()
    for column, (field, label, low, high, step, tip) in zip(
        st.columns(5, gap="medium"), _SLIDERS, strict=True
    ):
        current = round(100.0 * getattr(scenario, field), 8)
        with column:
            widgets.bound(
                st.slider,
                label,
                key=field,
                current=current,
                save=partial(_change_percent, field),
                min_value=min(float(low), current),
                max_value=max(float(high), current),
                step=float(step),
                format="%+g pp" if field == "rate_shock" else "%+g%%",
                help=tip,
            )
    return scenario


def debt_use() -> None:
    widgets.bound(
        st.segmented_control,
        "New debt",
        key="debt_use",
        current=_current().debt_use,
        save=lambda use: _change(debt_use=use),
        options=list(DEBT_USES),
        format_func=lambda use: f"New debt {DEBT_USES[use]}",
        required=True,
        label_visibility="collapsed",
    )


def saved_scenarios() -> None:
    with st.popover("Scenarios", icon=":material/bookmark:"):
        with st.form("save scenario", border=False, clear_on_submit=True):
            st.text_input("Save these shocks as", key="scenario name", max_chars=60)
            st.form_submit_button("Save", on_click=_save, type="primary")
        st.caption("The last one saved or loaded applies to the ranking and the pack.")
        for position, each in enumerate(state.book().scenarios):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{text.markdown(each.name)}**: {text.markdown(each.describe())}",
                    width="stretch",
                )
                st.button("Load", key=f"load {position}", on_click=_load, args=(each,))
                st.button("Delete", key=f"delete {position}", on_click=_delete, args=(each,))


def _current() -> Scenario:
    try:
        return msgspec.convert(state.view()["shocks"], Scenario)
    except (KeyError, msgspec.ValidationError, InputError):
        return _FIRST_SHOCKS


def _change(**fields: Any) -> None:
    state.remember("shocks", asdict(replace(_current(), **fields)))


def _change_percent(field: str, percent: float) -> None:
    _change(**{field: percent / 100})


def _save() -> None:
    shocked = _current()
    named = replace(shocked, name=st.session_state["scenario name"].strip() or shocked.describe())
    state.change(editing.save_scenario(named))


def _load(scenario: Scenario) -> None:
    state.remember("shocks", asdict(scenario))
    state.change(editing.set_book(chosen_scenario=scenario.name))


def _delete(scenario: Scenario) -> None:
    state.change(editing.delete_scenario(scenario.name))
