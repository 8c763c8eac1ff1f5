"""What one more loan would do to the portfolio. Nothing is saved."""

import streamlit as st

from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio, portfolio_of, with_loan
from analysis.wording import formats
from data import typed_numbers
from data.errors import InputError
from data.scenario import Scenario
from ui import page, state, text, widgets


def show(portfolio: Portfolio, confidence: float, scenario: Scenario | None) -> None:
    borrower, amount = _asked_loan(portfolio, confidence)
    book = with_loan(state.book(), portfolio, borrower, amount)
    after = portfolio_of(book, [portfolio.lead.source], scenario)
    page.answer(wording.loan(portfolio, after, borrower, amount, confidence))
    page.key_figures(_changes(portfolio, after, confidence))
    st.caption("Nothing is saved.")


def _asked_loan(portfolio: Portfolio, confidence: float) -> tuple[str, float]:
    """Shows the controls, and returns the borrower and the amount."""
    titles = _possible_borrowers(portfolio, confidence)
    typical = float(f"{portfolio.lead.exposure() / 20:.1g}")
    label = text.markdown(f"Lend this much more ({portfolio.borrowers.money_unit})")
    with widgets.row():
        typed = st.text_input(label, typed_numbers.written(typical), key="loan", width=280)
        name = st.selectbox("To", titles, format_func=titles.__getitem__, key="loan to", width=320)
    amount = typed_numbers.parsed(typed)
    if not name or amount is None or amount <= 0:
        raise InputError("A loan needs a borrower, and an amount above zero.", "Give both.")
    return name, amount


def _possible_borrowers(portfolio: Portfolio, confidence: float) -> dict[str, str]:
    """Returns titles by name: the borrowers by their part of the ES, then the other issuers."""
    ranked = portfolio.lead.contributions(confidence)
    titles = dict(zip(ranked["issuer"], ranked["title"], strict=True))
    for name, title in formats.titles(state.book().issuers).items():
        titles.setdefault(name, title)
    return titles


def _changes(before: Portfolio, after: Portfolio, confidence: float) -> list[tuple[str, str, str]]:
    money = before.borrowers.money
    old, new = before.lead.estimates(confidence), after.lead.estimates(confidence)
    figures = (
        ("Exposure", before.lead.exposure(), after.lead.exposure()),
        ("Expected loss", old.expected_loss, new.expected_loss),
        (f"Expected shortfall, {wording.confidence_label(confidence)}", old.es, new.es),
    )
    return [(label, money(now), f"{money(was)} before the loan") for label, was, now in figures]
