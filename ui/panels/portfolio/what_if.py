"""What one more loan would do to the portfolio. Nothing is saved."""

import streamlit as st

from analysis.portfolio import wording
from analysis.portfolio.losses import Portfolio, portfolio_of, with_loan
from analysis.wording import formats
from data import typed_numbers
from data.errors import InputError
from data.scenario import Scenario
from ui import page, state, text, widgets


def show(portfolio: Portfolio, level: float, scenario: Scenario | None) -> None:
    book, before, money = state.book(), portfolio.lead, portfolio.borrowers.money
    ranked = before.contributions(level)
    titles = dict(zip(ranked["issuer"], ranked["title"], strict=True))
    titles |= {
        name: title for name, title in formats.titles(book.issuers).items() if name not in titles
    }
    with widgets.row():
        typical = f"{before.exposure() / 20:.1g}"
        label = text.markdown(f"Lend this much more ({portfolio.borrowers.money_unit})")
        typed = st.text_input(label, typed_numbers.written(float(typical)), key="loan", width=280)
        name = st.selectbox("To", titles, format_func=titles.__getitem__, key="loan to", width=320)
    amount = typed_numbers.parsed(typed)
    if not name or amount is None or amount <= 0:
        raise InputError("A loan needs a borrower, and an amount above zero.", "Give both.")
    lent = portfolio_of(with_loan(book, portfolio, name, amount), [before.source], scenario)
    page.answer(wording.loan(portfolio, lent, name, amount, level))
    old, new = before.estimates(level), lent.lead.estimates(level)
    pairs = {
        "Exposure": (before.exposure(), lent.lead.exposure()),
        "Expected loss": (old["expected_loss"], new["expected_loss"]),
        f"Expected shortfall, {wording.level_label(level)}": (old["es"], new["es"]),
    }
    page.key_figures(
        [(label, money(now), f"from {money(was)}") for label, (was, now) in pairs.items()]
    )
    st.caption("Nothing is saved.")
