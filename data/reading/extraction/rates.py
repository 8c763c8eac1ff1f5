"""A table's curves of risk-free rates."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from data.errors import InputError
from data.limits import MAX_RATE_SERIES
from data.rates.curve import RATE_RANGE, Curve, merged
from data.rates.matching import currency_code
from data.reading.cells.units import CURRENCY_CODES
from data.reading.formats.grid import Days, Rows, Values, quoted
from data.reading.overrides import RATE_UNITS, ChoiceNeeded, NoTable
from data.reading.roles.column import Column, having
from data.reading.roles.rates import Series, other_kind, series_of, tenor_in, unit_in

from .parsing import Cells, split_by
from .rate_units import full_unit, guessed_unit, in_words, period_in_doubt, question, yearly

OF_A_ROW = ("tenor", "currency", "unit")


class Quotes(NamedTuple):
    """One series as the file writes it. `rows`, `days` and `figures` are in order of date."""

    column: Column
    series: Series
    rows: Rows
    days: Days
    figures: Values


def read_curves(cells: Cells) -> None:
    """Adds the table's curves to `cells.table`, with a remark on the unit of each."""
    table, days = cells.table, cells.row_dates(cells.layout.date_column or 0).days
    is_undated = np.isnat(days)
    groups = list(labelled_rows(cells, np.flatnonzero(~is_undated)))
    figures, skipped = {}, np.full(len(days), False)
    found: list[Quotes] = []
    for column in having(cells.columns, "rate"):
        amounts, has_sign = cells.percentages(column.index)
        figures[column] = np.where(is_undated, np.nan, amounts.values)
        skipped |= np.where(is_undated, ~np.isnan(amounts.values), amounts.unreadable)
        for tenor, currency, unit, members in groups:
            own_unit = "percent" if has_sign.any() else unit
            series = described(cells, column, tenor, currency, own_unit)
            rows = members[~np.isnan(figures[column][members])]
            rows = rows[np.argsort(days[rows], kind="stable")]
            if len(rows):
                found.append(Quotes(column, series, rows, days[rows], figures[column][rows]))
    if not found:
        raise NoTable("No row has both a date and a rate.", "Export it again.")
    require_one_series_each(found)

    common_unit = cells.overrides.unit or ""
    without_unit = dict.fromkeys(each.column for each in found if not each.series.unit)
    if without_unit and not common_unit:
        in_date_order = [figures[column][np.argsort(days)] for column in without_unit]
        common_unit = unit_by_figures(cells, np.array(in_date_order), found[0])
    curves = []
    for column, series, rows, own_days, written in found:
        unit = full_unit(column, series, common_unit, written, own_days)
        curves.append(curve_of(cells, series, rows, own_days, yearly(written, unit)))
        cells.log.use(cells.rows[rows], [column, *having(cells.columns, *OF_A_ROW)])
        if series.tenor and not having(cells.columns, "tenor"):
            cells.log.columns[column.index] = f"Rate for {tenor_in_words(series.tenor)}"
        if (remark := in_words(series, unit)) not in table.remarks:
            table.remarks.append(remark)
    table.curves += merged(curves)
    cells.log.drop("No rate", cells.rows)
    cells.warn("Rows with an unreadable date or rate are left out", np.flatnonzero(skipped))


def described(cells: Cells, column: Column, tenor: str, currency: str, unit: str) -> Series:
    """Describes a series. Its rows' `tenor`, `currency` and `unit` win over the column's titles."""
    series = series_of(cells.layout, column, tenor)
    chosen_unit = next((each for each in column.term.qualifiers if each in RATE_UNITS), "")
    currency = currency or series.currency
    if not currency and cells.grid.sheet and cells.titles.stand_in in CURRENCY_CODES:
        currency = cells.titles.stand_in  # the sheet's name
    return series._replace(currency=currency, unit=chosen_unit or unit or series.unit)


def unit_by_figures(cells: Cells, figures: Values, first: Quotes) -> str:
    """Returns the unit of the columns that state none, or asks. `figures` has a line for each."""
    remarks = (*cells.titles.headings, cells.titles.footnote)
    # Such a remark may be about the rates, or about their changes.
    if any(unit_in([remark]) == "bp" for remark in remarks):
        raise question("A title or note speaks of basis points.", ["bp", "percent"])
    return guessed_unit(figures, period_in_doubt(first.column, first.series, first.days))


