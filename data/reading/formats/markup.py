"""Tables in HTML or in Excel's old XML, which many sites offer under the suffix xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from data.errors import InputError
from data.limits import MAX_SHEETS

from .grid import MAX_CELLS, MAX_COLUMNS, Grid, check_limit, check_size

START = re.compile(
    rb"(?i)\s*(<(!doctype|!--|html|\?xml|table|head|meta|style|div|body)|mime-version)"
)
MOST_TITLES, WIDEST_SPAN = 5, 1000
# A cell that is written out takes four bytes or more. Only merged and skipped ones take less.
MOST_CELLS_A_BYTE, ALWAYS_READ_CELLS = 10, 4_000_000


@dataclass
class Rows:
    """One table's rows of text, as far as they have been parsed.

    `below` has, for each column, the last row that a merged cell covers.
    """

    name: str
    rows: list[list[str]]
    below: dict[int, int] = field(default_factory=dict)
    width: int = 0


class Tables(HTMLParser):
    """A parser that collects every table of a page in `found`.

    `most_cells` limits all the tables together. `pieces` holds the text of the open cell.
    """

    def __init__(self, most_cells: int) -> None:
        super().__init__()
        self.most_cells = most_cells
        self.cells = 0
        self.pieces: list[str] = []
        self.found: list[Rows] = []
        self.open: list[Rows] = []
        self.titles: list[str] = []
        self.cell: int | None = None
        self.name = ""
        self.is_code = False
        self.is_number = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        about = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        self.is_code = tag in ("script", "style")
        self.is_number = about.get("type") == "Number"
        if tag in ("table", "tr", "row", "caption", "td", "th", "cell"):
            self.end_cell()
        if tag == "worksheet":
            self.name, self.titles = about.get("name", ""), []
        elif tag == "table":
            titles = [[title] for title in self.titles[-MOST_TITLES:] if not self.name]
            self.open.append(Rows(self.name, titles))
            self.found.append(self.open[-1])
            self.titles = []
            check_limit(len(self.found), MAX_SHEETS, "tables")
        elif tag in ("tr", "row", "caption") and self.open:
            self.open[-1].rows.append([""] if tag == "caption" else [])
            self.count_cells(self.open[-1].width)
            self.cell = 0 if tag == "caption" else None
        elif tag in ("td", "th", "cell") and self.open and self.open[-1].rows:
            self.start_cell(self.open[-1], about)
        elif tag == "br":
            self.handle_data(" ")

    def start_cell(self, table: Rows, about: dict[str, str]) -> None:
        def count(name: str, most: int = WIDEST_SPAN) -> int:
            written = about.get(name, "")
            return min(int(written[:9]), most) if written.isdecimal() else 0

        row, number = table.rows[-1], len(table.rows)
        row += [""] * (count("index", MAX_COLUMNS) - 1 - len(row))
        while table.below.get(len(row), 0) >= number:
            row.append("")
        self.cell = len(row)
        row += [""] * max(count("colspan"), count("mergeacross") + 1)
        last = number + max(count("rowspan") - 1, count("mergedown"))
        if last > number:
            table.below |= dict.fromkeys(range(self.cell, len(row)), last)
        if len(row) > table.width:
            check_size(number, len(row))
            self.count_cells(number * (len(row) - table.width))
            table.width = len(row)

    def count_cells(self, more: int) -> None:
        self.cells += more
        if self.cells > self.most_cells:
            raise InputError(
                f"The file's tables span over {self.most_cells:,} cells, which is the limit for "
                "its size.",
                "Unmerge wide cells and delete stray ones, or save the table as CSV.",
            )

    def end_cell(self) -> None:
        if self.cell is not None:
            self.open[-1].rows[-1][self.cell] = "".join(self.pieces)
        self.cell, self.pieces = None, []

    def handle_endtag(self, tag: str) -> None:
        self.is_code = self.is_number = False
        if tag in ("td", "th", "cell", "caption", "table"):
            self.end_cell()
        if tag == "table" and self.open:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.is_code:
            return
        if self.cell is not None:
            # As in a workbook, the exponent marks a point that cannot be grouping thousands.
            is_decimal = self.is_number and "." in data and "e" not in data.lower()
            self.pieces.append(f"{data}e0" if is_decimal else data.replace("\xa0", " "))
        elif data.strip() and not self.open:
            self.titles.append(data.strip())


def read_markup(text: bytes) -> list[Grid]:
    """Reads each table of a UTF-8 web page or XML workbook into a grid."""
    parser = Tables(min(max(MOST_CELLS_A_BYTE * len(text), ALWAYS_READ_CELLS), MAX_CELLS))
    try:
        parser.feed(text.decode(errors="replace"))
        parser.end_cell()
    except AssertionError:  # how the parser reports a broken declaration
        parser.found = []
    tables = [table for table in parser.found if table.width > 1]
    if not tables:
        raise InputError(
            "This is a web page or XML with no table in it.",
            "Open it in a spreadsheet and save it as CSV or xlsx.",
        )
    for number, table in enumerate(tables, 1):
        if len(tables) > 1 and not table.name:
            table.name = f"Table {number}"
    return [Grid.from_batches([table.rows], sheet=table.name) for table in tables]
