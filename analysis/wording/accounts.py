"""The account of a file in words: what was found, what was used, and what was left out."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from data.issuers.issuer import DETAILS, BalanceSheet, Issuer
from data.issuers.ratings import agencies_of, extended, rating_on
from data.issuers.units import UNITS, label_of
from data.portfolio.holdings import ASSET_KINDS
from data.rates.curve import ANY_TENOR, Curve
from data.reading import Entry, Table
from data.reading.contents import Details
from data.reading.formats.grid import column_letter
from data.sec.sheets import sheet_of

from . import formats

_MOST_SPANS = 4
SHEET_LINES = {
    "total_debt": "Total debt",
    "short_term_debt": "Short-term debt",
    "long_term_debt": "Long-term debt",
    "total_liabilities": "Total liabilities",
    "current_liabilities": "Current liabilities",
}


def account_table(entries: tuple[Entry, ...]) -> pd.DataFrame:
    rows = [
        (
            _places(each),
            formats.listing(each.names, 4),
            "Used" if each.used else "Left out",
            each.what,
        )
        for each in entries
    ]
    return pd.DataFrame(rows, columns=["Where", "Header", "Outcome", "As what, or why"])


def as_joined(table: Table, unmatched: Sequence[str]) -> tuple[Entry, ...]:
    """Returns the table's account, with the rows of the `unmatched` names marked as left out."""
    rows = [table.rows_of[name] for name in unmatched if name in table.rows_of]
    lost = np.concatenate([np.zeros(0, int), *rows])
    entries = list(table.account)
    for position, each in enumerate(table.account):
        if each.axis == "row" and each.used and (is_lost := np.isin(each.places, lost)).any():
            entries[position] = each._replace(places=each.places[~is_lost])
            entries.append(Entry("row", False, "No history has its name", each.places[is_lost]))
    return tuple(each for each in entries if len(each.places))


def _places(entry: Entry) -> str:
    """Names an entry's rows or columns, as in "Rows 2 to 250, 300 (250 in all)"."""
    name = column_letter if entry.axis == "column" else lambda place: str(place + 1)
    places = entry.places
    starts = np.flatnonzero(np.diff(places, prepend=-2) > 1)
    ends = np.append(starts[1:], len(places)) - 1
    spans = [
        (" to " if last > first + 1 else ", ").join(map(name, sorted({int(first), int(last)})))
        for first, last in zip(places[starts[:_MOST_SPANS]], places[ends], strict=False)
    ]
    axis = entry.axis.capitalize()
    words = f"{axis}s" if len(places) > 1 else axis
    words += f" {', '.join(spans)}"
    if len(starts) > _MOST_SPANS:
        words += ", …"
    if len(places) > _MOST_SPANS:
        words += f" ({len(places):,} in all)"
    return words


def findings(table: Table) -> list[str]:
    """What the table gave, in a few sentences."""
    found = [*table.remarks, *map(curve_summary, table.curves)]
    if holdings := table.holdings:
        kinds = Counter(ASSET_KINDS[each.kind].lower() for each in holdings.positions)
        parts = formats.listing((f"{n:,} in {kind}" for kind, n in kinds.most_common()), 6)
        split = f": {parts}" if len(kinds) > 1 else f" in {formats.listing(kinds)}"
        found.append(f"{formats.count(len(holdings.positions), 'position')}{split}.")
        if holdings.unit:
            found.append(f"Amounts are in {UNITS[holdings.unit].label}.")
    if histories := table.histories:
        kind = value_words(table)
        first = min(each.history.first_date for each in histories)
        last = max(each.history.last_date for each in histories)
        found.append(f"{kind}s of {_whose([each.name for each in histories])}, {first} to {last}.")
    if any(each.prices for each in histories):
        found.append("Returns come from the prices, and the level from the market cap.")
    if table.purpose == "defaults" or any(each.defaults for each in table.details):
        defaulted = [each.name for each in table.details if each.defaults]
        found.append(f"Defaults of {_whose(defaulted) or 'no issuer'}.")
    if table.details and table.purpose != "defaults":
        names = [each.name for each in table.details if each.named]
        found.append(f"Details of {_whose(names) or 'one issuer, which the table does not name'}.")
    found += _of_ratings([each for each in table.details if each.ratings and not each.rating])
    scales = {each.money.scale for each in histories} | {each.money.scale for each in table.details}
    common_scale = scales.pop() if len(scales) == 1 else None
    if common_scale:
        found.append(f"Amounts are in {label_of(common_scale)}.")
    return found


