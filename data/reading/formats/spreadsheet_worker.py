"""A script: a workbook on standard input becomes its sheets as CSV, in JSON on standard output.

calamine allocates a sheet's whole rectangle at once, and aborts the process when it cannot.
One stray cell in the far corner is enough, so it runs here, apart from the dashboard.
"""

import contextlib
import csv
import io
import json
import sys
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def as_text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)[:1000]
    if cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    # The exponent tells a true number from the text "1.234", whose point may group thousands.
    return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"


def sheets_of(
    content: bytes, max_cells: int, max_text: int, max_sheets: int
) -> list[dict[str, Any]]:
    """The limits hold for all the sheets together."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if len(workbook.sheet_names) > max_sheets:
        sys.exit("too many sheets")
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        max_cells -= (last_row + 1) * (last_column + 1)
        if max_cells < 0:
            raise MemoryError
        text = io.StringIO()
        rows = sheet.to_python(skip_empty_area=False)
        csv.writer(text).writerows(map(as_text, row) if any(row) else () for row in rows)
        max_text -= text.tell()
        if max_text < 0:
            raise MemoryError
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "hidden": hidden, "text": text.getvalue()})
    return sheets


if __name__ == "__main__":
    max_memory, *limits = map(int, sys.argv[1:])
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    sys.stdout.write(json.dumps(sheets_of(sys.stdin.buffer.read(), *limits)))
