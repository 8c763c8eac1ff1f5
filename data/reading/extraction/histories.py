"""One issuer's equity history from its record."""

import numpy as np

from data.errors import InputError
from data.issuers.history import History, ValueKind, day_numbers
from data.issuers.returns import move_together
from data.limits import MAX_HISTORY_YEARS
from data.notices import Kind, Notice
from data.reading.cells.units import Money, words_of
from data.reading.cells.vocabulary import EQUITY_FIELDS
from data.reading.contents import Equity
from data.reading.formats.grid import Days, Mask, Rows, Values
from data.reference.currencies import MINOR_UNITS

from .events import splits_of
from .records import Record

KINDS: dict[str, ValueKind] = {"market_cap": "market_cap", "value": "unlabelled"}
MOST_BAD_CELLS = 0.2
USUAL_WINDOW = 252
# A share count that typically moves more than this from row to row is a trading volume.
VOLUME_LIKE_CHANGE = 0.05
UNRELATED_PRICES = Notice(
    Kind.NOT_USED,
    "The prices do not move with the market caps, so the market caps alone are used.",
    "Check that both are of the same share, on the same dates.",
)


def read_equity(record: Record, blanks: list[int]) -> Equity:
    """The record's history. The positions of blanks between two values are added to `blanks`."""
    titles, field = record.cells.titles, field_with_values(record)
    kind, label = KINDS.get(field, "price"), record.block[field].label
    if field == "adjusted_price":
        cause = "The prices are adjusted for dividends, which understates past market caps."
        record.note(Kind.ADJUSTED_PRICES, cause, "Use the plain close if you have it.")
    record.note_unclear_header(field)
    values, money = in_main_currency(record, field, kind)
    keep = last_of_each_day(record, values, usable(record, field, values, blanks))
    prices = spare = None
    if kind == "market_cap":
        prices, spare = prices_beside(record, keep)
    shares = share_counts(record) if kind == "price" else None
    if shares is not None:
        quoted = History(record.days[keep], values[keep], "price")
        if len(np.unique(shares[keep])) > 1:
            prices = quoted
        else:
            spare = quoted  # with one count, the market caps have the same returns
        scale, column = record.scale_of_shares(), record.block["shares"]
        record.note_unclear_header("shares")
        label += f" × {column.label}"
        if scale and column.term.vendor and column.term.vendor.whole_units:
            label += f" × {scale:,.0f}"
            shares, scale = shares * scale, 1.0
        money = Money(record.chosen_scale or scale, money.currency)
        with np.errstate(over="ignore"):
            values, kind = values * shares, "market_cap"
        counted = np.isfinite(values) & (values > 0)
        record.drop("Before the first share count", keep & ~counted)
        keep &= counted
        record.use(keep, "shares")
    days = record.days[keep]
    check_span(days)
    record.use(keep, field, "splits", "quote_unit")
    name, origin = record.name or titles.security, titles.origin
    history = History(days, values[keep], kind)
    if prices and shares is None and not move_together(history, prices):
        record.notes.append(UNRELATED_PRICES)
        prices, spare = None, prices
    return Equity(
        name=name or titles.stand_in,
        history=history,
        money=money,
        origin=f"{origin}, {label}" if label else origin,
        named=bool(name),
        shares=None if shares is None else float(shares[keep][-1]),
        prices=prices,
        spare_prices=spare,
        splits=splits_of(record),
        identity=record.identity(),
        notes=tuple(record.notes),
    )


def field_with_values(record: Record) -> str:
    """The best of the record's equity columns that is not all blank."""
    fields = [field for field in EQUITY_FIELDS if field in record.amounts]
    if len(fields) == 1:
        return fields[0]
    return next((f for f in fields if np.isfinite(record.amounts[f].values).any()), fields[0])


def values_of(record: Record, field: str) -> Values:
    """Returns a field's values. A price is for one share, without a vendor's midpoint sign."""
    values, vendor = record.amounts[field].values, record.block[field].term.vendor
    if field == "price" and "quote_unit" in record.amounts:
        shares = record.amounts["quote_unit"].values
        values = values / np.where(shares > 0, shares, 1)
    return np.abs(values) if field == "price" and vendor and vendor.midpoints else values


def prices_beside(record: Record, with_cap: Mask) -> tuple[History | None, History | None]:
    """Returns the prices in a table of market caps, as a pair of which at most one is set.

    The first is for prices that move. The second is for spare ones, which never move and so give no
    returns. `with_cap` marks the rows that have a market cap.
    """
    steady = None
    for field in ("price", "adjusted_price"):
        if field not in record.amounts:
            continue
        values = values_of(record, field)
        day_has_cap = np.isin(record.days, record.days[with_cap])
        rows = np.flatnonzero((values > 0) & (with_cap | ~day_has_cap))
        if not len(rows):
            continue
        has_moves = len(np.unique(values[rows])) > 1
        is_last_of_day = np.append(np.diff(record.days[rows]).astype(int) > 0, True)
        rows = rows[is_last_of_day]
        prices = History(record.days[rows], values[rows], "price")
        if has_moves:
            record.use(rows, field)
            return prices, None
        steady = steady or prices
    return None, steady