def _of_ratings(details: list[Details]) -> list[str]:
    """Describes the ratings that came with dates or from several agencies."""
    series = [extended((), each.ratings) for each in details]
    ratings = [rating for each in series for rating in each]
    if not ratings:
        return []
    days = [each.day for each in ratings if each.day]
    agencies = sorted(agencies_of(ratings) - {""})
    sentence = formats.count(len(ratings), "rating")
    if agencies and all(each.agency for each in ratings):
        sentence += f" by {formats.listing(agencies, 5)}"
    if days:
        sentence += f", {min(days)} to {max(days)}"
    if any(len(agencies_of(each)) > 1 for each in series):
        return [f"{sentence}.", "Of several agencies' ratings, the worst is used."]
    return [f"{sentence}."]


def columns_used(table: Table) -> str:
    """Says which columns of a table of positions were used, and which were not."""
    columns = [each for each in table.account if each.axis == "column"]
    used = (
        f"{n} ({each.what})" if n.lower() != each.what.lower() else n
        for each in columns
        if each.used
        for n in each.names
    )
    others = formats.listing((n for each in columns if not each.used for n in each.names), 12)
    sentence = f"Columns used: {formats.listing(used, 20)}."
    return f"{sentence} Not used: {others}." if others else sentence


def value_words(table: Table) -> str:
    return {"market_cap": "Market cap", "price": "Price"}.get(table.value_kind or "", "Value")


def details_table(table: Table) -> pd.DataFrame:
    """What was found of each issuer, with the debt lines of its latest balance sheet."""
    rows = []
    for each in table.details:
        sheets = [sheet_of(each.filer.filings[-1], 1e6)] if each.filer else each.balance_sheets
        sheet = max(sheets, key=lambda s: s.period_end or date.min, default=BalanceSheet())
        values = {"debt": each.debt, "shares": each.shares, "currency": each.money.currency}
        values |= each.values
        values["rating"] = rating_on(
            Issuer(each.name, ratings=extended((), each.ratings)), None
        ).text
        rows.append(
            {"Issuer": each.name, "Latest period": sheet.period_end}
            | {title: getattr(sheet, line) for line, title in SHEET_LINES.items()}
            | {detail.title: values.get(name) or None for name, detail in DETAILS.items()}
            | {"Defaults": ", ".join(map(str, each.defaults)) or None}
        )
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def _whose(names: list[str]) -> str:
    return formats.listing(names, 3)


def curve_summary(curve: Curve) -> str:
    rates = curve.on(curve.last_date)
    latest = formats.share(rates.at(1), 2) if rates else formats.MISSING
    dates = (
        f"{formats.count(len(curve.dates), 'date')} from {curve.first_date} to {curve.last_date}"
    )
    when = dates if len(curve.dates) > 1 else str(curve.last_date)
    facts = filter(None, (curve.currency, when, tenors(curve)))
    return f"{', '.join(facts)}. The latest 1-year rate is {latest}."


def tenors(curve: Curve) -> str:
    years = [formats.years(each) for each in curve.tenors.tolist() if each != ANY_TENOR]
    if len(years) > 1:
        return f"{years[0]} to {years[-1]}"
    if years:
        return f"one rate ({years[0]}) for all maturities"
    return "one rate for all maturities"
