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
    file_name = source.file
    sheet = tidy(layout.grid.sheet)
    stem = tidy(re.sub(r"\.\w{1,7}$", "", file_name))
    rows = [*layout.preamble, *(layout.grid.row(r) for r in layout.above if r != layout.header)]
    lines = [[cell for cell in row if cell] for row in rows]
    # A row as wide as the table labels its columns, not the whole.
    titles = [" ".join(line) for line in lines if len(line) <= 2]
    if layout.header is not None and layout.date_column is not None:
        titles.append(layout.grid.row(layout.header)[layout.date_column])
    titles = [" ".join(titles), sheet, stem]
    above = (layout.grid.row(row) for row in layout.above if row not in layout.headers)
    preamble = " ".join(" ".join(row) for row in (*layout.preamble, *above))
    footnote = footnote_of(layout)
    # Under the table only a plain statement of the unit counts, as a lone cell may be a name.
    unit = found[0] if (found := IN_UNITS.search(footnote)) else ""
    money = reduce(or_, map(money_in_title, (titles[0], preamble, unit, sheet, stem)))
    own_name = STATEMENT_WORDS.sub("", sheet) if layout.grid.turned else sheet
    is_statement = layout.grid.turned and BALANCE_SHEET.fullmatch(sheet)
    is_plain = (
        not own_name or is_statement or fields_in_title(sheet) or PLAIN_SHEET.fullmatch(sheet)
    )
    is_named = source.is_one_of_several and not is_plain
    return Titles(
        subject=next(filter(None, map(subject_of, titles)), ""),
        money=money,
        security=security_in(lines, by_company=layout.grid.turned),
        stand_in=sheet if is_named else source.folder or stem or "Issuer",
        origin=f"{file_name}, sheet {sheet}" if sheet else file_name,
        headings=[titles[0], sheet, stem.replace("_", " ")],
        footnote=footnote,
    )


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
    fields = fields_in_title(title)
    if "adjusted_price" in fields:
        fields -= {"price"}
    figures = fields & {"market_cap", "price", "adjusted_price", *DEBT_FIELDS}
    if len(figures) == 1:
        return figures.pop()
    whole = field_of(title.strip())
    return whole if whole in ("other", "shares") else ""


def security_in(lines: list[list[str]], by_company: bool) -> str:
    for wanted, line in product(("issuer", "company") if by_company else ("issuer",), lines):
        cells = line if len(line) > 1 else " ".join(line).split(":", 1)
        if len(set(cells)) == 2 and field_of(cells[0]) == wanted:
            return tidy(cells[1])
    found = {cell for line in lines for cell in line if BLOOMBERG_SECURITY.fullmatch(cell)}
    return found.pop() if len(found) == 1 else ""
