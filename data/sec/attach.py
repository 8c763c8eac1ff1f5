"""A company's filings, put into its issuer under what the analyst has set."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import dropwhile

from data.issuers.debt import without_debt_scale
from data.issuers.issuer import BalanceSheet, Issuer, ShareCount, Source
from data.issuers.notes import about_sheet
from data.issuers.provenance import (
    BY_HAND,
    EDITED_SHEETS,
    PAST_SHARES,
    SHARES,
    SHEET,
    TYPED_DEBT,
    filed_sheets,
    millions,
    names_a_filing,
    own_sheets,
    sheet_value,
    stated,
    under_own,
)
from data.issuers.repairs import STALE_COUNT
from data.notices import Kind, Notice

from .counts import counts_for
from .debts import BANK, debts_of
from .facts import Filer, Filing
from .sheets import sheet_of

_SUBJECT = "SEC filings"
_AGREEMENT = 0.1
_BEHIND_YAHOO = timedelta(150)
_SAME_PERIOD = timedelta(10)  # Yahoo moves the end of a 52-week year to the end of its month
_ON_SHARES = (Kind.SHARE_COUNT, Kind.NO_SHARES)
_ON_DEBT = (Kind.NO_DEBT, Kind.INCOMPLETE_DEBT)


def with_filings(issuer: Issuer, filer: Filer) -> Issuer:
    """What cannot be used is left as it was, with a note that says why."""
    latest = filer.filings[-1]
    has_amounts = issuer.shares or issuer.debt or issuer.debt_adjustment or issuer.balance_sheets
    if not (issuer.unit or has_amounts) and issuer.history and issuer.history.kind == "price":
        issuer = replace(issuer, unit="millions")
    issuer = replace(
        issuer,
        company=issuer.company or filer.name,
        identifiers=tuple((dict(issuer.identifiers) | {"cik": filer.cik}).items()),
        notes=tuple(note for note in issuer.notes if note.subject != _SUBJECT),
        filed_default=None,
    )
    if issuer.scale is None:
        cause = "They are not used, as nothing says what unit the issuer's equity is in."
        note = Notice(Kind.UNIT, cause, "Set its unit, then add them again.", choice="amounts_in")
        return _noted(issuer, [note])
    # A US filer's shares trade in dollars, and a foreign one's may trade in anything.
    currency = issuer.currency or "USD"
    if all(filing.currency != currency for filing in filer.filings):
        held = issuer.currency or "no stated currency"
        cause = f"They are not used, as they are in {latest.currency} and the equity is in {held}."
        return _noted(issuer, [Notice(Kind.CURRENCY, cause, "Enter the debt, converted.")])
    issuer = replace(issuer, currency=currency)
    return _without_outdated_notes(_with_counts(_with_sheets(issuer, filer), filer))


def with_other_sheets(issuer: Issuer) -> Issuer:
    """Yahoo's balance sheets in place of the filings', or the other way round."""
    own = own_sheets(issuer)
    return replace(
        without_debt_scale(issuer),
        balance_sheets=under_own(issuer.other_sheets, own, issuer),
        other_sheets=tuple(sheet for sheet in issuer.balance_sheets if sheet not in own),
    )


def with_filed_default(issuer: Issuer, day: date, accession: str) -> Issuer:
    if issuer.default_date:
        return issuer
    cause = f"The 8-K {accession} reports a bankruptcy or receivership (item 1.03) on {day}."
    remedy = "It may be a subsidiary's, or the end of one. If it is a default, confirm the date."
    note = Notice(Kind.DEFAULT_DATE, cause, remedy, published=day)
    return _noted(replace(issuer, filed_default=day), [note])


def with_answer(issuer: Issuer, is_default: bool) -> Issuer:
    """The analyst's word on the default that a filing reports."""
    day = issuer.filed_default if is_default else issuer.default_date
    notes = (n for n in issuer.notes if (n.subject, n.kind) != (_SUBJECT, Kind.DEFAULT_DATE))
    return replace(issuer, default_date=day, filed_default=None, notes=tuple(notes))


def carried_over(new: Issuer, old: Issuer, has_split: bool) -> Issuer:
    """An issuer that Yahoo has refreshed, with the past share counts that still fit it."""
    counts: tuple[ShareCount, ...] = ()
    if old.counts_in_use and new.shares and new.history and not has_split:
        day = new.history.last_date
        counts = (*(c for c in old.share_counts if c.day < day), ShareCount(day, new.shares))
    kept = tuple(note for note in old.notes if note.subject == _SUBJECT and note not in new.notes)
    return _without_outdated_notes(replace(new, share_counts=counts, notes=new.notes + kept))


