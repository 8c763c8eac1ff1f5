"""What every page shares: the issuer, its debt, and the settings."""

from contextlib import suppress
from datetime import date
from typing import Any, get_args

import streamlit as st

from analysis.wording import formats, rates
from analysis.wording.explanations import SETTINGS
from data.errors import NotScorable
from data.issuers.debt import Debt, debt_on
from data.issuers.issuer import Issuer
from data.issuers.snapshot import take_snapshot
from data.issuers.units import UNITS
from data.rates.curve import RATE_RANGE, Rates
from data.rates.matching import rates_for
from data.settings import LONGEST_LAG_DAYS, LONGEST_WINDOW, Measure, Settings
from engine import MODELS
from engine.calibration import MIN_ROWS

from . import navigation, page, state, text
from .panels import up_to_date
from .panels.backtest import choice
from .widgets import bound, number


def show() -> None:
    """Show the controls that matter to the open page. One about the whole book has no issuer."""
    up_to_date.show()
    address, settings = st.session_state.get("page"), state.book().settings
    with st.sidebar:
        if address == "method":
            st.caption("No setting of this book changes this page.")
        elif address == "backtest" and choice.is_our_study():
            st.caption("Our study is fixed: no setting of this book changes it.")
        elif address == "watchlist":
            _as_of(settings)
        elif address == "portfolio":
            _as_of(settings)
            _models(settings)
        elif address in ("compare", "pack", "backtest"):
            _rate_of_the_book(settings)
            _settings(settings)
        else:
            if issuer := state.issuer():
                _issuer(issuer)
            _settings(settings)


def _issuer(issuer: Issuer) -> None:
    labels = {each.name: _label(each) for each in state.book().issuers}
    bound(
        st.selectbox,
        "Issuer",
        key="issuer",
        current=issuer.name,
        save=lambda name: state.remember("issuer", name),
        options=list(labels),
        format_func=labels.get,
    )
    debt, rates_used = _in_use(issuer, state.settings())
    _debt(issuer, debt)
    if issuer.history and issuer.history.kind == "price":
        unit = f" ({UNITS[issuer.unit].label})" if issuer.unit else ""
        tip = "In the debt's unit: if the debt is in millions, give millions of shares."
        _issuer_number(issuer, f"Shares{unit}", "shares", issuer.shares, help=tip)
    left, right = st.columns(2, gap="xsmall")
    with left:
        _issuer_number(issuer, "Due in (years)", "maturity", issuer.maturity, required=True)
    _rate(issuer, rates_used, right)


def _in_use(issuer: Issuer, settings: Settings) -> tuple[Debt | None, Rates]:
    """The debt and the rates behind the issuer's fit, or those of the day if it has none."""
    with suppress(NotScorable):
        snapshot = take_snapshot(issuer, settings)
        return snapshot.debt, snapshot.rates
    day, debt = settings.as_of or date.today(), None
    with suppress(NotScorable):
        debt = debt_on(issuer, day, settings.reporting_lag_days)
    return debt, rates_for(settings.rate_curves, settings.rate, issuer.currency, day)


def _rate(issuer: Issuer, found: Rates, column: Any) -> None:
    with column:
        if found.dated:
            st.session_state["curve rate"] = f"{100 * found.at(issuer.maturity):.2f}"
            st.text_input("Risk-free rate (%)", key="curve rate", disabled=True)
        else:
            flat_rate("Risk-free rate (%)", "rate")
    if found.dated:
        label = f"From the {rates.curve_of(found)}"
        tip = f"{rates.in_full(found, [issuer.maturity])} Each fit takes its own maturity's rate."
        _link_to_rates(label, tip)
    else:
        _link_to_rates("Use a yield curve instead")


def _rate_of_the_book(settings: Settings) -> None:
    if settings.rate_curves:
        _link_to_rates("Risk-free rates and yield curves")
    else:
        flat_rate("Risk-free rate (%)", "rate")
        _link_to_rates("Use a yield curve instead")


def _link_to_rates(label: str, tip: str = "") -> None:
    if st.button(
        f":small[:gray[{text.markdown(label)}]]",
        key="to rates",
        type="tertiary",
        icon=":material/arrow_forward:",
        icon_position="right",
        help=text.markdown(tip) or None,
    ):
        st.session_state["issuers tab"] = "Risk-free rates"
        navigation.go_to("issuers")


