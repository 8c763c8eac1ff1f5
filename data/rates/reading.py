"""A file of risk-free rates to curves. docs/rates.md lists the layouts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from data.errors import InputError
from data.memory import needs_memory
from data.notices import Kind, Notice
from data.reading import ChoiceNeeded, Overrides
from data.reading.cells.amounts import decide_mark, is_number, read_amounts
from data.reading.cells.dates import is_date, read_dates
from data.reading.formats.grid import Grid, Rows, quoted, tidy
from data.reading.reader import grids_of

from .curve import RATE_RANGE, Curve, merged
from .headers import Series, is_treasury_header, series_titled, tenor_in
from .matching import currency_code

RateUnit = Literal["percent", "fraction"]
_NO_OVERRIDES = Overrides()
_DATE_TITLE = re.compile(r"(?i)(observation.)?date|time.period|datum|day|as.of")
_TENOR_TITLE = re.compile(r"(?i)(tenor|maturity|term)\b.*")
_CURRENCY_TITLE = re.compile(r"(?i)currency|ccy")


@dataclass(frozen=True)
class RateFile:
    """`basis` says how its figures were understood."""

    name: str
    curves: tuple[Curve, ...]
    basis: str
    warnings: tuple[Notice, ...] = ()


class _Column(NamedTuple):
    """Where one series lies. `among` picks its rows from the table's."""

    series: Series
    position: int
    among: NDArray[np.bool_]


def read_rates(
    name: str, content: bytes, unit: RateUnit | None = None, overrides: Overrides = _NO_OVERRIDES
) -> RateFile:
    """Raises InputError, which names the file; ChoiceNeeded if `unit` or an override would help.

    `unit` holds only for figures that the file itself does not mark as percent.
    """
    name = tidy(re.split(r"[/\\]", name)[-1].encode(errors="replace").decode())
    try:
        return _read(name, content, unit, overrides)
    except InputError as error:
        error.notice = error.notice.about(name)
        raise


@needs_memory("read it")
def _read(name: str, content: bytes, unit: RateUnit | None, overrides: Overrides) -> RateFile:
    grids, _ = grids_of(content, overrides)
    grid, titles, date_column, rows = _find_table(grids)
    stamps = grid.coded_column(date_column, rows)
    days = read_dates(stamps, overrides.date_order, lambda n: grid.place(rows[n]), None).days
    columns = list(_columns(grid, titles, date_column, rows))
    if not columns:
        raise _no_rates([title for n, title in enumerate(titles) if n != date_column and title])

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
        unit = _unit_of(np.concatenate([figures[index] for index in unmarked]))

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
    if unused := _unused(grids, grid, titles, [date_column, *used], rows):
        warnings.append(Notice(Kind.NOT_USED, f"Not read: {', '.join(map(quoted, unused[:6]))}."))
    basis = _basis([column.series for column in columns], unit if unmarked else "percent")
    return RateFile(name, merged(curves.values()), basis, tuple(w.about(name) for w in warnings))


def _find_table(grids: list[Grid]) -> tuple[Grid, list[str], int, Rows]:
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


def _columns(grid: Grid, titles: list[str], date_column: int, rows: Rows) -> Iterator[_Column]:
    def labels(pattern: re.Pattern[str]) -> NDArray[np.str_]:
        index = next((n for n, title in enumerate(titles) if pattern.fullmatch(title)), None)
        return np.array([""] * len(rows) if index is None else grid.column(index, rows).tolist())

    if {"KEY", "OBS_VALUE"} <= set(titles):
        keys = labels(re.compile("KEY"))
        for key in np.unique(keys).tolist():
            if (series := series_titled(key)) and series.publisher:
                yield _Column(series, titles.index("OBS_VALUE"), keys == key)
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
            yield _Column(own, index, (tenors == tenor) & (currencies == currency))


def _years(cell: str, titles: list[str]) -> float:
    """A bare number is in years, unless its column's title says otherwise."""
    title = next(filter(_TENOR_TITLE.fullmatch, titles))
    unit = re.search(r"(?i)day|week|month", title)
    bare = re.fullmatch(r"(\d+([.,]\d+)?)(e0)?", cell)
    years = tenor_in(f"{bare[1]} {unit[0] if unit else 'y'}" if bare else cell)
    if years is None or years > 100:
        raise InputError(f"{quoted(cell)} is not a tenor.", "Write it as 3M, 1Y or 10Y.")
    return years


def _no_rates(titles: list[str]) -> InputError:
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


def _unit_of(figures: NDArray[np.float64]) -> RateUnit:
    """Rates near zero are the trouble: 0.05 is 5%, and was the US one-year yield in 2021."""
    figures = figures[~np.isnan(figures)]
    if not len(figures) or figures.max() > RATE_RANGE[1] or figures.min() < RATE_RANGE[0]:
        return "percent"
    # Quotes in percent stop at the third decimal, and do not stay this near zero for long.
    is_fine = np.mean(np.abs(figures - figures.round(3)) > 1e-9) > 0.5
    is_long_or_quoted = len(figures) > 1000 or np.allclose(figures, figures.round(6), 0, 1e-12)
    if is_fine and is_long_or_quoted and figures.min() > -0.015 and figures.max() < 0.2:
        return "fraction"
    example = figures[np.abs(figures).argmax()]
    if not example:
        return "fraction"
    raise ChoiceNeeded(
        f"A rate of {example:g} could be {example:g}% or {100 * example:g}%.",
        "Say whether the rates are in percent or fractions.",
        "rates_unit",
        ("percent", "fraction"),
    )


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
    low, high = np.sort(np.abs([figures[1:], figures[:-1]]), axis=0)
    is_hundredfold = (high > RATE_RANGE[1]) & (high > 70 * low) & (high < 140 * low)
    for n in np.flatnonzero(is_hundredfold & (not series.publisher))[:1]:
        raise InputError(
            f"It seems to mix percent and fractions: {figures[n]:g} on {days[n]} is followed by "
            f"{figures[n + 1]:g}.",
            "Write all its rates one way.",
        )
    if series.is_semi_annual:
        rates = 2 * np.log1p(rates / 2)
    days, first = np.unique(days, return_index=True)
    source = f"{series.publisher} in {name}" if series.publisher else name
    return Curve(series.currency, days, [series.tenor], rates[first, None], [source])


def _unused(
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


def _basis(series: list[Series], unit: RateUnit | None) -> str:
    def of(each: Series) -> str:
        if each.is_semi_annual:
            return f"{each.publisher}, converted from semi-annual to continuous compounding."
        if each.publisher:
            return f"{each.publisher}, which are continuously compounded."
        figures = "Fractions" if unit == "fraction" else "Percentages"
        return f"{figures}, taken as continuously compounded."

    return " ".join(dict.fromkeys(map(of, series)))
