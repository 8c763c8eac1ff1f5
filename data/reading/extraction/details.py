"""One issuer's debt and other details from its record."""

import re
from functools import reduce
from operator import or_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import LONGEST_YEARS, SHORTEST_YEARS, BalanceSheet
from data.notices import Kind, Notice
from data.reading.cells.units import (
    Money,
    currency_code,
    scale_of_shares,
    words_of,
)
from data.reading.cells.vocabulary import DEBT_FIELDS
from data.reading.contents import Details
from data.reading.shape.titles import Titles
from data.reference.currencies import MINOR_UNITS

from .events import default_date, publication_days
from .header_notes import debt_doubts, header_doubts
from .issuer_rows import Days, Record

PER_YEAR = {
    r"\b(y|yrs?|years?|jahren?|ans?|années|años|anni|jaar)\b": 1,
    r"\b(m|mos?|mths?|months?|mois|monaten?|meses|mesi|maanden)\b": 12,
    r"\b(d|days?|jours|tagen?|días|giorni|dagen)\b": 365,
}
A_WEEK, OVER_A_MONTH = 7, 40


def read_details(record: Record, titles: Titles, beside_history: bool) -> Details | None:
    """None if the rows say nothing, like a remark under the table.

    `beside_history`: the same rows hold the history, which has used the shares and currency.
    """
    record.notes = [] if beside_history else record.notes
    fields = [field for field in DEBT_FIELDS if field in record.amounts]
    moneys = {field: record.money(field) | titles.money for field in fields}
    if len({money.currency for money in moneys.values()} - {""}) > 1:
        raise InputError("The debt columns are in different currencies.", "Convert them to one.")
    money = reduce(or_, [*moneys.values(), Money(None, currency_code(record.text("currency")))])
    with np.errstate(over="ignore"):
        figures = {
            field: checked(record, field) * moneys[field].to(money.scale) for field in fields
        }
    published = publication_days(record)
    debt, sheets = debt_of(record, figures, published, beside_history)
    if debt or sheets:
        record.notes += debt_doubts(record)
    if money.currency in MINOR_UNITS and not beside_history:
        record.notes.append(
            Notice(
                Kind.UNIT,
                f"The currency is {money.currency}, {MINOR_UNITS[money.currency]}. Nothing was "
                "converted.",
                "Check that debt and market cap are in the same unit.",
            )
        )
    name = record.name or titles.security
    shares = None if beside_history else one_figure(record, "shares")
    if shares:
        record.notes += header_doubts(record, "shares")
    details = Details(
        name=name or titles.stand_in,
        origin=titles.origin,
        named=bool(name),
        aliases=tuple(text for column in record.block.aliases for text in record.texts(column)),
        debt=debt,
        balance_sheets=sheets,
        money=Money(money.scale, "") if beside_history and money.currency in MINOR_UNITS else money,
        shares=shares,
        shares_scale=shares_scale(record) if shares else None,
        maturity=maturity_of(record),
        company=company if (company := record.text("company")) != name else "",
        rating=record.text("rating"),
        sector=record.text("sector"),
        default_date=default_date(record),
        share_counts=dated_counts(record, published) if shares else None,
        notes=tuple(record.notes),
    )
    said = (debt, sheets, shares, details.maturity, details.company, details.rating, details.sector)
    if not any((*said, details.default_date, record.text("currency"), record.notes)):
        return None
    if not beside_history:
        record.log.used[record.rows] = True
    return details


def checked(record: Record, field: str) -> NDArray[np.float64]:
    """The field's figures, with a note on those that are neither blank nor usable."""
    amounts = record.amounts[field]
    bad = amounts.unreadable | (amounts.values < 0)
    if record.days is None and field not in ("short_term_debt", "long_term_debt"):
        bad |= amounts.values == 0
    if bad.any():
        what = field.replace("_term", "-term").replace("_", " ")
        wanted = "a number of years" if field == "maturity" else "a number above zero"
        record.notes.append(
            Notice(
                Kind.SKIPPED_CELLS,
                f"The {what} {record.cite(field, bad)} is not {wanted}, and was left out.",
            )
        )
        record.drop("Not a number above zero", bad)
    return np.where(bad, np.nan, amounts.values)