def flat_rate(label: str, key: str, **options: Any) -> None:
    number(
        label,
        key=key,
        current=round(100.0 * state.book().settings.rate, 10),
        save=lambda percent: state.change_settings(rate=round(percent / 100, 12)),
        limits=(100 * RATE_RANGE[0], 100 * RATE_RANGE[1]),
        required=True,
        **options,
    )


def _label(issuer: Issuer) -> str:
    name = formats.issuer_name(issuer)
    return name if issuer.title == issuer.name else f"{name} · {issuer.name}"


def _issuer_number(
    issuer: Issuer, label: str, field: str, current: float | None, **options: Any
) -> None:
    def save(value: float | None) -> None:
        state.change_issuer(issuer.name, f"Change the {field} of {issuer.name}", **{field: value})

    number(label, key=f"{field} of {issuer.name}", current=current, save=save, **options)


def _debt(issuer: Issuer, debt: Debt | None) -> None:
    unit = formats.money_unit(issuer, unknown="")
    _issuer_number(
        issuer,
        text.markdown(f"Debt ({unit})" if unit else "Debt"),
        "debt",
        debt.reported if debt else issuer.debt,
        placeholder="In the market cap's unit",
        help="The issuer defaults if its assets end below this amount. Type here only to correct "
        "it: the figure is saved, and holds for all dates. To try new borrowing, use Stress.",
    )
    if debt and (debt.period_end or issuer.debt_adjustment):
        st.caption(text.markdown(debt.basis))
    if issuer.debt is not None and issuer.balance_sheets:
        st.button(
            "Back to the reported debt",
            type="tertiary",
            icon=":material/undo:",
            on_click=state.use_reported_debt,
            args=(issuer.name,),
        )


def _setting(widget: Any, label: str, field: str, **options: Any) -> None:
    bound(
        widget,
        label,
        key=field,
        current=getattr(state.book().settings, field),
        save=lambda value: state.change_settings(**{field: value}),
        **options,
    )


def _choose_models(keys: list[str]) -> None:
    if keys:
        state.change_settings(models=tuple(key for key in MODELS if key in keys))
    else:
        state.refuse("One model has to stay. Choose another before you remove this one.")


def _models(settings: Settings) -> None:
    bound(
        st.pills,
        "Models",
        key="models",
        current=list(settings.models),
        save=_choose_models,
        options=list(MODELS),
        format_func=formats.model_label,
        selection_mode="multi",
        help="Ways to turn the market cap and the debt into a PD. Merton is the classic one. "
        "NegGamma and NegIG allow sudden falls in the firm's value, and SymVG sudden rises too. "
        "Method describes them.",
    )


def _settings(settings: Settings) -> None:
    _models(settings)
    _setting(
        st.segmented_control,
        "Basis of the model PDs",
        "measure",
        options=get_args(Measure),
        format_func=str.capitalize,
        required=True,
        width="stretch",
        help=SETTINGS["measure"].help,
    )
    _as_of(settings)
    page.folded("Method settings", lambda: _method(settings))


def _method(settings: Settings) -> None:
    for field in ("kurtosis", "maturity_clock", "term_structure"):
        setting = SETTINGS[field]
        names = {value: choice.name for value, choice in setting.choices.items()}
        _setting(
            st.selectbox,
            setting.title,
            field,
            options=list(names),
            format_func=names.get,
            help=setting.help,
        )
    _setting(
        st.number_input,
        "Market caps to fit on",
        "window",
        min_value=MIN_ROWS,
        max_value=LONGEST_WINDOW,
        value=None,
        step=21,
        placeholder=f"{settings.rows}, as in the paper",
        help="How many of the latest market caps the models are fitted on. A year has 252 daily "
        "ones.",
    )
    _setting(
        st.number_input,
        "Reporting lag (days)",
        "reporting_lag_days",
        min_value=0,
        max_value=LONGEST_LAG_DAYS,
        help="How long after its period end a balance sheet counts as published.",
    )


def _as_of(settings: Settings) -> None:
    last = state.book().last_date
    if last is None:
        return
    shown = settings.as_of or last
    first = min(each.history.first_date for each in state.book().issuers if each.history)
    bound(
        st.date_input,
        "As-of date",
        key="as_of",
        current=shown,
        save=lambda day: state.change_settings(as_of=None if day == last else day),
        min_value=min(shown, first),
        max_value=max(shown, last),
        format="YYYY-MM-DD",
    )
    if settings.as_of:
        st.button(
            "Back to the last date",
            type="tertiary",
            icon=":material/undo:",
            on_click=state.change_settings,
            kwargs={"as_of": None},
        )