def _with_sheets(issuer: Issuer, filer: Filer) -> Issuer:
    assert issuer.scale
    filings = list(dropwhile(lambda each: each.currency != issuer.currency, filer.filings))
    # A later filing in another currency has a sheet with no amounts, which carries its warning.
    filings = [
        each if each.currency == issuer.currency else each.without_amounts() for each in filings
    ]
    sheets = [sheet_of(each, issuer.scale) for each in filings]
    is_first = not any(map(names_a_filing, issuer.sources))
    is_filed, gap = bool(filed_sheets(issuer)), debts_of(filings[-1]).why_missing
    is_edited = issuer.ticker or Source(EDITED_SHEETS, BY_HAND) in issuer.sources
    own = own_sheets(issuer) if is_edited else []
    is_typed = issuer.debt and (issuer.ticker or Source(TYPED_DEBT, BY_HAND) in issuer.sources)
    yahoos = [s for s in issuer.balance_sheets if s not in own and issuer.ticker]
    yahoos = list(issuer.other_sheets) if is_filed else yahoos

    if is_first and _starts_as_a_bank(issuer, filings):
        issuer = replace(issuer, default_point="liabilities")
    notes = [
        about_sheet(note, sheet)
        for filing, sheet in zip(filings, sheets, strict=True)
        for note in (_note_on_debt(filing, issuer), _note_on_yahoo(filing, sheet, yahoos))
        if note
    ]
    if is_typed or own:
        what = "debt" if is_typed else "balance sheets"
        cause = f"Kept your {what}. The latest filing has: {sheet_value(sheets[-1]).lower()}."
        notes.append(Notice(Kind.KEPT, cause))
    newest = max((sheet.period_end or date.min for sheet in yahoos), default=date.min)
    is_behind = newest - filings[-1].period_end > _BEHIND_YAHOO
    # The analyst's choice holds. Until there is one, the filings lead if they give today's debt.
    leads = not yahoos or (gap in ("", BANK) and not is_behind if is_first else is_filed)
    used, other = (sheets, yahoos) if leads else (yahoos, sheets)
    used_sheets = under_own(used, own, issuer)
    is_same_debt = is_typed or used_sheets == issuer.balance_sheets
    is_replaced = not (is_typed or (own and used_sheets == issuer.balance_sheets))
    kept = (s for s in issuer.sources if not names_a_filing(s) or s.figure != SHEET)
    changed = replace(
        issuer if is_same_debt else without_debt_scale(issuer),
        debt=issuer.debt if is_typed else None,
        balance_sheets=used_sheets,
        other_sheets=tuple(other),
        sources=(
            *(source for source in kept if source.figure != "Debt" or not is_replaced),
            *reversed([*map(_sheet_source, filings, sheets)]),
        ),
    )
    return _noted(changed, [replace(note, on_debt=True) for note in notes])


def _sheet_source(filing: Filing, sheet: BalanceSheet) -> Source:
    total = debts_of(filing).total
    tags = f", from {' and '.join(total.tags)}" if total and total.tags else ""
    return stated(SHEET, sheet_value(sheet), f"{filing}{tags}", filing.period_end)


def _starts_as_a_bank(issuer: Issuer, filings: Sequence[Filing]) -> bool:
    """Whether the filing in use at the start of the history is a bank's.

    The default point serves all dates, so a later filing must not choose it.
    """
    start = issuer.history.first_date if issuer.history else date.max
    public = [filing for filing in filings if filing.filed <= start]
    return debts_of(public[-1] if public else filings[0]).why_missing == BANK


def _note_on_debt(filing: Filing, issuer: Issuer) -> Notice | None:
    """Why the filing gives no debt, or why its debt is in doubt."""
    about, debts = f"The balance sheet of {filing.period_end}", debts_of(filing)
    if filing.currency != issuer.currency:
        cause = f"{about} is in {filing.currency}, not in {issuer.currency}, so it is not used."
        return Notice(Kind.CURRENCY, cause, "Enter the debt, converted.", choice="debt")
    if debts.why_missing == BANK and issuer.default_point == "liabilities":
        return Notice(Kind.SOURCE_NOTE, f"{about} {BANK}. So only its total liabilities are taken.")
    if debts.why_missing:
        remedy = "Read the filing, then enter the debt or choose total liabilities."
        return Notice(Kind.INCOMPLETE_DEBT, f"{about} {debts.why_missing}.", remedy, choice="debt")
    if debts.doubt:
        remedy = "Check it against the filing, and enter the debt if it differs."
        return Notice(Kind.DOUBTFUL_DEBT, f"{about} {debts.doubt}.", remedy, choice="debt")
    return None


