"""Refreshes an issuer from Yahoo, and keeps what the analyst has typed."""

from dataclasses import replace

import numpy as np

from data.errors import InputError
from data.issuers.issuer import Issuer, Repair
from data.issuers.provenance import (
    FIELDS,
    SHARES,
    filed_sheets,
    is_edited,
    millions,
    names_a_filing,
    own_sheets,
    sheet_value,
    under_own,
    value_of,
)
from data.issuers.returns import restatements
from data.notices import Kind, Notice
from data.sec.attach import carried_over

from .convert import to_issuer
from .replies import Listing

# How far Yahoo must restate past prices: most of them for a split, or any one for a correction.
_SPLIT = 0.02
_CORRECTION = 0.001


def merge(held: Issuer, listing: Listing) -> tuple[Issuer, list[Notice]]:
    """The refreshed issuer, and what to tell the analyst about their own figures."""
    new = to_issuer(listing)
    if (held.currency, held.unit) != (new.currency, new.unit):
        raise InputError(
            f"{held.name} is held in {held.currency or 'no currency'} "
            f"{held.unit or 'of no stated unit'}, but Yahoo's figures are in {new.currency} "
            f"{new.unit}.",
            "Remove it, then download it again.",
        )
    changes = restatements(held.history, new.history)
    is_restated = changes.size > 0 and bool(np.median(changes) > _SPLIT)
    has_split = _split_since(held, listing) or is_restated
    if listing.info is None and not has_split:
        new = _with_old_profile(new, held)
    refreshed, remarks = _with_new_profile(held, new, has_split)
    remarks += _debt_remarks(held, new)

    if filed_sheets(held):
        sheets, other_sheets = held.balance_sheets, new.balance_sheets
    else:
        sheets = under_own(new.balance_sheets, own_sheets(held), held)
        other_sheets = held.other_sheets

    def is_outdated(repair: Repair) -> bool:
        """A repair of figures that Yahoo has since corrected would be an error of its own."""
        if repair.action == "scale_debt":
            return held.debt is None and sheets != held.balance_sheets
        return bool((changes > _CORRECTION).any())

    outdated = [repair for repair in held.repairs if is_outdated(repair)]
    remarks += [
        Notice(Kind.REPLACED, f"Yahoo's figures changed, so this was undone: {r.description}.")
        for r in outdated
    ]
    merged = replace(
        refreshed,
        history=new.history,
        splits=new.splits,
        balance_sheets=sheets,
        other_sheets=other_sheets,
        sources=(*new.sources, *filter(names_a_filing, held.sources)),
        notes=(*new.notes, *(note for note in held.notes if note.on_debt)),
        repairs=tuple(repair for repair in held.repairs if repair not in outdated),
    )
    return carried_over(merged, held, has_split), remarks


def _with_new_profile(held: Issuer, new: Issuer, has_split: bool) -> tuple[Issuer, list[Notice]]:
    """Takes Yahoo's share count, company name and sector, except those that the analyst typed.

    A typed count is dropped after a split. The notices say what was kept or dropped.
    """
    taken, remarks = {}, []
    for figure, field in FIELDS.items():
        yours, theirs = value_of(held, figure), value_of(new, figure)
        if not is_edited(held, figure):
            taken[field] = getattr(new, field)
        elif figure == SHARES and has_split:
            taken[field] = new.shares
            cause = f"Dropped your shares, {yours}, because a split changed the prices."
            remarks.append(Notice(Kind.REPLACED, cause))
        else:
            cause = f"Kept your {figure.lower()}: {yours}. On Yahoo: {theirs}."
            remarks.append(Notice(Kind.KEPT, cause))
    return replace(held, **taken), remarks


def _with_old_profile(new: Issuer, held: Issuer) -> Issuer:
    """Fills in the share count, name and sector from the last download, if Yahoo now refuses."""
    old = {
        source.figure: source
        for source in held.sources
        if source.figure in FIELDS
        and getattr(held, FIELDS[source.figure])
        and not is_edited(held, source.figure)
    }
    notes = [note for note in new.notes if note.kind is not Kind.NO_SHARES or not held.shares]
    if SHARES in old:
        notes += [note for note in held.notes if note.kind is Kind.SHARE_COUNT and not note.on_debt]
        cause = (
            "Yahoo refused to give the company's profile, so the share count is still that of "
            f"{old[SHARES].dated}."
        )
        notes.append(Notice(Kind.DOWNLOAD, cause, "Refresh later."))
    return replace(
        new,
        sources=tuple(old.get(source.figure, source) for source in new.sources),
        notes=tuple(notes),
        **{FIELDS[figure]: getattr(held, FIELDS[figure]) for figure in old},
    )


def _debt_remarks(held: Issuer, new: Issuer) -> list[Notice]:
    """Says which typed debt figures were kept, and what Yahoo has instead."""
    kept = [] if held.debt is None else [f"debt: {millions(held.debt)}"]
    if own := own_sheets(held):
        days = ", ".join(str(sheet.period_end or "all dates") for sheet in own[-3:])
        if len(own) > 3:
            days += " and earlier"
        kept.append(f"balance sheets for {days}")
    theirs = "None"
    if new.balance_sheets:
        latest = new.balance_sheets[-1]
        theirs = f"{sheet_value(latest)} at {latest.period_end}"
    return [Notice(Kind.KEPT, f"Kept your {figure}. On Yahoo: {theirs}.") for figure in kept]


def _split_since(held: Issuer, listing: Listing) -> bool:
    """Whether Yahoo declares a split after the last price that the issuer has."""
    history = held.history
    return history is not None and any(
        day.date() > history.last_date for day in listing.prices.splits.index
    )
