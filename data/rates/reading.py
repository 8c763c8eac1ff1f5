"""A file of risk-free rates to curves. docs/rates.md lists the layouts."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from data.errors import InputError
from data.limits import MAX_RATE_SERIES
from data.memory import needs_memory
from data.notices import Kind, Notice
from data.reading import Overrides
from data.reading.cells.amounts import decide_mark, read_amounts
from data.reading.cells.dates import read_dates
from data.reading.formats.grid import Grid, Rows, quoted
from data.reading.reader import bare_name, grids_of

from .curve import RATE_RANGE, Curve, merged
from .headers import Series
from .layout import find_table, no_rates, not_read, series_columns
from .units import RateUnit, unit_of

_NO_OVERRIDES = Overrides()


@dataclass(frozen=True)
class RateFile:
    """`basis` says how its figures were understood."""

    name: str
    curves: tuple[Curve, ...]
    basis: str
    warnings: tuple[Notice, ...] = ()


def read_rates(
    name: str, content: bytes, unit: RateUnit | None = None, overrides: Overrides = _NO_OVERRIDES
) -> RateFile:
    """Raises InputError, which names the file; ChoiceNeeded if `unit` or an override would help.

    `unit` holds only for figures that the file itself does not mark as percent.
    """
    name = bare_name(name)
    try:
        return _read(name, content, unit, overrides)
    except InputError as error:
        error.notice = error.notice.about(name)
        raise


@needs_memory("read it")
def _read(name: str, content: bytes, unit: RateUnit | None, overrides: Overrides) -> RateFile:
    grids, _ = grids_of(content, overrides)
    grid, titles, date_column, rows = find_table(grids)
    stamps = grid.coded_column(date_column, rows)
    days = read_dates(stamps, overrides.date_order, lambda n: grid.place(rows[n]), None).days
    columns = list(islice(series_columns(grid, titles, date_column, rows), MAX_RATE_SERIES + 1))
    if len(columns) > MAX_RATE_SERIES:
        raise InputError(
            f"It has over {MAX_RATE_SERIES:,} series of rates, counting each tenor and currency.",
            "Give the same few tenors on each date, such as 3M, 1Y and 10Y.",
        )
    if not columns:
        raise no_rates([title for n, title in enumerate(titles) if n != date_column and title])

    used = sorted({column.position for column in columns})
    mark = overrides.decimal_mark or decide_mark(grid, rows, used)
    figures, signed, skipped = {}, set(), np.zeros(len(rows), bool)
    for index in used:
        cells = grid.column(index, rows)
        amounts = read_amounts(pc.utf8_rtrim(cells, "% \xa0"), mark)
        figures[index] = np.where(np.isnat(days), np.nan, amounts.values)
        skipped |= np.where(np.isnat(days), ~np.isnan(amounts.values), amounts.unreadable)
        if pc.any(pc.ends_with(cells, "%")).as_py():
            signed.add(index)
    unmarked = {c.position for c in columns if not c.series.in_percent} - signed
    if unmarked and unit is None:
        unit = unit_of(np.array([figures[index][np.argsort(days)] for index in unmarked]))

    curves: dict[Series, Curve] = {}
    for series, index, among in columns:
        kept = among & ~np.isnan(figures[index])
        if not kept.any():
            continue
        key = Series(series.tenor, series.currency)
        if key in curves:
            raise InputError(
                f"{quoted(titles[index])} is a second series of the same currency and tenor.",
                "Keep one, or put the tenor in each header, such as 1Y and 5Y.",
            )
        scale = 1 if index in unmarked and unit == "fraction" else 100
        curves[key] = _curve(
            series, name, grid, rows[kept], days[kept], figures[index][kept], scale
        )
    if not curves:
        raise InputError("No row has both a date and a rate.", "Export it again.")

    warnings = []
    if skipped.any():
        cause = f"Rows with an unreadable date or rate are left out: {skipped.sum():,}, the first "
        warnings.append(Notice(Kind.SKIPPED_CELLS, f"{cause}in {grid.place(rows[skipped][0])}."))
    if unused := not_read(grids, grid, titles, [date_column, *used], rows):
        warnings.append(Notice(Kind.NOT_USED, f"Not read: {', '.join(map(quoted, unused[:6]))}."))
    basis = _basis([column.series for column in columns], unit if unmarked else "percent")
    return RateFile(name, merged(curves.values()), basis, tuple(w.about(name) for w in warnings))


def _curve(
    series: Series,
    name: str,
    grid: Grid,
    rows: Rows,
    days: NDArray[np.datetime64],
    figures: NDArray[np.float64],
    scale: int,
) -> Curve:
    order = np.argsort(days, kind="stable")
    rows, days, figures = rows[order], days[order], figures[order]
    rates = figures / scale
    for n in np.flatnonzero((rates < RATE_RANGE[0] + 0.005) | (rates > RATE_RANGE[1]))[:1]:
        raise InputError(
            f"The rate in {grid.place(rows[n])} would be {100 * rates[n]:.6g}%, which is out of "
            "range.",
            "Give yearly rates in percent or as fractions, not prices or basis points.",
        )
    for n in np.flatnonzero((days[1:] == days[:-1]) & (rates[1:] != rates[:-1]))[:1]:
        raise InputError(
            f"{days[n]} has two different rates, in {grid.place(rows[n])} and "
            f"{grid.place(rows[n + 1])}.",
            "Keep one, or tell them apart in a column headed tenor or currency.",
        )
    if series.is_semi_annual:
        rates = 2 * np.log1p(rates / 2)
    days, first = np.unique(days, return_index=True)
    source = f"{series.publisher} in {name}" if series.publisher else name
    return Curve(series.currency, days, [series.tenor], rates[first, None], [source])


def _basis(series: list[Series], unit: RateUnit | None) -> str:
    def of(each: Series) -> str:
        if each.is_semi_annual:
            return f"{each.publisher}, converted from semi-annual to continuous compounding."
        if each.publisher:
            return f"{each.publisher}, which are continuously compounded."
        figures = "Fractions" if unit == "fraction" else "Percentages"
        return f"{figures}, taken as continuously compounded."

    return " ".join(dict.fromkeys(map(of, series)))
