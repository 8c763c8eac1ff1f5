"""Our study of US listed firms, at one horizon."""

import streamlit as st

from analysis.backtest import level, study_findings, validation, verdict
from analysis.backtest.results import Results
from analysis.evidence import wording
from analysis.evidence.outside import abroad
from analysis.wording import formats
from data.reference.evidence.tables import BELOW_INVESTMENT_GRADE, INVESTMENT_GRADE, study_table
from ui import page, tables

from . import findings

_FOLDS = "The empirical PD was tested on firms that it was not fitted on."
_WATCH = (
    "The PDs were fitted on other firms or, in the last row, on earlier outcomes. We had seen "
    "these years when we chose the thresholds of 1% and 5%."
)
_SPLITS = "The empirical PD was fitted on these years, so use it only to compare groups."
_OTHER_YEARS = (
    "All are one-year PDs. Those of 2018 to 2020 are by our fit on later years, unchanged. Their "
    "list misses about half of the large defaults, so the true counts are higher."
)
_DOWNGRADES = (
    "The outcome is a downgrade within one year. The rule was chosen with these sets in view, so "
    "expect less on others."
)


def show(results: Results, horizon: float) -> None:
    sections = {
        "Ranking": lambda: findings.ranking(results, "study", False, _FOLDS),
        "Expected and actual": lambda: _level(results, horizon),
        "2020 crash": _other_years,
        "Downgrades": _downgrades,
        "Models": lambda: _models(results),
        "Year and size": lambda: _splits(results, horizon),
        "Watchlist": lambda: findings.watch_record(study_table("watch"), "study", _WATCH, False),
        "Before default": lambda: findings.paths(results, 1, "study", False),
        "Other tests": lambda: _figures(horizon),
    }
    page.tabs("study tab", sections)


def _level(results: Results, horizon: float) -> None:
    later, years = level.our_level(horizon), formats.years(horizon)
    note = "The empirical PD is drawn only for dates after its first fit."
    findings.buckets(results, "study", False, note if len(later) else "")
    st.subheader("The empirical PD on later dates", anchor=False)
    if len(later):
        findings.on_later_dates(later, "study", False)
    else:
        page.answer(
            f"Its level and range are untested at {years}. A test needs {years} of outcomes to "
            f"fit on and {years} more to check, and the study is too short."
        )


def _other_years() -> None:
    page.answer(wording.recession_finding())
    tables.show(study_findings.other_years_table(), "study other years", simulated=False)
    st.caption(_OTHER_YEARS)


def _downgrades() -> None:
    page.answer(wording.pressure_record())
    tables.show(
        study_findings.downgrades_table(INVESTMENT_GRADE), "study downgrades", simulated=False
    )
    st.caption(f"{study_findings.DOWNGRADES_NOTE} {study_findings.against_targets()} {_DOWNGRADES}")
    with st.expander(BELOW_INVESTMENT_GRADE):
        below = study_findings.downgrades_table(BELOW_INVESTMENT_GRADE)
        tables.show(below, "study downgrades below investment grade", simulated=False)


def _models(results: Results) -> None:
    findings.models(results, "study", False, "The Expected and actual tab tests the empirical PD.")
    st.subheader("Other settings", anchor=False)
    page.answer(wording.KURTOSIS_FINDING)
    tables.show(validation.variants_table(), "study settings", simulated=False)


def _splits(results: Results, horizon: float) -> None:
    page.answer(wording.size_finding(horizon))
    findings.splits(results, "study", False, f"{_SPLITS} {verdict.EXITS}")


def _figures(horizon: float) -> None:
    china = abroad() if horizon == 1 else "China was tested only at 1 year."
    page.answer(f"Each figure was tested on data that it was not fitted on. {china}")
    tables.show(validation.figures_table(horizon), "study figures", simulated=False)
