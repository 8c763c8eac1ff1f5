"""An import in which rows that continue a history extend it, where `merge` alone replaces it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from data.issuers.history import History
from data.issuers.issuer import DatedRating, Issuer
from data.notices import Kind, Notice
from data.reading.contents import Details, Equity, Reading
from data.reading.shape.layout import listed

from .doubts import Answer, Answers, Doubt
from .extended_debt import DebtContinuation, dated_by_rows
from .extended_history import Continuation, as_market_caps, pairs_up
from .merging import Merged, merge
from .names import loose
from .ratings import is_dated
from .updating import updated, with_details


@dataclass(frozen=True)
class Extension:
    """The outcome of an import, with the issuers whose earlier rows it kept, and its doubts.

    An issuer with a doubt that is `unanswered` is left as it was.
    """

    merged: Merged
    extended: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    unanswered: tuple[Doubt, ...] = ()


def extend(
    existing: Sequence[Issuer],
    readings: Sequence[Reading],
    answers: Answers | None = None,
    stated: Callable[[Issuer], Issuer] = lambda issuer: issuer,
) -> Extension:
    """Brings the files into the issuers. `stated` applies the user's figures to each one met."""
    extender = _Extender(answers or Answers(), stated, _histories_beside_debt(readings))
    steps: list[Merged] = []
    for files in _in_order_of_time(readings):
        steps.append(merge(steps[-1].issuers if steps else existing, files, update=extender.update))

    before = {issuer.name: issuer for issuer in existing}
    issuers = tuple(map(extender.without_doubts_of_others, steps[-1].issuers))
    changed = [each.name for each in issuers if each.name in before and each != before[each.name]]
    merged = Merged(
        issuers=issuers,
        added=tuple(name for step in steps for name in step.added),
        updated=tuple(changed),
        warnings=(*(each for step in steps for each in step.warnings), *extender.warnings()),
        unmatched={table: names for step in steps for table, names in step.unmatched.items()},
        question=steps[-1].question,
    )
    doubts = tuple(extender.doubts.values())
    return Extension(
        merged,
        extended=tuple(name for name in changed if name in extender.extended),
        doubts=doubts,
        unanswered=tuple(doubt for doubt in doubts if not extender.answers.to(doubt)),
    )


def _histories_beside_debt(readings: Sequence[Reading]) -> set[History]:
    """The histories whose own rows also give the debt."""
    found = set()
    for table in (table for reading in readings for table in reading.tables):
        with_debt = {each.name for each in table.details if each.debt or each.balance_sheets}
        found |= {each.history for each in table.histories if each.name in with_debt}
    return found


def _in_order_of_time(readings: Sequence[Reading]) -> list[list[Reading]]:
    """Groups the files so that each comes after those whose histories it continues.

    Otherwise two months' files would be taken for different issuers of the same name.
    """
    with_histories = [each for each in readings if each.histories]
    with_histories.sort(key=lambda each: min(e.history.first_date for e in each.histories))
    seen: dict[tuple[str, str], list[tuple[History, int]]] = defaultdict(list)
    turns: dict[Reading, int] = {}
    for reading in with_histories:
        own = [((loose(e.name), e.history.kind), e.history) for e in reading.histories]
        earlier = [
            turn
            for key, new in own
            for old, turn in seen[key]
            if old.first_date < new.first_date and old.last_date < new.last_date
        ]
        turns[reading] = max(earlier, default=-1) + 1
        for key, history in own:
            seen[key].append((history, turns[reading]))
    last = max(turns.values(), default=0)
    return [[r for r in readings if turns.get(r, last) == turn] for turn in range(last + 1)]


