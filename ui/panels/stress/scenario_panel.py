"""The shocks on the Stress page, and the scenarios that are saved from them."""

from dataclasses import asdict, replace
from functools import partial
from typing import Any, NamedTuple

import msgspec
import streamlit as st

from data.books import editing
from data.errors import InputError
from data.scenario import DEBT_USES, Scenario
from ui import state, text, widgets

_FIRST_SHOCKS = Scenario(equity_shock=-0.3)


class _Slider(NamedTuple):
    """The slider for one field of a scenario. Its limits and its step are in percent."""

    field: str
    label: str
    lowest: float
    highest: float
    step: float
    help: str
    format: str = "%+g%%"


_USUAL_SLIDERS = (
    _Slider("equity_shock", "Change in market cap", -95, 100, 5, "A move in the share price."),
    _Slider("debt_shock", "Change in debt", -50, 200, 5, "New borrowing, or a repayment."),
)
_OTHER_SLIDERS = (
    _Slider(
        "volatility_shock", "Change in asset volatility", -50, 200, 5, "+50% takes 20% to 30%."
    ),
    _Slider(
        "kurtosis_shock",
        "Change in jump risk (kurtosis)",
        -90,
        300,
        10,
        "It scales the excess kurtosis. Merton has no jumps, and does not move.",
    ),
    _Slider(
        "rate_shock",
        "Change in risk-free rate",
        -5,
        5,
        0.25,
        "In percentage points. A real-world PD does not move.",
        "%+g points",
    ),
)


def shocks() -> Scenario:
    """Ask for the shocks. The rarer ones are folded behind a button."""
    scenario = _current()
    for slider in _USUAL_SLIDERS:
        _show_slider(slider, scenario)
    widgets.popover("More shocks", "more shocks", lambda: _ask_for_other_shocks(scenario))
    return scenario


def _ask_for_other_shocks(scenario: Scenario) -> None:
    for slider in _OTHER_SLIDERS:
        _show_slider(slider, scenario)
    _ask_for_use_of_debt()


def _show_slider(slider: _Slider, scenario: Scenario) -> None:
    current = round(100.0 * getattr(scenario, slider.field), 8)
    widgets.bound(
        st.slider,
        slider.label,
        key=slider.field,
        current=current,
        save=partial(_change_percent, slider.field),
        min_value=min(float(slider.lowest), current),
        max_value=max(float(slider.highest), current),
        step=float(slider.step),
        format=slider.format,
        help=slider.help,
    )


def _ask_for_use_of_debt() -> None:
    widgets.bound(
        st.segmented_control,
        "The money from new debt",
        key="debt_use",
        current=_current().debt_use,
        save=lambda use: _change(debt_use=use),
        options=list(DEBT_USES),
        format_func=lambda use: DEBT_USES[use].capitalize(),
        required=True,
        help="Money that leaves the firm, as for a dividend, adds debt and no assets.",
    )


def saved_scenarios() -> None:
    with st.popover("Save or load", icon=":material/bookmark:"):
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
