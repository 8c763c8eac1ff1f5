"""The book's risk-free curves: download, upload, look at and remove them."""

from collections import Counter
from datetime import date

import pandas as pd
import streamlit as st

from analysis.wording import accounts, formats
from data.books import editing
from data.books.book import Book
from data.importing.rate_downloads import PUBLISHERS, Publisher, fetch_curves, years_wanted
from data.rates.curve import Curve
from data.rates.matching import currency_code, curve_for, curve_name, likely_currency, rates_for
from data.reading import Reading
from data.web import is_offline
from ui import page, sidebar, state, text, widgets
from ui.charts import base, rates

from . import import_preview
from .import_draft import clear_inputs, uploaded, with_choices

_NO_CURRENCY = "Issuers that name no currency"


def show() -> None:
    curves = state.book().settings.rate_curves
    if curves:
        st.markdown("Each fit takes its currency's latest curve, at its maturity.")
    else:
        st.markdown(
            "One flat rate serves every issuer, date and horizon. With a curve, each fit takes the "
            "rate of its own currency, date and maturity."
        )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        label = "A file from the US Treasury, FRED or the ECB, or a table of dates and rates"
        drafts = uploaded(label, "rates")
    if not is_offline():
        with right:
            st.caption("Or download the years that this book's histories cover")
            with widgets.row():
                chosen = [each for each in PUBLISHERS if _download_button(each)]
        for publisher in chosen:
            _download(publisher)
    import_preview.show("rates", drafts, _offer)
    if curves:
        _held(curves)


def _download_button(publisher: Publisher) -> bool:
    return st.button(
        f"{publisher.name} ({publisher.currency})",
        key=f"download curve {publisher.currency}",
        icon=":material/cloud_download:",
        help=f"{publisher.source}.",
    )


def _download(publisher: Publisher) -> None:
    book, today = state.book(), date.today()
    first = min((each.history.first_date for each in book.issuers if each.history), default=today)
    last = max(book.last_date or today, book.settings.as_of or date.min)
    years = years_wanted(publisher, first, last, book.settings.rate_curves)
    if not years:
        st.info(f"The {publisher.name} has no more rates for this book's dates.")
        return
    with widgets.progress(f"Downloading the {publisher.name}'s curve", at_once=True) as progress:
        curves, failure = fetch_curves(publisher, years, progress)
    if not curves:
        st.error(text.markdown(failure))
        return
    label = f"Download the {publisher.name}'s curve"
    if state.try_to_change(editing.add_curves(curves), label) and failure:
        state.refuse(f"{failure} The years from {years[len(curves) - 1]} on arrived, and are kept.")
    st.rerun()


def _offer(readings: list[Reading], complete: bool) -> None:
    def edit(book: Book) -> Book:
        curves = [curve for file in files for curve in file or ()]
        return with_choices(editing.add_curves(curves)(book), "rates", readings)

    def add() -> None:
        if state.try_to_change(edit, "Add risk-free rates"):
            clear_inputs("rates")

    with widgets.row():
        files = [_with_currency(reading, place) for place, reading in enumerate(readings)]
        is_settled = complete and None not in files
        st.button("Add these rates", type="primary", disabled=not is_settled, on_click=add)
    page.notices(st.warning, [warning for each in readings for warning in each.warnings])


def _with_currency(reading: Reading, place: int) -> list[Curve] | None:
    """The file's curves under the currencies that they will serve; None until that is settled."""
    if all(curve.currency for curve in reading.curves):
        return list(reading.curves)
    theirs = {currency_code(issuer.currency) for issuer in state.book().issuers}
    options, likely = sorted({"", *theirs}), likely_currency(theirs)
    currency = st.selectbox(
        text.markdown(f"{formats.shortened(reading.name, 30)} names no currency. It serves"),
        options,
        None if likely is None else options.index(likely),
        format_func=lambda code: code or _NO_CURRENCY,
        key=f"currency of {place} {reading.name}",
        placeholder="Choose a currency",
        width=360,
    )
    if currency is None:
        return None
    return [curve.for_currency(curve.currency or currency) for curve in reading.curves]


def _held(curves: tuple[Curve, ...]) -> None:
    book, settings = state.book(), state.settings()
    day = settings.as_of or date.today()
    currencies = Counter(currency_code(issuer.currency) for issuer in book.issuers)
    rows = []
    for curve in curves:
        served = sum(n for code, n in currencies.items() if curve_for(curves, code) == curve)
        rows.append(
            {
                "Currency": curve.currency or "None named",
                "Issuers": served,
                "From": str(curve.first_date),
                "To": str(curve.last_date),
                "Tenors": accounts.tenors(curve),
                "Sources": "; ".join(curve.sources),
            }
        )
    st.dataframe(pd.DataFrame(rows), hide_index=True)
    notices = [
        f"{formats.count(count, 'issuer')}: {notice}"
        for code, count in currencies.items()
        for notice in rates_for(curves, settings.rate, code, day).notices
    ]
    with st.container():
        page.messages(st.warning, notices)

    left, right = st.columns(2, gap="medium")
    with left:
        base.show(rates.by_maturity(curves, day), "rates by maturity")
    with right:
        base.show(rates.by_date(curves), "rates by date")
    with widgets.row():
        sidebar.flat_rate("Flat rate, where no curve serves (%)", "rate with no curve", width=240)
        for curve in curves:
            label = f"Remove the {curve_name(curve.currency)}"
            st.button(
                text.markdown(label),
                type="tertiary",
                icon=":material/delete:",
                on_click=state.change,
                args=(editing.remove_curve(curve.currency), label),
            )
