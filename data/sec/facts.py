"""The SEC's `companyfacts` JSON, which is by tag, regrouped by filing."""

import math
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import msgspec

from data.errors import InputError
from data.issuers.issuer import Split

from .limits import check_json

TAGS = tomllib.loads(Path(__file__).with_name("tags.toml").read_text(encoding="utf-8"))
# For each line, the groups of tags that can give it, in order of preference.
_LINES = {
    line: [[each] if isinstance(each, str) else each for each in choices]
    for line, choices in TAGS["money"].items()
}
_MONEY = {tag for choices in _LINES.values() for tags in choices for tag in tags}
_WANTED = _MONEY | set(TAGS["shares"].values())
_SAME_SUM = 0.001


class Amount(NamedTuple):
    """A sum of money in whole units, with the tags that it was made from."""

    value: float
    tags: tuple[str, ...]

    def plus(self, other: "Amount") -> "Amount":
        return Amount(self.value + other.value, self.tags + other.tags)

    def less(self, other: "Amount") -> "Amount":
        """What is left, which is never below zero."""
        return Amount(max(self.value - other.value, 0), self.tags)


NOTHING = Amount(0.0, ())


@dataclass(frozen=True)
class Filing:
    """One report, with the figures of its own balance sheet and none of the earlier ones.

    `tagged` has its amounts by XBRL tag, and `lines` has them by the names in tags.toml.
    `cover_counts` are the share counts on its cover, each with its date.
    """

    accession: str
    form: str
    filed: date
    period_end: date
    currency: str
    tagged: dict[str, float]
    lines: dict[str, Amount]
    cover_counts: frozenset[tuple[date, float]]
    average_shares: float | None

    def __str__(self) -> str:
        return f"SEC {self.form} {self.accession}, filed {self.filed}"

    @property
    def is_foreign(self) -> bool:
        return self.form.removesuffix("/A") in TAGS["foreign_forms"]

    def without_amounts(self) -> "Filing":
        return replace(self, tagged={}, lines={})

    def line(self, name: str) -> Amount:
        """A line of tags.toml, which is zero if the filing has none of its tags."""
        return self.lines.get(name, NOTHING)

    def value(self, name: str) -> float:
        return self.line(name).value


@dataclass(frozen=True)
class Filer:
    """A company at the SEC, with the first report of each period, oldest first.

    Its `splits` bear the date of a report that mentions them, which is only near the true one.
    """

    cik: str
    name: str
    filings: tuple[Filing, ...]
    splits: tuple[Split, ...]
    repeats: int  # the amendments and other filings that bring no newer balance sheet


class _Fact(msgspec.Struct):
    end: date
    val: float
    accn: str
    form: str
    filed: date
    start: date | None = None


class _Concept(msgspec.Struct):
    units: dict[str, list[_Fact]]


class _Reply(msgspec.Struct, rename="camel"):
    cik: int | str
    facts: dict[str, dict[str, msgspec.Raw]]
    entity_name: str | None = None


_Facts = dict[str, list[tuple[str, _Fact]]]  # one filing's facts by tag, each with its unit


def read_filer(content: bytes) -> Filer:
    """Reads the JSON of a company's facts. Raises InputError if it holds no balance sheet."""
    check_json(content, "The JSON of the company's facts")
    try:
        reply = msgspec.json.decode(content, type=_Reply)
        by_filing = _facts_by_filing(reply)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise InputError(
            "This JSON is not the SEC's company facts, or is cut short.",
            "Save data.sec.gov/api/xbrl/companyfacts/CIK##########.json for the company.",
        ) from error
    filings: list[Filing] = []
    for key in sorted(by_filing):
        filing = _filing(by_filing[key])
        if filing and (not filings or filing.period_end > filings[-1].period_end):
            filings.append(filing)
    cik = str(reply.cik).lstrip("0")
    name = (reply.entity_name or "").strip() or f"CIK {cik}"
    if not filings:
        raise InputError(
            f"The SEC has no tagged balance sheet of {name}.", "Give its debt in a table."
        )
    return Filer(
        cik,
        name,
        filings=tuple(filings),
        splits=_splits(by_filing.values()),
        repeats=len(by_filing) - len(filings),
    )


