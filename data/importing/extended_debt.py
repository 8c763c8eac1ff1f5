"""An issuer's dated balance sheets with those of a later file."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from data.issuers.issuer import BalanceSheet, Issuer, Repair
from data.issuers.provenance import EDITED_SHEETS, TYPED_DEBT, own_sheets
from data.notices import Notice
from data.reading.cells.vocabulary import SHEET_FIELDS
from data.reading.contents import Details
from data.reading.extraction.details import LIABILITIES_STAND_IN

from .doubts import WITHOUT_JOINING, Doubt
from .seams import SAME_VALUE
from .updating import in_scale, scaled

OTHER_UNIT = 100  # no company's debts all move by this factor from one report to the next

Sheets = dict[date, BalanceSheet]


class DebtContinuation:
    """The book's dated sheets and the file's, both in the issuer's unit after the import."""

    def __init__(self, before: Issuer, after: Issuer, details: Details) -> None:
        """`after` is the issuer as the import would leave it if it replaced the sheets."""
        self.before, self.after, self.details = in_scale(before, after.scale), after, details
        self.old = _by_period(self.before.balance_sheets)
        self.new = _by_period(scaled(details.balance_sheets, details.money.to(after.scale)))

    @property
    def is_partial(self) -> bool:
        """Whether the file lacks the start or the end of a dated series that the book has."""
        if self.details.debt or not (self.old and self.new):
            return False
        return min(self.new) > min(self.old) or max(self.new) < max(self.old)

    @property
    def repeats_the_old(self) -> bool:
        """Whether the file has each of the book's sheets as it stands, and perhaps more."""
        is_dated = bool(self.old) and not self.details.debt
        return is_dated and self.old.items() <= self.new.items()

    @property
    def doubt(self) -> Doubt | None:
        subject = f"{self.before.name} debt"
        ours, theirs = self.before.currency, self.details.money.currency
        if ours and theirs and ours != theirs:
            cause = f"The file is in {theirs}, and the book in {ours}."
            return Doubt(subject, cause, WITHOUT_JOINING)
        cause = self._restatement() or self._leap() or self._other_source()
        return Doubt(subject, cause, ("extend", *WITHOUT_JOINING)) if cause else None

    def extended(self) -> Issuer:
        """Returns the issuer with both series, as one file of all the sheets would give it."""
        before, after = self.before, self.with_choices()
        by_period = self.old | {end: self._filled(end) for end in self.new}
        sheets = tuple(by_period[end] for end in sorted(by_period))
        notes = [note for note in after.notes if not note.on_debt]
        notes += [note for note in (*before.notes, *after.notes) if note.on_debt]
        default_point = before.default_point
        if any(s.total_debt or s.short_term_debt or s.long_term_debt for s in sheets):
            # Liabilities stand in only while no sheet gives borrowings.
            notes = [note for note in notes if not _says_liabilities_stand_in(note)]
            if default_point == "liabilities" and any(
                map(_says_liabilities_stand_in, before.notes)
            ):
                default_point = "total"
        return replace(
            after,
            balance_sheets=sheets,
            default_point=default_point,
            notes=tuple(dict.fromkeys(notes)),
        )

    def with_choices(self) -> Issuer:
        """Returns the issuer after the import, with the debt and repairs that the analyst gave."""
        before, after = self.before, self.after
        typed = [each for each in before.sources if each.figure in (TYPED_DEBT, EDITED_SHEETS)]
        has_typed_debt = any(each.figure == TYPED_DEBT for each in typed) or bool(before.ticker)
        return replace(
            after,
            debt=before.debt if has_typed_debt else None,
            repairs=tuple(r for r in before.repairs if r in after.repairs or self._still_fits(r)),
            sources=tuple(dict.fromkeys((*after.sources, *typed))),
        )

    def _filled(self, end: date) -> BalanceSheet:
        """The new sheet of a period, with the old one's figures where it has none."""
        new = self.new[end]
        old = self.old.get(end, new)
        lacking: dict[str, Any] = {
            field: getattr(old, field)
            for field in (*SHEET_FIELDS, "published")
            if getattr(new, field) is None
        }
        omits = old.omits_short_term and new.omits_short_term
        return replace(new, omits_short_term=omits, **lacking)

    def _restated(self) -> Iterator[tuple[date, float, float]]:
        """Each period end at which the two differ, with the old figure and the new."""
        for end in sorted(self.old.keys() & self.new.keys()):
            for old, new in _common_figures(self.old[end], self.new[end]):
                if not math.isclose(old, new, rel_tol=SAME_VALUE):
                    yield end, old, new

    def _restatement(self) -> str:
        for end, old, new in self._restated():
            return f"The balance sheet of {end} has {new:,.10g} where the book has {old:,.10g}."
        return ""

    def _leap(self) -> str:
        if self.old.keys() & self.new.keys():
            return ""
        start = min(self.new)
        nearest = min(self.old, key=lambda end: abs(end - start))
        pairs = list(_common_figures(self.old[nearest], self.new[start]))
        if not pairs:
            return f"The sheet of {start} has none of the lines of the book's sheet of {nearest}."
        amounts = [(old, new) for old, new in pairs if old > 0 and new > 0]
        if not amounts or any(max(pair) < OTHER_UNIT * min(pair) for pair in amounts):
            return ""
        old, new = amounts[0]
        return f"It is {old:,.10g} at {nearest} and {new:,.10g} at {start}, as in another unit."

    def _other_source(self) -> str:
        was_downloaded = len(own_sheets(self.before)) < len(self.before.balance_sheets)
        if was_downloaded and self.new.keys() - self.old.keys():
            return "The book's sheets are from Yahoo or filings, which may define debt differently."
        return ""

    def _still_fits(self, repair: Repair) -> bool:
        if repair.action != "scale_debt":
            return False
        return not any(repair.scales(end) for end, _, _ in self._restated())


