"""The roles in a table of risk-free rates, and what each series' titles say of it."""

import re
from typing import Any, NamedTuple

from data.errors import InputError
from data.rates.curve import ANY_TENOR
from data.reading.cells.glossary import BY_HAND
from data.reading.cells.units import CURRENCY_CODES
from data.reading.formats.grid import quoted
from data.reading.knowledge import RATES, any_of
from data.reading.overrides import ChoiceNeeded, NoTable, NothingToRead
from data.reading.shape.layout import Layout, listed

from .column import Column, columns_of, having

PER_YEAR = {"d": 365, "w": 52, "m": 12, "y": 1}
TENOR = re.compile(
    r"(?i)(?<!\d)(?<!\d[.,])(\d+(?:[.,]\d+)?)[ -]?"
    r"(d|days?|w|wks?|weeks?|m|mos?|months?|y|yrs?|years?)(?![a-z])"
)
RANGE = re.compile(r"(?i)\d ?(y|yrs?|years?)? ?(to|-|–) ?\d+ ?-?y|\d+y\d+y")
RATE_WORD = re.compile(rf"(?i)(?<![a-z])({any_of(RATES['rate_words']).pattern})(?![a-z])")
TENOR_HEADER, BEFORE_A_TENOR = any_of(RATES["tenor_headers"]), any_of(RATES["before_a_tenor"])


class Series(NamedTuple):
    """A `publisher` settles the currency, the compounding and that the figures are in percent."""

    tenor: float = ANY_TENOR
    currency: str = ""
    unit: str = ""
    publisher: str = ""
    is_semi_annual: bool = False


def rate_roles(layout: Layout) -> list[Column]:
    if layout.date_column is None:
        raise NoTable("No dated rows were found.", "Give a column of dates and one of rates.")
    for what, headers in RATES["refused"].items():
        if layout.header_cells[1:] == headers:
            raise InputError(f"These are the columns of {what}.", "Take its par yield curve rates.")
    columns = columns_of(layout)
    is_chosen = "rate" in (layout.fields[index] for index in layout.chosen)
    for column in columns:
        field = column.term.field
        if column.index == layout.date_column or field == "ignore":
            continue
        if field in ("rate", "tenor", "currency"):
            column.role = field
        elif TENOR_HEADER.fullmatch(column.header):
            column.role = "tenor"
        elif column.index in layout.examined and not layout.holds_text(column.index):
            column.why = why_no_rate(layout, column)
            column.role = "rate" * (not column.why and not layout.holds_dates(column.index))
            column.is_doubtful = not column.role and layout.holds_numbers(column.index)
    rates = having(columns, "rate")
    for column in rates:
        if column.term.rank != BY_HAND and is_chosen and not series_of(layout, column).tenor:
            column.leave("You chose another rate")
    if not rates:
        raise no_rates([column for column in columns if column.is_doubtful])
    for column in columns if having(columns, "tenor") else ():
        column.is_doubtful = False  # a long table's other columns describe its rows
    return columns


def titles_of(layout: Layout, column: Column) -> list[str]:
    """The header, and then whatever else stands over the column."""
    cells = (layout.grid.row(row)[column.index] for row in layout.above)
    return list(filter(None, dict.fromkeys([layout.header_cells[column.index], *cells])))


def other_kind(titles: list[str]) -> str:
    """What a series is, if its titles show it to be no risk-free rate."""
    kinds = RATES["not_rates"].items()
    found = (kind for words, kind in kinds for title in titles if re.search(words, title, re.I))
    has_range = any(map(RANGE.search, titles[:1]))
    return next(found, "a spread or an average of several tenors" * has_range)


def why_no_rate(layout: Layout, column: Column) -> str:
    titles = titles_of(layout, column)
    if kind := other_kind(titles):
        return f"It is {kind}"
    is_alone = layout.header is None and layout.grid.width == 2
    header = "".join(titles[:1]).replace("_", " ")
    is_named = RATE_WORD.search(header) or header.strip(" (%)") in CURRENCY_CODES
    has_tenor = any(map(tenor_in, titles)) or publisher_of(layout, titles)
    return "" if is_alone or is_named or has_tenor else "It is not headed as a rate"


def no_rates(left_out: list[Column]) -> NoTable:
    reasons = [f"{quoted(c.header)} {c.why.removeprefix('It ')}" for c in left_out]
    return NothingToRead(
        f"No column holds risk-free rates{': ' * bool(reasons)}{listed(reasons)}.",
        "Take government yields, such as FRED's DGS1. If a column does hold the rate, say which, "
        "with its tenor.",
        "columns",
    )


def series_of(layout: Layout, column: Column, cell: str = "") -> Series:
    """`cell` is what a column of tenors says of some of the rows."""
    titles, said = [*filter(None, [cell]), *titles_of(layout, column)], column.term.qualifiers
    series = publisher_of(layout, titles)
    if series is None:
        units = RATES["units"].items()
        unit = (name for name, words in units for title in titles if re.search(words, title, re.I))
        words = re.findall(r"[A-Za-z]+", " ".join(titles))
        series = Series(
            tenor_in(" ".join(said)) or tenor_of(column, titles),
            next((word for word in words if word in CURRENCY_CODES), ""),
            next(unit, ""),
        )
    return series._replace(tenor=tenor_in(" ".join(said)) or series.tenor)


def publisher_of(layout: Layout, titles: list[str]) -> Series | None:
    def series(publisher: dict[str, Any], tenor: float) -> Series:
        is_semi_annual = publisher.get("semi_annual", False)
        return Series(tenor, publisher["currency"], "percent", publisher["name"], is_semi_annual)

    for publisher in RATES["publishers"]:
        for title in titles if "code" in publisher else ():
            if code := re.search(publisher["code"], title):
                return series(publisher, round(int(code["y"] or 0) + int(code["m"] or 0) / 12, 9))
        is_theirs = set(layout.header_cells) >= set(publisher.get("headers", [None]))
        if is_theirs and "currency" not in layout.fields and (tenor := tenor_in(titles[0])):
            return series(publisher, tenor)
    return None


def tenor_in(text: str) -> float | None:
    """In years. "1Y6M" is 1.5."""
    parts = TENOR.findall(text.replace("_", " "))
    years = sum(float(n.replace(",", ".")) / PER_YEAR[unit[0].lower()] for n, unit in parts)
    return round(years, 9) or None


def tenor_of(column: Column, titles: list[str]) -> float:
    """A tenor that ends a code may be none: the D of FCMYGBAG2D means daily."""
    found = {title: tenor for title in titles if (tenor := tenor_in(title))}
    for title, tenor in found.items():
        start = next(TENOR.finditer(title.replace("_", " "))).start()
        code = re.split(r"[^A-Za-z]", title[:start])[-1]
        code = code[3:] if code[:3] in CURRENCY_CODES else code
        if not code or BEFORE_A_TENOR.fullmatch(code):
            return tenor
    if not found or column.term.rank == BY_HAND:
        return next(iter(found.values()), ANY_TENOR)
    raise ChoiceNeeded(
        f"The code {quoted(min(found))} may hold a tenor, and may be no risk-free rate at all.",
        "If it is one, give its tenor.",
        "columns",
        answers={
            "It is a rate": (("rate:", column.header),),
            "It is not": (("ignore", column.header),),
        },
    )
