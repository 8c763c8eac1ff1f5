"""One issuer, updated with a new history and new details, all in one currency and unit."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from data.issuers.debt import without_debt_scale
from data.issuers.history import History
from data.issuers.issuer import BalanceSheet, Issuer, Source
from data.issuers.provenance import EDITED_SHEETS, OLD_COUNT, TYPED_DEBT
from data.issuers.repairs import share_count
from data.issuers.returns import move_together, restatements
from data.issuers.units import UNIT_OF_SCALE, label_of
from data.notices import Kind, Notice
from data.reading.cells.units import Money
from data.reading.cells.vocabulary import DEBT_FIELDS, SHEET_FIELDS
from data.reading.contents import Details, Equity
from data.reading.extraction.histories import UNRELATED_PRICES

from .ratings import with_ratings

# No company has a million million shares, so a count that large was not in the debt's unit.
IMPOSSIBLE_SHARES = 1e12
SMALLEST_SPLIT = np.log(1.09)  # a new dividend restates adjusted prices by less
ROW_NEEDED_BY_DEFAULT_POINT = {
    "total": "total_debt",
    "short-plus-half-long": "long_term_debt",
    "liabilities": "total_liabilities",
    "kmv": "current_liabilities",
}
Codes = tuple[tuple[str, str], ...]
RETURNS_FROM = "; returns from "


def updated(issuer: Issuer, equity: Equity | None, details: Details | None) -> Issuer:
    if equity:
        issuer = with_history(issuer, paired(issuer, equity, details), details)
    return with_details(issuer, details) if details else issuer


def continued(one: Equity, other: Equity) -> Equity | None:
    """Joins two parts of one history, such as a sheet for each year.

    Returns None if they overlap, are unnamed or are not of the same kind.
    """
    first, then = sorted((one, other), key=lambda equity: equity.history.first_date)
    is_alike = (
        one.money == other.money
        and one.history.kind == other.history.kind
        and bool(one.prices) == bool(other.prices)
    )
    if not (one.named and other.named and is_alike):
        return None
    if first.history.last_date >= then.history.first_date:
        return None
    if first.prices and then.prices and first.prices.last_date >= then.prices.first_date:
        return None

    def joined(old: History, new: History) -> History:
        return History(np.append(old.dates, new.dates), np.append(old.values, new.values), old.kind)

    return replace(
        then,
        history=joined(first.history, then.history),
        prices=joined(first.prices, then.prices) if first.prices and then.prices else None,
        splits=first.splits + then.splits,
        notes=first.notes + then.notes,
    )


def with_prices(caps: Equity, prices: Equity) -> Equity:
    """Attaches prices to the market caps, or a warning if the two do not move together."""
    if not move_together(caps.history, prices.history):
        return replace(caps, spare_prices=prices.history, notes=(*caps.notes, UNRELATED_PRICES))
    # Returns have no unit, and the market caps give the level.
    notes = [note for note in prices.notes if note.kind not in (Kind.UNIT, Kind.ADJUSTED_PRICES)]
    return replace(
        caps,
        prices=prices.history,
        splits=caps.splits or prices.splits,
        identity=caps.identity if caps.identity.permanent else prices.identity,
        origin=f"{caps.origin}{RETURNS_FROM}{prices.origin}",
        notes=tuple(dict.fromkeys((*caps.notes, *notes))),
    )


def paired(issuer: Issuer, equity: Equity, details: Details | None) -> Equity:
    """Pairs a new history with the one that the issuer has, where one is prices and one caps.

    New prices join the book's market caps if the two move together. New market caps join the book's
    prices if those have no share count. Any other history is returned as it is.
    """
    old = issuer.history
    if old is None or issuer.ticker or equity.prices or (details and details.shares):
        return equity
    origins = (each.origin for each in issuer.sources if each.figure in ("Market cap", "Price"))
    held = Equity(
        old,
        name=issuer.name,
        money=Money(issuer.scale, issuer.currency),
        origin=next(origins, "The book").split(RETURNS_FROM)[0],
        notes=tuple(note for note in issuer.notes if not note.on_debt),
        splits=issuer.splits,
    )
    kinds = old.kind, equity.history.kind
    if kinds == ("market_cap", "price") and move_together(old, equity.history):
        return with_prices(held, equity)
    if kinds == ("price", "market_cap") and not issuer.shares:
        return with_prices(equity, held)
    return equity


def scaled_amount(value: float | None, factor: float) -> float | None:
    if not value:
        return value
    if factor >= 1:
        return value * factor
    # Dividing by 1,000 is exact more often than multiplying by 0.001.
    return value / round(1 / factor)


def scaled(sheets: tuple[BalanceSheet, ...], factor: float) -> tuple[BalanceSheet, ...]:
    if factor == 1:
        return sheets

    def amounts(sheet: BalanceSheet) -> dict[str, Any]:
        return {field: scaled_amount(getattr(sheet, field), factor) for field in SHEET_FIELDS}

    return tuple(replace(sheet, **amounts(sheet)) for sheet in sheets)


def in_scale(issuer: Issuer, scale: float | None) -> Issuer:
    """The issuer with its debt converted to the unit that its equity is now in."""
    if scale is None or scale == issuer.scale:
        return issuer
    factor = (issuer.scale or scale) / scale
    return replace(
        issuer if factor == 1 else without_debt_scale(issuer),
        unit=UNIT_OF_SCALE[scale],
        debt=scaled_amount(issuer.debt, factor),
        debt_adjustment=scaled_amount(issuer.debt_adjustment, factor) or 0.0,
        balance_sheets=scaled(issuer.balance_sheets, factor),
    )


def currency_note(equity: str, debt: str) -> list[Notice]:
    if not equity or not debt or equity == debt:
        return []
    return [
        Notice(
            Kind.CURRENCY,
            f"The equity is in {equity} and the debt in {debt}.",
            f"Convert the debt to {equity}.",
        )
    ]


def with_history(issuer: Issuer, equity: Equity, details: Details | None) -> Issuer:
    """Returns the issuer with a new history, and with the repairs and notes that still hold."""
    has_debt = bool(issuer.debt or issuer.balance_sheets)
    notes = currency_note(equity.money.currency, issuer.currency) if has_debt else []
    scale = equity.money.scale
    keeps_shares = equity.history.kind == "price" and not (details and details.shares)
    shares = issuer.shares if keeps_shares else equity.shares
    if scale is None and shares:
        debt_scale = (details.money.scale if details else None) or issuer.scale
        scale = scale_of_bare_shares(shares, debt_scale, notes)
    issuer = in_scale(issuer, scale)
    figure = "Price" if equity.history.kind == "price" else "Market cap"
    if issuer.ticker and has_debt:
        # Yahoo's debt stays, so its warnings must too.
        notes += [note for note in issuer.notes if not note.on_debt]
    extends = agree(issuer.history, equity.history) and agree(issuer.prices, equity.prices)
    lasting = [s for s in issuer.sources if not s.figure.lower().startswith(("market", "price"))]
    return replace(
        issuer,
        history=equity.history,
        prices=equity.prices,
        splits=equity.splits,
        identifiers=with_codes(issuer, equity.identity.permanent + equity.identity.for_positions),
        currency=equity.money.currency or issuer.currency,
        ticker="",
        repairs=tuple(each for each in issuer.repairs if extends or each.action == "scale_debt"),
        sources=(Source(figure, equity.origin, equity.history.last_date), *lasting),
        notes=(
            *equity.notes,
            *(count_note(issuer, equity.history) if keeps_shares else ()),
            *(note for note in issuer.notes if note.on_debt),
            *(replace(note, on_debt=True) for note in notes),
        ),
    )


def count_note(issuer: Issuer, prices: History) -> list[Notice]:
    """Warns if new prices restate the latest old ones, as after a split, under an old count."""
    changes = restatements(issuer.history, prices)[-5:]
    if not (share_count(issuer) and len(changes)) or np.median(changes) < SMALLEST_SPLIT:
        return []
    cause = (
        f"The new prices differ from the old by a factor of {np.exp(np.median(changes)):.3g}, as "
        f"after a split, {OLD_COUNT}"
    )
    return [Notice(Kind.SHARE_COUNT, cause, "Check the number of shares.")]


def agree(old: History | None, new: History | None) -> bool:
    """Whether two histories overlap, and have the same rows where they do."""
    if old is None or new is None:
        return old is new
    first = max(old.dates[0], new.dates[0])
    last = min(old.dates[-1], new.dates[-1])
    old_rows = (old.dates >= first) & (old.dates <= last)
    new_rows = (new.dates >= first) & (new.dates <= last)
    return bool(
        old_rows.any()
        and np.array_equal(old.dates[old_rows], new.dates[new_rows])
        and np.allclose(old.values[old_rows], new.values[new_rows], rtol=1e-6, atol=0)
    )


def with_details(issuer: Issuer, details: Details) -> Issuer:
    notes = list(details.notes)
    currency = details.money.currency or issuer.currency
    if details.shares:
        issuer = with_shares(issuer, details, notes)
    if details.share_counts:
        issuer = with_dated_counts(issuer, details.share_counts, notes)
    has_debt = bool(details.debt or _debt_lines(details.balance_sheets))
    if details.balance_sheets and not has_debt:
        issuer = with_current_liabilities(issuer, details, notes)
    if has_debt:
        issuer = with_debt(issuer, details)
        notes += currency_note(issuer.currency, details.money.currency)
        currency = issuer.currency or currency
    issuer = with_ratings(issuer, details)
    earlier = [note for note in issuer.notes if not (has_debt and note.on_debt)]
    return replace(
        issuer,
        currency=currency,
        unit=issuer.unit or UNIT_OF_SCALE.get(details.money.scale or 0, ""),
        identifiers=with_codes(issuer, details.identity.for_positions),
        default_date=own_default(issuer, details, notes),
        **details.values,
        notes=tuple(dict.fromkeys([*earlier, *(replace(note, on_debt=True) for note in notes)])),
    )


def with_codes(issuer: Issuer, codes: Codes) -> Codes:
    """Returns one identifier for each scheme: the first new one, or else the issuer's own."""
    return tuple((dict(issuer.identifiers) | dict(codes[::-1])).items())


