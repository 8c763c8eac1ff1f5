"""Where in a sheet the dates and each series of rates lie."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from data.errors import InputError
from data.reading.cells.amounts import is_number
from data.reading.cells.dates import is_date
from data.reading.formats.grid import Grid, Rows, quoted, tidy

from .headers import REAL_YIELD_TITLES, Series, is_treasury_header, series_titled, tenor_in
from .matching import currency_code

_DATE_TITLE = re.compile(r"(?i)(observation.)?date|time.period|datum|day|as.of")
_TENOR_TITLE = re.compile(r"(?i)(tenor|maturity|term)\b.*")
_CURRENCY_TITLE = re.compile(r"(?i)currency|ccy")


class Column(NamedTuple):
    """Where one series lies. `among` picks its rows from the table's."""

    series: Series
    position: int
    among: NDArray[np.bool_]


def find_table(grids: list[Grid]) -> tuple[Grid, list[str], int, Rows]:
    """The first sheet with dated rows, and by preference one whose header speaks of rates."""
    tables = [table for grid in grids if not grid.hidden and (table := _dated_rows(grid))]
    if not tables:
        raise InputError("No dated rows were found.", "Give a column of dates and one of rates.")
    return next((table for table in tables if any(map(series_titled, table[1]))), tables[0])


def _dated_rows(grid: Grid) -> tuple[Grid, list[str], int, Rows] | None:
    titles = ["", "rate"] if grid.width == 2 else [""] * grid.width
    for row in grid.top:
        cells = grid.row(row)
        named = [n for n, title in enumerate(titles) if _DATE_TITLE.fullmatch(title)]
        dated = [n for n in named if is_date(cells[n], bare_numbers=True)]
        dated += [n for n, cell in enumerate(cells) if is_date(cell)]
        if dated and (named or any(is_number(c) for n, c in enumerate(cells) if n != dated[0])):
            return grid, titles, dated[0], grid.filled_rows[grid.filled_rows >= row]
        titles = list(map(tidy, cells))
    return None


def series_columns(grid: Grid, titles: list[str], date_column: int, rows: Rows) -> Iterator[Column]:
    def labels(pattern: re.Pattern[str]) -> NDArray[np.str_]:
        index = next((n for n, title in enumerate(titles) if pattern.fullmatch(title)), None)
        return np.array([""] * len(rows) if index is None else grid.column(index, rows).tolist())

    if titles[1:] == REAL_YIELD_TITLES:
        raise InputError(
            "These are the columns of the US Treasury's real yields, which leave out inflation.",
            "Take its par yield curve rates.",
        )
    if {"KEY", "OBS_VALUE"} <= set(titles):
        keys = labels(re.compile("KEY"))
        for key in np.unique(keys).tolist():
            if (series := series_titled(key)) and series.publisher:
                yield Column(series, titles.index("OBS_VALUE"), keys == key)
        return

    tenors, currencies = labels(_TENOR_TITLE), labels(_CURRENCY_TITLE)
    groups = sorted(set(zip(tenors.tolist(), currencies.tolist(), strict=True)))
    from_treasury = is_treasury_header(titles) and not any(currencies)
    for index, title in enumerate(titles):
        series = series_titled(title, from_treasury)
        if series is None or index == date_column or _TENOR_TITLE.fullmatch(title):
            continue
        for tenor, currency in groups:
            own = series._replace(
                tenor=_years(tenor, titles) if tenor else series.tenor,
                currency=currency_code(currency) or series.currency,
            )
            yield Column(own, index, (tenors == tenor) & (currencies == currency))


def _years(cell: str, titles: list[str]) -> float:
    """A bare number is in years, unless its column's title says otherwise."""
    title = next(filter(_TENOR_TITLE.fullmatch, titles))
    unit = re.search(r"(?i)day|week|month", title)
    bare = re.fullmatch(r"(\d+([.,]\d+)?)(e0)?", cell)
    years = tenor_in(f"{bare[1]} {unit[0] if unit else 'y'}" if bare else cell)
    if years is None or years > 100:
        raise InputError(f"{quoted(cell)} is not a tenor.", "Write it as 3M, 1Y or 10Y.")
    return years


def no_rates(titles: list[str]) -> InputError:
    if "OBS_VALUE" in titles:
        return InputError(
            "It has no spot rate of the ECB's yield curve.",
            "Export the series whose keys end in SR_1Y, SR_5Y and so on.",
        )
    found = f": it has {', '.join(map(quoted, titles[:6]))}" if titles else ""
    return InputError(
        f"No column is a Treasury yield or is headed as a rate{found}.",
        "From FRED, take DGS1 or another DGS series. To use a column of your own, head it "
        '"rate", or with its tenor, such as 1Y.',
    )


def not_read(
    grids: list[Grid], grid: Grid, titles: list[str], used: list[int], rows: Rows
) -> list[str]:
    """Other sheets, and other columns of figures."""
    cells = grid.row(rows[-1])
    columns = [
        title
        for index, title in enumerate(titles)
        if index not in used and is_number(cells[index]) and not _TENOR_TITLE.fullmatch(title)
    ]
    sheets = [other.sheet for other in grids if other is not grid]
    return sheets + ([] if "OBS_VALUE" in titles else list(filter(None, columns)))
