"""An issuer's history with the rows of a later file, as if one file had held them all."""

from dataclasses import dataclass, replace

from data.issuers.history import History
from data.issuers.issuer import Issuer, Repair
from data.issuers.returns import move_together
from data.issuers.units import label_of
from data.notices import Kind
from data.reading.cells.units import Money
from data.reading.contents import Details, Equity
from data.reading.extraction.histories import UNRELATED_PRICES

from .doubts import WITHOUT_JOINING, Answer, Doubt
from .seams import Mismatch, joined, mismatch
from .updating import RETURNS_FROM, agree, paired, with_codes, with_dated_counts, with_history

_VALUES = {"market_cap": "market caps", "price": "prices", "unlabelled": "values"}
_EARLIER = ", and earlier files"


@dataclass(frozen=True)
class _Part:
    """One of an issuer's two series as the book has it, and the new rows for it."""

    old: History | None
    new: History | None
    mismatch: Mismatch | None = None

    @classmethod
    def of(cls, old: History | None, new: History | None) -> "_Part":
        return cls(old, new, mismatch(old, new, _VALUES[old.kind]) if old and new else None)

    def whole(self, rescales: bool) -> History | None:
        if not (self.old and self.new):
            return self.old or self.new
        factor = self.mismatch.factor if self.mismatch and rescales else None
        return joined(self.old, self.new, factor or 1.0)


