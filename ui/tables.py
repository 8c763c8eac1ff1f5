"""Tables on screen. Each can be downloaded with its numbers at full precision."""

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from pandas.api.types import is_any_real_numeric_dtype

from analysis.wording.columns import Column
from analysis.wording.csv_export import to_csv
from analysis.wording.formats import MISSING

from . import state, text

Formats = Mapping[str, Callable[[Any], str]]
ColumnOptions = Mapping[str, Mapping[str, Any]]

# Streamlit refuses a styled table of more cells than this, and a large book's ranking has more.
pd.set_option("styler.render.max_elements", sys.maxsize)


def show(
    table: pd.DataFrame,
    name: str,
    formats: Formats | None = None,
    *,
    columns: ColumnOptions | None = None,
    simulated: bool | None = None,
    only_saved: Mapping[str, Any] | None = None,
    **options: Any,
) -> Any:
    """Show a table and a button that downloads it.

    `formats` change how a column reads, not how it sorts. Cells are never markdown.
    `only_saved` holds columns that the download has and the screen does not.
    """
    event = grid(table, formats, columns, **options)
    download(table, name, simulated, only_saved=only_saved)
    return event


def grid(
    table: pd.DataFrame,
    formats: Formats | None = None,
    columns: ColumnOptions | None = None,
    styles: Formats | None = None,
    **options: Any,
) -> Any:
    """Show a table with no download button. `styles` turn a column's values into CSS colours."""
    config = {column: st.column_config.Column(**each) for column, each in (columns or {}).items()}
    options.setdefault("column_config", config)
    formats = {column: write for column, write in (formats or {}).items() if column in table}
    options.setdefault("height", "content" if len(table) <= 22 else 460)
    shown = table
    if formats or styles:
        shown = table.style.format(formats, na_rep=MISSING)
        for column, style in (styles or {}).items():
            if column in table:
                shown = shown.map(style, subset=[column])
    return st.dataframe(shown, hide_index=True, placeholder=MISSING, **options)


def declared(
    columns: Sequence[Column], rows: pd.DataFrame
) -> tuple[pd.DataFrame, Formats, dict[str, dict[str, Any]]]:
    """Turn declared columns into the table, the formats and the tooltips that `grid` takes.

    Numbers stay numbers, so that they sort as such. Lists stay too, for a column of small charts.
    """
    cells, formats, tooltips = {}, {}, {}
    for column in columns:
        values = column.values(rows)
        if is_any_real_numeric_dtype(values):
            formats[column.page] = column.format.text
        elif not any(isinstance(value, list) for value in values):
            values = values.map(column.format.text, na_action="ignore")
        cells[column.page] = values
        tooltips[column.page] = {"help": column.help or None}
    return pd.DataFrame(cells).reset_index(drop=True), formats, tooltips


def without_blank_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the columns with nothing in them. In the others, empty text shows as missing."""
    return table.replace("", None).dropna(axis="columns", how="all")


def download(
    table: pd.DataFrame,
    name: str,
    simulated: bool | None = None,
    label: str = "Download CSV",
    only_saved: Mapping[str, Any] | None = None,
) -> None:
    if simulated is None:
        simulated = any(issuer.simulated for issuer in state.book().issuers)
    mark = {"Data": "simulated"} if simulated else {}
    saved = table.assign(**mark, **(only_saved or {}))
    st.download_button(
        label,
        lambda: to_csv(saved).encode("utf-8-sig"),  # the mark tells Excel that this is UTF-8
        f"{text.file_name(name)}.csv",
        "text/csv",
        key=f"download {name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
