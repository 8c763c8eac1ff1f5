"""The portfolio's headline, its loss distribution, and every source of PDs side by side."""

from collections.abc import Sequence

import streamlit as st

from analysis.evidence.wording import caveat
from analysis.portfolio import wording
from analysis.portfolio.columns import source_columns, source_rows
from analysis.portfolio.losses import CONFIDENCES, Portfolio, portfolio_of
from analysis.wording import formats
from data.books import editing
from data.reference.exchange_rates import currencies
from data.scenario import Scenario
from ui import page, state, tables, text, widgets
from ui.charts import base
from ui.charts import portfolio as charts

_HOW_TO_GET_PDS = (
    "To give a borrower a PD, use **Find share prices**, or add its rating or your own PD to its "
    "positions."
)


def assumptions() -> None:
    """Shows the controls for the LGD, the correlation and the currency."""
    settings = state.book().losses
    with st.expander("Assumptions"):
        widgets.percentage(
            "Loss given default, LGD (%)",
            "loss lgd",
            settings.lgd,
            lambda new: state.change(editing.set_losses(lgd=new), "Change the LGD"),
            placeholder="Basel's for the seniority",
            help="For positions with no LGD of their own. Basel's is 40% for senior debt, 45% for "
            "a financial firm's, and 75% for subordinated debt.",
        )
        widgets.number(
            "Correlation",
            key="loss correlation",
            current=settings.correlation,
            save=lambda new: state.change(
                editing.set_losses(correlation=new), "Change the correlation"
            ),
            placeholder="Basel's, 0.12 to 0.24",
            help="Basel's higher correlation for large financial firms is not applied.",
        )
        widgets.bound(
            st.selectbox,
            "Currency",
            key="loss currency",
            current=settings.currency,
            save=lambda new: state.change(editing.set_losses(currency=new), "Change the currency"),
            options=list(dict.fromkeys(["", settings.currency, *currencies()])),
            format_func=lambda code: code or "That of most exposure",
        )


def whole_book(sources: Sequence[str], scenario: Scenario | None) -> Portfolio:
    """Returns the portfolio, which is worked out again only when its inputs change."""
    book = state.book()
    return widgets.kept(
        "portfolio",
        (book, sources, scenario),
        "Scoring the borrowers",
        lambda progress: portfolio_of(book, sources, scenario, progress),
        at_once=False,
    )


def lead(portfolio: Portfolio, confidence: float, scenario: Scenario | None) -> None:
    """Shows the headline, the key figures, and any breach or default."""
    stressed = f"Under the scenario {scenario.name}: " if scenario else ""
    page.answer(stressed + wording.headline(portfolio, confidence))
    if portfolio.lead.mostly_lacks_pds:
        st.info(_HOW_TO_GET_PDS)
    elif portfolio.lead.has_pds:
        _key_figures(portfolio, confidence)
    warnings = wording.breaches(portfolio)
    if in_default := wording.defaults(portfolio):
        warnings.append(in_default)
    page.messages(st.warning, warnings)


def _key_figures(portfolio: Portfolio, confidence: float) -> None:
    losses, money = portfolio.lead, portfolio.borrowers.money
    found, label = losses.estimates(confidence), wording.confidence_label(confidence)
    years = round(1 / (1 - confidence))
    page.key_figures(
        [
            ("Exposure", money(losses.exposure()), "all bonds and loans"),
            ("Expected loss", money(found.expected_loss), "in an average year"),
            (f"Value at risk, {label}", money(found.var), f"loss in a 1-in-{years:,} bad year"),
            (f"Expected shortfall, {label}", money(found.es), "average of such years or worse"),
        ],
        [wording.COVER_MEANING, "PD × LGD × exposure.", wording.VAR_MEANING, wording.ES_MEANING],
    )


def show(portfolio: Portfolio, confidence: float, scenario: Scenario | None) -> None:
    if portfolio.lead.has_pds and portfolio.lead.mostly_lacks_pds:
        _key_figures(portfolio, confidence)  # at the top of the page, they would mislead
    if portfolio.lead.tail(confidence).es:
        left, right = st.columns([5, 4], gap="medium")
        with left:
            base.show(charts.distribution(portfolio, confidence), "distribution")
        with right:
            by = widgets.switch("Drivers", "drivers", ["Borrowers", "Sectors"])
            drivers = portfolio.lead.drivers(confidence, "title" if by == "Borrowers" else "sector")
            base.show(charts.drivers(drivers), "drivers")
    if warnings := _data_warnings(portfolio):
        st.caption(text.markdown(" ".join(warnings)))
    page.folded("Losses under each source of PDs", lambda: _sources(portfolio))
    page.note(*wording.assumptions(portfolio, state.book(), scenario))
    page.note(wording.CAVEAT, caveat(state.settings()))


def _data_warnings(portfolio: Portfolio) -> list[str]:
    notes = [str(notice) for notice in portfolio.borrowers.notices]
    if warned := portfolio.lead.warned:
        notes.append(f"The Borrowers tab lists data warnings on {formats.count(warned, 'issuer')}.")
    if set_aside := wording.set_aside(portfolio):
        notes.append(set_aside)
    return notes


def _sources(portfolio: Portfolio) -> None:
    by_label = {wording.source_label(source): each for source, each in portfolio.by_source.items()}
    columns = source_columns(portfolio, CONFIDENCES).of("page")
    table, writers, tooltips = tables.declared(columns, source_rows(by_label, CONFIDENCES))
    unit = {"Amounts in": portfolio.borrowers.money_unit}
    tables.show(table, "losses", writers, columns=tooltips, only_saved=unit)
