"""CSV, TSV, TXT and pasted cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from data.errors import InputError

from .grid import MAX_CELLS, Grid, check_limit

# The comma comes late, since it also turns up inside the numbers of the others.
SEPARATORS = "\t;|, "
SAMPLE_LINES = 200
BATCH_CELLS = 5_000


def read_delimited(text: bytes) -> Grid:
    """Reads UTF-8 text into a grid, finding its separator from the first lines."""
    start = text[:2_000_000].decode(errors="ignore")
    if is_binary(start[:4000]):
        raise InputError("This is not a table.", "Save it as CSV, xlsx, xls, ods or Parquet.")
    if re.match(r"\s*(\{\s*\"|\[\s*[\[{])", start):
        raise InputError("This is JSON, not a table.", "Export it as CSV or xlsx.")
    separator = find_separator(start)
    if separator != "\t" and "\n\t" in start:
        text = re.sub(rb"(?m)^\t+", b"", text)
    if separator == " " and is_aligned_with_spaces(start):
        # Only runs of spaces part the columns, since a header may hold single ones.
        text = re.sub(rb"(?m)^ +(?=\d)", b"", text)
        text = re.sub(rb"  +", b"\t", text)
        separator = "\t"
    ends = max(text.count(b"\n"), text.count(b"\r"))
    check_limit(text.count(separator.encode()) + ends, MAX_CELLS, "cells")
    return Grid.from_batches(batches(text, separator), separator=separator)


def is_binary(sample: str) -> bool:
    control_characters = re.findall(r"[\x00-\x08\x0e-\x1a]", sample)
    return len(control_characters) > max(3, len(sample) // 20)


def is_aligned_with_spaces(sample: str) -> bool:
    """Whether the text has several lines, and about one run of spaces a line or more."""
    line_breaks = sample.strip().count("\n")
    wide_gaps = len(re.findall(r"\S  +\S", sample))
    return line_breaks > 0 and wide_gaps >= line_breaks


def find_separator(start: str) -> str:
    if declared := re.match(r'"?sep=([^"\r\n\0])', start, re.I):
        return declared[1]
    unquoted = re.sub(r'"[^"]*"', "x", start)
    # Tabs at the start of a line may only indent the items of a statement.
    lines = [
        line.strip(" ").lstrip("\t")
        for line in unquoted.splitlines()[:SAMPLE_LINES]
        if line.strip()
    ]
    counts = {mark: sum(mark in line for line in lines) for mark in SEPARATORS}
    most = max(counts[mark] for mark in SEPARATORS.strip(" "))
    if most <= counts[" "] / 10:
        return " "
    return next(mark for mark in SEPARATORS if counts[mark] > 0.6 * most)


def batches(text: bytes, separator: str) -> Iterator[list[list[str]]]:
    """Yields a few rows at a time, so that a large file is never all Python objects at once."""
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    size, count = 10, 0
    try:
        while batch := list(islice(rows, size)):
            widest = max(1, *map(len, batch))
            size = max(1, BATCH_CELLS // widest)
            count += len(batch)
            if rows.line_num > count:
                check_quotes(batch, count - len(batch), separator)
            yield batch
    except csv.Error:
        raise InputError(
            f"A cell near row {count + 1} never ends.", "Close its quotation mark."
        ) from None


def check_quotes(batch: list[list[str]], rows_before: int, separator: str) -> None:
    """Refuses a quotation mark that was left open, and so has swallowed the rows after it."""
    for number, row in enumerate(batch, rows_before + 1):
        for cell in row:
            later_lines = cell.splitlines()[1:]
            if any(
                line.count(separator) >= max(1, len(row) - 1) and re.search(r"\d", line)
                for line in later_lines
            ):
                raise InputError(f"A quotation mark in row {number} is not closed.", "Close it.")
