"""SEC filings beside Yahoo: what they leave for the analyst to decide."""

import pandas as pd
import streamlit as st

from data.books import editing
from data.issuers.issuer import BalanceSheet, Issuer
from data.issuers.provenance import filed_sheets
from data.sec.attach import with_other_sheets
from ui import state, tables, text, widgets

_FILED, _YAHOO = "SEC filings", "Yahoo"


def choice_of_debt(issuer: Issuer) -> None:
    """Both sources' total debt, for the periods that Yahoo has."""
    if not (issuer.other_sheets and issuer.ticker):
        return
    in_use, other = (_FILED, _YAHOO) if filed_sheets(issuer) else (_YAHOO, _FILED)

    def swap(_: str) -> None:
        edit = editing.change_issuers({issuer.name: with_other_sheets})
        state.change(edit, f"Take the debt of {issuer.name} from {other}")

    widgets.bound(
        st.radio,
        text.markdown(f"Take the debt of {issuer.name} from"),
        key=f"debt source of {issuer.name}",
        current=in_use,
        save=swap,
        options=[_FILED, _YAHOO],
        horizontal=True,
        help="Yahoo's debt includes leases. The filings go back further, and are dated.",
    )
    both = {in_use: _totals(issuer.balance_sheets), other: _totals(issuer.other_sheets)}
    table = pd.DataFrame(both)[[_FILED, _YAHOO]].dropna(subset=_YAHOO).sort_index(ascending=False)
    with st.expander("Total debt by each source"):
        shown = table.map("{:,.1f}".format, na_action="ignore").reset_index(names="Period")
        tables.show(shown, f"{issuer.name} debt by source")


def _totals(sheets: tuple[BalanceSheet, ...]) -> pd.Series:
    # Yahoo moves the end of a 52-week year to the nearest end of a month.
    totals = {
        f"{each.period_end - pd.Timedelta(days=10):%Y-%m}": each.total_debt
        for each in sheets
        if each.period_end
    }
    return pd.Series(totals, dtype=float)
