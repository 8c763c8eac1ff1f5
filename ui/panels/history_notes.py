"""What a reader of a PD history must know: its debt, its data warnings and its gaps."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from jumpcredit.analysis import formats
from jumpcredit.analysis.assessment import assess
from jumpcredit.analysis.pd_history import findings_between
from jumpcredit.data.issuer import Issuer

from .. import page, state, tables, text


def show(issuers: Sequence[Issuer], scores: pd.DataFrame) -> None:
    """The first issuer is the open one, whose latest warnings already head the page."""
    settings = state.settings()
    caption = (
        "Each date is calibrated on the rows and the dated debt that were public by then. "
        "The risk-free rate is the sidebar's throughout."
    )
    if undated := [each.name for each in issuers if not _has_dated_debt(each)]:
        caption += f" For {formats.listing(undated)}, today's one debt figure serves all dates."

    with st.container():
        st.caption(text.markdown(caption))
        shown = assess(issuers[0], settings).findings
        for issuer in issuers:
            found = findings_between(issuer, settings, scores["date"].min(), scores["date"].max())
            named = [
                each._replace(message=f"{issuer.name}: {each.message}")
                for each in found
                if issuer is not issuers[0] or each not in shown
            ]
            page.findings(issuer, named, "history")
        _gaps(scores[scores["status"] != "ok"])


def _has_dated_debt(issuer: Issuer) -> bool:
    return issuer.debt is None and any(sheet.period_end for sheet in issuer.balance_sheets)


def _gaps(failed: pd.DataFrame) -> None:
    if failed.empty:
        return
    with st.expander(f"Why there are gaps on {formats.count(failed['date'].nunique(), 'date')}"):
        labels = failed["model"].map(formats.model_label)
        models = labels.groupby([failed["issuer"], failed["date"], failed["message"]]).agg(
            ", ".join
        )
        table = models.reset_index().set_axis(["Issuer", "Date", "Reason", "Models"], axis=1)
        tables.show(table[["Issuer", "Date", "Models", "Reason"]], "history gaps")
