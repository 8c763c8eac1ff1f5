"""Which of an issuer's stored notes hold on a date."""

from dataclasses import replace
from datetime import date

from data.notices import Notice
from data.settings import Settings

from .debt import Debt
from .issuer import BalanceSheet, Issuer


def notes_in_force(issuer: Issuer, settings: Settings, debt: Debt | None = None) -> list[Notice]:
    """The notes that hold on the as-of date. `debt` is the figure used then, if there is one.

    A note about a balance sheet holds while that sheet gives the debt, or is the newest one and
    has been passed over.
    """
    if not issuer.notes:
        return []
    day = settings.as_of or date.max
    if debt is None:
        sheets = _newest_public(issuer, day, settings.reporting_lag_days)
    else:
        sheets = [debt.sheet]
        if debt.passed_over:
            sheets += [s for s in issuer.balance_sheets if s.period_end == debt.passed_over]
    return [note for note in issuer.notes if _holds(note, sheets, day)]


def latest_notes(issuer: Issuer) -> list[Notice]:
    """The issuer's notes, without those about a balance sheet other than its newest."""
    sheets = _newest_public(issuer, date.max, lag_days=0)
    return [note for note in issuer.notes if _holds(note, sheets, date.max)]


def about_sheet(note: Notice, sheet: BalanceSheet) -> Notice:
    """The note, limited to the dates on which this balance sheet is in use."""
    return replace(note, period_end=sheet.period_end, published=sheet.published)


def _newest_public(issuer: Issuer, day: date, lag_days: int) -> list[BalanceSheet]:
    """Returns the newest public sheet in a list, or [] if there is none or a debt is typed."""
    if issuer.debt is not None:
        return []
    public = [sheet for sheet in issuer.balance_sheets if sheet.is_public(day, lag_days)]
    public.sort(key=lambda sheet: sheet.period_end or date.min)
    return public[-1:]


def _holds(note: Notice, sheets_in_use: list[BalanceSheet], day: date) -> bool:
    if note.period_end:
        # Yahoo and a filing may both have the period, but only the filing has a day of publication.
        return any(
            sheet.period_end == note.period_end and sheet.published == note.published
            for sheet in sheets_in_use
        )
    return note.published is None or note.published <= day
