"""One issuer's debt from its rows, of which some may repeat or restate others."""

from dataclasses import fields, replace
from itertools import repeat

import numpy as np

from data.errors import InputError
from data.issuers.history import day_numbers
from data.issuers.issuer import BalanceSheet
from data.notices import Kind
from data.reading.formats.grid import Days, Mask, Rows, Values
from data.reading.knowledge import DEBT, any_of
from data.reading.roles.fields import TERMS

from .records import Record

NOTHING, SHEET_COLUMNS = np.array(None), fields(BalanceSheet)
ABSENT = -1
KMV_LINES = {"current_liabilities", "long_term_debt"}
A_WEEK, OVER_A_MONTH = 7, 40
MOST_DISPUTED = 0.25  # of the periods
OF_A_REPORT = any_of(DEBT["of_a_report"])


def debt_of(
    record: Record, figures: dict[str, Values], published: Days, beside_history: bool
) -> tuple[float | None, tuple[BalanceSheet, ...]]:
    """Returns the issuer's debt as one figure, or else as balance sheets.

    `figures` has each line's amounts by row. `beside_history` says that the rows hold prices too.
    """
    if not figures:
        return None, ()
    # A row for each of the record's, and a column for each line. NaN would differ from itself.
    table = np.array(list(figures.values())).T
    table[~np.isfinite(table)] = ABSENT
    # Current liabilities are no debt, but a table of nothing else completes another's sheets.
    stands_alone = record.amounts.keys() == {"current_liabilities"} and not beside_history
    is_debt = [field != "current_liabilities" or stands_alone for field in figures]
    keep = table[:, is_debt].max(axis=1, initial=ABSENT) > 0
    if record.is_dated and not beside_history:
        record.drop("Blank or zero", ~keep)
    if np.count_nonzero(days_apart(record.days[keep]) == 0):
        keep = one_a_period(record, table, published, keep, beside_history)
    record.use(keep, *figures, "published", "revision")
    table, days, published = table[keep], record.days[keep], published[keep]

    # A figure copied down daily rows is one report, dated by its first row.
    changed = (table[1:] != table[:-1]).any(axis=1)
    is_new = np.ones(len(days), bool)
    is_new[1:] = changed | (published[1:] > published[:-1])
    is_new[1:] |= days_apart(days) > (OVER_A_MONTH if beside_history else A_WEEK)
    sheets = sheets_from(list(figures), table[is_new], days[is_new], published[is_new])

    is_constant = len(days) > 1 and not changed.any() and np.isnat(published).all()
    holds_at_all_dates = not record.is_dated or (beside_history and is_constant)
    if not sheets or not holds_at_all_dates:
        return None, sheets
    sheet = replace(sheets[0], period_end=None)
    if sheet == BalanceSheet(total_debt=sheet.total_debt):
        return sheet.total_debt, ()
    return None, (sheet,)


def sheets_from(
    lines: list[str], table: Values, days: Days, published: Days
) -> tuple[BalanceSheet, ...]:
    """Makes a balance sheet of each row of `table`, whose columns are the named `lines`."""
    # No short-term debt is a fact; a total of zero is a gap.
    is_given = (table > 0) | ((table == 0) & [line in TERMS for line in lines])
    columns = dict(zip(lines, np.where(is_given, table, NOTHING).T.tolist(), strict=True))
    columns["period_end"] = days.tolist()
    columns["published"] = published.tolist()
    if KMV_LINES.issubset(lines) and "short_term_debt" not in lines:
        columns["omits_short_term"] = list(map(bool, columns["current_liabilities"]))
    arguments = (columns.get(each.name, repeat(each.default)) for each in SHEET_COLUMNS)
    return tuple(map(BalanceSheet, *arguments))


def days_apart(days: Days) -> Rows:
    numbers = day_numbers(days)
    return numbers[1:] - numbers[:-1]


def one_a_period(
    record: Record, table: Values, published: Days, keep: Mask, beside_history: bool
) -> Mask:
    """Narrows `keep` to one row for each period.

    A repeat counts once, and a restatement gives way to the first report. A period with two
    different figures is left out or, if it is the last or one of many, refused.
    """
    days, kept = record.days, np.flatnonzero(keep)
    keep = keep.copy()
    periods = np.split(kept, np.flatnonzero(days_apart(days[kept])) + 1)
    revision = (
        record.amounts["revision"].values if "revision" in record.amounts else np.zeros(len(keep))
    )
    restated, disputed = [], []
    for rows in periods:
        if len(rows) == 1:
            continue
        # The first published comes first, and of those the highest revision.
        first, *others = rows[np.lexsort((-revision[rows], published[rows]))]
        keep[others] = False
        for other in others:
            is_equal = (table[first] == table[other]).all()
            if published[other] > published[first]:
                if not is_equal:
                    restated.append(days[first])
            elif revision[other] < revision[first]:
                continue
            elif not is_equal or not (beside_history or is_one_report(record, first, other)):
                disputed.append((first, other))
                keep[first] = False
                break
    if disputed:
        one, other = disputed[-1]
        places = f"{record.place(one)} and {record.place(other)}"
        when = f" for {days[one]}" if record.is_dated else ""
        cause = f"There are two debt figures{when}, in {places}."
        if len(disputed) > 1:
            cause += f" In all, {len(disputed):,} periods have two."
        if one in periods[-1] or len(disputed) > MOST_DISPUTED * len(periods):
            remedy = "If they are one balance sheet, keep one. If they are loans, give their sum."
            raise InputError(cause, remedy)
        record.note(Kind.SKIPPED_CELLS, f"{cause} Neither is used.")
    if restated:
        cause = f"The balance sheet of {restated[-1]} was restated. The first report is used."
        record.note(Kind.SOURCE_NOTE, cause)
    record.drop("Repeats a period", np.isin(np.arange(len(keep)), kept) & ~keep)
    return keep


def is_one_report(record: Record, first: int, other: int) -> bool:
    """Whether two rows with equal figures are one report twice, and not two loans."""
    layout = record.cells.layout
    if "issuer" not in record.block or len(record.amounts.keys() - {"maturity"}) > 1:
        return True
    one, two = (layout.grid.row(int(layout.rows[record.members[row]])) for row in (first, other))
    cells = zip(layout.header_cells, one, two, strict=True)
    differing = [header for header, a, b in cells if a != b]
    return all(OF_A_REPORT.search(h) and "matur" not in h.lower() for h in differing)
