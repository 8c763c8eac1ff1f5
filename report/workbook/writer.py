"""The pack as an Excel workbook. Text is always written as text, never as a formula or a link."""

import io
import math
import textwrap
from collections.abc import Callable
from datetime import date
from functools import cache
from numbers import Real
from typing import Any

from xlsxwriter import Workbook

from analysis.progress import Progress
from report.content.provenance import PRODUCT, facts, footer, simulated_mark
from report.pack import Pack
from report.text import one_line
from report.theme import ACCENT, CAUTION, MUTED, OFFICE_FONT

from .sheets import sheets
from .table import Field, Quantity, Sheet

Styles = Callable[..., Any]

_CHARACTERS = (10, 80)  # the narrowest and the widest column
_LINE_HEIGHT, _TALLEST_ROW = 13, 409
_REMARK_LENGTH = 150
_FIRST_EXCEL_DATE = date(1900, 3, 1)
_A4 = 9


def write(pack: Pack, progress: Progress) -> bytes:
    buffer, font = io.BytesIO(), {"font_name": OFFICE_FONT, "font_size": 10}
    with Workbook(buffer, {"in_memory": True}) as book:
        about = {"title": one_line(pack.title), "subject": footer(pack), "author": PRODUCT}
        book.set_properties(about)
        styles = cache(lambda **properties: book.add_format(font | properties))
        content = sheets(pack)
        for done, sheet in enumerate(content, 1):
            page = book.add_worksheet(sheet.name)
            top = _head(page, sheet, pack, styles)
            _table(page, top, sheet, styles)
            _set_up(page, sheet, top, pack)
            progress(done / len(content))
    return buffer.getvalue()


def _head(page: Any, sheet: Sheet, pack: Pack, styles: Styles) -> int:
    """Returns the row of the table's headings."""
    mark = simulated_mark(pack)
    remarks = [line for each in sheet.remarks for line in textwrap.wrap(each, _REMARK_LENGTH)]
    lines = [
        (facts(pack.title, sheet.name), styles(bold=True, font_size=14)),
        *([(mark, styles(bold=True, font_color=CAUTION))] if mark else []),
        *((line, styles(font_color=MUTED)) for line in (footer(pack), *remarks)),
    ]
    for row, (text, style) in enumerate(lines):
        page.write_string(row, 0, _text(text), style)
    return len(lines) + 1


def _table(page: Any, top: int, sheet: Sheet, styles: Styles) -> None:
    """Rows get their heights here, because not every program fits them to wrapped text."""
    line_counts: dict[int, int] = {}
    for column, field in enumerate(sheet.fields):
        values = [_value(field, record.get(field.key)) for record in sheet.records]
        _column(page, top, column, field, values, styles)
        characters = _characters(field, values)
        page.set_column(column, column, 1.1 * characters + 4)
        for row, value in enumerate((field.heading, *values), top):
            if isinstance(value, str) and len(value) > characters:
                count = len(textwrap.wrap(value, characters))
                line_counts[row] = max(count, line_counts.get(row, 1))
    for row, count in line_counts.items():
        page.set_row(row, min(_LINE_HEIGHT * count + 2, _TALLEST_ROW))


def _characters(field: Field, values: list[Any]) -> int:
    """A column's width. Text wraps, but Excel shows #### for a number that does not fit."""
    texts = [f"{each:,.2f}" for each in values if isinstance(each, float)]
    texts += [each for each in (*values, *field.heading.split()) if isinstance(each, str)]
    return min(max(_CHARACTERS[0], *map(len, texts)), _CHARACTERS[1])


def _set_up(page: Any, sheet: Sheet, top: int, pack: Pack) -> None:
    page.autofilter(top, 0, top + len(sheet.records), len(sheet.fields) - 1)
    page.freeze_panes(top + 1, 1)
    page.set_landscape()
    page.set_paper(_A4)
    page.fit_to_pages(1 if len(sheet.fields) <= 25 else 0, 0)
    page.repeat_rows(top)
    page.set_footer(f"&L{facts(simulated_mark(pack), footer(pack))}&R&P")


def _value(field: Field, value: Any) -> Any:
    """None for a cell that stays empty."""
    value = field.to_cell(value) if field.to_cell else value
    if isinstance(value, date) and value < _FIRST_EXCEL_DATE:
        return str(value)
    number = value.value if isinstance(value, Quantity) else value
    if isinstance(number, Real) and not math.isfinite(number):
        return None
    return (_text(value) or None) if isinstance(value, str) else value


def _text(text: str) -> str:
    # XlsxWriter takes a string that runs from <r> to </r> for ready-made XML.
    text = one_line(text)
    return f"{text} " if text.startswith("<r>") else text


def _column(
    page: Any, top: int, column: int, field: Field, values: list[Any], styles: Styles
) -> None:
    is_words = any(isinstance(value, str) for value in values)
    align = {"align": "left" if is_words else "right", "indent": 1, "valign": "top"}
    heading = styles(bold=True, font_color="white", bg_color=ACCENT, text_wrap=True, **align)
    page.write_string(top, column, _text(field.heading), heading)
    for row, value in enumerate(values, top + 1):
        if isinstance(value, str):
            page.write_string(row, column, value, styles(text_wrap=True, **align))
        elif isinstance(value, date):
            page.write_datetime(row, column, value, styles(num_format="yyyy-mm-dd", **align))
        elif value is not None:
            number, shown = value if isinstance(value, Quantity) else (value, field.number_format)
            page.write_number(row, column, number, styles(num_format=shown, **align))
