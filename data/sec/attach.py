"""A company's filings, put into its issuer without replacing what the analyst has typed."""

from dataclasses import replace
from datetime import date

from data.issuers.debt import without_debt_scale
from data.issuers.issuer import Issuer, ShareCount
from data.issuers.provenance import filed_sheets, own_sheets, under_own
from data.notices import Kind, Notice

from .attach_counts import with_counts
from .attach_sheets import with_sheets
from .facts import Filer
from .notes import SUBJECT, with_notes


def with_filings(issuer: Issuer, filer: Filer) -> Issuer:
    """Adds the filings' debt and share counts. If either cannot be used, a note says why."""
    latest = filer.filings[-1]
    if _is_bare_prices(issuer):
        issuer = replace(issuer, unit="millions")
    issuer = replace(
        issuer,
        company=issuer.company or filer.name,
        identifiers=tuple((dict(issuer.identifiers) | {"cik": filer.cik}).items()),
        notes=tuple(note for note in issuer.notes if note.subject != SUBJECT),
        filed_default=None,
    )
    if issuer.scale is None:
        cause = "They are not used, as nothing says what unit the issuer's equity is in."
        note = Notice(Kind.UNIT, cause, "Set its unit, then add them again.", choice="amounts_in")
        return with_notes(issuer, [note])
    # A US filer's shares trade in dollars, and a foreign one's may trade in anything.
    currency = issuer.currency or "USD"
    if all(filing.currency != currency for filing in filer.filings):
        held = issuer.currency or "no stated currency"
        cause = f"They are not used, as they are in {latest.currency} and the equity is in {held}."
        return with_notes(issuer, [Notice(Kind.CURRENCY, cause, "Enter the debt, converted.")])
    issuer = replace(issuer, currency=currency)
    return _without_outdated_notes(with_counts(with_sheets(issuer, filer), filer))


def with_other_sheets(issuer: Issuer) -> Issuer:
    """Puts Yahoo's balance sheets in place of the filings', or the other way round."""
    own = own_sheets(issuer)
    return replace(
        without_debt_scale(issuer),
        balance_sheets=under_own(issuer.other_sheets, own, issuer),
        other_sheets=tuple(sheet for sheet in issuer.balance_sheets if sheet not in own),
    )


def with_filed_default(issuer: Issuer, day: date, accession: str) -> Issuer:
    """Records the bankruptcy that an 8-K reports, for the analyst to confirm as a default."""
    if issuer.default_date:
        return issuer
    cause = f"The 8-K {accession} reports a bankruptcy or receivership (item 1.03) on {day}."
    remedy = "It may be a subsidiary's, or the end of one. If it is a default, confirm the date."
    note = Notice(Kind.DEFAULT_DATE, cause, remedy, published=day)
    return with_notes(replace(issuer, filed_default=day), [note])


def with_answer(issuer: Issuer, is_default: bool) -> Issuer:
    """Records the analyst's answer on whether the bankruptcy in an 8-K is a default."""
    day = issuer.filed_default if is_default else issuer.default_date
    notes = (n for n in issuer.notes if (n.subject, n.kind) != (SUBJECT, Kind.DEFAULT_DATE))
    if not is_default:
        issuer = replace(issuer, not_a_default=issuer.filed_default or issuer.not_a_default)
    return replace(issuer, default_date=day, filed_default=None, notes=tuple(notes))


def carried_over(new: Issuer, old: Issuer, has_split: bool) -> Issuer:
    """Gives an issuer that Yahoo has refreshed the filings' notes and past share counts again.

    After a split the counts no longer fit the prices, so they are dropped.
    """
    counts: tuple[ShareCount, ...] = ()
    if old.counts_in_use and new.shares and new.history and not has_split:
        day = new.history.last_date
        counts = (*(c for c in old.share_counts if c.day < day), ShareCount(day, new.shares))
    kept = tuple(note for note in old.notes if note.subject == SUBJECT and note not in new.notes)
    return _without_outdated_notes(replace(new, share_counts=counts, notes=new.notes + kept))


def _is_bare_prices(issuer: Issuer) -> bool:
    """Whether it has share prices and no amount or unit, so that any unit can be chosen for it."""
    has_amounts = issuer.shares or issuer.debt or issuer.debt_adjustment or issuer.balance_sheets
    has_prices = issuer.history is not None and issuer.history.kind == "price"
    return has_prices and not (issuer.unit or has_amounts)


def _without_outdated_notes(issuer: Issuer) -> Issuer:
    """Drops Yahoo's warnings about a share count or a debt that the filings now give."""
    filled: list[Kind] = []
    if issuer.counts_in_use:
        filled += [Kind.SHARE_COUNT, Kind.NO_SHARES]
    if filed_sheets(issuer):
        filled += [Kind.NO_DEBT, Kind.INCOMPLETE_DEBT]

    def is_outdated(note: Notice) -> bool:
        # A note about one of Yahoo's sheets is needed again if the analyst goes back to them.
        return note.kind in filled and note.subject != SUBJECT and not note.period_end

    return replace(issuer, notes=tuple(note for note in issuer.notes if not is_outdated(note)))