def dated_by_rows(issuer: Issuer, details: Details, start: date) -> tuple[Issuer, Details]:
    """Dates a debt that is copied down the rows of a history, as one whole file would.

    The new rows begin on `start`. Read alone, a steady debt in them would hold at all dates.
    """
    old, new = _as_sheets(issuer), _as_sheets(details)
    is_typed = any(each.figure == TYPED_DEBT for each in issuer.sources)
    if is_typed:
        old = issuer.balance_sheets
    if not (old and new and issuer.history) or issuer.ticker:
        return issuer, details
    first_day = issuer.history.first_date
    old = tuple(replace(each, period_end=each.period_end or first_day) for each in old)
    new = tuple(replace(each, period_end=each.period_end or start) for each in new)
    earlier = [each for each in old if (each.period_end or start) <= start]
    (first,) = scaled(new[:1], details.money.to(issuer.scale))
    if earlier and replace(earlier[-1], period_end=start) == first:
        new = new[1:]
    details = replace(details, debt=None, balance_sheets=new)
    if not new:
        return issuer, details
    return replace(issuer, debt=issuer.debt if is_typed else None, balance_sheets=old), details


def _as_sheets(holder: Issuer | Details) -> tuple[BalanceSheet, ...]:
    return (BalanceSheet(total_debt=holder.debt),) if holder.debt else holder.balance_sheets


def _says_liabilities_stand_in(note: Notice) -> bool:
    return note.cause.startswith(LIABILITIES_STAND_IN)


def _by_period(sheets: tuple[BalanceSheet, ...]) -> Sheets:
    return {sheet.period_end: sheet for sheet in sheets if sheet.period_end}


def _common_figures(old: BalanceSheet, new: BalanceSheet) -> Iterator[tuple[float, float]]:
    for field in SHEET_FIELDS:
        before, now = getattr(old, field), getattr(new, field)
        if before is not None and now is not None:
            yield before, now
