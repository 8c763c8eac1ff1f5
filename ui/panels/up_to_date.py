"""The sidebar's button that downloads a book's prices, filings and rates again."""

from datetime import date

import streamlit as st

from analysis.wording import upkeep
from data import listings
from data.books.book import Book
from data.notices import Notice
from data.upkeep import downloads
from data.web import is_offline
from ui import page, state, text

_OUTCOME = "outcome of the update"


def show() -> None:
    """Draws the button in the sidebar, and its progress or outcome above the page."""
    if not downloads.has_downloads(state.book()):
        return
    age = upkeep.age_of_prices(state.book(), date.today())
    is_clicked = False
    with st.sidebar.container(gap="xxsmall"):
        if state.store().can_edit and not is_offline():
            is_clicked = st.button(
                "Bring up to date",
                key="bring up to date",
                type="primary" if age else "secondary",
                icon=":material/refresh:",
                width="stretch",
                help="Downloads the prices, filings and rates again. What you typed is kept.",
            )
        if age:
            st.markdown(f":small[:orange[{age}]]")
    with st.container():
        if is_clicked:
            _update()
        elif _OUTCOME in st.session_state:
            _report(*st.session_state[_OUTCOME])


def _update() -> None:
    bar, before = st.empty(), state.book()

    def progress(done: int, total: int, name: str) -> None:
        bar.progress(done / total, text.markdown(f"Updating {name} ({done + 1} of {total})"))

    outcome = downloads.bring_up_to_date(state.store(), listings.saved_contact(), progress)
    if state.book().last_date != before.last_date:
        state.change(downloads.follow_the_last_date)
    changes = upkeep.changes(before, state.book())
    st.session_state[_OUTCOME] = changes, outcome, state.book(), st.session_state.get("page")
    st.rerun()


def _report(changes: list[str], outcome: downloads.Outcome, book: Book, address: str) -> None:
    # It is old news on another page, or once anything else, such as an undo, has changed the book.
    if address != st.session_state.get("page") or book != state.book():
        del st.session_state[_OUTCOME]
        return
    if changes or not outcome.failures:
        st.success(text.markdown(" ".join(changes) or "The book was up to date already."))
    page.messages(st.error, [_worded(each) for each in upkeep.failures(outcome.failures)])
    page.notices(st.info, outcome.remarks)


def _worded(failure: Notice) -> str:
    if failure.choice == "contact":
        return f"{failure.statement} On the Yahoo tab of Issuers, add the filings once with one."
    return str(failure)
