"""The places where an analyst's own figure stands in for the data's or the model's."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import pandas as pd

from analysis.evidence.wording import rate
from analysis.portfolio.pds import OVERRIDE
from analysis.wording import formats
from analysis.wording.columns import Column, Columns
from data.issuers import provenance
from data.issuers.issuer import Issuer, Source
from data.storage.changes import Change, written

from .agenda import Agenda

PD_OVERRIDE = "PD override"
ADJUSTMENT = "Debt adjustment"
TYPED_DEBT = "Typed debt"
# What the book's record of changes calls each kind.
_RECORDED_AS = {PD_OVERRIDE: "override", ADJUSTMENT: "debt_adjustment", TYPED_DEBT: "debt"}
_TYPED_BY_HAND = Source(provenance.TYPED_DEBT, provenance.BY_HAND)


class Judgement(NamedTuple):
    """One figure that an analyst has set, or an override that they have removed."""

    issuer: str
    title: str
    kind: str
    value: float  # NaN for a removed override
    shown: str  # the value in words
    reason: str
    when: date | None = None
    who: str = ""
    before: str = ""  # the value that it replaced, in words


JUDGEMENT_COLUMNS = Columns(
    [
        Column("issuer", workbook="Issuer"),
        Column("title", pack="Issuer", workbook="Name"),
        Column("kind", pack="What", workbook="What"),
        Column("value", workbook="Value"),
        Column("shown", pack="Set to", workbook="Set to"),
        Column("before", pack="Before", workbook="Before"),
        Column("reason", pack="Reason", workbook="Reason"),
        Column("when", pack="When", workbook="When"),
        Column("who", pack="Who", workbook="Who"),
    ]
)


def judgement_rows(found: Sequence[Judgement]) -> pd.DataFrame:
    return pd.DataFrame(found, columns=Judgement._fields)


class _History:
    """The book's record of changes, looked up by issuer and kind of judgement."""

    def __init__(self, agenda: Agenda, changes: Sequence[Change]) -> None:
        # Renaming an issuer removes its override and sets it again under the new name, in one
        # save. That must not pass for the decision itself.
        removals = {
            (change.when, change.old)
            for change in changes
            if change.field == _RECORDED_AS[PD_OVERRIDE] and not change.new
        }
        self._latest: dict[tuple[str, str], Change] = {}
        for change in changes:
            if (change.when, change.new) not in removals:
                self._latest[change.subject, change.field] = change

        self._first_recent: dict[tuple[str, str], Change] = {}
        for change in _since_the_meeting(agenda, changes):
            self._first_recent.setdefault((change.subject, change.field), change)

    def latest(self, issuer: str, kind: str) -> Change | None:
        return self._latest.get((issuer, _RECORDED_AS[kind]))

    def first_since_the_meeting(self, issuer: str, kind: str) -> Change | None:
        return self._first_recent.get((issuer, _RECORDED_AS[kind]))


def judgements(agenda: Agenda, changes: Sequence[Change]) -> list[Judgement]:
    """List the overrides in force, those removed since the last meeting, and the debts set."""
    history = _History(agenda, changes)
    found = [*_overrides(agenda), *_removed_overrides(agenda, history), *_debts(agenda)]
    return [_with_its_history(judgement, agenda, history) for judgement in found]


def _with_its_history(judgement: Judgement, agenda: Agenda, history: _History) -> Judgement:
    """Add who set it, when, and what it replaced, if the latest change gave today's value."""
    issuer, kind = judgement.issuer, judgement.kind
    value = agenda.book.overrides.get(issuer) if kind == PD_OVERRIDE else float(judgement.value)
    latest = history.latest(issuer, kind)
    if latest is None or latest.when is None or latest.new != written(value):
        return judgement

    # The committee saw the value of its last meeting, and none of the drafts since.
    is_removed = value is None
    if agenda.watchlist.meeting or is_removed:
        replacing = history.first_since_the_meeting(issuer, kind)
    else:
        replacing = latest
    before = ""
    if replacing and replacing.old != latest.new:
        before = _old_value_in_words(replacing)
    return judgement._replace(when=latest.when.date(), who=latest.who, before=before)


def _since_the_meeting(agenda: Agenda, changes: Sequence[Change]) -> Sequence[Change]:
    """Return the changes since the last pack was made, or else since the date of comparison."""
    meeting = agenda.watchlist.meeting
    if meeting:
        for position, change in enumerate(changes):
            if change.field == "pack" and meeting.fingerprint in change.new:
                return changes[position:]
    day = meeting.made_on if meeting else agenda.watchlist.since
    return [change for change in changes if change.when and change.when.date() > day]


def _old_value_in_words(change: Change) -> str:
    """Word the value that a change replaced. The record has no units, so an amount is bare."""
    if change.field == _RECORDED_AS[PD_OVERRIDE]:
        pd_text, _, _reason = change.old.partition(":")  # as in "PD 4%: Guaranteed"
        return pd_text.removeprefix("PD ")
    amount = float(change.old or 0)
    return formats.amount(amount) if amount else ""


def _overrides(agenda: Agenda) -> list[Judgement]:
    if not agenda.portfolio:
        return []
    found = []
    for borrower in agenda.portfolio.lead.having(OVERRIDE).itertuples():
        shown = formats.percent(borrower.pd)
        if borrower.in_book:
            empirical_pd = agenda.standings.at[borrower.issuer, "empirical_pd"]
            if not math.isnan(empirical_pd):
                shown += f" (empirical PD {rate(empirical_pd)})"
        override = borrower.override
        found.append(
            Judgement(
                borrower.issuer,
                borrower.title,
                PD_OVERRIDE,
                override.pd,
                shown,
                override.reason,
                when=override.dated,
            )
        )
    return found


def _removed_overrides(agenda: Agenda, history: _History) -> list[Judgement]:
    """List the borrowers that had an override at the last meeting, and have none now."""
    if not agenda.portfolio:
        return []
    found = []
    for borrower in agenda.portfolio.lead.names.itertuples():
        first_change = history.first_since_the_meeting(borrower.issuer, PD_OVERRIDE)
        if first_change and first_change.old and not borrower.override:
            found.append(
                Judgement(borrower.issuer, borrower.title, PD_OVERRIDE, math.nan, "removed", "")
            )
    return found


def _debts(agenda: Agenda) -> list[Judgement]:
    titles = formats.titles(agenda.book.issuers)
    found = []
    for issuer in agenda.book.issuers:
        name, title = issuer.name, titles[issuer.name]
        if amount := issuer.debt_adjustment:
            sign = "plus" if amount > 0 else "less"
            shown = f"{sign} {formats.money(abs(amount), issuer)}"
            found.append(Judgement(name, title, ADJUSTMENT, amount, shown, issuer.adjustment_note))
        if issuer.debt and _is_debt_the_analysts(issuer):
            shown = formats.money(issuer.debt, issuer)
            reason = "In place of the balance sheets" if issuer.balance_sheets else ""
            found.append(Judgement(name, title, TYPED_DEBT, issuer.debt, shown, reason))
    return found


def _is_debt_the_analysts(issuer: Issuer) -> bool:
    """Say whether the one debt figure was typed, or stands in for sheets or for a download."""
    return bool(issuer.balance_sheets or issuer.ticker) or _TYPED_BY_HAND in issuer.sources
