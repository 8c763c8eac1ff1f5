"""A file's bytes to its sheets. The content tells the format, since names often lie."""

import re
from collections import Counter
from typing import NamedTuple

from data.errors import InputError
from data.limits import MAX_FILE_BYTES

from . import markup, nport
from .archive import unpacked
from .delimited import read_delimited
from .encoding import to_utf8
from .grid import MAX_CELLS, Grid, check_limit, tidy
from .parquet import read_parquet
from .spreadsheet import read_spreadsheet

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
OTHER_SIGNATURES = (b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff", b"7z\xbc", b"Rar!")


class Sheet(NamedTuple):
    """A workbook's sheet, or a file in an archive. `label` is "" for a lone file of text.

    `folder` is given where it alone tells files apart, as in "ACME/prices.csv".
    """

    label: str
    file: str
    folder: str
    grid: Grid
    is_one_of_several: bool  # in its workbook
    encoding: str | None


def bare_name(path: str) -> str:
    return tidy(re.split(r"[/\\]", path)[-1].encode(errors="replace").decode())


def sheets_of(
    name: str, content: bytes, encoding: str | None
) -> tuple[list[Sheet], dict[str, str]]:
    """The sheets that have anything in them, and why each other part of the file is left out."""
    check_limit(len(content) / 1e6, MAX_FILE_BYTES / 1e6, "MB")
    files, descriptions = unpacked(name, content)
    sheets = []
    left_out = dict.fromkeys(descriptions, "A description, not a table")
    cells = 0
    namesakes = Counter(map(bare_name, files))
    for path, data in files.items():
        grids, found = grids_of(data, encoding)
        cells += sum(grid.height * grid.width for grid in grids)
        check_limit(cells, MAX_CELLS, "cells")
        several = sum(bool(grid.top) for grid in grids) > 1
        is_shared = namesakes[bare_name(path)] > 1
        folder = bare_name(path.rpartition("/")[0]) if is_shared else ""
        for grid in grids:
            member = tidy(path) if len(files) > 1 else ""
            label = ", ".join(part for part in (member, grid.sheet) if part)
            if grid.top:
                sheets.append(Sheet(label, bare_name(path), folder, grid, several, found))
            else:
                left_out[label] = "Empty"
    if not sheets:
        raise InputError("The file is empty.", "Export it again.")
    return sheets, left_out


def grids_of(content: bytes, encoding: str | None) -> tuple[list[Grid], str | None]:
    if content.startswith(WORKBOOK_SIGNATURES):
        return read_spreadsheet(content), None
    if content.startswith(b"PAR1"):
        return [read_parquet(content)], None
    if content.startswith(OTHER_SIGNATURES):
        raise InputError("This is not a table.", "Give a CSV, xlsx, xls, ods or Parquet file.")
    text, encoding = to_utf8(content, encoding)
    if text[:2000].lstrip().startswith(b"<") and nport.SIGN.search(text[:2000]):
        return [nport.read_nport(text)], encoding
    grids = markup.read_markup(text) if markup.START.match(text) else [read_delimited(text)]
    return grids, encoding
