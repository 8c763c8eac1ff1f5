"""What a reader of a PD history must know: its debt, its data warnings and its gaps."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from analysis.pd_history import findings_between, history_caveats
from analysis.scoring.assessment import assess
from analysis.wording import formats
from data.issuers.issuer import Issuer
from ui import page, state, tables, text


def show(issuers: Sequence[Issuer], scores: pd.DataFrame) -> None:
    """Show the warnings on past data, except those that already head the page.

    The first of `issuers` is the open one.
    """
    settings = state.settings()
    page.note("Each date uses only the market caps and balance sheets that were public by then.")
    if settings.rate_curves:
        page.note("Where there is a yield curve, the risk-free rate is that date's.")
    else:
        page.note("The risk-free rate is the sidebar's on every date.")
    first, last = scores["date"].min(), scores["date"].max()
    titles = formats.titles(issuers)
    concerned: dict[str, list[str]] = {}
    for issuer in issuers:
        for caveat in history_caveats(issuer, settings, first):
            concerned.setdefault(caveat, []).append(titles[issuer.name])
    caveats = [
        f"For {formats.listing(names)}, {formats.lowered(caveat)}"
        for caveat, names in concerned.items()
    ]

    with st.container():
        if caveats:
            st.caption(text.markdown(" ".join(caveats)))
        shown = assess(issuers[0], settings).warnings
        for issuer in issuers:
            found = findings_between(issuer, settings, first, last)
            named = [
                each.about(titles[issuer.name])
                for each in found
                if issuer is not issuers[0] or each not in shown
            ]
            page.findings(issuer, named, "history")
        _gaps(scores[scores["status"] != "ok"], titles)


def _gaps(failed: pd.DataFrame, titles: dict[str, str]) -> None:
    if failed.empty:
        return
    with st.expander(f"Why there are gaps on {formats.count(failed['date'].nunique(), 'date')}"):
        labels = failed["model"].map(formats.model_label)
        models = labels.groupby([failed["issuer"], failed["date"], failed["message"]]).agg(
            ", ".join
        )
        table = models.reset_index().set_axis(["Issuer", "Date", "Reason", "Models"], axis=1)
        tables.show(
            table[["Issuer", "Date", "Models", "Reason"]],
            "history gaps",
            {"Issuer": titles.__getitem__},
        )
