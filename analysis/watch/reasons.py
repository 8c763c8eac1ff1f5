"""One plain reason for where an issuer stands: a fact that a committee can check."""

import math
from datetime import date

from analysis.wording import formats

from .paths import Point

_WORTH_SAYING = math.log(1.2)


def what_moved(year: list[Point], is_worse: bool) -> str:
    """The move since the best point of the `year`, or the worst. Today's point comes last."""
    now, known = year[-1], [point for point in year if not math.isnan(point.pd)]
    then = (min if is_worse else max)(reversed(known), key=lambda point: point.score)
    since, worse = f"since {_month(then.day, now.day)}", 1 if is_worse else -1
    for field, words, harm in (("market_cap", "market cap", -1), ("debt", "debt", 1)):
        ratio = getattr(now, field) / getattr(then, field)
        if worse * harm * math.log(ratio) >= _WORTH_SAYING:
            return f"{words} {'up' if ratio > 1 else 'down'} {_change(ratio)} {since}"
    before, after = (formats.share(point.volatility, 0) for point in (then, now))
    if worse * math.log(now.volatility / then.volatility) >= _WORTH_SAYING / 2:
        return f"share volatility {'up' if is_worse else 'down'} from {before} to {after} {since}"
    leverage = now.debt / now.market_cap
    times = f"{leverage:,.0f}" if leverage >= 10 else f"{leverage:.1f}"
    debt = f"{times} times" if leverage >= 1 else f"{formats.share(leverage, 0)} of"
    return f"debt is {debt} the market cap, and share volatility is {after}"


def _change(ratio: float) -> str:
    if ratio >= 3:
        return f"{ratio:,.0f}-fold"
    return "over 99%" if ratio < 0.01 else formats.share(abs(ratio - 1), 0)


def _month(then: date, now: date) -> str:
    return f"{then:%B}" if then.year == now.year else f"{then:%B %Y}"
