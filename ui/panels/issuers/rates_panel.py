"""The book's risk-free curves: download, upload, look at and remove them."""

from collections import Counter
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st
from data.rates.reading import RateFile, read_rates

from analysis.wording import formats
from data.books import editing
from data.errors import InputError
from data.importing.rate_downloads import PUBLISHERS, Publisher, fetch_curves, years_wanted
from data.rates.curve import ANY_TENOR, Curve
from data.rates.matching import currency_code, curve_for, curve_name, likely_currency, rates_for
from data.reading import ChoiceNeeded, Overrides
from ui import page, sidebar, state, text, widgets
from ui.charts import base, rates

_ROUND = "rates round"
_QUESTIONS = {
    "rates_unit": "The rates are in",
    "date_order": "Date order",
    "decimal_mark": "Decimal mark",
}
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
    # A new round empties the uploader, which has no other way to be cleared.
    uploads = left.file_uploader(
        "A file from the US Treasury, FRED or the ECB, or a table of dates and rates",
        accept_multiple_files=True,
        key=f"rate files {st.session_state.get(_ROUND, 0)}",
    )
    with right:
        st.caption("Or download the years that this book's histories cover")
        with widgets.row():
            chosen = [each for each in PUBLISHERS if _download_button(each)]
    for publisher in chosen:
        _download(publisher)
    _offer([_preview(each.file_id, each.name, each.getvalue()) for each in uploads])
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


@st.cache_resource(max_entries=20, show_spinner=False, scope="session")
def _read(name: str, content: bytes, answers: dict[str, Any]) -> RateFile:
    spelling = {key: value for key, value in answers.items() if key != "rates_unit"}
    return read_rates(name, content, answers.get("rates_unit"), Overrides(**spelling))


def _answered(key: str, name: str, content: bytes) -> RateFile | None:
    """Each question stays in sight with its answer, so that a wrong one can be changed."""
    answers: dict[str, Any] = {}
    while True:
        try:
            return _read(name, content, answers)
        except InputError as error:
            unasked = _QUESTIONS.keys() - answers
            if not isinstance(error, ChoiceNeeded) or error.override not in unasked:
                st.error(text.markdown(error))
                return None
            question = f"{error.override} of {key}"
            if st.session_state.get(question) is None:
                st.warning(text.markdown(error))
            label = _QUESTIONS[error.override]
            answers[error.override] = st.radio(
                label, error.choices, None, key=question, horizontal=True
            )
            if answers[error.override] is None:
                return None


def _preview(key: str, name: str, content: bytes) -> list[Curve] | None:
    """The file's curves under the currencies that they will serve; None until that is settled."""
    with st.container(border=True):
        file = _answered(key, name, content)
        if file is None:
            return None
        lines = [f"{file.name}: {file.basis}", *map(_summary, file.curves)]
        st.markdown("  \n".join(map(text.markdown, lines)))
        page.messages(st.warning, [str(each) for each in file.warnings])
        if all(curve.currency for curve in file.curves):
            return list(file.curves)
        theirs = {currency_code(issuer.currency) for issuer in state.book().issuers}
        options, likely = sorted({"", *theirs}), likely_currency(theirs)
        currency = st.selectbox(
            "It names no currency. It serves",
            options,
            None if likely is None else options.index(likely),
            format_func=lambda code: code or _NO_CURRENCY,
            key=f"currency of {key}",
            placeholder="Choose a currency",
            width=280,
        )
        if currency is None:
            return None
        return [curve.for_currency(curve.currency or currency) for curve in file.curves]


def _summary(curve: Curve) -> str:
    rates = curve.on(curve.last_date)
    latest = formats.share(rates.at(1), 2) if rates else formats.MISSING
    dates = (
        f"{formats.count(len(curve.dates), 'date')} from {curve.first_date} to {curve.last_date}"
    )
    when = dates if len(curve.dates) > 1 else str(curve.last_date)
    facts = filter(None, (curve.currency, when, _tenors(curve)))
    return f"{', '.join(facts)}. The latest 1-year rate is {latest}."


def _tenors(curve: Curve) -> str:
    tenors = [formats.years(each) for each in curve.tenors.tolist() if each != ANY_TENOR]
    if len(tenors) > 1:
        return f"{tenors[0]} to {tenors[-1]}"
    return f"one rate{f' ({tenors[0]})' if tenors else ''} for all maturities"


def _offer(files: list[list[Curve] | None]) -> None:
    def add() -> None:
        edit = editing.add_curves([curve for file in files for curve in file or ()])
        if state.try_to_change(edit, "Add risk-free rates"):
            st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1

    if files:
        st.button("Add these rates", type="primary", disabled=None in files, on_click=add)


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
                "Tenors": _tenors(curve),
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
