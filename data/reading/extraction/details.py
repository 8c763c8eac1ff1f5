"""One issuer's debt and other details from its record."""

import re
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import LONGEST_YEARS, SHORTEST_YEARS
from data.notices import Kind, Notice
from data.reading.cells.units import Money, currency_code, money_in_unit_cell, words_of
from data.reading.cells.vocabulary import DEBT_FIELDS
from data.reading.contents import Details, Identity
from data.reading.shape.titles import Titles
from data.reference.currencies import MINOR_UNITS

from .balance_sheets import debt_of
from .events import default_date, publication_days
from .header_notes import debt_doubts, header_doubts
from .issuer_rows import Days, Record

# A file called "ACME_quarterly_balance-sheet" is about ACME.
STATEMENT_WORDS = re.compile(
    r"(?i)([ _-]+(annual|quarterly|balance|sheet|statements?|financials|debt|资产负债表))+$"
)
PER_YEAR = {
    r"\b(y|yrs?|years?|jahren?|ans?|années|años|anni|jaar)\b": 1,
    r"\b(m|mos?|mths?|months?|mois|monaten?|meses|mesi|maanden)\b": 12,
    r"\b(d|days?|jours|tagen?|días|giorni|dagen)\b": 365,
}


def read_details(record: Record, titles: Titles, beside_history: bool) -> Details | None:
    """None if the rows say nothing, like a remark under the table.

    `beside_history`: the same rows hold the history, which has used the shares and currency.
    """
    record.notes = [] if beside_history else record.notes
    fields = [field for field in DEBT_FIELDS if field in record.amounts]
    moneys = {field: record.money(field, titles) for field in fields}
    if len({money.currency for money in moneys.values()} - {""}) > 1:
        raise InputError("The debt columns are in different currencies.", "Convert them to one.")
    stated = Money(None, currency_code(record.text("currency")))
    if not beside_history:
        stated |= Money(titles.chosen_scale) | money_in_unit_cell(record.text("unit"))
    money = reduce(or_, [*moneys.values(), stated])
    with np.errstate(over="ignore"):
        figures = {
            field: checked(record, field) * moneys[field].to(money.scale) for field in fields
        }
    # A blank part counts as none, but one that is wrong must not.
    parts = [field for field in fields if "term" in field]
    for field in parts:
        amounts = record.amounts[field]
        for part in parts:
            figures[part][amounts.unreadable | (amounts.values < 0)] = np.nan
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
        identity=record.identity()
        if name
        else Identity((STATEMENT_WORDS.sub("", titles.stand_in),)),
        debt=debt,
        balance_sheets=sheets,
        money=Money(money.scale, "") if beside_history and money.currency in MINOR_UNITS else money,
        shares=shares,
        shares_scale=record.scale_of_shares() if shares else None,
        maturity=maturity_of(record),
        company=company if (company := record.text("company")) != name else "",
        rating=record.text("rating"),
        sector=record.text("sector"),
        default_date=default_date(record),
        share_counts=dated_counts(record, published) if shares else None,
        notes=tuple(record.notes),
    )
    said = (debt, sheets, shares, details.maturity, details.company, details.rating, details.sector)
    if not any((*said, details.default_date, stated != Money(), record.notes)):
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
