"""Yahoo's reports as balance sheets, in millions of the quote's currency."""

from collections.abc import Iterator
from dataclasses import dataclass

from data.issuers.issuer import ROUNDING, BalanceSheet, Source
from data.issuers.notes import about_sheet
from data.issuers.provenance import RATE, SHEET, Sourced, rounded_millions, sheet_value, stated
from data.notices import Kind, Notice

from .currency import Rate, rate_on
from .replies import Listing, Report

_TOTAL, _LIABILITIES = "TotalDebt", "TotalLiabilitiesNetMinorityInterest"
# The forms with leases come first, because TotalDebt includes leases.
_SHORT = ("CurrentDebtAndCapitalLeaseObligation", "CurrentDebt")
_LONG = ("LongTermDebtAndCapitalLeaseObligation", "LongTermDebt")
ROWS = (_TOTAL, *_SHORT, *_LONG, _LIABILITIES)

_SUSPECT_CHANGE = 2.0
_REQUEST = "So the debt is yours to enter, in millions of {}."


@dataclass(frozen=True)
class _ReportedDebt:
    """The debt in one report, in its own currency. `summed` marks a total made from its parts."""

    report: Report
    short: float | None = None
    long: float | None = None
    total: float | None = None
    summed: bool = False


def find_debt(listing: Listing, currency: str) -> Sourced[tuple[BalanceSheet, ...]]:
    """A balance sheet for each period, or none at all if the latest cannot be trusted."""
    debts = _one_a_period(listing.reports)
    if reason := _why_unusable(listing, debts, currency):
        source = stated(SHEET, "", "Yahoo has no figure that can be trusted", listing.fetched)
        return Sourced((), (source,), (Notice(Kind.NO_DEBT, reason, _REQUEST.format(currency)),))
    sheets = tuple(_sheet(each, _rate(listing, each.report, currency)) for each in debts)
    sources = [*map(_source, debts, sheets)]
    return Sourced(
        sheets,
        (*reversed(sources), *_rate_sources(listing, debts, currency)),
        tuple(_notes(listing, debts, sheets, currency)),
    )


def _one_a_period(reports: tuple[Report, ...]) -> list[_ReportedDebt]:
    """One debt for each period, oldest first.

    Of two reports with the same date, one with a total is preferred, and then the annual one.
    """
    ranked = sorted(
        map(_read, reports),
        key=lambda each: (
            each.report.period_end,
            each.total is not None,
            each.report.frequency == "annual",
        ),
    )
    best = {each.report.period_end: each for each in ranked}  # the last of a date wins
    return list(best.values())


def _read(report: Report) -> _ReportedDebt:
    short, long = _first_row(report, _SHORT), _first_row(report, _LONG)
    parts = (short or 0) + (long or 0)
    total = report.rows.get(_TOTAL)
    if total is not None:
        if parts > total * ROUNDING:  # there is no telling which row is wrong
            return _ReportedDebt(report)
        return _ReportedDebt(report, short, long, total)
    if short is not None and long is not None:
        return _ReportedDebt(report, short, long, parts, summed=True)
    # One part alone is not the total: an absent row is not a zero.
    return _ReportedDebt(report, short, long)


def _first_row(report: Report, names: tuple[str, ...]) -> float | None:
    return next((report.rows[name] for name in names if name in report.rows), None)


def _why_unusable(listing: Listing, debts: list[_ReportedDebt], currency: str) -> str | None:
    """Why none of the reports can be used, or None if they can."""
    if not debts:
        return "Yahoo has no debt figures for this company."
    latest = debts[-1].report
    declared = listing.text("financialCurrency")
    if declared and latest.currency and declared != latest.currency:
        return (
            f"Yahoo says that the company reports in {declared}, but marks its balance sheet "
            f"of {latest.period_end} as {latest.currency}."
        )
    return _currency_problem(listing, debts[-1], currency)


def _currency_problem(listing: Listing, debt: _ReportedDebt, currency: str) -> str | None:
    """Why a report cannot be converted to the quote's currency, or None if it can."""
    report = debt.report
    if not report.currency:
        return f"Yahoo states no single currency for the balance sheet of {report.period_end}."
    if _rate(listing, report, currency):
        return None
    problem = (
        f"Yahoo has no exchange rate from {report.currency} to {currency} for {report.period_end}"
    )
    if debt.total:
        problem += f", when the debt was {report.currency} {rounded_millions(debt.total / 1e6)}"
    return f"{problem}."