def _note_on_yahoo(
    filing: Filing, sheet: BalanceSheet, yahoo_sheets: Sequence[BalanceSheet]
) -> Notice | None:
    """A warning if Yahoo gives another debt for the filing's period."""
    filed_debt = sheet.total_debt
    for other in yahoo_sheets:
        yahoo_debt = other.total_debt
        if not filed_debt or yahoo_debt is None or not other.period_end:
            continue
        is_same_period = abs(other.period_end - filing.period_end) <= _SAME_PERIOD
        if is_same_period and _differ(yahoo_debt, filed_debt):
            cause = (
                f"The debt of {filing.period_end} is {millions(filed_debt)} in the filing, and "
                f"{millions(yahoo_debt)} on Yahoo."
            )
            leases = (filing.value("operating_leases") + filing.value("finance_leases")) / 1e6
            if leases and yahoo_debt > filed_debt:
                cause += f" Yahoo counts leases, which the filing puts at {millions(leases)}."
            return Notice(Kind.DISAGREEMENT, cause, "Choose which of the two sources to use.")
    return None


def _with_counts(issuer: Issuer, filer: Filer) -> Issuer:
    prices, scale = issuer.history, issuer.scale
    if not prices or not scale or prices.kind == "market_cap":
        return issuer
    # Today's count is Yahoo's or the analyst's, if there is one. The filings give the earlier ones.
    has_own = issuer.ticker or not issuer.counts_in_use or _has_own_count(issuer)
    own = issuer.shares if has_own else None
    sources = tuple(each for each in issuer.sources if each.figure != PAST_SHARES)
    issuer = replace(issuer, shares=own, share_counts=(), sources=sources)
    counts = counts_for(issuer, prices, filer)
    filing, count = counts.by_filing[-1] if counts.by_filing else (None, None)
    latest = f"the latest is {millions((count or 0) / 1e6)} in {filing}"
    remedy = "" if own else "Enter the number of shares, or bring market caps."
    if prices.kind == "unlabelled" and not own:
        doubt, remedy = "nothing says that the history holds prices", "Say what it holds."
    elif not filing:
        doubt = (
            "there may have been a split after the last price" if counts.cut else "they are too new"
        )
    elif filing.is_foreign:
        doubt = "it is a foreign filer, whose price may be a depositary receipt's"
    elif not count:
        doubt = "the latest cover has no single count of the quoted shares of the whole company"
    elif prices.last_date - filing.filed > STALE_COUNT:
        doubt = f"{latest}, which is stale"
    elif own and _differ(own * scale, count):
        doubt = f"{latest}, and the issuer has {millions(own * scale / 1e6)}"
    elif issuer.ticker and not own:
        doubt = f"{latest}, and Yahoo has no count to show that it fits the quoted price"
    else:
        dated = [ShareCount(each.filed, n and n / scale) for each, n in counts.by_filing]
        dated += [ShareCount(prices.last_date, own)] if own else []
        named = [
            stated(PAST_SHARES, millions(n / 1e6), f"{each}, on the prices' basis", each.filed)
            for each, n in reversed(counts.by_filing)
            if n
        ]
        issuer = replace(
            issuer, shares=dated[-1].count, share_counts=tuple(dated), sources=(*sources, *named)
        )
        if not counts.cut:
            return issuer
        cause = (
            f"The share count jumps in the filing of {counts.cut.filed}, and no split that fits "
            "the prices explains it. Earlier dates have no count, and so no figure."
        )
        return _noted(issuer, [Notice(Kind.SOURCE_NOTE, cause, "For those, bring market caps.")])
    cause = f"Their share counts are not used: {doubt}."
    # With no count to set against it, the issuer's own is in no doubt.
    kind = Kind.SOURCE_NOTE if own and not count else Kind.SHARE_COUNT
    return _noted(issuer, [Notice(kind, cause, remedy)])


def _has_own_count(issuer: Issuer) -> bool:
    return any(source.figure == SHARES for source in issuer.sources)


def _differ(one: float, other: float) -> bool:
    return not math.isclose(one, other, rel_tol=0, abs_tol=_AGREEMENT * other)


def _noted(issuer: Issuer, notes: Sequence[Notice]) -> Issuer:
    return replace(issuer, notes=(*issuer.notes, *(replace(n, subject=_SUBJECT) for n in notes)))


def _without_outdated_notes(issuer: Issuer) -> Issuer:
    """Yahoo's warnings of gaps that the filings have filled."""
    filled = _ON_SHARES * bool(issuer.counts_in_use) + _ON_DEBT * bool(filed_sheets(issuer))
    notes = (
        n for n in issuer.notes if n.subject == _SUBJECT or n.period_end or n.kind not in filled
    )
    return replace(issuer, notes=tuple(notes))
