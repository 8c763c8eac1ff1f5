"""Parquet files."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from data.errors import InputError

from .grid import LONGEST_TEXT, Grid, check_bytes, check_size

BATCH_CELLS = 2_000_000


def read_parquet(content: bytes) -> Grid:
    try:
        return as_grid(content)
    except (pa.ArrowException, OSError, ValueError):
        raise InputError("The Parquet file is damaged.", "Export it again.") from None


def as_grid(content: bytes) -> Grid:
    about = pq.read_metadata(pa.BufferReader(content))
    check_size(about.num_rows, about.num_columns)
    check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
    names = [f.name for f in about.schema.to_arrow_schema() if not pa.types.is_nested(f.type)]
    if not names:
        raise InputError("The Parquet file has no plain columns.", "Export dates and values.")
    # Kept as a dictionary, a long text repeated a million times is unpacked only once.
    file = pq.ParquetFile(pa.BufferReader(content), read_dictionary=names)
    parts = [pa.array([re.sub(r"^__index_level_\d+__$", "", name) for name in names])]
    for batch in file.iter_batches(max(1, BATCH_CELLS // len(names)), columns=names):
        by_column = pa.concat_arrays([as_text(column) for column in batch.columns])
        parts.append(by_column.take(np.arange(len(by_column)).reshape(len(names), -1).T.ravel()))
        check_bytes(sum(part.nbytes for part in parts))
    cells = pa.concat_arrays(parts)
    return Grid(cells, np.full(len(cells) // len(names), len(names)))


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
