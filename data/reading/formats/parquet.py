"""Parquet files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from data.errors import InputError

from .grid import LONGEST_TEXT, Grid, Rows, Values, check_bytes, check_size

BATCH_CELLS = 2_000_000
COLUMNS_AT_ONCE = 128  # each open column has buffers of its own
UNNAMED_INDEX = re.compile(r"^__index_level_\d+__$")  # as pandas writes it


@dataclass
class TypedGrid(Grid):
    """A grid whose floats stay numbers until their text is asked for.

    `cells` has only the headers. Each column is either in `texts`, or in the row of `floats` that
    `float_of` gives.
    """

    texts: dict[int, pa.Array] = field(default_factory=dict)
    floats: Values = field(default_factory=lambda: np.empty((0, 0)))
    float_of: dict[int, int] = field(default_factory=dict)

    @cached_property
    def filled_rows(self) -> Rows:
        filled = np.asarray(~np.isnan(self.floats).all(axis=0))
        for text in self.texts.values():
            filled |= pc.binary_length(text).to_numpy() > 0
        filled[0] = True
        return np.flatnonzero(filled)

    def row(self, index: int) -> list[str]:
        if index not in self._rows and index:
            self._rows[index] = self.start_of_row(index, self.width)
        return super().row(index)

    def start_of_row(self, index: int, count: int) -> list[str]:
        if index == 0:
            return super().row(index)[:count]
        numbers = written(self.floats[:count, index]).to_pylist()
        return [
            self.texts[column][index].as_py().strip()
            if column in self.texts
            else numbers[self.float_of[column]]
            for column in range(min(count, self.width))
        ]

    def column(self, index: int, rows: Rows) -> pa.Array:
        if index in self.texts:
            return pc.utf8_trim_whitespace(self.texts[index].take(rows))
        text = written(self.floats[self.float_of[index], rows])
        is_header = rows == 0
        if is_header.any():
            return pc.if_else(is_header, self.row(0)[index], text)
        return text

    def numbers(self, index: int, rows: Rows) -> Values | None:
        return self.floats[self.float_of[index], rows] if index in self.float_of else None

    def cell(self, row: int, column: int) -> str:
        if column in self.texts:
            return self.texts[column][row].as_py()
        return self.column(column, np.array([row]))[0].as_py()


def read_parquet(content: bytes) -> Grid:
    try:
        return as_grid(content)
    except (pa.ArrowException, OSError, ValueError):
        raise InputError("The Parquet file is damaged.", "Export it again.") from None


def as_grid(content: bytes) -> Grid:
    about = pq.read_metadata(pa.BufferReader(content))
    check_size(about.num_rows, about.num_columns)
    check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    fields = [f for f in about.schema.to_arrow_schema() if not pa.types.is_nested(f.type)]
    if not fields:
        raise InputError("The Parquet file has no plain columns.", "Export dates and values.")
    names = [each.name for each in fields]
    headers = pa.array([UNNAMED_INDEX.sub("", name) for name in names])
    doubles = (column for column, each in enumerate(fields) if each.type == pa.float64())
    float_of = {column: position for position, column in enumerate(doubles)}
    floats = np.full((len(float_of), about.num_rows + 1), np.nan)
    parts = {c: [headers.slice(c, 1)] for c in range(len(names)) if c not in float_of}
    # Kept as a dictionary, a long text repeated a million times is unpacked only once.
    dictionaries = [names[column] for column in parts]
    file = pq.ParquetFile(pa.BufferReader(content), metadata=about, read_dictionary=dictionaries)
    height, size = 1, floats.nbytes
    for index, start, column in pieces_of(file, names, BATCH_CELLS // max(1, len(parts))):
        height = 1 + start + len(column)
        if index in float_of:
            floats[float_of[index], 1 + start : height] = column.to_numpy(zero_copy_only=False)
        else:
            parts[index].append(as_text(column))
            size += parts[index][-1].nbytes
            check_bytes(size)
    check_bytes(size)
    texts = {column: pa.concat_arrays(pieces) for column, pieces in parts.items()}
    lengths = np.full(height, len(names))
    return TypedGrid(headers, lengths, texts=texts, floats=floats[:, :height], float_of=float_of)


def pieces_of(
    file: pq.ParquetFile, names: list[str], most_rows: int
) -> Iterator[tuple[int, int, pa.Array]]:
    """The columns in pieces: each with the column's position in `names`, and its first row."""
    # Columns are asked for by name, so those that share one must be read together.
    at_once = COLUMNS_AT_ONCE if len(set(names)) == len(names) else len(names)
    for first in range(0, len(names), at_once):
        group, start = names[first : first + at_once], 0
        for batch in file.iter_batches(max(1, most_rows), columns=group):
            for index, column in zip(range(first, first + len(group)), batch.columns, strict=True):
                yield index, start, column
            start += len(batch)


def written(values: Values) -> pa.Array:
    return as_text(pa.array(values, from_pandas=True))


def as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        return as_text(column.dictionary).take(column.indices).fill_null("")
    text = column.cast(pa.string()).fill_null("")
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        # The exponent tells a true number from the text "1.234", whose point may group thousands.
        has_exponent = pc.match_substring(pc.ascii_lower(text), "e")
        plain = pc.and_not(pc.match_substring(text, "."), has_exponent)
        return pc.if_else(plain, pc.binary_join_element_wise(text, "e0", ""), text)
    return pc.utf8_slice_codeunits(text, 0, LONGEST_TEXT)
