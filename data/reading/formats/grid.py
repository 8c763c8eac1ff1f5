"""The cells of one sheet, as text. Every format is brought to this form."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from data.errors import InputError
from data.limits import MAX_UNPACKED_BYTES

# Room for 5,000 issuers over 40 years, side by side.
MAX_CELLS = 60_000_000
MAX_COLUMNS = 100_000
LONGEST_TEXT = 200
TOP_ROWS = 60
# Long columns are worked on in pieces, to keep the copies that each step makes small.
CHUNK_ROWS = 50_000

Rows = NDArray[np.integer]
Mask = NDArray[np.bool_]
Days = NDArray[np.datetime64]
Values = NDArray[np.float64]
INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")


def tidy(text: str) -> str:
    """The text as a person sees it: one line, single spaces, nothing invisible."""
    return " ".join(unicodedata.normalize("NFC", INVISIBLE.sub("", text[:LONGEST_TEXT])).split())


def quoted(text: str) -> str:
    # Readers of typed formats mark their numbers with "e0"; the user never wrote that.
    text = re.sub(r"(?<=\d)e0$", "", tidy(text))
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def pieces(rows: Rows) -> list[Rows]:
    return np.array_split(rows, len(rows) // CHUNK_ROWS + 1)


def check_size(height: int, width: int) -> None:
    if height * width > MAX_CELLS or width > MAX_COLUMNS:
        raise InputError(
            f"The table spans {height:,} rows by {width:,} columns, and the limit is "
            f"{MAX_CELLS:,} cells in {MAX_COLUMNS:,} columns.",
            "Delete stray cells, or split it.",
        )


def check_limit(count: float, limit: float, what: str) -> None:
    if count > limit:
        raise InputError(f"The file has over {limit:,.0f} {what}, which is the limit.", "Split it.")


def check_bytes(size: int, limit: int = 0) -> None:
    check_limit(size / 1e6, (limit or MAX_UNPACKED_BYTES) / 1e6, "MB when unpacked")


@dataclass
class Grid:
    """All cells in one Arrow array, row after row. Rows may differ in length."""

    cells: pa.Array
    lengths: Rows
    sheet: str = ""
    separator: str = ""
    hidden: bool = False
    turned: bool = False
    origins: Rows | None = None  # of a rebuilt table: the row of the file that each row is from
    _rows: dict[int, list[str]] = field(default_factory=dict, repr=False)

    @classmethod
    def from_batches(cls, batches: Iterable[list[list[str]]], **about: Any) -> "Grid":
        # Buffers that grow in place: joining the batches at the end would double the memory.
        text, offsets, lengths = bytearray(), bytearray(4), bytearray()
        for batch in batches:
            rows = pa.array(batch, pa.list_(pa.string()))
            sizes = pc.binary_length(rows.values).to_numpy()
            offsets += (len(text) + np.cumsum(sizes)).astype(np.int32).tobytes()
            text += memoryview(rows.values.buffers()[2])[: sizes.sum()]
            lengths += rows.value_lengths().to_numpy().tobytes()
            check_bytes(len(text))
        cells = pa.StringArray.from_buffers(
            len(offsets) // 4 - 1, *map(pa.py_buffer, (offsets, text))
        )
        grid = cls(cells, np.frombuffer(lengths, np.int32), **about)
        check_size(grid.height, grid.width)
        return grid

    @classmethod
    def from_columns(cls, columns: list[pa.Array], **about: Any) -> "Grid":
        height, width = len(columns[0]), len(columns)
        check_size(height, width)
        order = np.arange(height * width, dtype=np.int32).reshape(width, height).T.ravel()
        return cls(pa.concat_arrays(columns).take(order), np.full(height, width), **about)

    @property
    def height(self) -> int:
        return len(self.lengths)

    @cached_property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    @cached_property
    def starts(self) -> Rows:
        return np.cumsum(self.lengths, dtype=np.int32) - self.lengths

    @cached_property
    def filled_rows(self) -> Rows:
        """The rows with anything in them."""
        offsets = np.frombuffer(self.cells.buffers()[1], np.int32)[self.cells.offset :]
        has_text = offsets[self.starts + self.lengths] > offsets[self.starts]
        return np.arange(self.height, dtype=np.int32)[has_text]

    @cached_property
    def top(self) -> list[int]:
        """The first rows with anything in them, in which the layout is looked for."""
        return self.filled_rows[:TOP_ROWS].tolist()

    def row(self, index: int) -> list[str]:
        if index not in self._rows:
            cells = self.cells.slice(self.starts[index], self.lengths[index]).to_pylist()
            padding = [""] * (self.width - len(cells))
            self._rows[index] = [cell.strip()[:LONGEST_TEXT] for cell in cells] + padding
        return self._rows[index]

    def start_of_row(self, index: int, count: int) -> list[str]:
        """The row's first `count` cells. A format that holds numbers writes out only those."""
        return self.row(index)[:count]

    def column(self, index: int, rows: Rows) -> pa.Array:
        if len(rows) > CHUNK_ROWS:
            return pa.concat_arrays([self.column(index, piece) for piece in pieces(rows)])
        positions = pa.array(self.starts[rows] + index, mask=self.lengths[rows] <= index)
        return pc.utf8_trim_whitespace(self.cells.take(positions).fill_null(""))

    def numbers(self, index: int, rows: Rows) -> Values | None:
        """Returns the column as numbers if the format stores it so, and otherwise None."""
        return None

    def coded_column(self, index: int, rows: Rows) -> pa.DictionaryArray:
        """Returns a column as its distinct texts and a code a row, to suit dates and names."""
        coded = [self.column(index, piece).dictionary_encode() for piece in pieces(rows)]
        return pa.concat_arrays(pa.chunked_array(coded).unify_dictionaries().chunks)

    def cell(self, row: int, column: int) -> str:
        return self.cells[self.starts[row] + column].as_py() if column < self.lengths[row] else ""

    def place(self, row: int) -> str:
        """How the user finds this row in the file."""
        row = row if self.origins is None else int(self.origins[row])
        return f"column {column_letter(int(row))}" if self.turned else f"row {row + 1}"

    def column_name(self, index: int) -> str:
        return f"Row {index + 1}" if self.turned else f"Column {column_letter(index)}"

    def transposed(self, only: range | None = None) -> "Grid":
        """Returns the grid with its rows as columns.

        Rows outside `only` are blanked, so that the others keep their numbers.
        """
        check_size(self.width, self.height)
        rows = np.arange(only.stop if only else self.height)
        kept = rows >= (only.start if only else 0)
        columns = [pc.if_else(kept, self.column(index, rows), "") for index in range(self.width)]
        lengths = np.full(self.width, len(rows))
        return Grid(pa.concat_arrays(columns), lengths, self.sheet, turned=not self.turned)
