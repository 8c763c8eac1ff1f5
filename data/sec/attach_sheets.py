"""The filings' balance sheets, put into an issuer beside Yahoo's and the analyst's own."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import dropwhile

from data.issuers.debt import without_debt_scale
from data.issuers.issuer import BalanceSheet, Issuer, Source
from data.issuers.notes import about_sheet
from data.issuers.provenance import (
    BY_HAND,
    EDITED_SHEETS,
    SHEET,
    TYPED_DEBT,
    filed_sheets,
    names_a_filing,
    own_sheets,
    sheet_value,
    stated,
    under_own,
)
from data.notices import Kind, Notice

from .debts import BANK, debts_of
from .facts import Filer, Filing
from .notes import note_on_debt, note_on_yahoo, with_notes
from .sheets import sheet_of

_BEHIND_YAHOO = timedelta(150)


def with_sheets(issuer: Issuer, filer: Filer) -> Issuer:
    """Adds the filings' balance sheets. A debt or a sheet that the analyst typed is kept."""
    assert issuer.scale
    filings = _from_first_in(issuer.currency, filer.filings)
    sheets = [sheet_of(filing, issuer.scale) for filing in filings]
    if not _has_had_filings(issuer) and _starts_as_a_bank(issuer, filings):
        issuer = replace(issuer, default_point="liabilities")
    typed_sheets, has_typed_debt = _typed_sheets(issuer), _has_typed_debt(issuer)
    yahoo_sheets = _yahoo_sheets(issuer, typed_sheets)

    notes = [
        about_sheet(note, sheet)
        for filing, sheet in zip(filings, sheets, strict=True)
        for note in (note_on_debt(filing, issuer), note_on_yahoo(filing, sheet, yahoo_sheets))
        if note
    ]
    if has_typed_debt or typed_sheets:
        what = "debt" if has_typed_debt else "balance sheets"
        cause = f"Kept your {what}. The latest filing has: {sheet_value(sheets[-1]).lower()}."
        notes.append(Notice(Kind.KEPT, cause))

    if _prefers_filings(issuer, filings[-1], yahoo_sheets):
        chosen, set_aside = sheets, yahoo_sheets
    else:
        chosen, set_aside = yahoo_sheets, sheets
    in_use = under_own(chosen, typed_sheets, issuer)
    has_same_sheets = in_use == issuer.balance_sheets

    sources = [
        each for each in issuer.sources if not (names_a_filing(each) and each.figure == SHEET)
    ]
    keeps_typed_figures = has_typed_debt or (typed_sheets and has_same_sheets)
    if not keeps_typed_figures:
        sources = [each for each in sources if each.figure != "Debt"]
    sources += reversed([*map(_sheet_source, filings, sheets)])
    if not (has_typed_debt or has_same_sheets):
        issuer = without_debt_scale(issuer)
    issuer = replace(
        issuer,
        debt=issuer.debt if has_typed_debt else None,
        balance_sheets=in_use,
        other_sheets=tuple(set_aside),
        sources=tuple(sources),
    )
    return with_notes(issuer, [replace(note, on_debt=True) for note in notes])


def _from_first_in(currency: str, filings: Sequence[Filing]) -> list[Filing]:
    """The filings from the first one in this currency.

    A later one in another currency is kept without its amounts, so that its dates get a warning.
    """
    return [
        filing if filing.currency == currency else filing.without_amounts()
        for filing in dropwhile(lambda filing: filing.currency != currency, filings)
    ]


def _has_had_filings(issuer: Issuer) -> bool:
    return any(map(names_a_filing, issuer.sources))


def _has_typed_debt(issuer: Issuer) -> bool:
    """Whether the issuer has a single debt figure that the user typed.

    Yahoo gives only balance sheets, so a single debt on one of its issuers was typed.
    """
    if not issuer.debt:
        return False
    return bool(issuer.ticker) or Source(TYPED_DEBT, BY_HAND) in issuer.sources


def _typed_sheets(issuer: Issuer) -> list[BalanceSheet]:
    """The balance sheets that the analyst added or changed. Those from a file are not counted."""
    if issuer.ticker or Source(EDITED_SHEETS, BY_HAND) in issuer.sources:
        return own_sheets(issuer)
    return []


def _yahoo_sheets(issuer: Issuer, typed_sheets: Sequence[BalanceSheet]) -> list[BalanceSheet]:
    """Yahoo's balance sheets, whether they are in use or were set aside for the filings'."""
    if filed_sheets(issuer):
        return list(issuer.other_sheets)
    if issuer.ticker:
        return [sheet for sheet in issuer.balance_sheets if sheet not in typed_sheets]
    return []


def _prefers_filings(issuer: Issuer, latest: Filing, yahoo_sheets: Sequence[BalanceSheet]) -> bool:
    """Whether the filings' sheets are used rather than Yahoo's.

    The first time, they are if they give today's debt. After that the source in use stays, since
    the analyst may have chosen it.
    """
    if not yahoo_sheets:
        return True
    if _has_had_filings(issuer):
        return bool(filed_sheets(issuer))
    yahoos_latest = max(sheet.period_end or date.min for sheet in yahoo_sheets)
    is_up_to_date = yahoos_latest - latest.period_end <= _BEHIND_YAHOO
    return is_up_to_date and debts_of(latest).why_missing in ("", BANK)


def _starts_as_a_bank(issuer: Issuer, filings: Sequence[Filing]) -> bool:
    """Whether the filing in use at the start of the history is a bank's.

    The default point serves all dates, so a later filing must not choose it.
    """
    start = issuer.history.first_date if issuer.history else date.max
    public = [filing for filing in filings if filing.filed <= start]
    return debts_of(public[-1] if public else filings[0]).why_missing == BANK


def _sheet_source(filing: Filing, sheet: BalanceSheet) -> Source:
    total = debts_of(filing).total
    tags = f", from {' and '.join(total.tags)}" if total and total.tags else ""
    return stated(SHEET, sheet_value(sheet), f"{filing}{tags}", filing.period_end)
