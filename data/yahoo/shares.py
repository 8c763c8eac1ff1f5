"""The whole company's share count, or the reason why Yahoo's cannot be trusted."""

import math
import re

import pandas as pd

from data.checks.splits import split_name
from data.issuers.provenance import SHARES, Sourced, millions, rounded_millions, stated
from data.notices import Kind, Notice

from .prices import price_behind_market_cap
from .replies import Listing

_WHOLE_COMPANY, _QUOTED_CLASS = "impliedSharesOutstanding", "sharesOutstanding"
_COUNTS = {_WHOLE_COMPANY: "whole-company count", _QUOTED_CLASS: "shares outstanding"}
_TOLERANCE = 0.05
_LARGE_MOVE, _LARGE_OLD_MOVE = 0.10, 0.25
_RECENT = pd.Timedelta(days=730)
# Yahoo's count can lead or lag a split by two months.
_AROUND_A_SPLIT = pd.Timedelta(days=75)
_PREFERRED_OR_WARRANT = re.compile(r"-(P[A-Z]{0,2}|WT)(\.|$)")


class _UntrustedCount(Exception):
    """Yahoo's count cannot be trusted, so the analyst must enter one. The message says why."""


def find_shares(listing: Listing) -> Sourced[float | None]:
    """Today's count in millions, such that the quoted price times it is the market cap."""
    try:
        key, count = _checked_count(listing)
    except _UntrustedCount as doubt:
        source = stated(SHARES, "", "Yahoo has no count that can be trusted", listing.fetched)
        request = Notice(
            Kind.NO_SHARES,
            str(doubt),
            "So the shares are yours to enter: in millions, "
            "for the whole company, counted in the share or receipt that is quoted.",
        )
        return Sourced(None, (source,), (request,))
    origin = f"Yahoo's {_COUNTS[key]}, matches its market cap; used for all dates"
    source = stated(SHARES, millions(count / 1e6), origin, listing.fetched)
    notes = (_note_on_classes(listing, count), _note_on_past_counts(listing, count))
    return Sourced(count / 1e6, (source,), tuple(filter(None, notes)))


def _checked_count(listing: Listing) -> tuple[str, float]:
    """The name and the value of the count that best fits Yahoo's market cap."""
    if _PREFERRED_OR_WARRANT.search(listing.ticker):
        raise _UntrustedCount(
            "The ticker looks like a preferred share or a warrant, whose price does not "
            "give the company's market cap. The ordinary share is the one to download."
        )
    if listing.info is None:
        raise _UntrustedCount(
            "Yahoo refused to give the company's profile, which holds the share count."
        )
    counts = {key: n for key in _COUNTS if (n := listing.number(key))}
    market_cap = listing.number("marketCap")
    reported = " and ".join(dict.fromkeys(map(_rounded, counts.values()))) or "no"
    if market_cap is None:
        raise _UntrustedCount(
            f"Yahoo reports {reported} shares, and no market cap to check against."
        )
    implied = market_cap / price_behind_market_cap(listing)
    key = min(counts, key=lambda key: _log_distance(counts[key], implied), default=None)
    # A whole-company count well above the market cap's suggests that the cap omits a class.
    class_omitted = counts.get(_WHOLE_COMPANY, 0) > implied * (1 + _LARGE_MOVE)
    if key is None or _log_distance(counts[key], implied) > _TOLERANCE or class_omitted:
        raise _UntrustedCount(
            f"Yahoo reports {reported} shares, but its market cap implies {_rounded(implied)}."
        )
    for day, ratio in listing.prices.splits.items():
        # Yahoo's market cap is built on its count, so the two agree even when both lag.
        is_recent = listing.prices.closes.index[-1] - day < _AROUND_A_SPLIT
        if is_recent and _log_distance(ratio, 1) > _TOLERANCE:
            raise _UntrustedCount(
                f"The {split_name(ratio)} of {day.date()} is recent, and Yahoo's count of "
                f"{_rounded(counts[key])} may not reflect it yet."
            )
    return key, counts[key]


def _note_on_classes(listing: Listing, count: float) -> Notice | None:
    """A warning if the quoted share is only a part of the whole company's `count`."""
    quoted = listing.number(_QUOTED_CLASS)
    if quoted is None or _log_distance(quoted, count) <= _LARGE_MOVE:
        return None
    return Notice(
        Kind.SHARE_COUNT,
        f"Yahoo counts {_rounded(quoted)} shares for this listing and {_rounded(count)} for "
        "the whole company, which points to several share classes or a depositary receipt. "
        "Its market cap values the whole company at this listing's price.",
    )


def _note_on_past_counts(listing: Listing, count: float) -> Notice | None:
    """A warning if today's `count`, which serves all dates, is far from an earlier one."""
    past = _past_counts(listing)
    if past.empty:
        return Notice(
            Kind.SHARE_COUNT,
            "Yahoo gave no past share counts. The history uses today's count throughout.",
            "Check that there was no large share issue or buyback.",
        )
    # The past counts may cover the quoted class alone.
    quoted_class = listing.number(_QUOTED_CLASS) or count
    today = min(count, quoted_class, key=lambda each: _log_distance(each, past.iloc[-1]))
    move = (past / today - 1).abs()
    recent = past.index > listing.prices.closes.index[-1] - _RECENT
    moved = past[(move > _LARGE_OLD_MOVE) | (recent & (move > _LARGE_MOVE))]
    if moved.empty:
        return None
    return Notice(
        Kind.SHARE_COUNT,
        f"Yahoo counts {_rounded(moved.iloc[-1])} shares on {moved.index[-1].date()}, "
        f"allowing for splits, against {_rounded(today)} today. The history uses today's "
        "count throughout, so market caps up to that date are too "
        f"{'high' if moved.iloc[-1] < today else 'low'}.",
        "For a result that rests on them, upload the market caps.",
    )


def _past_counts(listing: Listing) -> pd.Series:
    """Past counts in today's shares, without the days around a split and without lone spikes."""
    past = listing.past_share_counts
    if past is None:
        return pd.Series(dtype=float)
    for day, ratio in listing.prices.splits.items():
        past = past[abs(past.index - day) > _AROUND_A_SPLIT]
        past = past.where(past.index > day, past * ratio)
    return past.rolling(3, center=True).median().fillna(past)


def _log_distance(one: float, other: float) -> float:
    """How far apart two numbers are, either way round: about 0.05 for a difference of 5%."""
    return abs(math.log(one / other))


def _rounded(count: float) -> str:
    return rounded_millions(count / 1e6)