def one_figure(record: Record, field: str) -> float | None:
    """The latest figure. Undated rows for the same issuer must agree."""
    if field not in record.amounts:
        return None
    values = checked(record, field)
    known = values > 0
    if record.days is None and len(set(values[known])) > 1:
        raise InputError(
            f"Its rows give different {field}: {record.cite(field, known)}.", "Keep one."
        )
    return float(values[known][-1]) if known.any() else None


def dated_counts(record: Record, published: Days) -> History | None:
    counts = record.amounts["shares"].values
    known = counts > 0
    if record.days is None or len(set(counts[known])) < 2:
        return None
    days, counts = np.where(np.isnat(published), record.days, published)[known], counts[known]
    # An old period that is published late is no news.
    is_news = np.append(days[:-1] < np.minimum.accumulate(days[::-1])[::-1][1:], True)
    return History(days[is_news], counts[is_news], "unlabelled")


def shares_scale(record: Record) -> float | None:
    whole = record.amounts["shares"].whole_units
    return 1.0 if whole else scale_of_shares(record.block.labels["shares"])


def maturity_of(record: Record) -> float | None:
    maturity = one_figure(record, "maturity")
    if maturity is None:
        return None
    label = " ".join(words_of(record.block.labels["maturity"])).lower()
    per_year = [count for words, count in PER_YEAR.items() if re.search(words, label)]
    if not per_year:
        record.notes += header_doubts(record, "maturity")
    years = maturity / next(iter(per_year), 1)
    if SHORTEST_YEARS <= years <= LONGEST_YEARS:
        return years
    record.notes.append(
        Notice(
            Kind.SKIPPED_CELLS,
            f"The maturity {maturity:g} was left out.",
            "Give it in years, from one day (0.004) to 30.",
        )
    )
    return None


def debt_of(
    record: Record, figures: dict[str, NDArray[np.float64]], published: Days, beside_history: bool
) -> tuple[float | None, tuple[BalanceSheet, ...]]:
    """One figure, or balance sheets."""
    if not figures:
        return None, ()
    # -1 stands for absent, since NaN would differ from itself.
    table = np.array(list(figures.values())).T
    table[~np.isfinite(table)] = -1
    reported = table.max(axis=1, initial=-1) > 0
    if record.days is not None and not beside_history:
        record.drop("Blank or zero", ~reported)
    table, rows, published = table[reported], record.rows[reported], published[reported]
    days = np.zeros(len(rows), "datetime64[D]") if record.days is None else record.days[reported]
    changed, gaps = (table[1:] != table[:-1]).any(axis=1), np.diff(days).astype(int)
    grid = record.log.grid
    for first in np.flatnonzero((gaps == 0) & (changed | (not beside_history))):
        # Equal figures on rows that otherwise differ may be two loans, and not one row twice.
        one, other = rows[first : first + 2]
        if changed[first] or (
            "issuer" in record.block.columns and grid.row(one) != grid.row(other)
        ):
            when = "" if record.days is None else f" for {days[first]}"
            raise InputError(
                f"There are two debt figures{when}, in {grid.place(one)} and {grid.place(other)}.",
                "Keep one, or give their sum.",
            )
    # A figure copied down daily rows is one report, dated by its first row.
    is_new = np.ones(len(rows), bool)
    is_new[1:] = changed | (gaps > (OVER_A_MONTH if beside_history else A_WEEK))
    is_new[1:] |= (published[1:] > published[:-1]) & (gaps > 0)
    is_constant = len(rows) > 1 and not changed.any() and np.isnat(published).all()
    timeless = record.days is None or (beside_history and is_constant)
    sheets = tuple(
        BalanceSheet(None if timeless else day, published=public, **amounts_in(figures, row))
        for day, public, row in zip(
            days[is_new].tolist(), published[is_new].tolist(), table[is_new].tolist(), strict=True
        )
    )[: 1 if timeless else None]
    if timeless and sheets and sheets[0] == BalanceSheet(total_debt=sheets[0].total_debt):
        return sheets[0].total_debt, ()
    return None, sheets


def amounts_in(fields: dict[str, NDArray[np.float64]], row: list[float]) -> dict[str, Any]:
    """No short-term debt is a fact; a total of zero is a gap."""
    pairs = zip(fields, row, strict=True)
    return {field: value for field, value in pairs if value > 0 or (value == 0 and "term" in field)}
