"""Market caps from a stored history: with shares, plain splits and accepted repairs applied."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from data.errors import NotScorable
from data.notices import Kind

from .count_steps import CountStep, count_steps
from .history import History
from .issuer import Issuer, Repair
from .returns import Series, moving_as_prices
from .splits import plain_splits

STALE_COUNT = timedelta(400)


def market_caps(issuer: Issuer, known_on: date | None = None) -> Series:
    """The issuer's market caps up to `known_on`. There may be none.

    Later rows are cut off before any repair is made, so no repair can carry them back.
    """
    history = issuer.history
    if history is None:
        raise NotScorable(
            Kind.NO_HISTORY, "There is no equity history.", "Import one under this name."
        )
    dates, values = up_to(history, known_on)
    if issuer.prices:
        steps = count_steps(history, issuer.prices, known_on)
        prices = _without_splits(issuer, up_to(issuer.prices, known_on), steps)
        dates, values = moving_as_prices((dates, values), prices)
    elif shares := share_count(issuer):
        if issuer.counts_in_use and known_on and len(dates):
            shares = _count_on(issuer, dates[-1].item())
        # Every count is on today's basis, so a later split divides the earlier prices too.
        _, all_prices = _without_splits(issuer, up_to(history, None))
        values = all_prices[: len(dates)] * shares
    elif history.kind == "price":
        raise NotScorable(
            Kind.NO_SHARES,
            "The history holds share prices, not market caps.",
            "Enter the number of shares.",
            choice="shares",
        )
    for repair in issuer.repairs:
        if known_on is None or acts_from(repair, issuer) <= known_on:
            dates, values = _apply(repair, dates, values)
    return dates, values


def _count_on(issuer: Issuer, day: date) -> float:
    known = [each for each in issuer.share_counts if each.day <= day]
    if known and known[-1].count and day - known[-1].day <= STALE_COUNT:
        return known[-1].count
    raise NotScorable(
        Kind.NO_SHARES,
        f"The filings give no recent share count of the whole company on {day}.",
        "Choose another date, or enter the number of shares, which then serves all dates.",
        choice="shares",
    )


def _without_splits(issuer: Issuer, prices: Series, steps: Sequence[CountStep] = ()) -> Series:
    """Returns the prices with their plain splits taken out, but for any already repaired."""
    if not (issuer.splits or steps):
        return prices
    days, values = prices
    repaired = {each.first for each in issuer.repairs if each.action == "adjust_split"}
    for day, factor in plain_splits(prices, issuer.splits, steps).items():
        if day not in repaired:
            values = np.where(days < np.datetime64(day), values * factor, values)
    return days, values


def up_to(history: History, day: date | None) -> Series:
    end = history.count_up_to(day) if day else None
    return history.dates[:end], history.values[:end]


def share_count(issuer: Issuer) -> float | None:
    """The one count that multiplies every row, if the rows are prices."""
    return issuer.shares if issuer.history and issuer.history.kind != "market_cap" else None


def acts_from(repair: Repair, issuer: Issuer) -> date:
    """Returns the first as-of date on which a repair may be used without looking ahead.

    That is the date of the last row that it rests on. It is `date.min` for dropping rows, which
    uses no other row, and for a split of prices, which only corrects today's share count.
    """
    is_step_in_value = repair.action == "adjust_split" and not share_count(issuer)
    if repair.action == "interpolate" or is_step_in_value:
        return repair.last or repair.first or date.min
    return date.min


def describe_wait(repair: Repair, issuer: Issuer) -> str:
    return (
        f"The repair “{repair.description}” acts only from {acts_from(repair, issuer)}, since it "
        "rests on that day's row. Earlier dates use the rows as imported."
    )


def _apply(repair: Repair, dates: NDArray[np.datetime64], values: NDArray[np.float64]) -> Series:
    first, last = np.datetime64(repair.first, "D"), np.datetime64(repair.last, "D")
    if repair.action == "adjust_split":
        return dates, np.where(dates < first, values * repair.factor, values)
    if repair.action == "drop_rows":
        keep = (dates < first) | (dates > last)
        return dates[keep], values[keep]
    if repair.action == "interpolate":
        # `factor` is the spacing of the new rows in days; at one, weekends are left out.
        new = np.arange(first, last, round(repair.factor))[1:]
        if repair.factor == 1:
            new = new[np.is_busday(new)]
        outside = (dates <= first) | (dates >= last)
        position = int(np.searchsorted(dates, first, side="right"))
        if position and dates[-1] >= last:
            dates, values = dates[outside], values[outside]
            filled = np.geomspace(values[position - 1], values[position], len(new) + 2)[1:-1]
            return np.insert(dates, position, new), np.insert(values, position, filled)
    return dates, values
