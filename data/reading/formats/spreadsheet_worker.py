"""A script: a workbook on standard input becomes its sheets as CSV, in JSON on standard output.

calamine allocates a sheet's whole rectangle at once, and aborts the process when it cannot.
One stray cell in the far corner is enough, so it runs here, apart from the dashboard.
"""

import contextlib
import csv
import io
import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)


def as_text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)[:1000]
    if cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    # The exponent tells a true number from the text "1.234", whose point may group thousands.
    return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"


def opened(content: bytes, max_sheets: int) -> Iterator[tuple[str, bool, int, Callable[[], Any]]]:
    """Each sheet's name, whether it is hidden, how many cells it spans, and how to get its rows."""
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        if content.startswith(b"PK") or isinstance(error, PasswordError):
            raise
        yield from opened_leniently(content)
        return
    if len(workbook.sheet_names) > max_sheets:
        sys.exit("too many sheets")
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            hidden, rows = about.visible != SheetVisibleEnum.Visible, sheet.to_python
            yield about.name, hidden, (last_row + 1) * (last_column + 1), partial(rows, False)


def opened_leniently(content: bytes) -> Iterator[tuple[str, bool, int, Callable[[], Any]]]:
    """Opens an xls with xlrd, and yields its sheets as `opened` does.

    Morningstar's xls lists its streams out of order, which calamine takes for damage.
    """
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=sys.stderr)

    def value(cell: Any) -> object:
        is_date = cell.ctype == xlrd.XL_CELL_DATE
        shown = xlrd.xldate_as_datetime(cell.value, book.datemode) if is_date else cell.value
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else shown

    for sheet in book.sheets():
        rows = [list(map(value, row)) for row in sheet.get_rows()]
        yield sheet.name, bool(sheet.visibility), sheet.nrows * sheet.ncols, rows.copy


def sheets_of(
    content: bytes, max_cells: int, max_text: int, max_sheets: int
) -> list[dict[str, Any]]:
    """Returns each sheet with its cells as CSV text. The limits are for all sheets together."""
    sheets = []
    for name, hidden, cells, rows in opened(content, max_sheets):
        if (max_cells := max_cells - cells) < 0:
            raise MemoryError
        text = io.StringIO()
        csv.writer(text).writerows(map(as_text, row) if any(row) else () for row in rows())
        if (max_text := max_text - text.tell()) < 0:
            raise MemoryError
        sheets.append({"name": name, "hidden": hidden, "text": text.getvalue()})
    return sheets


if __name__ == "__main__":
    max_memory, *limits = map(int, sys.argv[1:])
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    sys.stdout.write(json.dumps(sheets_of(sys.stdin.buffer.read(), *limits)))
