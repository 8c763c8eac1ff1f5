"""The SEC's `companyfacts` JSON, which is by tag, regrouped by filing."""

import math
import tomllib
from collections import Counter, defaultdict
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
    """`filings` has the first report of each period. `splits` are dated only roughly."""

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


_Facts = dict[str, list[tuple[str, _Fact]]]  # by tag, each with its unit


def read_filer(content: bytes) -> Filer:
    check_json(content, "The JSON of the company's facts")
    by_filing: dict[tuple[date, str], _Facts] = defaultdict(lambda: defaultdict(list))
    try:
        reply = msgspec.json.decode(content, type=_Reply)
        for concepts in reply.facts.values():
            for tag in sorted(concepts.keys() & _WANTED):
                for unit, facts in msgspec.json.decode(concepts[tag], type=_Concept).units.items():
                    for fact in facts:
                        by_filing[fact.filed, fact.accn][tag].append((unit, fact))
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
    ratios = (fact for each in by_filing.values() for _, fact in each[TAGS["shares"]["split"]])
    splits = dict.fromkeys(Split(fact.end, fact.val) for fact in ratios if fact.val > 0)
    return Filer(cik, name, tuple(filings), tuple(splits), len(by_filing) - len(filings))


def _filing(facts: _Facts) -> Filing | None:
    """`fy` and `fp` describe the filing and not the figure, so only dates are trusted."""
    for (tag,) in _LINES["assets"]:
        if totals := [(unit, fact) for unit, fact in facts[tag] if fact.end <= fact.filed]:
            break
    else:
        return None
    # A translation for convenience is given for the last date only.
    currency = Counter(unit for unit, _ in totals).most_common(1)[0][0]
    latest = max((fact for unit, fact in totals if unit == currency), key=lambda fact: fact.end)
    if latest.form.removesuffix("/A") not in TAGS["forms"]:
        return None
    values = {
        tag: fact.val
        for tag in _MONEY
        for unit, fact in facts[tag]
        if (unit, fact.end, fact.start) == (currency, latest.end, None)
    }
    lines = {line: found for line in _LINES if (found := _first(_LINES[line], values))}
    averages = (fact for _, fact in facts[TAGS["shares"]["average"]] if fact.end == latest.end)
    average = max(averages, key=lambda fact: fact.start or date.min, default=None)
    covers = frozenset((fact.end, fact.val) for _, fact in facts[TAGS["shares"]["cover"]])
    about = latest.accn, latest.form, latest.filed, latest.end, currency
    return Filing(*about, values, lines, covers, average.val if average else None)


def _first(choices: list[list[str]], values: dict[str, float]) -> Amount | None:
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