def own_default(issuer: Issuer, details: Details, notes: list[Notice]) -> date | None:
    """Returns the first listed default since the history began, or else the stored one.

    An earlier default is a namesake's, or is long over. If there are only such, a note is added.
    """
    start = issuer.history.first_date if issuer.history else date.min
    own = [day for day in details.defaults if day >= start]
    if details.defaults and not own:
        cause = (
            f"The default of {details.defaults[-1]} is before the history starts, and is left out."
        )
        notes.append(
            Notice(Kind.DEFAULT_DATE, cause, "If it is still in default, enter that date.")
        )
    return min(own, default=issuer.default_date)


def with_source(issuer: Issuer, source: Source, *replaced: str, **changes: Any) -> Issuer:
    """Applies `changes`, and records `source` in place of its own and the `replaced` figures'."""
    others = (each for each in issuer.sources if each.figure not in (source.figure, *replaced))
    return replace(issuer, sources=(*others, source), **changes)


def with_shares(issuer: Issuer, details: Details, notes: list[Notice]) -> Issuer:
    """Returns the issuer with the share count of `details`.

    Price × shares is the market cap, so the unit of the shares becomes the unit of the equity.
    """
    assert details.shares
    source = Source("Shares", details.origin)
    scale = details.shares_scale
    if issuer.history and issuer.history.kind == "market_cap":
        return with_source(issuer, source, shares=details.shares * (scale or 1))
    debt_scale = details.money.scale or issuer.scale
    if scale is None:
        scale = scale_of_bare_shares(details.shares, debt_scale, notes)
    elif scale != 1 and debt_scale is None:
        notes.append(
            Notice(
                Kind.UNIT,
                f"The shares are in {label_of(scale)}, and the debt is taken to be so too.",
            )
        )
    return with_source(in_scale(issuer, scale), source, shares=details.shares)


