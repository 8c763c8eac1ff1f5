"""Every check of the rows and the debt that one fit uses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from data.issuers.history import day_numbers
from data.issuers.issuer import Repair, Split
from data.issuers.notes import notes_in_force
from data.issuers.repairs import acts_from, describe_wait, market_caps, share_count, up_to
from data.issuers.returns import first_of_copies
from data.issuers.snapshot import Snapshot, longest_pause
from data.notices import Kind, Notice
from data.settings import Settings

from .debt_units import debt_units
from .finding import Finding
from .jumps import suspect_jumps
from .splits import counts_behind, splits_by_count

_STALE_ROWS = 6
_SUDDEN_COUNT = 1.2
_ROWS_OF_CONTEXT = 10
_THIN_TRADING_SHARE = 0.35
OLD_DEBT_DAYS = 550
_DEBT_OVER_LIKELY_PRICE = 5
_FREQUENCY_NAMES = {365: "on every calendar day", 52: "weekly", 12: "monthly", 4: "quarterly"}


def check(snapshot: Snapshot, settings: Settings) -> list[Notice]:
    """Everything that a reader of this snapshot's results should know."""
    return [
        *_series(snapshot),
        *_later_splits(snapshot),
        *counts_behind(snapshot),
        *_sudden_level(snapshot),
        *_waiting_repairs(snapshot),
        *_window(snapshot, settings),
        *_unlabelled(snapshot),
        *_debt(snapshot),
        *debt_units(snapshot, settings),
        *snapshot.rates.notices,
        *notes_in_force(snapshot.issuer, settings, snapshot.debt),
    ]


def check_series(
    dates: np.ndarray, values: np.ndarray, frequency: float, splits: Sequence[Split] = ()
) -> list[Notice]:
    """Warnings about the rows themselves: errors among the moves, gaps and stale prices."""
    spacing = 1.0 if frequency >= 252 else round(365.25 / frequency)
    return [
        *suspect_jumps(dates, values, frequency, splits),
        *_gaps(dates, frequency, spacing),
        *_stale(dates, values, spacing),
    ]


def _series(snapshot: Snapshot) -> Iterator[Notice]:
    """Warnings about the window's rows. The share count speaks only of moves that have none yet."""
    splits = snapshot.issuer.splits
    found = check_series(snapshot.dates, snapshot.market_caps, snapshot.periods_per_year, splits)
    yield from found
    days = {each.repair.first for each in found if isinstance(each, Finding)}
    for finding in splits_by_count(snapshot):
        if finding.repair.first not in days:
            days.add(finding.repair.first)
            yield finding


def _interpolation(dates: np.ndarray, first: int, last: int, spacing: float) -> Repair:
    start, end = dates[first].item(), dates[last].item()
    description = f"Spread the move from {start} to {end} evenly over that time"
    return Repair("interpolate", description, start, end, spacing)


def _gaps(dates: np.ndarray, frequency: float, spacing: float) -> Iterator[Notice]:
    numbers = day_numbers(dates)
    days = numbers[1:] - numbers[:-1]
    for row in (days > longest_pause(frequency)).nonzero()[0].tolist():
        yield Finding(
            Kind.GAP,
            f"Gap of {days[row]} days between {dates[row]} and {dates[row + 1]}: rows are probably "
            "missing, and the whole move across it counts as one jump.",
            repair=_interpolation(dates, row, row + 1, spacing),
        )


def _stale(dates: np.ndarray, values: np.ndarray, spacing: float) -> Iterator[Notice]:
    unchanged = values[1:] == values[:-1]
    repeats = np.count_nonzero(unchanged)
    is_thin = repeats / max(len(unchanged), 1) > _THIN_TRADING_SHARE
    if repeats < _STALE_ROWS - 1 and not is_thin:
        return
    padded = np.concatenate(([False], unchanged, [False]))
    edges = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)
    runs = edges[edges[:, 1] - edges[:, 0] >= _STALE_ROWS - 1].tolist()
    for first, last in runs:
        if last + 1 < len(dates):
            repair = _interpolation(dates, first, last + 1, spacing)
        else:
            start, end = dates[first + 1].item(), dates[-1].item()
            repair = Repair("drop_rows", f"Drop the rows from {start} to {end}", start, end)
        yield Finding(
            Kind.STALE_PRICES,
            f"Stale prices from {dates[first]} to {dates[last]}: "
            f"{last - first + 1} rows have one value, which understates volatility.",
            repair=repair,
        )
    if not runs and is_thin:
        yield Notice(
            Kind.STALE_PRICES,
            f"Stale prices from {dates[0]} to {dates[-1]}: {unchanged.mean():.0%} of rows "
            "repeat the one before, which inflates kurtosis.",
            "Weekly rows may suit this issuer better.",
        )


def _window(snapshot: Snapshot, settings: Settings) -> Iterator[Notice]:
    rows, frequency = len(snapshot.dates), snapshot.periods_per_year
    if snapshot.ended:
        yield Notice(
            Kind.ENDED,
            f"The history ends on {snapshot.as_of}, long before the as-of date "
            f"{settings.as_of}. The results are as of {snapshot.as_of}.",
        )
    if rows < settings.rows:
        yield Notice(
            Kind.SHORT_WINDOW,
            f"Only {rows} rows from {snapshot.dates[0]}, where the window asks for "
            f"{settings.rows}. The fit is less certain.",
        )
    if frequency != 252:
        uneven = f"{365.25 / frequency:.1f} days apart on average"
        spacing = _FREQUENCY_NAMES.get(round(frequency), uneven)
        yield Notice(
            Kind.NOT_DAILY,
            f"Rows are {spacing}, so they are annualised by {frequency:.0f}. The paper's "
            "kurtosis setting depends on the frequency: do not compare with results from "
            "trading days.",
        )


