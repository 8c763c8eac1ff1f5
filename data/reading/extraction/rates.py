"""A table's curves of risk-free rates."""

import re
from collections.abc import Iterator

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


def read_curves(cells: Cells) -> None:
    titles, table, days = (
        cells.titles,
        cells.table,
        cells.row_dates(cells.layout.date_column or 0).days,
    )
    figures, skipped = {}, np.full(len(days), False)
    groups = list(labelled_rows(cells, np.flatnonzero(~np.isnat(days))))
    of_sheet = titles.stand_in if titles.stand_in in CURRENCY_CODES and cells.grid.sheet else ""
    found: list[tuple[Column, Series, Rows]] = []
    for column in having(cells.columns, "rate"):
        amounts, has_sign = cells.percentages(column.index)
        figures[column] = np.where(np.isnat(days), np.nan, amounts.values)
        skipped |= np.where(np.isnat(days), ~np.isnan(amounts.values), amounts.unreadable)
        marked = "percent" if has_sign.any() else ""
        chosen = next((each for each in column.term.qualifiers if each in RATE_UNITS), "")
        for tenor, currency, unit, members in groups:
            series = series_of(cells.layout, column, tenor)
            series = series._replace(
                currency=currency or series.currency or of_sheet,
                unit=chosen or marked or unit or series.unit,
            )
            if len(kept := members[~np.isnan(figures[column][members])]):
                found.append((column, series, kept[np.argsort(days[kept], kind="stable")]))
    if not found:
        raise NoTable("No row has both a date and a rate.", "Export it again.")
    require_one_series_each(found)
    unmarked = [figures[c][np.argsort(days)] for c in {c: 0 for c, s, _ in found if not s.unit}]
    said = cells.overrides.unit or ""
    if unmarked and not said:
        # Such a remark may be about the rates, or about their changes.
        if "bp" in (unit_in([text]) for text in (*titles.headings, titles.footnote)):
            raise question("A title or note speaks of basis points.", ["bp", "percent"])
        period = period_in_doubt(found[0][0], found[0][1], days[found[0][2]])
        said = guessed_unit(np.array(unmarked), period)
    curves = []
    for column, series, rows in found:
        unit = full_unit(column, series, said, figures[column][rows], days[rows])
        rates = yearly(figures[column][rows], unit)
        curves.append(curve_of(cells, series, rows, days[rows], rates))
        cells.log.use(cells.rows[rows], [column, *having(cells.columns, *OF_A_ROW)])
        if series.tenor and not having(cells.columns, "tenor"):
            count, span = (series.tenor, "Y") if series.tenor >= 1 else (12 * series.tenor, "M")
            cells.log.columns[column.index] = f"Rate for {count:.3g}{span}"
        if (remark := in_words(series, unit)) not in table.remarks:
            table.remarks.append(remark)
    table.curves += merged(curves)
    cells.log.drop("No rate", cells.rows)
    cells.warn("Rows with an unreadable date or rate are left out", np.flatnonzero(skipped))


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
            tenor = tenor and written_tenor(tenor, columns["tenor"])
            yield tenor, currency_code(currency), unit_in([unit]), members
    if kinds and all(kinds):
        raise NoTable(f"Each series is {kinds[0]}.", "Take government yields or spot rates.")


def written_tenor(cell: str, column: Column) -> str:
    """A bare number is in years, unless its column's header says otherwise."""
    unit = re.search(r"(?i)day|week|month", column.header)
    bare = re.fullmatch(r"(\d+([.,]\d+)?)(e0)?", cell)
    tenor = f"{bare[1]} {unit[0] if unit else 'y'}" if bare else cell
    if not 0 < (tenor_in(tenor) or 0) <= 100:
        raise InputError(f"{quoted(cell)} is not a tenor.", "Write it as 3M, 1Y or 10Y.")
    return tenor


def require_one_series_each(found: list[tuple[Column, Series, Rows]]) -> None:
    seen: dict[tuple[float, str], Column] = {}
    for column, series, _ in found:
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
    for n in np.flatnonzero((rates < RATE_RANGE[0] + 0.005) | (rates > RATE_RANGE[1]))[:1]:
        raise ChoiceNeeded(
            f"The rate in {cells.place(rows[n])} would be {100 * rates[n]:.6g}%, which is out of "
            "range.",
            "Say what unit the rates are in. Prices cannot be used.",
            "unit",
            ("percent", "bp"),
        )
    for n in np.flatnonzero((days[1:] == days[:-1]) & (rates[1:] != rates[:-1]))[:1]:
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
