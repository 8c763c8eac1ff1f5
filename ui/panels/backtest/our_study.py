"""Our study of US listed firms, at one horizon."""

import streamlit as st

from analysis.backtest import level, validation, verdict
from analysis.backtest.results import Results
from analysis.evidence import wording
from analysis.evidence.outside import abroad
from analysis.wording import formats
from data.reference.evidence.tables import study_table
from ui import tables, text

from . import findings

_FOLDS = (
    "The empirical PD's ranking is from curves fitted on other firms. That cannot test its level, "
    "so the table gives it none."
)
_CHART = " In the chart of level, it has only the later dates of the test below."
_WATCH = (
    "The PDs are from curves fitted on other firms or, in the last row, on earlier outcomes. The "
    "thresholds of 1% and 5% were chosen with these years in view."
)
_SPLITS = (
    "The empirical PD was fitted on these same years, so its total here is no test: read only how "
    "it differs between groups."
)


def show(results: Results, horizon: float) -> None:
    later = level.our_level(horizon)
    findings.show(results, "study", simulated=False, note=_FOLDS + _CHART * bool(len(later)))
    st.subheader("The empirical PD's level, on later dates", anchor=False)
    if len(later):
        findings.on_later_dates(later, "study", simulated=False)
    else:
        years = formats.years(horizon)
        st.caption(
            f"Untested at {years}, and so is its range. A test needs {years} of outcomes to fit "
            f"on and {years} more to count, and the study is shorter than that."
        )
    if horizon == 1:
        findings.watch_record(study_table("watch"), "study", _WATCH, simulated=False)
    findings.splits(results, "study", simulated=False, note=_SPLITS)
    st.caption(text.markdown(f"{wording.study_caveat(horizon)} {verdict.EXITS}"))
    findings.paths(results, 1, "study", simulated=False)
    st.subheader("The three figures, on data that they were not fitted on", anchor=False)
    tables.show(validation.figures_table(horizon), "study figures", simulated=False)
    if horizon == 1:
        st.caption(text.markdown(abroad()))
        st.subheader("Other settings", anchor=False)
        tables.show(validation.variants_table(), "study settings", simulated=False)
        st.caption(text.markdown(wording.KURTOSIS_FINDING))
    else:
        st.caption("China and the other method settings were tested only at 1 year.")
