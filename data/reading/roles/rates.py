"""The roles in a table of risk-free rates, and what each series' titles say of it."""

import re
from typing import Any, NamedTuple

from data.errors import InputError
from data.rates.curve import ANY_TENOR
from data.reading.cells.amounts import is_number
from data.reading.cells.glossary import BY_HAND
from data.reading.cells.units import CURRENCY_CODES
from data.reading.formats.grid import quoted
from data.reading.knowledge import RATES, any_of
from data.reading.overrides import ChoiceNeeded, NoTable, NothingToRead
from data.reading.shape.layout import Layout, listed
from data.reading.shape.titles import Titles

from .column import Column, columns_of, having

TENOR_UNITS: dict[str, str] = RATES["tenor_units"]
TENOR = re.compile(
    rf"(?i)(?<!\d)(?<!\d[.,])(\d+(?:[.,]\d+)?)[ -]?({'|'.join(TENOR_UNITS.values())})(?![a-z])"
)
RANGE = re.compile(r"(?i)\d ?(y|yrs?|years?)? ?(to|-|–) ?\d+ ?-?y|\d+y\d+y")
RATE_WORD = re.compile(rf"(?i)(?<![a-z])({any_of(RATES['rate_words']).pattern})(?![a-z])")
TENOR_HEADER, BEFORE_A_TENOR = any_of(RATES["tenor_headers"]), any_of(RATES["before_a_tenor"])


class Series(NamedTuple):
    """What the titles say of one series of rates.

    A `publisher` settles the currency, the compounding and that the figures are in percent.
    """

    tenor: float = ANY_TENOR
    currency: str = ""
    unit: str = ""
    publisher: str = ""
    is_semi_annual: bool = False


def rate_roles(layout: Layout, titles: Titles) -> list[Column]:
    if layout.date_column is None:
        remedy = "Give dates such as 2024-01-31, or say which column has them."
        raise NoTable("No dated rows were found.", remedy, choice="columns")
    for what, headers in RATES["refused"].items():
        if layout.header_cells[1:] == headers:
            raise InputError(f"These are the columns of {what}.", "Take its par yield curve rates.")
    columns = columns_of(layout)
    for column in columns:
        if column.index != layout.date_column and column.term.field != "ignore":
            give_role(layout, column, titles)
    rates = having(columns, "rate")
    if not rates:
        raise no_rates([column for column in columns if column.is_doubtful])
    leave_lesser_rates(layout, rates)
    if having(columns, "tenor"):
        for column in columns:
            column.is_doubtful = False  # a long table's other columns describe its rows
    return columns


def give_role(layout: Layout, column: Column, titles: Titles) -> None:
    if column.term.field in ("rate", "tenor", "currency", "unit"):
        column.role = column.term.field
    elif TENOR_HEADER.fullmatch(column.header) and not layout.holds_dates(column.index):
        column.role = "tenor"
    elif column.index in layout.examined and not layout.holds_text(column.index):
        if why := why_no_rate(layout, column, titles):
            column.leave(why, is_doubtful=layout.holds_numbers(column.index))
        elif not layout.holds_dates(column.index):
            column.role = "rate"


def leave_lesser_rates(layout: Layout, rates: list[Column]) -> None:
    """Leaves out the rates that compete with the user's choice, or with a government's yields."""
    not_chosen = [column for column in rates if column.term.rank != BY_HAND]
    has_chosen = len(not_chosen) < len(rates)
    has_official = any(publisher_of(layout, titles_of(layout, column)) for column in rates)
    for column in not_chosen:
        own = titles_of(layout, column)
        if has_chosen and not series_of(layout, column).tenor:
            column.leave("You chose another rate")
        elif has_official and not publisher_of(layout, own) and not currency_in(own):
            column.leave("The government's yields are used instead", is_doubtful=True)


def titles_of(layout: Layout, column: Column) -> list[str]:
    """Returns a column's header, and then its entry in a legend or the cells above it."""
    header, above = layout.header_cells[column.index], list(map(layout.grid.row, layout.above))
    corner = layout.header_cells[layout.date_column or 0].strip(" :")
    if is_number(header) and TENOR.fullmatch(tenor := f"{header.removesuffix('e0')} {corner}"):
        header = tenor  # "years:, 0.5, 1, 2"
    legend = {row[0]: row for row in above if row[0] and row[0] in layout.header_cells[1:]}
    cells = legend.get(header, []) if legend else [row[column.index] for row in above]
    return list(filter(None, dict.fromkeys([header, *cells])))