def _unlabelled(snapshot: Snapshot) -> Iterator[Notice]:
    issuer = snapshot.issuer
    if not issuer.history or issuer.history.kind != "unlabelled":
        return
    ratio = snapshot.debt.reported / snapshot.market_caps.max()
    if issuer.shares:
        yield Notice(
            Kind.UNLABELLED,
            "The source does not say what its values are. They are taken as share prices, "
            "because a share count is given.",
            "Clear it if they are market caps.",
        )
    elif ratio > _DEBT_OVER_LIKELY_PRICE:
        yield Notice(
            Kind.UNLABELLED,
            "The source does not say what its values are. They are taken as market caps, "
            f"though the debt is over {int(ratio):,} times as large.",
            "If they are prices, enter the shares.",
        )


def _later_splits(snapshot: Snapshot) -> Iterator[Notice]:
    """Warns of splits after the window. With today's share count, one distorts all earlier rows."""
    issuer = snapshot.issuer
    if not (issuer.history and share_count(issuer)):
        return
    if snapshot.as_of == issuer.history.last_date:
        return
    dates, values = market_caps(issuer)
    later = dates >= snapshot.dates[-_ROWS_OF_CONTEXT]
    frequency = snapshot.periods_per_year
    for found in suspect_jumps(dates[later], values[later], frequency, issuer.splits):
        if found.kind is Kind.SPLIT and (found.repair.first or date.min) > snapshot.as_of:
            cause = f"{found.cause} Earlier prices need the earlier share count."
            yield replace(found, cause=cause)


def _sudden_level(snapshot: Snapshot) -> Iterator[Notice]:
    """Warns where the latest market caps do not follow the prices.

    The returns come from the prices, so a wrong last market cap would show in none of them.
    """
    history = snapshot.issuer.history
    if not (history and snapshot.issuer.prices):
        return
    dates, caps = up_to(history, snapshot.as_of)
    days = day_numbers(dates)
    if not len(caps):
        return
    latest = first_of_copies(caps, len(caps) - 1)
    if ratio := _far_ratio(snapshot, days[-1], caps[latest]):
        yield Notice(
            Kind.SHARE_COUNT,
            f"The market cap has not changed since {dates[latest]}, while the price moved by "
            f"{ratio - 1:+.0%}. It is taken as late, and moved with the price.",
            "Check the last market cap.",
        )
        return
    if latest == 0:
        return
    previous = first_of_copies(caps, latest - 1)
    if ratio := _far_ratio(snapshot, days[previous], caps[previous]):
        yield Notice(
            Kind.SHARE_COUNT,
            f"On {dates[latest]} the market cap changes by a factor of {ratio:.3g} that the "
            "price does not show. It is taken as a new share count, and sets the level.",
            "Check that day's market cap: it may be late or wrong.",
        )


def _far_ratio(snapshot: Snapshot, day_number: int, reported: float) -> float | None:
    """The fitted market cap over the reported one, if the day is recent and they are far apart."""
    recent_days = day_numbers(snapshot.dates[-_ROWS_OF_CONTEXT:])
    if day_number < recent_days[0]:
        return None
    fitted = snapshot.market_caps[-_ROWS_OF_CONTEXT:][recent_days.searchsorted(day_number)]
    ratio = float(fitted / reported)
    return None if 1 / _SUDDEN_COUNT < ratio < _SUDDEN_COUNT else ratio


def _waiting_repairs(snapshot: Snapshot) -> Iterator[Notice]:
    """Accepted repairs that will change rows of this window, but do not yet."""
    issuer = snapshot.issuer
    for repair in issuer.repairs:
        reaches_back = (
            repair.action == "adjust_split" or (repair.first or date.max) < snapshot.as_of
        )
        if reaches_back and snapshot.as_of < acts_from(repair, issuer):
            yield Notice(Kind.WAITING_REPAIR, describe_wait(repair, issuer))


def _debt(snapshot: Snapshot) -> Iterator[Notice]:
    debt = snapshot.debt
    if debt.period_end and (snapshot.as_of - debt.period_end).days > OLD_DEBT_DAYS:
        yield Notice(
            Kind.OLD_DEBT,
            f"The latest debt figure is for {debt.period_end}.",
            "Bring a newer one.",
        )
    if cause := debt.sheet.contradiction:
        yield Notice(Kind.DOUBTFUL_DEBT, cause, "Check it against the accounts.")
    if debt.passed_over:
        yield Notice(
            Kind.INCOMPLETE_DEBT,
            f"The balance sheet of {debt.passed_over} lacks the rows for this default point, "
            "so an older one is used.",
            "Enter the missing figures, or choose another default point.",
        )
    if debt.blank_row:
        of = f" of {debt.period_end}" if debt.period_end else ""
        remedy = "Enter it if there is some"
        if debt.sheet.omits_short_term:
            remedy += ", or count current liabilities with KMV's default point"
        yield Notice(
            Kind.INCOMPLETE_DEBT,
            f"The balance sheet{of} has no {debt.blank_row} debt, and the blank counts as none.",
            f"{remedy}.",
        )
