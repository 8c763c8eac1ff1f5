"""The share counts on the filings' covers, put on the basis of an issuer's prices."""

import math
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from data.issuers.history import History
from data.issuers.issuer import Issuer

from .facts import Filer, Filing

_NEAR_A_SPLIT = timedelta(30)  # a cover may count from the record date, before the price moves
_YEAR = timedelta(366)
_ONE_CLASS = 0.8  # of the period's average count, which is of all classes
_TYPING_ERROR = math.log(300)
_SMALLEST_SPLIT, _LIKE_A_SPLIT = math.log(1.2), math.log(1.4)
_SAME_STEP = 0.1
_Found = list[tuple[Filing, float | None]]


@dataclass
class Counts:
    """In whole shares, and None from a filing with no count of the whole company.

    `cut` is the first filing after a step that may be a split. No earlier count is given.
    """

    by_filing: _Found = field(default_factory=list)
    cut: Filing | None = None


def counts_for(issuer: Issuer, prices: History, filer: Filer) -> Counts:
    found = _without_typing_errors(_after_declared_splits(issuer, filer))
    counts, factor = Counts(), 1.0
    later: tuple[Filing, float] | None = None
    for filing, count in reversed(found):
        if later and later[0].filed <= prices.first_date:
            break
        if count and later:
            step = math.log(later[1] / count)
            # Yahoo declares every split, so a rise that is left over is a share issue.
            if not issuer.ticker and (ratio := _filed_split(filer, filing, later[0], step, prices)):
                factor *= ratio
            elif step < -_LIKE_A_SPLIT or (step > _LIKE_A_SPLIT and not issuer.ticker):
                counts.cut = later[0]
                break
        later = (filing, count) if count else later
        if filing.filed <= prices.last_date:
            counts.by_filing.insert(0, (filing, count and count * factor))
    return counts


def _after_declared_splits(issuer: Issuer, filer: Filer) -> _Found:
    found: _Found = []
    for filing in filer.filings:
        if len(filing.cover_counts) != 1 or filing.is_foreign:
            found.append((filing, None))
            continue
        ((day, count),) = filing.cover_counts
        if count <= 0 or any(abs(split.day - day) <= _NEAR_A_SPLIT for split in issuer.splits):
            continue
        average = filing.average_shares or 0
        is_one_class = count < _ONE_CLASS * average and math.log(average / count) < _TYPING_ERROR
        if is_one_class or filing.filed - day > _YEAR:
            found.append((filing, None))
        else:
            found.append((filing, count * math.prod(s.ratio for s in issuer.splits if s.day > day)))
    return found


def _without_typing_errors(found: _Found) -> _Found:
    """Such as a count in millions of millions. The count before it stays in force."""
    given = [(filing, count) for filing, count in found if count]
    wrong = set()
    for at, (filing, count) in enumerate(given):
        around = [each for _, each in (*given[max(at - 1, 0) : at], *given[at + 1 : at + 2])]
        if at and all(abs(math.log(count / each)) > _TYPING_ERROR for each in around):
            wrong.add(filing.accession)
    return [each for each in found if each[0].accession not in wrong]


def _filed_split(
    filer: Filer, before: Filing, after: Filing, step: float, prices: History
) -> float | None:
    """A split that the company reports, that its count shows, and that the prices allow for."""
    first, last = np.array([before.period_end, after.filed], "datetime64[D]")
    moves = np.diff(np.log(prices.values[(prices.dates >= first) & (prices.dates <= last)]))
    is_in_prices = (np.abs(moves + step) < 0.4 * abs(step)).any()
    if abs(step) < _SMALLEST_SPLIT or is_in_prices:
        return None
    for split in filer.splits:
        # A 1-for-10 is tagged as 0.1 by some and as 10 by others.
        size = math.copysign(math.log(split.ratio), step)
        is_then = before.period_end <= split.day < after.filed + _YEAR
        # Prices that stop before a split may or may not have been adjusted for it since.
        is_past = min(after.filed, split.day + 2 * _NEAR_A_SPLIT) <= prices.last_date
        if is_then and is_past and abs(step - size) < _SAME_STEP:
            return math.exp(size)
    return None
