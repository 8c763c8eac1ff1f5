"""New figures from Yahoo, under what the analyst has set."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..issuer import Issuer
from .convert import to_issuer
from .provenance import COMPANY, DEBT, SECTOR, SHARES, is_edited, millions, value_of
from .replies import Listing

_EDITABLE = {SHARES: "shares", DEBT: "balance_sheets", COMPANY: "company", SECTOR: "sector"}


def merge(held: Issuer, listing: Listing) -> tuple[Issuer, list[str]]:
    """The refreshed issuer, and what to tell the analyst about their own figures."""
    new = to_issuer(listing)
    if (held.currency, held.unit) != (new.currency, new.unit):
        raise InputError(
            f"{held.name} is held in {held.currency or 'no currency'} {held.unit or 'units'}, "
            f"but Yahoo's figures are in {new.currency} {new.unit}. "
            "Remove it, then download it again."
        )
    moved = _price_changes(held, new)
    split = _split_since(held, listing) or (moved.size > 0 and np.median(moved) > 0.02)
    taken = {field: getattr(new, field) for field in ("history", "sources", "notes")}
    remarks = []
    for figure, field in _EDITABLE.items():
        yours, theirs = value_of(held, figure), value_of(new, figure)
        if not is_edited(held, figure):
            taken[field] = getattr(new, field)
        elif figure == SHARES and split:
            taken[field] = new.shares
            remarks.append(
                f"Your share count ({yours}) was dropped, because a split has changed the prices."
            )
        else:
            remarks.append(_kept(figure, yours, theirs))
    if held.debt is not None:
        remarks.append(_kept(DEBT, millions(held.debt), value_of(new, DEBT)))
    # A repair made to figures that Yahoo has since corrected would now be an error of its own.
    sheets = taken.get("balance_sheets", held.balance_sheets)
    debt_changed = held.debt is None and sheets != held.balance_sheets
    outdated = [
        repair
        for repair in held.repairs
        if (debt_changed if repair.action == "scale_debt" else (moved > 0.001).any())
    ]
    remarks += [f"Yahoo's figures changed, so this was undone: {r.description}" for r in outdated]
    repairs = tuple(repair for repair in held.repairs if repair not in outdated)
    return replace(held, repairs=repairs, **taken), remarks


def _kept(figure: str, yours: str, theirs: str) -> str:
    return f"Kept your {figure.lower()}: {yours}. On Yahoo: {theirs}."


def _price_changes(held: Issuer, new: Issuer) -> np.ndarray:
    """The size of the log change on each shared day but the last, which may have been intraday."""
    if held.history is None or new.history is None:
        return np.empty(0)
    _, before, after = np.intersect1d(
        held.history.dates[:-1], new.history.dates, return_indices=True
    )
    return np.abs(np.log(new.history.values[after] / held.history.values[before]))


def _split_since(held: Issuer, listing: Listing) -> bool:
    history = held.history
    return history is not None and any(
        day.date() > history.last_date for day in listing.prices.splits.index
    )