class Continuation:
    """New rows for an issuer that has a history, compared with that history."""

    def __init__(self, issuer: Issuer, equity: Equity) -> None:
        assert issuer.history
        self.issuer, self.equity, self.held = issuer, equity, issuer.history
        new = equity.history
        if new.kind == "price" and issuer.prices:
            self.history, self.prices = _Part(self.held, None), _Part.of(issuer.prices, new)
        else:
            spare = equity.spare_prices if issuer.prices else None
            if self._has_other_unit:
                new = History(new.dates, new.values * equity.money.to(issuer.scale), new.kind)
            self.history = _Part.of(self.held, new)
            self.prices = _Part.of(issuer.prices, equity.prices or spare)
        self.doubt = self._doubt()

    @property
    def covers(self) -> bool:
        """Whether the new rows span the old ones, so that nothing need be joined."""
        old = [each for each in (self.held, self.issuer.prices) if each]
        new = [each for each in (self.equity.history, self.equity.prices) if each]
        starts_as_early = min(e.first_date for e in new) <= min(e.first_date for e in old)
        return starts_as_early and max(e.last_date for e in new) >= max(e.last_date for e in old)

    @property
    def supersedes(self) -> bool:
        """Whether the file is a whole history that corrects or restates the book's."""
        parts = [part for part in (self.history, self.prices) if part.old and part.new]
        is_same = not self.doubt and all(agree(part.old, part.new) for part in parts)
        return self.covers and not is_same

    def extended(self, answer: Answer | None, details: Details | None) -> Issuer:
        """Returns the issuer with the old rows and the new. `details` are not yet applied."""
        issuer, equity = self.issuer, self.equity
        history = self.history.whole(answer == "rescale")
        prices = self.prices.whole(answer == "rescale")
        assert history
        money = Money(issuer.scale, issuer.currency) | equity.money
        splits = {each.day: each for each in (*issuer.splits, *equity.splits)}
        is_known = money == (issuer.scale, issuer.currency) and len(splits) == len(issuer.splits)
        if is_known and (history, prices) == (issuer.history, issuer.prices):
            codes = equity.identity.permanent + equity.identity.for_positions
            return replace(issuer, identifiers=with_codes(issuer, codes))

        notes = [] if self.covers else [note for note in issuer.notes if not note.on_debt]
        if details and details.shares:
            notes = [note for note in notes if note.kind is not Kind.SHARE_COUNT]
        for note in equity.notes:
            # A few rows can be too few to show that prices and market caps move together.
            if not (note == UNRELATED_PRICES and prices and move_together(history, prices)):
                notes.append(note)
        whole = replace(
            equity,
            history=history,
            prices=prices,
            money=money,
            splits=tuple(splits[day] for day in sorted(splits)),
            notes=tuple(notes),
            origin=self._origin(),
        )
        after = with_history(issuer, whole, details)
        repairs = tuple(filter(self._still_fits, issuer.repairs))
        return replace(after, repairs=repairs, notes=tuple(dict.fromkeys(after.notes)))

    @property
    def _has_other_unit(self) -> bool:
        return self.equity.money.to(self.issuer.scale) != 1

    def _doubt(self) -> Doubt | None:
        issuer, money, new = self.issuer, self.equity.money, self.history.new
        if new and {new.kind, self.held.kind} == {"price", "market_cap"}:
            cause = f"The file has {_VALUES[new.kind]}, and the book {_VALUES[self.held.kind]}."
            return Doubt(issuer.name, cause, WITHOUT_JOINING)
        if money.currency and issuer.currency and money.currency != issuer.currency:
            cause = f"The file is in {money.currency}, and the book in {issuer.currency}."
            return Doubt(issuer.name, cause, WITHOUT_JOINING)

        found = [part.mismatch for part in (self.history, self.prices) if part.mismatch]
        causes = [each.cause for each in found[:1]]
        choices: list[Answer] = ["extend"] if found else []
        if found and all(each.factor for each in found):
            causes.append(
                "The ratio is steady, as after a split, a dividend or a change of unit. On one "
                f"basis, the earlier rows are multiplied by {found[0].factor:.6g}."
            )
            if issuer.shares and self.held.kind != "market_cap":
                causes.append("After a split, give the new share count too.")
            choices.append("rescale")
        if self._has_other_unit:
            units = f"{label_of(money.scale or 1)}, and the book in {label_of(issuer.scale or 1)}"
            causes.insert(0, f"The file is in {units}. A join converts the new rows.")
            choices = choices or ["rescale"]
        if not causes:
            return None
        return Doubt(issuer.name, " ".join(causes), (*choices, *WITHOUT_JOINING))

    def _still_fits(self, repair: Repair) -> bool:
        """Whether the rows that a repair rests on are as they were, or are all rescaled alike."""
        last_row = repair.last or repair.first
        if repair.action == "scale_debt" or last_row is None:
            return True
        parts = (self.history, self.prices)
        changed = [part.new for part in parts if part.new and part.mismatch]
        return all(last_row < new.first_date or last_row > new.last_date for new in changed)

    def _origin(self) -> str:
        """Names the latest file of each series, and says if others came before it."""
        sources = (
            s.origin for s in self.issuer.sources if s.figure.startswith(("Market", "Price"))
        )
        old_values, _, old_returns = next(sources, "").partition(RETURNS_FROM)
        values, _, returns = self.equity.origin.partition(RETURNS_FROM)
        if self.history.new is None:
            values, returns = "", values

        def latest(old: str, new: str) -> str:
            is_alone = self.covers or old in ("", new)
            return new + _EARLIER if new and not is_alone else new or old

        origins = (latest(old_values, values), latest(old_returns, returns))
        return RETURNS_FROM.join(filter(None, origins))


def pairs_up(issuer: Issuer, equity: Equity, details: Details | None) -> bool:
    """Whether the file brings the prices beside the book's market caps, or the other way round."""
    if issuer.prices or equity.prices:
        return False
    return paired(issuer, equity, details).prices is not None


def as_market_caps(issuer: Issuer, equity: Equity, details: Details) -> tuple[Equity, Details]:
    """Turns prices and their share counts into market caps, if the book's were made that way."""
    prices = equity.history
    if not (issuer.prices and prices.kind == "price" and details.shares):
        return equity, details
    counts = details.share_counts or History(prices.dates[:1], [details.shares])
    caps = with_dated_counts(Issuer(issuer.name, prices), counts, []).history
    if caps is None or caps.kind != "market_cap":
        return equity, details
    money = Money(details.shares_scale, equity.money.currency)
    return (
        replace(equity, history=caps, prices=prices, money=money),
        replace(details, shares=None, share_counts=None),
    )
