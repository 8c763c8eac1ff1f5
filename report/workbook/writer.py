"""The pack as an Excel workbook. Text is always written as text, never as a formula or a link."""

import io
import math
import textwrap
from collections.abc import Callable
from datetime import date
from functools import cache, partial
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

# Returns the workbook's format with the given properties, and makes each only once.
Styles = Callable[..., Any]

_FONT = {"font_name": OFFICE_FONT, "font_size": 10}
# In characters.
_NARROWEST_COLUMN = 10
_WIDEST_COLUMN = 80
_REMARK_LENGTH = 150
# In points.
_LINE_HEIGHT = 13
_TALLEST_ROW = 409
_MOST_COLUMNS_ON_A_PAGE = 25
_FIRST_EXCEL_DATE = date(1900, 3, 1)
_A4 = 9  # Excel's code for that paper


def write(pack: Pack, progress: Progress) -> bytes:
    if pack.for_print_only:
        raise ValueError("A pack that was built for print lacks figures that a workbook shows.")
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        about = {"title": one_line(pack.title), "subject": footer(pack), "author": PRODUCT}
        book.set_properties(about)
        styles = cache(lambda **properties: book.add_format(_FONT | properties))
        content = sheets(pack)
        for done, sheet in enumerate(content, 1):
            page = book.add_worksheet(sheet.name)
            top = _write_title(page, sheet, pack, styles)
            _write_table(page, top, sheet, styles)
            _set_up_for_reading(page, sheet, top, pack)
            progress(done / len(content))
    return buffer.getvalue()


def _write_title(page: Any, sheet: Sheet, pack: Pack, styles: Styles) -> int:
    """Write the lines above the table, and return the row for the table's headings."""
    lines = [(facts(pack.title, sheet.name), styles(bold=True, font_size=14))]
    if mark := simulated_mark(pack):
        lines.append((mark, styles(bold=True, font_color=CAUTION)))
    muted = styles(font_color=MUTED)
    lines.append((footer(pack), muted))
    for remark in sheet.remarks:
        lines += [(line, muted) for line in textwrap.wrap(remark, _REMARK_LENGTH)]
    for row, (text, style) in enumerate(lines):
        page.write_string(row, 0, _safe_text(text), style)
    return len(lines) + 1


def _write_table(page: Any, top: int, sheet: Sheet, styles: Styles) -> None:
    """Write the table. Rows get heights, because not every program fits them to wrapped text."""
    line_counts: dict[int, int] = {}
    for column, field in enumerate(sheet.fields):
        values = [_cell_value(field, record.get(field.key)) for record in sheet.records]
        _write_column(page, top, column, field, values, styles)
        characters = _width_in_characters(field, values)
        page.set_column(column, column, 1.1 * characters + 4)
        for row, value in enumerate((field.heading, *values), top):
            if isinstance(value, str) and len(value) > characters:
                count = len(textwrap.wrap(value, characters))
                line_counts[row] = max(count, line_counts.get(row, 1))
    for row, count in line_counts.items():
        page.set_row(row, min(_LINE_HEIGHT * count + 2, _TALLEST_ROW))


def _width_in_characters(field: Field, values: list[Any]) -> int:
    """Choose a column's width. Text wraps, but Excel shows #### for a number that does not fit."""
    texts = field.heading.split()
    texts += [value for value in values if isinstance(value, str)]
    texts += [f"{value:,.2f}" for value in values if isinstance(value, float)]
    longest = max(map(len, texts), default=0)
    return min(max(longest, _NARROWEST_COLUMN), _WIDEST_COLUMN)


def _set_up_for_reading(page: Any, sheet: Sheet, top: int, pack: Pack) -> None:
    """Add the filter and the frozen headings, and say how the sheet prints."""
    page.autofilter(top, 0, top + len(sheet.records), len(sheet.fields) - 1)
    page.freeze_panes(top + 1, 1)
    page.set_landscape()
    page.set_paper(_A4)
    as_many_as_needed = 0
    pages_across = 1 if len(sheet.fields) <= _MOST_COLUMNS_ON_A_PAGE else as_many_as_needed
    page.fit_to_pages(pages_across, as_many_as_needed)
    page.repeat_rows(top)
    page.set_footer(f"&L{facts(simulated_mark(pack), footer(pack))}&R&P")


def _cell_value(field: Field, value: Any) -> Any:
    """Turn a record's value into one that Excel can hold, or into None for an empty cell."""
    if field.to_cell:
        value = field.to_cell(value)
    if isinstance(value, str):
        return _safe_text(value) or None
    if isinstance(value, date) and value < _FIRST_EXCEL_DATE:
        return str(value)
    number = value.value if isinstance(value, Quantity) else value
    if isinstance(number, Real) and not math.isfinite(number):
        return None
    return value


def _safe_text(text: str) -> str:
    # XlsxWriter takes a string that runs from <r> to </r> for ready-made XML.
    text = one_line(text)
    return f"{text} " if text.startswith("<r>") else text


def _write_column(
    page: Any, top: int, column: int, field: Field, values: list[Any], styles: Styles
) -> None:
    has_text = any(isinstance(value, str) for value in values)
    style = partial(styles, align="left" if has_text else "right", indent=1, valign="top")
    heading_style = style(bold=True, font_color="white", bg_color=ACCENT, text_wrap=True)
    text_style = style(text_wrap=True)
    date_style = style(num_format="yyyy-mm-dd")
    number_style = style(num_format=field.number_format)

    page.write_string(top, column, _safe_text(field.heading), heading_style)
    for row, value in enumerate(values, top + 1):
        if isinstance(value, str):
            page.write_string(row, column, value, text_style)
        elif isinstance(value, date):
            page.write_datetime(row, column, value, date_style)
        elif isinstance(value, Quantity):
            page.write_number(row, column, value.value, style(num_format=value.number_format))
        elif value is not None:
            page.write_number(row, column, value, number_style)
