"""From borrowers with no PD to issuers: find their shares, then download or bring them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from analysis.portfolio import shares
from analysis.portfolio.borrowers import Borrowers
from analysis.portfolio.losses import Portfolio
from analysis.portfolio.shares import Choice, Row
from analysis.wording import formats
from data import listings, web
from data.errors import InputError
from data.listings import Companies
from data.listings.proposals import Basis, Proposer, search
from data.yahoo.errors import UnknownTicker
from ui import navigation, page, state, tables, text, widgets
from ui.panels.issuers import import_panel

from . import share_table

_CONTACT, _FAILURES = "shares contact", "shares failures"
_TERMS = "Yahoo's data is for personal use. Check its terms before you rely on it at work."


def should_lead(portfolio: Portfolio) -> bool:
    """Whether most of the exposure has no PD and no issuer, or a download was left unfinished."""
    losses, book = portfolio.lead, state.book()
    if book.holdings.simulated or all(party.issuer for party in book.parties):
        return False
    if losses.mostly_lacks_pds:
        return True
    companies = None if web.is_offline() else listings.saved_companies()
    return bool(companies and any(row.is_waiting for row in _rows(portfolio.borrowers, companies)))


def show(borrowers: Borrowers) -> None:
    # A download would take the sample's positions away with its issuers.
    is_sample = state.book().holdings.simulated
    saved = None if is_sample else listings.saved_companies()
    companies = saved or Companies()
    rows = _rows(borrowers, companies)
    if not rows:
        page.answer("No position is a bond or a loan, so there is no borrower.")
        return
    is_settled = is_sample or all(row.proposal is None for row in rows)
    lead, other_ways, news = st.container(), widgets.row(), st.container()
    share_table.show(rows, [borrowers.money(row.exposure) for row in rows], companies)
    with lead:
        if is_settled:
            page.answer(shares.summary(rows))
            _link_to_agenda()
        elif web.is_offline():
            _offline(rows, borrowers)
        elif saved is None and not any(row.is_waiting for row in rows):
            _ask_the_sec(rows, news)
        else:
            _offer_download(rows, news)
    if not (is_settled or web.is_offline()):
        with other_ways:
            _download_list(rows, borrowers)
            _offer_search(rows, companies, news)
        st.caption(_TERMS)
    with news:
        _report(st.session_state.pop(_FAILURES, {}))


def _rows(borrowers: Borrowers, companies: Companies) -> list[Row]:
    return shares.rows_of(state.book(), borrowers, companies, share_table.choices())


def _ask_the_sec(rows: Sequence[Row], news: DeltaGenerator) -> None:
    if any(row.counts or row.share for row in rows):
        page.answer(f"{shares.summary(rows)} The SEC's list may have the others' shares.")
    else:
        page.answer("A PD needs a share price. Look for your borrowers' shares in the SEC's list.")
    is_known = bool(listings.saved_contact())
    with st.form("find shares", border=False), widgets.row():
        typed = st.text_input(
            "Your e-mail address, which the SEC requires",
            key=_CONTACT,
            placeholder="Saved. Type to change it" if is_known else "name@example.com",
            help="It goes to the SEC alone, and your borrowers' names are not sent with it.",
            width=340,
        )
        is_pressed = st.form_submit_button("Find the shares", type="primary")
    if not is_pressed:
        return
    try:
        with news, st.spinner("Fetching the SEC's list of companies"):
            listings.companies(listings.save_contact(typed or listings.saved_contact()))
    except InputError as error:
        news.error(text.markdown(error))
    else:
        st.rerun()


def _offer_download(rows: Sequence[Row], news: DeltaGenerator) -> None:
    page.answer(shares.summary(rows))
    waiting = [row.proposal for row in rows if row.proposal and row.counts]
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Download prices and filings"
        is_pressed = bool(waiting) and st.button(label, type="primary")
        _link_to_agenda()
    if is_pressed:
        progress = partial(_progress, news.empty(), "You can stop and go on later.")
        outcome = listings.download(waiting, listings.saved_contact(), share_table.save, progress)
        for proposal in waiting:
            if proposal.share and proposal.share.ticker in outcome.saved:
                share_table.choose(proposal.party.name, None)
        _finish(outcome.failures)


def _offer_search(rows: Sequence[Row], companies: Companies, news: DeltaGenerator) -> None:
    searched = share_table.choices()
    parties = {
        row.party.name: row.party
        for row in rows
        if _needs_a_search(row) and row.party.name not in searched
    }
    label = f"Search Yahoo for {formats.count(len(parties), 'name')}"
    hint = "Sends Yahoo the names that have no share yet. What it finds is only suggested."
    if not (parties and st.button(label, type="tertiary", icon=":material/search:", help=hint)):
        return
    proposer = Proposer(state.book(), companies)

    def find(name: str) -> None:
        share = search(parties[name])
        found = proposer.of_share(parties[name], share, Basis.SEARCH) if share else None
        is_subsidiary = found is not None and found.is_subsidiary
        share_table.choose(name, Choice(share, Basis.SEARCH, is_subsidiary))

    _finish(web.in_turn(list(parties), find, partial(_progress, news.empty(), "")))


def _needs_a_search(row: Row) -> bool:
    """Whether it has no share, or only one that its home listing would better."""
    if row.proposal is None or row.counts:
        return False
    return row.share is None or row.share.is_over_the_counter


def _offline(rows: Sequence[Row], borrowers: Borrowers) -> None:
    sentence = (
        "Take this list to a terminal and fill in the tickers. Then bring it back here, with an "
        "export of their market caps and debt."
    )
    if any(row.proposal is None for row in rows):
        sentence = f"{shares.already_covered(rows)} {sentence}"
    page.answer(sentence)
    with st.container(horizontal=True, vertical_alignment="center"):
        _download_list(rows, borrowers)
        _link_to_agenda()
    import_panel.show_upload("The list and the export")


def _download_list(rows: Sequence[Row], borrowers: Borrowers) -> None:
    table = shares.for_a_terminal(rows, borrowers)
    tables.download(table, "borrowers", False, "Download the list for a terminal")


def _link_to_agenda() -> None:
    if state.book().own_issuers and any(party.issuer for party in state.book().parties):
        navigation.link("watchlist", "See whom to discuss")


def _progress(bar: DeltaGenerator, remark: str, done: int, total: int, name: str) -> None:
    bar.progress(done / total, text.markdown(f"{name}, {done + 1} of {total}. {remark}"))


def _finish(failures: Mapping[str, InputError]) -> None:
    st.session_state[_FAILURES] = failures
    st.rerun()  # the page was drawn from the old book


def _report(failures: Mapping[str, InputError]) -> None:
    names_by_reason = defaultdict(list)
    for name, error in failures.items():
        names_by_reason[_reason(error)].append(name)
    messages = [f"{formats.listing(names, 3)}: {why}" for why, names in names_by_reason.items()]
    page.messages(st.warning, messages)


def _reason(error: InputError) -> str:
    if isinstance(error, UnknownTicker):
        return f"{error.cause} Type another in the table, or untick it."
    if isinstance(error, web.Blocked):
        return f"{error} What has come so far is saved."
    return str(error)
