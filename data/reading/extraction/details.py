"""One issuer's debt and other details from its record."""

import re
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from data.errors import InputError
from data.issuers.history import History
from data.issuers.issuer import DETAILS, LONGEST_YEARS, SHORTEST_YEARS, DatedRating
from data.notices import Kind
from data.reading.cells.units import Money, currency_code, money_in_unit_cell, per_year
from data.reading.cells.vocabulary import PLAIN_DETAILS, SHEET_FIELDS
from data.reading.contents import Details, Identity
from data.reading.formats.grid import Days, Values, quoted
from data.reading.roles.column import Column
from data.reading.roles.fields import TERMS
from data.reading.shape.layout import listed
from data.reading.shape.titles import STATEMENT_WORDS
from data.reference.currencies import MINOR_UNITS

from .balance_sheets import debt_of
from .events import default_dates, publication_days
from .ratings import one_rating
from .records import Record

FISCAL = re.compile(r"(?i)(?<![a-z])f[yq]")
LIABILITIES_STAND_IN = "Total liabilities stand in for the debt."
READ_APART = ("default_date", "rating")


def read_details(
    record: Record, uncounted: list[Column], beside_history: bool, ratings: tuple[DatedRating, ...]
) -> Details | None:
    """Returns the issuer's details, or None if its rows say nothing, like a remark.

    `uncounted` are columns that may be debt and are not added to it. `beside_history` says that the
    same rows hold the history, which has used the shares and currency.
    """
    if beside_history:
        record.notes = []  # the history has taken those so far
    stated = Money(currency=currency_code(record.text("currency")))
    if not beside_history:
        stated |= Money(record.chosen_scale) | money_in_unit_cell(record.text("unit"))
    reverse_credit_signs(record)
    figures, money = debt_figures(record, stated)
    published = publication_days(record)
    debt, sheets = debt_of(record, figures, published, beside_history)
    if debt or sheets:
        note_doubts(record, figures, uncounted)
    if money.currency in MINOR_UNITS and beside_history:
        money = Money(money.scale)
    record.note_minor_unit(money)
    titles = record.cells.titles
    name, stand_in = record.name or titles.security, titles.stand_in
    shares = None if beside_history else one_figure(record, "shares")
    if shares:
        record.note_unclear_header("shares")
    roles = [role for role in PLAIN_DETAILS if role in record.block and role not in READ_APART]
    values = {role: value for role in roles if (value := value_of(record, role))}
    if values.get("company") == name:
        del values["company"]
    defaults = default_dates(record)
    states_money = stated != Money()
    if values or (states_money and not figures):
        # Rows with a debt or a history are logged by those, and here only the columns are.
        has_only_details = not figures and not beside_history
        record.use(np.full(len(record.members), has_only_details), *values)
    if not any((debt, sheets, shares, values, defaults, ratings, states_money, record.notes)):
        return None
    rating = one_rating(record, ratings)
    return Details(
        name=name or stand_in,
        origin=titles.origin,
        named=bool(name),
        identity=record.identity() if name else Identity((STATEMENT_WORDS.sub("", stand_in),)),
        debt=debt,
        balance_sheets=sheets,
        money=money,
        shares=shares,
        shares_scale=record.scale_of_shares() if shares else None,
        share_counts=dated_counts(record, published) if shares else None,
        values=values,
        defaults=defaults,
        rating=rating,
        # A table may repeat today's rating beside old figures, so only its last date is sure.
        ratings=ratings[-1:] if rating else ratings,
        notes=tuple(record.notes),
    )


def reverse_credit_signs(record: Record) -> None:
    """Drops the signs of a ledger, which writes all that is owed below zero.

    It takes a negative total of liabilities, since a negative debt alone may be net of cash.
    """
    lines = {field: record.amounts[field] for field in SHEET_FIELDS if field in record.amounts}
    totals = lines.keys() & {"total_liabilities", "current_liabilities"}
    if not any((lines[field].values < 0).any() for field in totals):
        return
    if any((line.values > 0).any() for line in lines.values()):
        return
    for field, line in lines.items():
        record.amounts[field] = line._replace(values=np.abs(line.values))
    cause = "Every liability is below zero, as in a ledger, so the signs were dropped."
    record.note(Kind.SOURCE_NOTE, cause)


def debt_figures(record: Record, stated: Money) -> tuple[dict[str, Values], Money]:
    """Each line of the balance sheets, all in one unit."""
    moneys = {field: record.money(field) for field in SHEET_FIELDS if field in record.amounts}
    if not moneys:
        return {}, stated
    if len({money.currency for money in moneys.values()} - {""}) > 1:
        raise InputError("The debt columns are in different currencies.", "Convert them to one.")
    money = reduce(or_, [*moneys.values(), stated])
    with np.errstate(over="ignore"):
        figures = {f: checked(record, f) * own.to(money.scale) for f, own in moneys.items()}
    # A blank part counts as none, but one that is wrong must not.
    parts = [field for field in TERMS if field in figures]
    for amounts in map(record.amounts.__getitem__, parts):
        is_wrong = amounts.unreadable | (amounts.values < 0)
        for part in parts:
            figures[part][is_wrong] = np.nan
    return figures, money


