"""A table's positions. A cell that cannot be used stops the import, since totals rest on all."""

from data.errors import InputError
from data.issuers.units import UNIT_OF_SCALE
from data.portfolio.holdings import Holdings, Position
from data.reading.cells.labels import MEANINGS
from data.reading.cells.units import Money, money_in_label
from data.reading.formats.grid import quoted
from data.reading.overrides import NoTable
from data.reading.roles.column import having
from data.reading.shape.layout import listed
from data.reference.ratings import worst_of

from .holdings.currency import money_of, set_currencies
from .holdings.labels import kind_of, set_meanings
from .holdings.limits import with_one_limit_a_borrower
from .holdings.pds import with_one_pd_a_borrower
from .holdings.rows import Row, require_each_once, rows_of
from .holdings.sections import label_blanks_in_groups, label_by_headings
from .holdings.shares import make_fractions
from .holdings.totals import without_remarks
from .holdings.unread import require_no_unread_columns
from .parsing import Cells

MOST_POSITIONS = 100_000


def read_positions(cells: Cells) -> None:
    if len(cells.rows) > MOST_POSITIONS:
        cause = f"It has {len(cells.rows):,} rows, and the limit is {MOST_POSITIONS:,} positions."
        raise InputError(cause, "Add up each issuer's positions first.")
    every_row = rows_of(cells)
    rows = without_remarks(cells, every_row)
    if not rows:
        raise NoTable("No row has both a name and an exposure.", "Check the export.")
    require_each_once(cells, rows)
    money = money_of(cells, having(cells.columns, "exposure")[0])
    set_currencies(cells, rows, money.currency)
    label_blanks_in_groups(cells, every_row, rows)
    set_meanings(cells, rows, label_by_headings(cells, every_row, rows))
    require_no_unread_columns(cells, [row for row in rows if kind_of(row) == "credit"])
    make_fractions(cells, rows)
    of_limits = money_in_label(" ".join(each.label for each in having(cells.columns, "limit")))
    positions = [_position(row, _limit(row, of_limits, money)) for row in rows]
    positions = with_one_pd_a_borrower(cells, positions)
    positions = with_one_limit_a_borrower(cells, positions)
    unit = UNIT_OF_SCALE.get(money.scale or 0, "")
    cells.table.holdings = Holdings(tuple(positions), unit, cells.titles.origin)
    _log_cells_used(cells, rows, money.currency)
    _remark_on_answered_labels(cells)


def _position(row: Row, limit: float | None) -> Position:
    lgd = row.figures.get("lgd")
    if lgd is None and "recovery" in row.figures:
        lgd = 1 - row.figures["recovery"]
    return Position(
        name=row.name,
        amount=-abs(row.amount) if "short" in row.meanings else row.amount,
        currency=row.currency,
        kind=kind_of(row),
        seniority="subordinated" if "subordinated" in row.meanings else "senior",
        lgd=lgd,
        pd=row.figures.get("pd"),
        limit=limit,
        rating=worst_of(row.ratings),
        sector=row.texts.get("sector", ""),
        # Under Basel's rules, a bank gives a borrower in default a PD of 100%.
        defaulted="defaulted" in row.meanings or row.figures.get("pd") == 1,
        identifiers=row.identifiers,
        place=row.place,
    )


def _limit(row: Row, of_limits: Money, of_exposures: Money) -> float | None:
    """The row's limit in the unit of the exposures."""
    if "limit" not in row.figures:
        return None
    if of_limits.currency and row.currency and of_limits.currency != row.currency:
        cause = f"The limit in {row.place} is in {of_limits.currency}, not {row.currency}."
        raise InputError(cause, "Give both in one currency.")
    return row.figures["limit"] * of_limits.to(of_exposures.scale)


def _log_cells_used(cells: Cells, rows: list[Row], common_currency: str) -> None:
    if common_currency:
        for column in having(cells.columns, "currency"):
            column.leave(f"Every amount is already in {common_currency}")
    used = [column for column in cells.columns if column.role]
    cells.log.use(cells.rows[[row.at for row in rows]], used)


def _remark_on_answered_labels(cells: Cells) -> None:
    answered = [
        f"{quoted(label.text)} ({MEANINGS[label.role][label.meaning].lower()})"
        for label in cells.table.labels
        if label.is_answered
    ]
    if answered:
        cells.table.remarks.append(f"Labels read as you said: {listed(answered)}.")
