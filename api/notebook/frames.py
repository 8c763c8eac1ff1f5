"""DataFrames on their way in and out.

One comes in as a Parquet file in memory, which keeps every digit, so that it is read and checked
exactly as a file is.
"""

import io
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from data.errors import InputError
from data.reading.formats.parquet import as_text

_DATE_COLUMNS = ("as_of", "since", "flagged_since")


def parquet_of(table: pd.DataFrame | pd.Series, name: str) -> bytes:
    frame = table.to_frame(table.name or "Value") if isinstance(table, pd.Series) else table
    if frame.empty:
        raise InputError(f"{name} is empty.", "Give a table that has rows and columns.")
    index = _index_columns(frame)
    columns = [_as_arrow(values) for _, values in (*index, *frame.items())]
    index_headers = [header for header, _ in index]
    if frame.columns.nlevels == 1:
        headers = [*index_headers, *map(_cell, frame.columns)]
    else:
        # A Parquet file has one row of headers, so the others go above the values, as in a CSV.
        stacks = _stacked_headers(frame.columns, index_headers)
        headers = [stack[0] for stack in stacks]
        columns = [
            pa.concat_arrays([pa.array(stack[1:], pa.string()), as_text(column)])
            for stack, column in zip(stacks, columns, strict=True)
        ]
    file = io.BytesIO()
    pq.write_table(pa.table(columns, names=headers), file)
    return file.getvalue()


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, pd.Index]]:
    """The levels of the index, with their headers, except row numbers and copies of a column."""
    columns = []
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if name is not None:
            is_copy = name in list(frame.columns) and values.equals(pd.Index(frame[name]))
            if not is_copy:
                columns.append((_cell(name), values))
        elif isinstance(values, pd.DatetimeIndex | pd.PeriodIndex):
            columns.append(("Date", values))
        elif not pd.api.types.is_integer_dtype(values):
            columns.append(("", values))
    return columns


def _stacked_headers(labels: pd.MultiIndex, index_headers: list[str]) -> list[list[str]]:
    """Each column's headers from the top down. The index's own stands in the lowest row."""
    above = [""] * (labels.nlevels - 1)
    of_index = [[*above, header] for header in index_headers]
    return of_index + [[_cell(part) for part in label] for label in labels]


def _as_arrow(values: pd.Series | pd.Index) -> pa.Array:
    column = pd.Series(values.array, dtype=values.dtype)
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.end_time.dt.normalize()
    if pd.api.types.is_datetime64_any_dtype(column):
        # The day is the one in the frame's own time zone: midnight in Tokyo is yesterday in UTC.
        return pa.array(pd.DatetimeIndex(column).tz_localize(None).to_numpy(), from_pandas=True)
    if pd.api.types.is_float_dtype(column):
        return pa.array(column.to_numpy(np.float64, na_value=np.nan), from_pandas=True)
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iub":
        return pa.array(column.to_numpy())
    if isinstance(column.dtype, pd.StringDtype):
        return pa.array(column.to_numpy(object, na_value=None), pa.string())
    return pa.array([_cell(each, is_value=True) for each in column], pa.string())


def _cell(cell: object, is_value: bool = False) -> str:
    """A header, or a cell of a column of mixed kinds, as text."""
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return ""
    if isinstance(cell, pd.Period):
        cell = cell.end_time.normalize()
    if isinstance(cell, datetime):
        return str(cell.replace(tzinfo=None)).removesuffix(" 00:00:00")
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))  # such as an issuer's number, in a column that once had gaps
    if is_value and isinstance(cell, float | np.floating | Decimal):
        # This marks it as a number, whose point cannot be one that groups thousands.
        return as_text(pa.array([float(cell)]))[0].as_py()
    return str(cell)


def plain(table: pd.DataFrame, notes: Sequence[str]) -> pd.DataFrame:
    """A command's table with nothing in it but text, numbers and dates."""
    columns = {}
    for name, column in table.items():
        if name in _DATE_COLUMNS:
            columns[name] = pd.to_datetime(column.replace("", None)).astype("datetime64[us]")
        elif name == "warnings":
            columns[name] = column.map(lambda each: " | ".join(map(str, each))).astype("str")
        elif column.dtype == object:
            columns[name] = column.fillna("").astype("str")
        else:
            columns[name] = column
    result = pd.DataFrame(columns).reset_index(drop=True)
    result.attrs["notes"] = list(notes)
    return result