def with_dated_counts(issuer: Issuer, counts: History, notes: list[Notice]) -> Issuer:
    """Turns the issuer's prices into market caps, at the count that was known on each day."""
    prices = issuer.history
    if prices is None or prices.kind == "market_cap":
        return issuer
    latest = counts.dates.searchsorted(prices.dates, side="right") - 1
    with np.errstate(over="ignore"):
        caps = prices.values * counts.values[latest]
    known = (latest >= 0) & np.isfinite(caps) & (caps > 0)
    if not known.any():
        cause = "Every share count is dated after the last price. The latest is used throughout."
        notes.append(Notice(Kind.SHARE_COUNT, cause))
        return issuer
    return replace(
        issuer,
        history=History(prices.dates[known], caps[known]),
        prices=History(prices.dates, prices.values, "price"),
        shares=None,
    )


def scale_of_bare_shares(
    shares: float, debt_scale: float | None, notes: list[Notice]
) -> float | None:
    """Decides the unit of a share count that states none.

    Returns 1 if it is too large to be in the debt's unit, and otherwise None, for the debt's unit.
    """
    if debt_scale is None or debt_scale == 1:
        return None
    if shares * debt_scale >= IMPOSSIBLE_SHARES:
        return 1.0
    unit = label_of(debt_scale)
    notes.append(
        Notice(
            Kind.UNIT, f"The debt is in {unit}, and the share count is taken to be in {unit} too."
        )
    )
    return None


