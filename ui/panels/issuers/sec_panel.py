"""SEC filings beside Yahoo: the contact address, and what is left for the analyst to decide."""

from functools import partial

import pandas as pd
import streamlit as st

from data.books import editing
from data.issuers.issuer import BalanceSheet, Issuer
from data.issuers.provenance import filed_sheets
from data.listings import save_contact, saved_contact
from data.sec.attach import with_answer, with_other_sheets
from ui import state, tables, text, widgets

_FILED, _YAHOO = "SEC filings", "Yahoo"
_WANTED, _CONTACT = "sec wanted", "sec contact"


def ask_if_wanted() -> bool:
    """Show the box for SEC filings, and return whether it is ticked.

    The contact address is asked for once, and then is not shown.
    """
    has_saved_address = bool(saved_contact())
    with st.container(horizontal=True, vertical_alignment="center"):
        # The default is kept from the first run, so that saving an address cannot change the box.
        is_wanted = st.checkbox(
            "With SEC filings",
            value=st.session_state.setdefault(f"{_WANTED} at first", has_saved_address),
            key=_WANTED,
            help="For US companies: debt and share counts as they were known at the time.",
        )
        if is_wanted:
            box = (
                st.popover("Contact address", type="tertiary")
                if has_saved_address
                else st.container()
            )
            box.text_input(
                "Your e-mail address, which the SEC requires",
                key=_CONTACT,
                placeholder="Saved. Type to change it" if has_saved_address else "name@example.com",
                help="It goes to the SEC alone. It is kept in the data folder, not in the book.",
            )
    return is_wanted


def contact() -> str:
    return save_contact(st.session_state.get(_CONTACT) or saved_contact())


def filed_defaults() -> None:
    for issuer in state.book().issuers:
        if issuer.filed_default and not issuer.default_date:
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                question = f"{issuer.name} reported a bankruptcy on {issuer.filed_default}."
                st.markdown(text.markdown(question))
                for label, is_default in (("Set as default date", True), ("Not a default", False)):
                    answer = {issuer.name: partial(with_answer, is_default=is_default)}
                    st.button(
                        label,
                        key=f"{label} {issuer.name}",
                        on_click=state.change,
                        args=(editing.change_issuers(answer), f"{label}: {issuer.name}"),
                    )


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
