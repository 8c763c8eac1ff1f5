"""Where an analyst's own figure stands in for the data's or the model's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from analysis.evidence.wording import rate
from analysis.portfolio.pds import OVERRIDE
from analysis.wording import formats
from data.issuers import provenance
from data.issuers.issuer import Source
from data.storage.changes import Change, written

from .agenda import Agenda

PD_OVERRIDE, ADJUSTMENT, TYPED_DEBT = "PD override", "Debt adjustment", "Typed debt"
_FIELDS = {PD_OVERRIDE: "override", ADJUSTMENT: "debt_adjustment", TYPED_DEBT: "debt"}
_TYPED = Source(provenance.TYPED_DEBT, provenance.BY_HAND)


class Judgement(NamedTuple):
    """`shown` is `value` in words, and `before` what it replaced. A removed one has no value."""

    issuer: str
    title: str
    kind: str
    value: float
    shown: str
    reason: str
    when: date | None = None
    who: str = ""
    before: str = ""


def judgements(agenda: Agenda, changes: Sequence[Change]) -> list[Judgement]:
    """Those in force, and then the overrides that were removed since the last meeting.

    Each is dated by the record's last change to it, if that gave the value which it has now.
    """
    # A renaming moves an override, and must not pass for the decision itself.
    moved = {(e.when, e.old) for e in changes if e.field == _FIELDS[PD_OVERRIDE] and not e.new}
    last = {(e.subject, e.field): e for e in changes if (e.when, e.new) not in moved}
    first = {(e.subject, e.field): e for e in reversed(_recent(agenda, changes))}
    found = []
    for each in (*_overrides(agenda, first), *_debts(agenda)):
        place = each.issuer, _FIELDS[each.kind]
        value = (
            agenda.book.overrides.get(each.issuer)
            if each.kind == PD_OVERRIDE
            else float(each.value)
        )
        if (change := last.get(place)) and change.when and change.new == written(value):
            # The committee saw the value of its last meeting, and none of the drafts since.
            replaced = first.get(place) if agenda.watchlist.meeting or not value else change
            before = _in_words(replaced) if replaced and replaced.old != change.new else ""
            each = each._replace(when=change.when.date(), who=change.who, before=before)
        found.append(each)
    return found


def _recent(agenda: Agenda, changes: Sequence[Change]) -> Sequence[Change]:
    """Since the last meeting's pack was made or, with none, since the date of comparison."""
    meeting = agenda.watchlist.meeting
    for position, change in enumerate(changes):
        if meeting and change.field == "pack" and meeting.fingerprint in change.new:
            return changes[position:]
    day = meeting.made_on if meeting else agenda.watchlist.since
    return [each for each in changes if each.when and each.when.date() > day]


def _in_words(change: Change) -> str:
    """The value that a change replaced. The record has no amount's unit, so it is given bare."""
    if change.field == _FIELDS[PD_OVERRIDE]:
        return change.old.partition(":")[0].removeprefix("PD ")
    return formats.amount(old) if (old := float(change.old or 0)) else ""


def _overrides(agenda: Agenda, recent: Mapping[tuple[str, str], Change]) -> Iterator[Judgement]:
    """`recent` has the first change to each issuer's field since the last meeting."""
    if not agenda.portfolio:
        return
    for row in agenda.portfolio.lead.having(OVERRIDE).itertuples():
        given, shown = row.override, formats.percent(row.pd)
        if row.in_book and (own := agenda.standings["empirical_pd"][row.issuer]) >= 0:
            shown += f" (empirical PD {rate(own)})"
        yield Judgement(
            row.issuer, row.title, PD_OVERRIDE, given.pd, shown, given.reason, given.dated
        )
    for row in agenda.portfolio.lead.names.itertuples():
        if (
            not row.override
            and (change := recent.get((row.issuer, _FIELDS[PD_OVERRIDE])))
            and change.old
        ):
            yield Judgement(row.issuer, row.title, PD_OVERRIDE, math.nan, "removed", "")


def _debts(agenda: Agenda) -> Iterator[Judgement]:
    titles = formats.titles(agenda.book.issuers)
    for issuer in agenda.book.issuers:
        whose = issuer.name, titles[issuer.name]
        if amount := issuer.debt_adjustment:
            shown = ("plus " if amount > 0 else "less ") + formats.money(abs(amount), issuer)
            yield Judgement(*whose, ADJUSTMENT, amount, shown, issuer.adjustment_note)
        if issuer.debt and (issuer.balance_sheets or issuer.ticker or _TYPED in issuer.sources):
            reason = "In place of the balance sheets" * bool(issuer.balance_sheets)
            yield Judgement(
                *whose, TYPED_DEBT, issuer.debt, formats.money(issuer.debt, issuer), reason
            )