@dataclass
class _Extender:
    """Updates issuers one at a time, and records what it extended and what it had to ask."""

    answers: Answers
    stated: Callable[[Issuer], Issuer]
    beside_debt: set[History]
    extended: set[str] = field(default_factory=set)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    _notes_of_extended_debt: dict[str, tuple[Notice, ...]] = field(default_factory=dict)
    _whom: dict[Notice, list[str]] = field(default_factory=lambda: defaultdict(list))

    def update(self, before: Issuer, equity: Equity | None, details: Details | None) -> Issuer:
        if details:
            details = self._with_earlier_default(before, details)
        if before.history and equity and not pairs_up(before, equity, details):
            after = self._continued(before, equity, details)
        else:
            after = self._with_earlier_debt(before, updated(before, equity, details), details)
        if after is None:
            return before
        if before.ticker and not after.ticker:
            self._say(before, Kind.REPLACED, "It has a file's rows, so it is no longer downloaded.")
        after = self.stated(after)
        # Until the count is put right every PD is wrong, so the import itself must say so.
        for note in after.notes:
            if before.history and note.kind is Kind.SHARE_COUNT and note not in before.notes:
                self._whom[note].append(before.name)
        return after

    def warnings(self) -> list[Notice]:
        return [notice.about(listed(names, 3)) for notice, names in self._whom.items()]

    def without_doubts_of_others(self, issuer: Issuer) -> Issuer:
        """A few issuers' new sheets say nothing of a unit that their old ones have confirmed."""
        own = self._notes_of_extended_debt.get(issuer.name)
        if own is None:
            return issuer
        notes = (note for note in issuer.notes if note in own or note.choice != "amounts_in")
        return replace(issuer, notes=tuple(notes))

    def _continued(self, before: Issuer, equity: Equity, details: Details | None) -> Issuer | None:
        """Returns the issuer with the new rows and details, or None if it must stay as it is."""
        rows, other = as_market_caps(before, equity, details) if details else (equity, None)
        continuation = Continuation(before, rows)
        answer = "replace" if continuation.supersedes else self._answer(continuation.doubt)
        if answer == "keep":
            return None
        if answer == "replace":
            return self._with_earlier_debt(before, updated(before, equity, details), details)

        after = continuation.extended(answer, other)
        has_new_rows = (after.history, after.prices) != (before.history, before.prices)
        if has_new_rows and not continuation.covers:
            self.extended.add(before.name)
            after = _with_earlier_rating(after, other)
        if other is None:
            return after
        if equity.history in self.beside_debt and not continuation.covers:
            after, other = dated_by_rows(after, other, equity.history.first_date)
        return self._with_earlier_debt(after, with_details(after, other), other)

    def _with_earlier_debt(
        self, before: Issuer, after: Issuer, details: Details | None
    ) -> Issuer | None:
        """Gives `after` back the dated sheets that the import took, or is None if told to keep."""
        if details is None:
            return after
        continuation = DebtContinuation(before, after, details)
        if continuation.repeats_the_old:
            after = continuation.with_choices()
        else:
            answer = self._answer(continuation.doubt) if continuation.is_partial else "replace"
            if answer == "keep":
                return None
            if answer == "replace":
                return after
            after = continuation.extended()
            self.extended.add(before.name)
            self._notes_of_extended_debt[before.name] = after.notes
            if after.default_point != before.default_point:
                cause = (
                    "The new sheets give borrowings, so liabilities no longer stand in for them."
                )
                self._say(before, Kind.REPLACED, cause)
        if after.debt:
            self._say(before, Kind.KEPT, "The debt that you typed still overrides the new sheets.")
        return after

    def _with_earlier_default(self, before: Issuer, details: Details) -> Details:
        """An issuer's first default counts, even if this month's list has only a second."""
        first = before.default_date
        if not (first and details.defaults) or first >= min(details.defaults):
            return details
        self._say(before, Kind.KEPT, "The book has an earlier default date, which is kept.")
        return replace(details, defaults=(first, *details.defaults))

    def _answer(self, doubt: Doubt | None) -> Answer:
        if doubt is None:
            return "extend"
        earlier = self.doubts.get(doubt.subject)
        if earlier is None or self.answers.to(earlier):
            self.doubts[doubt.subject] = doubt
        return self.answers.to(doubt) or "keep"

    def _say(self, issuer: Issuer, kind: Kind, cause: str) -> None:
        self._whom[Notice(kind, cause)].append(issuer.name)


def _with_earlier_rating(issuer: Issuer, details: Details | None) -> Issuer:
    """Dates the issuer's one rating if the new rows change it, so that it holds until then."""
    if not (details and is_dated(details.ratings) and issuer.history):
        return issuer
    if issuer.ratings or issuer.rating in ("", details.rating):
        return issuer
    earlier = DatedRating(issuer.history.first_date, issuer.rating)
    return replace(issuer, rating="", ratings=(earlier,))