def in_main_currency(record: Record, field: str, kind: ValueKind) -> tuple[Values, Money]:
    """Returns a field's values and what they are in.

    Prices in pence or cents are converted, and market caps are not. Either gets a note.
    """
    values, money = values_of(record, field), record.money(field)
    # GBX is both a currency and a ticker.
    if not money.currency and "GBX" in words_of(record.cells.titles.headings[0]):
        cause = "The title says GBX, and nothing was converted."
        record.note(Kind.UNIT, cause, 'If that means pence, head the column "Close (GBX)".')
    if kind == "price":
        money = Money(currency=money.currency)  # "In millions" over a table never means its prices.
    if (minor := MINOR_UNITS.get(money.currency)) and kind == "price":
        record.note(
            Kind.UNIT,
            f"The prices were in {money.currency} and are divided by {minor.per_major:,}.",
            f"Give the debt in {minor.currency or 'the main currency unit'}.",
        )
        return values / minor.per_major, Money(currency=minor.currency)
    record.note_minor_unit(money)
    return values, money


def usable(record: Record, field: str, values: Values, blanks: list[int]) -> Mask:
    """The rows with a value. The others are logged, and noted unless they are plain blanks."""
    keep = values > 0
    kept = np.flatnonzero(keep)
    if len(kept) and len(kept) == len(keep):
        return keep
    inside = np.zeros(len(keep), bool)
    if len(kept):
        inside[kept[0] : kept[-1] + 1] = True
    bad = record.amounts[field].unreadable | (values < 0) | (inside & (values == 0))
    if bad_count := np.count_nonzero(bad):
        if not len(kept) or bad_count > max(2, MOST_BAD_CELLS * len(kept)):
            raise InputError(
                f"Too many values are not numbers above zero: {record.cite(field, bad)}.",
                "Correct them, or choose another column or decimal mark.",
            )
        record.note_cells(field, bad, "Skipped what is not a number above zero: {}.")
        record.drop("Not a number above zero", bad)
    if not len(kept):
        raise InputError("No row has both a date and a value.", "Check the export.")
    blanks += record.members[inside & ~(keep | bad)].tolist()
    record.drop("Blank or zero", ~keep)
    return keep


def share_counts(record: Record) -> Values | None:
    """Each row's share count. One that is reported now and then holds until the next."""
    if "shares" not in record.amounts:
        return None
    shares = record.amounts["shares"]
    known = shares.values > 0
    record.note_cells("shares", shares.unreadable, "Share counts left out: {}.")
    if not known.any():
        return None
    changes = np.abs(np.diff(np.log(shares.values[known])))
    if not changes.any():
        return np.full(len(known), shares.values[known][0])
    if known.mean() > 0.5 and np.median(changes) > VOLUME_LIKE_CHANGE:
        record.note(
            Kind.SHARE_COUNT,
            f"The column {record.block['shares'].label} moves like a trading volume, so it was not "
            "used as the share count.",
        )
        return None
    last_known_row = np.maximum.accumulate(np.where(known, np.arange(len(known)), 0))
    return shares.values[last_known_row]


def last_of_each_day(record: Record, values: Values, keep: Mask) -> Mask:
    """Narrows `keep` to the last row of each day."""
    days = day_numbers(record.days)
    if not np.count_nonzero(days[1:] == days[:-1]):
        return keep
    kept = np.flatnonzero(keep)
    same_day = np.flatnonzero(np.diff(record.days[kept].view(np.int64)) == 0)
    earlier, later = kept[same_day], kept[same_day + 1]
    seconds = record.cells.dates(record.block.dates or 0).seconds
    if seconds is None:
        same_time = np.full(len(earlier), True)
    else:
        same_time = seconds[record.members[earlier]] == seconds[record.members[later]]
    if (clash := same_time & (values[earlier] != values[later])).any():
        disputed = disputed_days(record, values, earlier[clash], later[clash], record.days[kept])
        record.drop("Two values on one day", keep & disputed)
        keep &= ~disputed
    record.drop("Exact duplicate", earlier[same_time])
    record.drop("Earlier in the day", earlier)
    keep[earlier] = False
    return keep


def disputed_days(record: Record, values: Values, earlier: Rows, later: Rows, days: Days) -> Mask:
    """Marks the days with two values, to be left out. Many or recent ones are refused.

    `earlier` and `later` are the pairs of rows that clash, and `days` those of all usable rows.
    """
    place, one, other = record.place, earlier[-1], later[-1]
    disputed, days = np.unique(record.days[earlier]), np.unique(days)
    cause = (
        f"{record.days[one]} has two values, {values[one]:.10g} in {place(one)} "
        f"and {values[other]:.10g} in {place(other)}."
    )
    if len(disputed) > 1:
        cause += f" In all, {len(disputed):,} days have two, from {disputed[0]}."
    if len(disputed) > MOST_BAD_CELLS * len(days) and len(disputed) > 1:
        remedy = "If the table holds several issuers, say which column names them."
        raise InputError(cause, remedy, choice="columns")
    if disputed[-1] >= days[-USUAL_WINDOW:][0]:
        raise InputError(cause, "Delete the wrong rows.")
    record.note(Kind.SKIPPED_CELLS, f"{cause} Neither value is used.")
    return np.isin(record.days, disputed)


def check_span(days: Days) -> None:
    if not len(days):
        raise InputError("No row has both a price and a share count.", "Check the export.")
    numbers = day_numbers(days)
    if numbers[-1] - numbers[0] > MAX_HISTORY_YEARS * 365.25:
        raise InputError(
            f"The history runs from {days[0]} to {days[-1]}, and the limit is {MAX_HISTORY_YEARS} "
            "years.",
            "Correct the date, or shorten the history.",
        )
