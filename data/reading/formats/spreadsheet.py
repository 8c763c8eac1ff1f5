"""xlsx, xlsb, xls and ods workbooks."""

import csv
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from itertools import islice
from pathlib import Path

from data.errors import InputError
from data.limits import MAX_SHEETS, MAX_UNPACKED_BYTES

from .grid import MAX_CELLS, Grid, check_bytes

WORKER = Path(__file__).with_name("spreadsheet_worker.py")
# Real figures pack about ten to one.
MAX_PACKING_RATIO, ALWAYS_UNPACKED_BYTES = 100, 50_000_000
DAMAGED = "The workbook is damaged or is not a spreadsheet.", "Save it again as xlsx or CSV."
TOO_LARGE = (
    "The workbook spans too many cells to read.",
    "Delete stray cells far from the table, or save the table as CSV.",
)
# From 0.11 calamine refuses a vast sheet. Before that, it runs out of memory on one.
SIGNS_OF_SIZE = re.compile(rb"cell limit exceeded|memory", re.I)
KILLED = -9  # how the system ends a process when memory runs out


def read_spreadsheet(content: bytes) -> list[Grid]:
    size = unpacked_size(content) if content.startswith(b"PK") else len(content)
    # Far more than honest cells need, yet little enough for a small bomb to fail at once.
    memory = min(500_000_000 + 40 * size, 8_000_000_000)
    limits = memory, MAX_CELLS, MAX_UNPACKED_BYTES, MAX_SHEETS
    try:
        worker = subprocess.run(
            [sys.executable, "-P", WORKER, *map(str, limits)],
            input=content,
            capture_output=True,
            timeout=30 + size / 2_000_000,
            env={**os.environ, "RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        raise InputError(*TOO_LARGE) from None
    if worker.returncode == KILLED:
        raise MemoryError
    if worker.returncode:
        if b"PasswordError" in worker.stderr:
            raise InputError("The workbook has a password.", "Save a copy without one.")
        if b"too many sheets" in worker.stderr:
            cause = f"The workbook has over {MAX_SHEETS:,} sheets, which is the limit."
            raise InputError(cause, "Split it.")
        raise InputError(*(TOO_LARGE if SIGNS_OF_SIZE.search(worker.stderr) else DAMAGED))
    return [as_grid(**sheet) for sheet in json.loads(worker.stdout)]


def unpacked_size(content: bytes) -> int:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(*DAMAGED) from None
    size = sum(member.file_size for member in members)
    check_bytes(size)
    if size > max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * len(content)):
        raise InputError(
            f"The workbook unpacks to {size / 1e6:,.0f} MB, past the limit of {MAX_PACKING_RATIO} "
            "times its size.",
            "Save the table as CSV.",
        )
    return size


def as_grid(name: str, hidden: bool, text: str) -> Grid:
    rows = csv.reader(io.StringIO(text, newline=""))
    return Grid.from_batches(iter(lambda: list(islice(rows, 200)), []), sheet=name, hidden=hidden)
