"""What the rows above a table, its sheet's name and its file's name say about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import chain, product
from operator import or_

from data.reading.cells.dates import is_date
from data.reading.cells.units import Money, money_in_title
from data.reading.cells.vocabulary import DEBT_FIELDS, field_of, fields_in_title
from data.reading.formats.grid import tidy
from data.reading.formats.sheets import Sheet
from data.reading.knowledge import NAMES, any_of

from .layout import Layout

BLOOMBERG_SECURITY = re.compile(r"\S+ [A-Z]{2} Equity")
IN_UNITS = re.compile(r"(?i)\bin (\S+ )?(thousands|millions|billions)( of \S+)?")
DAY_OF_A_YEAR = re.compile(r"\b(?=(\d\d?(?:st|th|\.)? [^\W\d]+|[^\W\d]+\.? \d\d?\b),? ?(\d{4})?)")
PLAIN_SHEET = any_of(NAMES["plain_sheets"])
BALANCE_SHEET = any_of(NAMES["balance_sheets"])
STATEMENT_WORD = any_of(NAMES["statement_words"])
# A file called "ACME_quarterly_balance-sheet" is about ACME.
STATEMENT_WORDS = re.compile(rf"(?i)(?:(?:^|[ _-]+)(?:{STATEMENT_WORD.pattern}))+$")


@dataclass(frozen=True)
class Titles:
    """What the text around a table says about it.

    `subject` is the field that unlabelled figures belong to, or "". `security` is the issuer that
    the rows above name, and `stand_in` the name to use when nothing does. `headings` are the titles
    and those two names, and `footnote` the text under the table.
    """

    subject: str
    money: Money
    security: str
    stand_in: str
    origin: str
    headings: list[str]
    footnote: str


def read_titles(layout: Layout, source: Sheet) -> Titles:
    """Gathers what the text above and under a table, and its sheet's and file's names, say."""
    sheet = tidy(layout.grid.sheet)
    stem = tidy(re.sub(r"\.\w{1,7}$", "", source.file))
    rows_above = [layout.grid.row(row) for row in layout.above if row != layout.header]
    lines = [[cell for cell in row if cell] for row in (*layout.preamble, *rows_above)]
    title, footnote = title_of(layout, lines), footnote_of(layout)
    # In each of these lists, the first text that says something wins.
    subjects = [subject_of(text) for text in (title, sheet, stem)]
    about_money = [title, text_above_headers(layout), unit_in(footnote), sheet, stem]
    if source.is_one_of_several and may_name_an_issuer(sheet, layout.grid.turned):
        stand_in = sheet
    else:
        stand_in = source.folder or stem or "Issuer"
    return Titles(
        subject=next(filter(None, subjects), ""),
        money=reduce(or_, map(money_in_title, about_money)),
        security=security_in(lines, by_company=layout.grid.turned),
        stand_in=stand_in,
        origin=f"{source.file}, sheet {sheet}" if sheet else source.file,
        headings=[title, sheet, stem.replace("_", " ")],
        footnote=footnote,
    )


def title_of(layout: Layout, lines: list[list[str]]) -> str:
    """Joins the short `lines` above a table, and the header of its dates, into one text."""
    # A row as wide as the table labels its columns, not the whole.
    parts = [" ".join(line) for line in lines if len(line) <= 2]
    if layout.header is not None and layout.date_column is not None:
        parts.append(layout.grid.row(layout.header)[layout.date_column])
    return " ".join(parts)


def text_above_headers(layout: Layout) -> str:
    above = [layout.grid.row(row) for row in layout.above if row not in layout.headers]
    return " ".join(" ".join(row) for row in (*layout.preamble, *above))


def unit_in(footnote: str) -> str:
    """Returns words such as "in millions", or "". Any other lone cell there may be a name."""
    found = IN_UNITS.search(footnote)
    return found[0] if found else ""


def may_name_an_issuer(sheet: str, is_turned: bool) -> bool:
    """Whether a sheet's name is more than one like "Sheet1", "Prices" or "Balance sheet"."""
    if is_turned and (BALANCE_SHEET.fullmatch(sheet) or not STATEMENT_WORDS.sub("", sheet)):
        return False
    return bool(sheet) and not fields_in_title(sheet) and not PLAIN_SHEET.fullmatch(sheet)


def year_ends(layout: Layout, years: list[str]) -> list[str]:
    """Completes a statement's bare years with the day that stands over each, or in the title."""

    def day_in(cells: Iterable[str], year: str) -> str:
        days = (found for cell in cells for found in DAY_OF_A_YEAR.findall(cell))
        return next((d for d, own in days if own in ("", year) and is_date(f"{d} 2024")), "")

    titles = [layout.header_cells[layout.date_column or 0], *chain(*layout.preamble)]
    usual = day_in(titles, max(years))
    # Any day but a month's last may be that on which the statement was printed.
    month = re.sub(r"\d+(st|th)?", "", usual) if re.search("2[89]|3[01]", usual) else ""
    over = (chain(*(row[c : c + 1] for row in layout.preamble)) for c in layout.rows)
    ends = zip(over, years, strict=True)
    return [year and f"{day_in(cells, year) or month} {year}".strip() for cells, year in ends]


def footnote_of(layout: Layout) -> str:
    lines = [list(filter(None, layout.grid.row(int(row)))) for row in layout.rows[-5:]]
    return " ".join(line[0] for line in lines if len(line) == 1)


def subject_of(title: str) -> str:
    """Returns the one field that a title says its figures are, or ""."""
    fields = fields_in_title(title)
    if "adjusted_price" in fields:
        fields -= {"price"}
    figures = fields & {"market_cap", "price", "adjusted_price", *DEBT_FIELDS}
    if len(figures) == 1:
        return figures.pop()
    whole = field_of(title.strip())
    return whole if whole in ("other", "shares") else ""


def security_in(lines: list[list[str]], by_company: bool) -> str:
    """Returns the issuer named by a line such as "Ticker: ACME" or a Bloomberg code, or ""."""
    for wanted, line in product(("issuer", "company") if by_company else ("issuer",), lines):
        cells = line if len(line) > 1 else " ".join(line).split(":", 1)
        if len(set(cells)) == 2 and field_of(cells[0]) == wanted:
            return tidy(cells[1])
    found = {cell for line in lines for cell in line if BLOOMBERG_SECURITY.fullmatch(cell)}
    return found.pop() if len(found) == 1 else ""
