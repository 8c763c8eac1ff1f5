"""The share counts on the filings' covers, put on the basis of an issuer's prices."""

import math
from dataclasses import dataclass, field
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from data.issuers.history import History
from data.issuers.issuer import Issuer

from .facts import Filer, Filing

_NEAR_A_SPLIT = timedelta(30)  # a cover may count from the record date, before the price moves
_YEAR = timedelta(366)
_ONE_CLASS = 0.8  # a cover count under this share of the period's average leaves out a class

# Changes in a count are measured as logarithms of the ratio, so that a rise and a fall are alike.
_TYPING_ERROR = math.log(300)
_SMALLEST_SPLIT = math.log(1.2)
_LIKE_A_SPLIT = math.log(1.4)
_SAME_CHANGE = 0.1
_PRICE_LEEWAY = 0.4  # a price move within this share of a split's size is taken for that split


class FiledCount(NamedTuple):
    """A filing's count in whole shares, or None if it has no count of the whole company."""

    filing: Filing
    shares: float | None


@dataclass
class Counts:
    """The counts that fit the prices, oldest first.

    `unexplained_jump` is a filing whose count jumps as if by a split that cannot be confirmed.
    The counts before it are left out.
    """

    by_filing: list[FiledCount] = field(default_factory=list)
    unexplained_jump: Filing | None = None


def counts_for(issuer: Issuer, prices: History, filer: Filer) -> Counts:
    """Works back from the latest filing, multiplying earlier counts by each split that it meets."""
    found = _without_typing_errors(_after_declared_splits(issuer, filer))
    counts, later_splits = Counts(), 1.0
    next_filing: Filing | None = None
    next_count = math.nan
    for filing, count in reversed(found):
        if next_filing and next_filing.filed <= prices.first_date:
            break
        if count and next_filing:
            change = math.log(next_count / count)
            if issuer.ticker:
                # Yahoo declares every split, so a rise that is left over is a share issue.
                ratio, is_jump = None, change < -_LIKE_A_SPLIT
            else:
                ratio = _filed_split(filer, filing, next_filing, change, prices)
                is_jump = abs(change) > _LIKE_A_SPLIT
            if ratio:
                later_splits *= ratio
            elif is_jump:
                counts.unexplained_jump = next_filing
                break
        if count:
            next_filing, next_count = filing, count
        if filing.filed <= prices.last_date:
            counts.by_filing.insert(0, FiledCount(filing, count * later_splits if count else None))
    return counts


def _after_declared_splits(issuer: Issuer, filer: Filer) -> list[FiledCount]:
    """Each cover's count, multiplied by the later splits that the source of the prices declares.

    A count from the weeks around a split is left out, since it could be from either side of it.
    """
    found = []
    for filing in filer.filings:
        if len(filing.cover_counts) != 1 or filing.is_foreign:
            found.append(FiledCount(filing, None))
            continue
        ((day, count),) = filing.cover_counts
        if count <= 0 or any(abs(split.day - day) <= _NEAR_A_SPLIT for split in issuer.splits):
            continue
        average = filing.average_shares or 0
        is_one_class = count < _ONE_CLASS * average and math.log(average / count) < _TYPING_ERROR
        if is_one_class or filing.filed - day > _YEAR:
            found.append(FiledCount(filing, None))
        else:
            later_splits = math.prod(split.ratio for split in issuer.splits if split.day > day)
            found.append(FiledCount(filing, count * later_splits))
    return found


def _without_typing_errors(found: list[FiledCount]) -> list[FiledCount]:
    """Drops a count that is hundreds of times off both its neighbours, as one in the wrong unit is.

    The count before it then stays in force. The first count is always kept.
    """
    filings = [each.filing for each in found if each.shares]
    counts = [each.shares for each in found if each.shares]
    mistyped = set()
    for place in range(1, len(counts)):
        neighbours = [counts[place - 1], *counts[place + 1 : place + 2]]
        if all(abs(math.log(counts[place] / other)) > _TYPING_ERROR for other in neighbours):
            mistyped.add(filings[place].accession)
    return [each for each in found if each.filing.accession not in mistyped]


def _filed_split(
    filer: Filer, before: Filing, after: Filing, change: float, prices: History
) -> float | None:
    """The ratio of a reported split that explains the change in the count between two filings.

    `change` is the logarithm of the later count over the earlier. The result is None if the prices
    jump by the same split, since they are then not adjusted for it.
    """
    first, last = np.array([before.period_end, after.filed], "datetime64[D]")
    moves = np.diff(np.log(prices.values[(prices.dates >= first) & (prices.dates <= last)]))
    prices_jump = (np.abs(moves + change) < _PRICE_LEEWAY * abs(change)).any()
    if abs(change) < _SMALLEST_SPLIT or prices_jump:
        return None
    for split in filer.splits:
        # A 1-for-10 is tagged as 0.1 by some and as 10 by others.
        size = math.copysign(math.log(split.ratio), change)
        is_near_the_filings = before.period_end <= split.day < after.filed + _YEAR
        # Prices that stop before a split may or may not have been adjusted for it since.
        prices_reach_it = min(after.filed, split.day + 2 * _NEAR_A_SPLIT) <= prices.last_date
        if is_near_the_filings and prices_reach_it and abs(change - size) < _SAME_CHANGE:
            return math.exp(size)
    return None