def _debt_lines(sheets: tuple[BalanceSheet, ...]) -> set[str]:
    return {f for f in DEBT_FIELDS if any(getattr(sheet, f) is not None for sheet in sheets)}


def with_current_liabilities(issuer: Issuer, details: Details, notes: list[Notice]) -> Issuer:
    """Fills in the issuer's sheets from a table that has no debt, and so must replace none."""
    given = scaled(details.balance_sheets, details.money.to(issuer.scale))
    by_period = {sheet.period_end: sheet.current_liabilities for sheet in given}
    if not any(sheet.period_end in by_period for sheet in issuer.balance_sheets):
        cause = "The current liabilities were left out, as no debt is known for their dates."
        notes.append(Notice(Kind.LEFT_OUT, cause, "Import them together with the debt."))
        return issuer
    notes += currency_note(issuer.currency, details.money.currency)
    sheets = []
    for sheet in issuer.balance_sheets:
        current = by_period.get(sheet.period_end, sheet.current_liabilities)
        sheets.append(replace(sheet, current_liabilities=current))
    return replace(issuer, balance_sheets=tuple(sheets))


def with_debt(issuer: Issuer, details: Details) -> Issuer:
    issuer = without_debt_scale(issuer) if issuer.repairs else issuer
    issuer = in_scale(issuer, issuer.scale or details.money.scale)
    factor = details.money.to(issuer.scale)
    sheets = scaled(details.balance_sheets, factor)
    default_point = issuer.default_point
    if _debt_lines(sheets) == {"total_liabilities"} and not details.debt:
        default_point = "liabilities"
    elif not any(
        getattr(sheet, ROW_NEEDED_BY_DEFAULT_POINT[default_point]) is not None for sheet in sheets
    ):
        default_point = "total"
    converted = f", converted from {label_of(details.money.scale or 1)}"
    replaced = (TYPED_DEBT, EDITED_SHEETS) if sheets else (TYPED_DEBT,)
    return with_source(
        issuer,
        Source("Debt", details.origin + (converted if factor != 1 else "")),
        *replaced,
        debt=scaled_amount(details.debt, factor),
        balance_sheets=sheets or issuer.balance_sheets,
        default_point=default_point,
    )