def _rate(listing: Listing, report: Report, currency: str) -> Rate | None:
    """The exchange rate at the period end, so that a past result uses nothing from after it."""
    if report.currency == currency:
        return Rate(1.0, report.period_end)
    rates = listing.rates.get(report.currency)
    return None if rates is None else rate_on(rates, report.period_end)


def _sheet(debt: _ReportedDebt, rate: Rate | None) -> BalanceSheet:
    def converted(amount: float | None) -> float | None:
        return None if amount is None or rate is None else amount * rate.value / 1e6

    return BalanceSheet(
        period_end=debt.report.period_end,
        total_debt=converted(debt.total),
        short_term_debt=converted(debt.short),
        long_term_debt=converted(debt.long),
        total_liabilities=converted(debt.report.rows.get(_LIABILITIES)),
    )


def _source(debt: _ReportedDebt, sheet: BalanceSheet) -> Source:
    summed = ", summed" if debt.summed else ""
    origin = f"Yahoo's {debt.report.frequency} report{summed}"
    return stated(SHEET, sheet_value(sheet), origin, sheet.period_end)


def _rate_sources(listing: Listing, debts: list[_ReportedDebt], currency: str) -> Iterator[Source]:
    for report in (debt.report for debt in reversed(debts)):
        if report.currency == currency:
            continue
        if rate := _rate(listing, report, currency):
            origin = f"Yahoo's close, for the balance sheet of {report.period_end}"
            quoted = f"1 {report.currency} = {rate.value:.5g} {currency}"
            yield stated(RATE, quoted, origin, rate.day)


def _notes(
    listing: Listing, debts: list[_ReportedDebt], sheets: tuple[BalanceSheet, ...], currency: str
) -> Iterator[Notice]:
    """The warnings about each report, which hold only while its balance sheet is in use."""
    last_with_total = None
    notes: list[Notice | None]
    for debt, sheet in zip(debts, sheets, strict=True):
        if problem := _currency_problem(listing, debt, currency):
            notes = [Notice(Kind.NO_DEBT, problem, _REQUEST.format(currency))]
        else:
            notes = [
                _note_on_total(sheet, last_with_total, currency),
                _note_on_rate(listing, debt.report, currency),
            ]
        yield from (about_sheet(note, sheet) for note in notes if note)
        if sheet.total_debt is not None:
            last_with_total = sheet


def _note_on_rate(listing: Listing, report: Report, currency: str) -> Notice | None:
    rate = _rate(listing, report, currency)
    if report.currency == currency or rate is None:
        return None
    change = listing.rates[report.currency].iloc[-1] / rate.value - 1
    return Notice(
        Kind.CURRENCY,
        f"The company reports in {report.currency} and is quoted in {currency}. Each "
        f"balance sheet is converted at its period end: 1 {report.currency} = "
        f"{rate.value:.5g} {currency} on {rate.day}, a rate that has since moved by {change:+.1%}.",
    )


def _note_on_total(
    sheet: BalanceSheet, earlier: BalanceSheet | None, currency: str
) -> Notice | None:
    """A warning if the total debt is missing, zero, or far from that of the `earlier` sheet."""
    request = _REQUEST.format(currency)
    if sheet.total_debt is None:
        cause = f"Yahoo's total debt for {sheet.period_end} is missing or less than its parts."
        if earlier is None:
            return Notice(Kind.NO_DEBT, cause, request)
        cause += f" Its total for {earlier.period_end} stands in."
        return Notice(Kind.INCOMPLETE_DEBT, cause, "Enter the debt if you have a newer figure.")
    if sheet.total_debt == 0:
        return Notice(Kind.NO_DEBT, f"Yahoo reports no debt on {sheet.period_end}.", request)
    if earlier is None or not earlier.total_debt:
        return None
    if 1 / _SUSPECT_CHANGE < sheet.total_debt / earlier.total_debt < _SUSPECT_CHANGE:
        return None
    return Notice(
        Kind.DOUBTFUL_DEBT,
        f"Yahoo's total debt goes from {currency} {rounded_millions(earlier.total_debt)} on "
        f"{earlier.period_end} to {rounded_millions(sheet.total_debt)} on {sheet.period_end}. "
        "One of its reports may lack a row.",
        "Check the figure against the accounts.",
    )
