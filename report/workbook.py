"""The pack as an Excel workbook. Text is always written as text, never as a formula or a link."""

import io
import math
from collections.abc import Callable
from datetime import date
from functools import cache
from numbers import Real
from typing import Any

from xlsxwriter import Workbook

from jumpcredit.analysis.fitting import Progress

from .content.provenance import PRODUCT, facts, footer, simulated_mark
from .pack import Pack
from .sheets import Field, Quantity, Sheet, sheets
from .text import one_line
from .theme import ACCENT, CAUTION, MUTED, OFFICE_FONT

Styles = Callable[..., Any]

_WIDTHS = (13, 100)  # of a column, in characters
_FIRST_EXCEL_DATE = date(1900, 3, 1)
_A4 = 9


def write(pack: Pack, progress: Progress) -> bytes:
    buffer, font = io.BytesIO(), {"font_name": OFFICE_FONT, "font_size": 10}
    with Workbook(buffer, {"in_memory": True, "default_format_properties": font}) as book:
        about = {"title": one_line(pack.title), "subject": footer(pack), "author": PRODUCT}
        book.set_properties(about)
        styles = cache(lambda **properties: book.add_format(properties))
        content = sheets(pack)
        for done, sheet in enumerate(content, 1):
            page = book.add_worksheet(sheet.name)
            top = _head(page, sheet, pack, styles)
            for column, field in enumerate(sheet.fields):
                values = [_value(field, record.get(field.key)) for record in sheet.records]
                _column(page, top, column, field, values, styles)
            _set_up(page, sheet, top, pack)
            progress(done / len(content))
    return buffer.getvalue()


def _head(page: Any, sheet: Sheet, pack: Pack, styles: Styles) -> int:
    """Returns the row of the table's headings."""
    mark = simulated_mark(pack)
    lines = [
        (facts(pack.title, sheet.name), styles(bold=True, font_size=14)),
        *([(mark, styles(bold=True, font_color=CAUTION))] if mark else []),
        *((line, styles(font_color=MUTED)) for line in (footer(pack), *sheet.remarks)),
    ]
    for row, (text, style) in enumerate(lines):
        page.write_string(row, 0, _text(text), style)
    return len(lines) + 1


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
    value = field.write(value) if field.write else value
    if isinstance(value, date) and value < _FIRST_EXCEL_DATE:
        return str(value)
    if isinstance(value, Real) and not math.isfinite(value):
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
    # Excel shows #### for a number that does not fit, and wraps text.
    shown = [
        f"{v:,.2f}" if isinstance(v, float) else v for v in values if isinstance(v, str | float)
    ]
    width = 1.15 * max(map(len, (*shown, *field.heading.split()))) + 4
    page.set_column(column, column, min(max(width, _WIDTHS[0]), _WIDTHS[1]))
