"""Where an analyst's own figure stands in for the data's or the model's."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from analysis.evidence.wording import rate
from analysis.portfolio.pds import OVERRIDE
from analysis.wording import formats
from data.storage.changes import Change, written

from .agenda import Agenda

PD, ADJUSTMENT, TYPED_DEBT = "PD override", "Debt adjustment", "Typed debt"
_FIELDS = {PD: "override", ADJUSTMENT: "debt_adjustment", TYPED_DEBT: "debt"}


class Judgement(NamedTuple):
    """One that is in force. `shown` is `value` in words."""

    issuer: str
    title: str
    kind: str
    value: float
    shown: str
    reason: str
    when: date | None = None
    who: str = ""


def judgements(agenda: Agenda, changes: Sequence[Change]) -> list[Judgement]:
    """Each is dated by the record's last change to it, if that gave the value which it has now."""
    # A renaming moves an override, and must not pass for the decision itself.
    moved = {(e.when, e.old) for e in changes if e.field == _FIELDS[PD] and not e.new}
    last = {(e.subject, e.field): e for e in changes if (e.when, e.new) not in moved}
    found = []
    for each in (*_overrides(agenda), *_debts(agenda)):
        change = last.get((each.issuer, _FIELDS[each.kind]))
        value = agenda.book.overrides.get(each.issuer) if each.kind == PD else float(each.value)
        if change and change.when and value and change.new == written(value):
            each = each._replace(when=change.when.date(), who=change.who)
        found.append(each)
    return found


def _overrides(agenda: Agenda) -> Iterator[Judgement]:
    if not agenda.portfolio:
        return
    for row in agenda.portfolio.lead.having(OVERRIDE).itertuples():
        given, shown = row.override, formats.percent(row.pd)
        if row.in_book and (own := agenda.standings["empirical_pd"][row.issuer]) >= 0:
            shown += f" (empirical PD {rate(own)})"
        yield Judgement(row.issuer, row.title, PD, given.pd, shown, given.reason, given.dated)


def _debts(agenda: Agenda) -> Iterator[Judgement]:
    titles = formats.titles(agenda.book.issuers)
    for issuer in agenda.book.issuers:
        whose = issuer.name, titles[issuer.name]
        if amount := issuer.debt_adjustment:
            shown = ("plus " if amount > 0 else "less ") + formats.money(abs(amount), issuer)
            yield Judgement(*whose, ADJUSTMENT, amount, shown, issuer.adjustment_note)
        if issuer.debt and issuer.balance_sheets:
            shown, reason = formats.money(issuer.debt, issuer), "In place of the balance sheets"
            yield Judgement(*whose, TYPED_DEBT, issuer.debt, shown, reason)