def tenor_in_words(years: float) -> str:
    return f"{years:.3g}Y" if years >= 1 else f"{12 * years:.3g}M"


def labelled_rows(cells: Cells, dated: Rows) -> Iterator[tuple[str, str, str, Rows]]:
    """The rows of each tenor, currency and unit, where columns give those."""
    columns = {column.role: column for column in cells.columns}
    blank = [""], np.zeros(len(cells.rows), int)
    labels = [cells.texts(columns[role].index) if role in columns else blank for role in OF_A_ROW]
    sizes = [len(texts) for texts, _ in labels]
    groups = split_by(np.ravel_multi_index([codes[dated] for _, codes in labels], sizes))
    if len(groups) * len(having(cells.columns, "rate")) > MAX_RATE_SERIES:
        raise InputError(
            f"It has over {MAX_RATE_SERIES:,} series of rates, counting each tenor and currency.",
            "Give the same few tenors on each date, such as 3M, 1Y and 10Y.",
        )
    kinds = []
    for members in (dated[group] for group in groups if len(group)):
        tenor, currency, unit = (texts[codes[members[0]]] for texts, codes in labels)
        kinds.append(other_kind([tenor]))
        if kinds[-1]:
            cells.drop(f"It is {kinds[-1]}", members)
        else:
            if tenor:
                tenor = written_tenor(tenor, columns["tenor"])
            yield tenor, currency_code(currency), unit_in([unit]), members
    if kinds and all(kinds):
        raise NoTable(f"Each series is {kinds[0]}.", "Take government yields or spot rates.")


def written_tenor(cell: str, column: Column) -> str:
    """Returns a cell's tenor with its unit, which is years unless the header names another."""
    unit = re.search(r"(?i)day|week|month", column.header)
    bare = re.fullmatch(r"(\d+([.,]\d+)?)(e0)?", cell)
    tenor = f"{bare[1]} {unit[0] if unit else 'y'}" if bare else cell
    if not 0 < (tenor_in(tenor) or 0) <= 100:
        raise InputError(f"{quoted(cell)} is not a tenor.", "Write it as 3M, 1Y or 10Y.")
    return tenor


def require_one_series_each(found: list[Quotes]) -> None:
    seen: dict[tuple[float, str], Column] = {}
    for column, series, *_ in found:
        first = seen.setdefault((series.tenor, series.currency), column)
        if first is not column:
            pairs = (first.header, column.header), (column.header, first.header)
            raise ChoiceNeeded(
                f"{quoted(column.header)} is a second series of the same currency and tenor.",
                "Keep one, or give each its tenor.",
                "columns",
                answers={f"Keep {kept}": (("ignore", other),) for kept, other in pairs},
            )


def curve_of(cells: Cells, series: Series, rows: Rows, days: Days, rates: Values) -> Curve:
    """Returns one series as a curve of continuous rates, or refuses rates that cannot be right."""
    lowest, highest = RATE_RANGE
    is_out_of_range = (rates < lowest + 0.005) | (rates > highest)
    if is_out_of_range.any():
        n = is_out_of_range.argmax()
        raise ChoiceNeeded(
            f"The rate in {cells.place(rows[n])} would be {100 * rates[n]:.6g}%, which is out of "
            "range.",
            "Say what unit the rates are in. Prices cannot be used.",
            "unit",
            ("percent", "bp"),
        )
    clashes_with_next = (days[1:] == days[:-1]) & (rates[1:] != rates[:-1])
    if clashes_with_next.any():
        n = clashes_with_next.argmax()
        raise InputError(
            f"{days[n]} has two different rates, in {cells.place(rows[n])} and "
            f"{cells.place(rows[n + 1])}.",
            "Keep one, or say which column holds their tenor or currency.",
            choice="columns",
        )
    if series.is_semi_annual:
        rates = 2 * np.log1p(rates / 2)
    days, first = np.unique(days, return_index=True)
    source = " in ".join(filter(None, (series.publisher, cells.titles.origin)))
    return Curve(series.currency, days, [series.tenor], rates[first, None], [source])