def note_doubts(record: Record, figures: dict[str, Values], uncounted: list[Column]) -> None:
    """Notes what was not understood of the debt, where it could move the figure."""
    block, headers = record.block, listed([column.header for column in uncounted])
    for field in figures:
        record.note_unclear_header(field)
    if not any((figures[field] > 0).any() for field in ("total_debt", *TERMS) if field in figures):
        if uncounted or block.all("total_debt", *TERMS):
            cause = f"none were recognised among {headers}" if uncounted else "its cells are blank"
            record.note(
                Kind.DOUBTFUL_DEBT,
                f"{LIABILITIES_STAND_IN} As for borrowings, {cause}.",
                "If there are any, say which columns hold them, or enter the debt.",
                "columns" if uncounted else "",
            )
    elif uncounted:
        record.note(
            Kind.INCOMPLETE_DEBT,
            f"Not added to the debt: {headers}.",
            "If they belong in it, name every line of the debt. If not, set them to be ignored.",
            "columns",
        )
    are_guesses = (len(block.all(f)) > 1 and block[f].term.rank >= 0 for f in TERMS)
    if "total_debt" not in figures and any(are_guesses):
        lines = listed([column.label for field in TERMS for column in block.all(field)], 10)
        cause = f"The debt is the sum of {lines}."
        record.note(Kind.SOURCE_NOTE, cause, "Check that none of them includes another.")
    if block.dates is not None:
        period = record.cells.grid.cell(record.cells.rows[record.members[-1]], block.dates)
        if FISCAL.search(period):
            record.note(
                Kind.FISCAL_PERIODS,
                f"Fiscal periods such as {quoted(period)} were read as calendar ones.",
                "Give the period ends as dates if the year does not end in December.",
            )


def value_of(record: Record, role: str) -> Any:
    if role == "maturity":
        return maturity_of(record)
    if DETAILS[role].kind == "date":
        return max(filter(None, record.dates(role).tolist()), default=None)
    return one_figure(record, role) if DETAILS[role].kind == "number" else record.text(role)


def checked(record: Record, field: str) -> Values:
    """The field's figures, with a note on those that are neither blank nor usable."""
    amounts = record.amounts[field]
    bad = amounts.unreadable | (amounts.values < 0)
    if not record.is_dated and field not in TERMS:
        bad |= amounts.values == 0
    if not np.count_nonzero(bad):
        return amounts.values
    if field != "current_liabilities":
        what = field.replace("_term", "-term").replace("_", " ")
        wanted = "a number of years" if field == "maturity" else "a number above zero"
        record.note_cells(field, bad, f"The {what} {{}} is not {wanted}, and was left out.")
        record.drop("Not a number above zero", bad)
    return np.where(bad, np.nan, amounts.values)


def one_figure(record: Record, field: str) -> float | None:
    """The latest figure. Undated rows must agree, and so must one report's counts of shares."""
    if field not in record.amounts:
        return None
    values = checked(record, field)
    known = values > 0
    if not known.any():
        return None
    latest = known & (record.days == record.days[known][-1])
    is_one_report = field == "shares" and not record.block.all("published", "revision")
    if len(set(values[latest])) > 1 and (is_one_report or not record.is_dated):
        remedy = "Keep one."
        if field == "shares":
            remedy += " If they are classes of share, give the company's market cap instead."
        raise InputError(f"Its rows give different {field}: {record.cite(field, latest)}.", remedy)
    record.use(known, field)
    return float(values[known][-1])


def dated_counts(record: Record, published: Days) -> History | None:
    """Returns the share counts by the day on which each was known, or None if they never change."""
    counts = record.amounts["shares"].values
    known = counts > 0
    if not record.is_dated or len(set(counts[known])) < 2:
        return None
    days, counts = np.where(np.isnat(published), record.days, published)[known], counts[known]
    # An old period that is published late is no news.
    earliest_from_here = np.minimum.accumulate(days[::-1])[::-1]
    is_news = np.append(days[:-1] < earliest_from_here[1:], True)
    return History(days[is_news], counts[is_news], "unlabelled")


def maturity_of(record: Record) -> float | None:
    if (maturity := one_figure(record, "maturity")) is None:
        return None
    periods_a_year = per_year(record.block["maturity"].label)
    if not periods_a_year:
        record.note_unclear_header("maturity")
    years = maturity / (periods_a_year or 1)
    if SHORTEST_YEARS <= years <= LONGEST_YEARS:
        return years
    cause = f"The maturity {maturity:g} was left out."
    record.note(Kind.SKIPPED_CELLS, cause, "Give it in years, from one day (0.004) to 30.")
    return None
