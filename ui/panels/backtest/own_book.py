"""The backtest of the analyst's own book, and the default rates that it can fit."""

from datetime import date
from typing import NamedTuple

import pandas as pd
import streamlit as st

from analysis.backtest import verdict, watch_rule
from analysis.backtest.forecasts import Forecasts, before_default, forecast_rows, make_forecasts
from analysis.backtest.own_fit import OwnFit, own_fit
from analysis.backtest.results import Results, with_empirical
from analysis.backtest.timing import EVERY_MONTHS, forecast_dates
from analysis.progress import Progress, part_of
from analysis.wording import formats
from data.books import editing
from data.errors import InputError
from data.notices import Kind
from ui import page, state, tables, widgets

from . import findings


class Backtest(NamedTuple):
    """`own_fit` is the book's own default rates, or why there are none."""

    forecasts: Forecasts
    results: Results
    own_fit: OwnFit | str


_CHIEF_KINDS = (Kind.LOOK_AHEAD, Kind.DEFAULT_DATE, Kind.SKIPPED_CELLS)


def choose_dates(horizon: float) -> list[date]:
    every = widgets.remembered(
        st.selectbox,
        "A forecast every",
        "backtest every",
        EVERY_MONTHS,
        options=[1, 3, 6, 12],
        format_func=lambda months: formats.count(months, "month"),
        width=140,
    )
    dates = forecast_dates(state.book(), horizon, every_months=every)
    first = st.selectbox("From", dates, width=140)
    later = [day for day in dates if day >= first]
    last = st.selectbox("To", later, len(later) - 1, width=140)
    return [day for day in later if day <= last]


def run(dates: list[date], horizon: float) -> Backtest:
    # The own fit is left out, so that choosing it does not start the backtest again.
    book = editing.set_settings(own_fit=None)(state.book())

    def work(progress: Progress) -> Backtest:
        made = make_forecasts(
            book, dates, [horizon], with_score=True, progress=part_of(progress, 0, 0.9)
        )
        paths = before_default(book, horizon, part_of(progress, 0.9, 1))
        return Backtest(made, Results.of(with_empirical(made.table), paths), _fit(made, horizon))

    label = f"Forecasting on {formats.count(len(dates), 'date')}"
    return widgets.kept("backtest", (book.issuers, book.settings, dates, horizon), label, work)


def _fit(forecasts: Forecasts, horizon: float) -> OwnFit | str:
    if horizon != 1:
        return "Choose a horizon of 1 year to fit the empirical PD to this book's defaults."
    try:
        return own_fit(forecasts)
    except InputError as problem:
        return str(problem)


def chief_warnings(forecasts: Forecasts) -> None:
    """Those that can void the whole test. A real book has many others."""
    chief = [each for each in forecasts.warnings if each.kind in _CHIEF_KINDS]
    page.notices(st.warning, chief)
    if others := len(forecasts.warnings) - len(chief):
        st.caption(f"“What was counted” lists {formats.count(others, 'warning')} on the data.")


def _watch_record(forecasts: Forecasts) -> None:
    book, first = state.book(), forecasts.table["date"].min().date()

    def work(progress: Progress) -> pd.DataFrame:
        return watch_rule.by_our_rates(watch_rule.monthly_scores(book, first, progress))

    inputs = book.issuers, book.settings, first
    pds = widgets.kept("watch record", inputs, "Applying the watchlist's rule", work)
    if len(pds):
        note = "The test uses the book's thresholds and our default rates."
        found = watch_rule.record(pds, forecasts.end, book.thresholds)
        findings.watch_record(found, "backtest", note)


def show(backtest: Backtest, horizon: float) -> None:
    forecasts, results, fit = backtest
    judged = {
        "Ranking": lambda: findings.ranking(results, "backtest"),
        "Expected and actual": lambda: findings.buckets(results, "backtest"),
        "Models": lambda: findings.models(results, "backtest"),
        "Year and size": lambda: findings.splits(results, "backtest"),
    }
    always = {
        "What was counted": lambda: _counted(forecasts),
        "Watchlist": lambda: _watch_record(forecasts),
        "Before default": lambda: findings.paths(results, horizon, "backtest"),
        "The book's own fit": lambda: _own_fit(fit),
    }
    page.tabs("backtest tab", judged | always if verdict.has_enough(results.accuracy) else always)


def _counted(forecasts: Forecasts) -> None:
    page.answer(f"{verdict.outcomes_note(forecasts)} {verdict.omissions(forecasts.left_out)}")
    page.notices(st.warning, [each for each in forecasts.warnings if each.kind not in _CHIEF_KINDS])
    tables.download(
        forecast_rows(with_empirical(forecasts.table)), "forecasts", label="Every forecast, as CSV"
    )


def _own_fit(fit: OwnFit | str) -> None:
    if isinstance(fit, str):
        page.answer(fit)
        return
    page.answer(fit.comparison)
    if len(fit.level):
        findings.on_later_dates(fit.level, "own fit")
    if fit.rates != state.book().settings.own_fit:
        st.button(
            "Use the book's own fit",
            type="primary",
            help="For the empirical PD on every page and in the pack. This page still tests ours.",
            on_click=state.change,
            args=(editing.set_settings(own_fit=fit.rates), "Use the book's own fit"),
        )
