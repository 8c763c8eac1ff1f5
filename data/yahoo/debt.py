"""Yahoo's reports as balance sheets, in millions of the quote's currency."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from data.issuers.issuer import ROUNDING, BalanceSheet, Source
from data.issuers.notes import about_sheet
from data.issuers.provenance import RATE, SHEET, Sourced, rounded_millions, sheet_value, stated
from data.notices import Kind, Notice

from .currency import rate_on
from .replies import Listing, Report

_TOTAL, _LIABILITIES = "TotalDebt", "TotalLiabilitiesNetMinorityInterest"
# The forms with leases come first, because TotalDebt includes leases.
_SHORT = ("CurrentDebtAndCapitalLeaseObligation", "CurrentDebt")
_LONG = ("LongTermDebtAndCapitalLeaseObligation", "LongTermDebt")
ROWS = (_TOTAL, *_SHORT, *_LONG, _LIABILITIES)

_SUSPECT_CHANGE = 2.0
_REQUEST = "So the debt is yours to enter, in millions of {}."


@dataclass(frozen=True)
class _Reading:
    """One report's rows, in its own currency. `summed` marks a total made from its parts."""

    report: Report
    short: float | None = None
    long: float | None = None
    total: float | None = None
    summed: bool = False


def find_debt(listing: Listing, currency: str) -> Sourced[tuple[BalanceSheet, ...]]:
    readings = _one_a_period(listing.reports)
    if doubt := _doubt(listing, readings, currency):
        source = stated(SHEET, "", "Yahoo has no figure that can be trusted", listing.fetched)
        return Sourced((), (source,), (Notice(Kind.NO_DEBT, doubt, _REQUEST.format(currency)),))
    sheets = tuple(_sheet(each, _rate(listing, each.report, currency)) for each in readings)
    sources = [*map(_source, readings, sheets)]
    return Sourced(
        sheets,
        (*reversed(sources), *_rate_sources(listing, readings, currency)),
        tuple(_notes(listing, readings, sheets, currency)),
    )


def _one_a_period(reports: tuple[Report, ...]) -> list[_Reading]:
    """Oldest first. Where two reports share a date, the one with a total, then the annual one."""
    ranked = sorted(
        map(_read, reports),
        key=lambda each: (
            each.report.period_end,
            each.total is not None,
            each.report.frequency == "annual",
        ),
    )
    return list({each.report.period_end: each for each in ranked}.values())


def _read(report: Report) -> _Reading:
    rows = report.rows
    short, long = (next((row for row in names if row in rows), "") for names in (_SHORT, _LONG))
    parts = rows.get(short, 0) + rows.get(long, 0)
    if _TOTAL in rows:
        if parts > rows[_TOTAL] * ROUNDING:  # there is no telling which row is wrong
            return _Reading(report)
        return _Reading(report, rows.get(short), rows.get(long), rows[_TOTAL])
    if short and long:
        return _Reading(report, rows[short], rows[long], parts, summed=True)
    # One part alone is not the total: an absent row is not a zero.
    return _Reading(report, rows.get(short), rows.get(long))


def _doubt(listing: Listing, readings: list[_Reading], currency: str) -> str | None:
    """Why none of the reports can be used, if so."""
    if not readings:
        return "Yahoo has no debt figures for this company."
    latest = readings[-1].report
    declared = listing.text("financialCurrency")
    if declared and latest.currency and declared != latest.currency:
        return (
            f"Yahoo says that the company reports in {declared}, but marks its balance sheet "
            f"of {latest.period_end} as {latest.currency}."
        )
    return _currency_problem(listing, readings[-1], currency)


def _currency_problem(listing: Listing, reading: _Reading, currency: str) -> str | None:
    """Why a report cannot be converted to the quote's currency, or None if it can."""
    report = reading.report
    if not report.currency:
        return f"Yahoo states no single currency for the balance sheet of {report.period_end}."
    if _rate(listing, report, currency):
        return None
    problem = (
        f"Yahoo has no exchange rate from {report.currency} to {currency} for {report.period_end}"
    )
    if reading.total:
        problem += f", when the debt was {report.currency} {rounded_millions(reading.total / 1e6)}"
    return f"{problem}."


def _rate(listing: Listing, report: Report, currency: str) -> tuple[float, date] | None:
    """The rate at the period end, so that a result for a past date uses nothing from after it."""
    if report.currency == currency:
        return 1.0, report.period_end
    rates = listing.rates.get(report.currency)
    return None if rates is None else rate_on(rates, report.period_end)


def _sheet(reading: _Reading, rate: tuple[float, date] | None) -> BalanceSheet:
    amounts = reading.total, reading.short, reading.long, reading.report.rows.get(_LIABILITIES)
    total, short, long, liabilities = (
        None if each is None or rate is None else each * rate[0] / 1e6 for each in amounts
    )
    return BalanceSheet(reading.report.period_end, total, short, long, liabilities)


def _source(reading: _Reading, sheet: BalanceSheet) -> Source:
    summed = ", summed" if reading.summed else ""
    origin = f"Yahoo's {reading.report.frequency} report{summed}"
    return stated(SHEET, sheet_value(sheet), origin, sheet.period_end)


def _rate_sources(listing: Listing, readings: list[_Reading], currency: str) -> Iterator[Source]:
    for report in (reading.report for reading in reversed(readings)):
        if report.currency != currency and (rate := _rate(listing, report, currency)):
            origin = f"Yahoo's close, for the balance sheet of {report.period_end}"
            quoted = f"1 {report.currency} = {rate[0]:.5g} {currency}"
            yield stated(RATE, quoted, origin, rate[1])


def _notes(
    listing: Listing, readings: list[_Reading], sheets: tuple[BalanceSheet, ...], currency: str
) -> Iterator[Notice]:
    """The warnings about each report, which hold only while its balance sheet is in use."""
    last_with_total = None
    notes: list[Notice | None]
    for reading, sheet in zip(readings, sheets, strict=True):
        if problem := _currency_problem(listing, reading, currency):
            notes = [Notice(Kind.NO_DEBT, problem, _REQUEST.format(currency))]
        else:
            notes = [
                _note_on_total(sheet, last_with_total, currency),
                _note_on_rate(listing, reading.report, currency),
            ]
        yield from (about_sheet(note, sheet) for note in notes if note)
        if sheet.total_debt is not None:
            last_with_total = sheet


def _note_on_rate(listing: Listing, report: Report, currency: str) -> Notice | None:
    found = _rate(listing, report, currency)
    if report.currency == currency or found is None:
        return None
    rate, day = found
    change = listing.rates[report.currency].iloc[-1] / rate - 1
    return Notice(
        Kind.CURRENCY,
        f"The company reports in {report.currency} and is quoted in {currency}. Each "
        f"balance sheet is converted at its period end: 1 {report.currency} = "
        f"{rate:.5g} {currency} on {day}, a rate that has since moved by {change:+.1%}.",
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