def _facts_by_filing(reply: _Reply) -> dict[tuple[date, str], _Facts]:
    """The facts that tags.toml names, by the day and the accession number of their filing."""
    by_filing: dict[tuple[date, str], _Facts] = defaultdict(lambda: defaultdict(list))
    for concepts in reply.facts.values():
        for tag in sorted(concepts.keys() & _WANTED):
            concept = msgspec.json.decode(concepts[tag], type=_Concept)
            for unit, facts in concept.units.items():
                for fact in facts:
                    by_filing[fact.filed, fact.accn][tag].append((unit, fact))
    return by_filing


def _splits(filings: Iterable[_Facts]) -> tuple[Split, ...]:
    """Each split that any filing reports, once."""
    ratios = (fact for facts in filings for _, fact in facts[TAGS["shares"]["split"]])
    return tuple(dict.fromkeys(Split(fact.end, fact.val) for fact in ratios if fact.val > 0))


def _filing(facts: _Facts) -> Filing | None:
    """The filing's latest balance sheet, or None if it has none or is no periodic report.

    A filing repeats earlier balance sheets, so its own is found by the latest date of its assets.
    """
    assets = _total_assets(facts)
    if not assets:
        return None
    # A translation for convenience covers only the last date, so the commonest unit is taken.
    currency = Counter(unit for unit, _ in assets).most_common(1)[0][0]
    latest = max((fact for unit, fact in assets if unit == currency), key=lambda fact: fact.end)
    if latest.form.removesuffix("/A") not in TAGS["forms"]:
        return None
    tagged = {
        tag: fact.val
        for tag in _MONEY
        for unit, fact in facts[tag]
        if unit == currency and fact.end == latest.end and fact.start is None
    }
    averages = (fact for _, fact in facts[TAGS["shares"]["average"]] if fact.end == latest.end)
    shortest_average = max(averages, key=lambda fact: fact.start or date.min, default=None)
    return Filing(
        accession=latest.accn,
        form=latest.form,
        filed=latest.filed,
        period_end=latest.end,
        currency=currency,
        tagged=tagged,
        lines={line: found for line in _LINES if (found := _line_amount(_LINES[line], tagged))},
        cover_counts=frozenset((fact.end, fact.val) for _, fact in facts[TAGS["shares"]["cover"]]),
        average_shares=shortest_average.val if shortest_average else None,
    )


def _total_assets(facts: _Facts) -> list[tuple[str, _Fact]]:
    """The filing's total assets on each date, each with its currency, from the first tag it has."""
    for (tag,) in _LINES["assets"]:
        if found := [(unit, fact) for unit, fact in facts[tag] if fact.end <= fact.filed]:
            return found
    return []


def _line_amount(choices: list[list[str]], values: dict[str, float]) -> Amount | None:
    """The sum of the first group of tags of which the filing has any."""
    for group in choices:
        if found := [tag for tag in group if tag in values]:
            counted = _without_subtotals(found, values)
            return Amount(sum(values[tag] for tag in counted), tuple(counted))
    return None


def _without_subtotals(tags: list[str], values: dict[str, float]) -> list[str]:
    """Leaves out each tag whose amount is the sum of other tags that it may include."""
    counted = list(tags)
    for tag in tags:
        parts = [values[part] for part in TAGS["may_include"].get(tag, ()) if part in counted]
        sums = (sum(some) for size in range(len(parts)) for some in combinations(parts, size + 1))
        if any(math.isclose(values[tag], each, rel_tol=_SAME_SUM) for each in sums):
            counted.remove(tag)
    return counted