def other_kind(titles: list[str]) -> str:
    """What a series is, if its titles show it to be no risk-free rate."""
    for words, kind in RATES["not_rates"].items():
        if any(re.search(words, title, re.I) for title in titles):
            return kind
    if titles and RANGE.search(titles[0]):
        return "a spread or an average of several tenors"
    return ""


def unit_in(titles: list[str]) -> str:
    units = RATES["units"].items()
    return next((unit for unit, words in units if re.search(words, " ".join(titles), re.I)), "")


def currency_in(titles: list[str]) -> str:
    words = re.findall(r"[A-Za-z]+", " ".join(titles))
    return next((word for word in words if word in CURRENCY_CODES), "")


def why_no_rate(layout: Layout, column: Column, table: Titles) -> str:
    """Returns why a column of figures is not taken as a rate, or "" if it is one."""
    titles = titles_of(layout, column)
    # A bare tenor says nothing of what it is the tenor of.
    is_bare = titles and TENOR.fullmatch(titles[0].strip(" (%)"))
    around = table.headings if is_bare and not publisher_of(layout, titles) else []
    if kind := other_kind([*titles, *around]):
        return f"It is {kind}"
    is_alone = layout.header is None and layout.grid.width == 2
    header = "".join(titles[:1]).replace("_", " ")
    is_named = RATE_WORD.search(header) or header.strip(" (%)") in CURRENCY_CODES
    has_tenor = any(map(tenor_in, titles)) or publisher_of(layout, titles)
    return "" if is_alone or is_named or has_tenor else "It is not headed as a rate"


def no_rates(left_out: list[Column]) -> NoTable:
    reasons = [f"{quoted(c.header)} {c.why.removeprefix('It ')}" for c in left_out]
    because = f": {listed(reasons)}" if reasons else ""
    return NothingToRead(
        f"No column holds risk-free rates{because}.",
        "Take government yields, such as FRED's DGS1. If a column does hold the rate, say which, "
        "with its tenor.",
        "columns",
    )


def series_of(layout: Layout, column: Column, cell: str = "") -> Series:
    """Describes a column's rates. In a long table, `cell` is the tenor written beside them."""
    titles = titles_of(layout, column)
    if cell:
        titles.insert(0, cell)
    tenor = tenor_in(" ".join(column.term.qualifiers))
    if series := publisher_of(layout, titles):
        return series._replace(tenor=tenor or series.tenor)
    return Series(tenor or tenor_of(column, titles), currency_in(titles), unit_in(titles))


def publisher_of(layout: Layout, titles: list[str]) -> Series | None:
    """Describes the series if a code or the headers show it to be a known publisher's."""

    def series(publisher: dict[str, Any], tenor: float) -> Series:
        is_semi_annual = publisher.get("semi_annual", False)
        return Series(tenor, publisher["currency"], "percent", publisher["name"], is_semi_annual)

    for publisher in RATES["publishers"]:
        for title in titles:
            if "code" in publisher and (code := re.search(publisher["code"], title)):
                years, months = int(code["y"] or 0), int(code["m"] or 0)
                return series(publisher, round(years + months / 12, 9))
        is_theirs = "headers" in publisher and set(publisher["headers"]) <= set(layout.header_cells)
        if is_theirs and "currency" not in layout.fields and (tenor := tenor_in(titles[0])):
            return series(publisher, tenor)
    return None


def tenor_in(text: str) -> float | None:
    """Returns the tenor that a text names, in years, so "1Y6M" is 1.5."""
    years = sum(
        float(number.replace(",", ".")) / int(per_year)
        for number, unit in TENOR.findall(text.replace("_", " "))
        for per_year, words in TENOR_UNITS.items()
        if re.fullmatch(words, unit, re.I)
    )
    return round(years, 9) or None


def tenor_of(column: Column, titles: list[str]) -> float:
    """Returns the tenor in a column's titles, and asks if it only ends a vendor's code.

    The 2D of FCMYGBAG2D is no tenor, since its D means daily.
    """
    found = {title: tenor for title in titles if (tenor := tenor_in(title))}
    for title, tenor in found.items():
        start = next(TENOR.finditer(title.replace("_", " "))).start()
        code = re.split(r"[^A-Za-z]", title[:start])[-1]
        code = code[3:] if code[:3] in CURRENCY_CODES else code
        if not code or BEFORE_A_TENOR.fullmatch(code):
            return tenor
    if not found:
        return ANY_TENOR
    raise ChoiceNeeded(
        f"The code {quoted(min(found))} may hold a tenor, and may be no risk-free rate at all.",
        "If it is one, give its tenor.",
        "columns",
        answers={
            "It is a rate": (("rate:", column.header),),
            "It is not": (("ignore", column.header),),
        },
    )
