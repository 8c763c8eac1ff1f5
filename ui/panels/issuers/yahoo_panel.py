"""Issuers from Yahoo and the SEC: search, download, and each figure's source."""

from dataclasses import astuple
from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from analysis.scoring.assessment import assess
from analysis.wording import formats, upkeep
from data import yahoo
from data.books import editing
from data.checks.finding import Finding
from data.errors import InputError
from data.issuers.issuer import Issuer
from data.issuers.provenance import current_sources
from data.sec import download as sec
from ui import page, state, tables, text, widgets

from . import sec_panel

_TICKERS, _RETRY = "yahoo tickers", "yahoo retry"
_MATCHES, _OUTCOME = "yahoo matches", "yahoo outcome"


def show() -> None:
    downloaded = [issuer for issuer in state.book().issuers if issuer.ticker]
    left, right = st.columns(2, gap="medium")
    with left:
        _search()
    with right:
        requested, with_sec = _ticker_form()
    st.caption("Yahoo's data is for personal use. Check its terms before you rely on it at work.")
    with st.container():
        try:
            contact = sec_panel.contact() if requested and with_sec else ""
            if requested == "download":
                _download(contact)
            elif requested == "filings":
                _add_filings(contact)
        except InputError as error:
            st.error(text.markdown(error))
        # An outcome is old news once anything else, such as an undo, has changed the issuers.
        outcome, filed, issuers = st.session_state.get(_OUTCOME, (None, None, None))
        if issuers == state.book().issuers:
            _report(outcome, filed)
        sec_panel.filed_defaults()
    if downloaded:
        _sources(downloaded)


def _search() -> None:
    with st.form("yahoo search", border=False), widgets.row():
        query = st.text_input("Find a company", placeholder="Name or ISIN", key="yahoo query")
        submitted = st.form_submit_button("Search", icon=":material/search:")
    if submitted:
        st.session_state[_MATCHES] = ()
        try:
            with st.spinner("Searching Yahoo"):
                st.session_state[_MATCHES] = yahoo.search(query)
        except InputError as error:
            st.error(text.markdown(error))
        else:
            if not st.session_state[_MATCHES]:
                st.info("No listed share has that name. Try the first word of the name alone.")
    matches = st.session_state.get(_MATCHES, ())
    # A long list scrolls, so that the download's progress stays in view.
    with st.container(gap=None, border=False, height=170 if len(matches) > 4 else "content"):
        for place, match in enumerate(matches):
            st.button(
                text.markdown(" · ".join(filter(None, astuple(match)))),
                key=f"yahoo match {place}",
                type="tertiary",
                icon=":material/add:",
                on_click=_add_ticker,
                args=(match.ticker,),
            )


def _add_ticker(ticker: str) -> None:
    typed = st.session_state.get(_TICKERS, "")
    if ticker not in typed.split():
        st.session_state[_TICKERS] = f"{typed} {ticker}".strip()


def _ticker_form() -> tuple[str, bool]:
    """Show the ticker box, and return the button pressed and whether filings are wanted.

    It is not an st.form, because a search result could not add a ticker to one.
    """
    if _RETRY in st.session_state:
        st.session_state[_TICKERS] = st.session_state.pop(_RETRY)
    st.text_area("Tickers", placeholder="MSFT, BP.L, 7203.T", height=68, key=_TICKERS)
    with_sec = sec_panel.ask_if_wanted()
    with widgets.row():
        download = st.button("Download", type="primary", key="yahoo download")
        filings = (with_sec and bool(state.book().own_issuers)) and st.button(
            "Add filings to the book",
            key="sec filings",
            help="For each issuer with a CIK or a US ticker. What you typed is kept.",
        )
    if download:
        return "download", with_sec
    if filings:
        return "filings", with_sec
    return "", with_sec


def _add_filings(contact: str) -> None:
    if issuers := [each for each in state.book().own_issuers if sec.may_file(each)]:
        filed = sec.download(issuers, contact, partial(_progress, st.empty(), "SEC"))
        _save("Add filings to", filed.issuers)
        _finish(yahoo.Outcome([]), filed)
    else:
        st.info("No issuer in the book has a US ticker or a CIK.")


def _download(contact: str) -> None:
    tickers = yahoo.parse_tickers(st.session_state[_TICKERS])
    if not tickers:
        st.info("Type or paste some tickers, or search for a company and choose a listing.")
        return
    bar = st.empty()
    outcome = yahoo.download(tickers, state.book().own_issuers, partial(_progress, bar, "Yahoo"))
    issuers = [each for each in outcome.issuers if each.name in outcome.downloaded]
    filed = sec.Outcome()
    if contact:
        filers = [each for each in issuers if sec.may_file(each)]
        filed = sec.download(filers, contact, partial(_progress, bar, "SEC"))
    _save("Download", [*issuers, *filed.issuers])
    if issuers:
        state.remember("issuer", outcome.downloaded[0])
        st.session_state[_RETRY] = " ".join(outcome.failures)
    _finish(outcome, filed)


def _progress(bar: DeltaGenerator, source: str, done: int, total: int, name: str) -> None:
    bar.progress(done / total, text.markdown(f"{source}: {name} ({done + 1} of {total})"))


def _save(verb: str, issuers: list[Issuer]) -> None:
    """Put the downloaded issuers into the book as it is now, which may have changed since."""
    names = formats.listing(dict.fromkeys(each.name for each in issuers), 2)
    if issuers and not state.try_to_change(editing.put_issuers(issuers), f"{verb} {names}"):
        st.rerun()


def _finish(outcome: yahoo.Outcome, filed: sec.Outcome) -> None:
    st.session_state[_OUTCOME] = outcome, filed, state.book().issuers
    st.rerun()  # the sidebar and the heading were drawn from the old book


def _report(outcome: yahoo.Outcome, filed: sec.Outcome) -> None:
    filers = [each.name for each in filed.issuers]
    done = []
    for words, names in (("Downloaded", outcome.downloaded), ("Read the SEC filings of", filers)):
        # A ticker from another vendor can belong to another company here.
        found = [f"{i.name} ({i.company or 'no name'})" for i in state.book().named(names)]
        done += [f"{words} {formats.listing(found)}."] if found else []
    if done:
        st.success(text.markdown(" ".join(done)))
    for failures in (outcome.failures, filed.failures):
        page.messages(st.error, [str(each) for each in upkeep.failures(failures)])
    issuers = state.book().named(list(dict.fromkeys((*outcome.downloaded, *filers))))
    settings = state.settings()
    warnings = [each.about(i.name) for i in issuers for each in assess(i, settings).warnings]
    page.notices(st.warning, warnings)
    if any(isinstance(each, Finding) for each in warnings):
        st.caption("To make a repair, choose the issuer in the sidebar and open Data checks.")
    remarks = [each.about(name) for name, said in outcome.remarks.items() for each in said]
    page.notices(st.info, remarks)


def _sources(downloaded: list[Issuer]) -> None:
    issuer = state.issuer()
    if issuer is None or not issuer.ticker:
        issuer = downloaded[0]
    sec_panel.choice_of_debt(issuer)
    hint = f"Amounts in {formats.money_unit(issuer)}. Choose another issuer in the sidebar."
    st.markdown(f"**Sources for {text.markdown(issuer.name)}** :gray[{text.markdown(hint)}]")
    rows = [
        (source.figure, source.origin, str(source.dated or ""))
        for source in current_sources(issuer)
    ]
    widths = {"Figure": {"width": 150}, "Source": {"width": 585}, "Dated": {"width": 85}}
    tables.show(pd.DataFrame(rows, columns=list(widths)), "Yahoo sources", columns=widths)
