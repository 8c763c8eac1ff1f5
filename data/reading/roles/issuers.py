"""The roles in a table of histories or of details, and the questions that settle them."""

import re

from data.reading.cells.dates import is_month_end
from data.reading.cells.vocabulary import DEBT_FIELDS, DETAIL_FIELDS, EQUITY_FIELDS, FIGURES
from data.reading.knowledge import NAMES, any_of
from data.reading.overrides import ChoiceNeeded, NoTable, NothingToRead, Overrides, Purpose
from data.reading.shape.layout import Layout
from data.reading.shape.titles import Titles

from .column import NOT_NEEDED, Block, Column, blocks_of, having
from .fields import RIVAL, give_roles, require_whole_debt
from .lookalikes import resemblance
from .owners import dated_columns, undated_columns
from .ratings import columns_of_ratings, date_by_ratings, give_rating_roles, says

MORE_THAN_QUARTERS, FEWEST_MONTHS = 170, 12
QUOTE, RATIO = any_of(NAMES["quotes"]), any_of(NAMES["ratios"])


def issuer_roles(
    layout: Layout, titles: Titles, overrides: Overrides, purpose: Purpose
) -> list[Column]:
    is_dated = layout.date_column is not None
    is_debt = purpose == "issuers" or not is_dated
    wants_history = purpose == "history" or overrides.value_column
    if is_dated and not wants_history and (columns := roles_of_dated_ratings(layout)):
        return columns
    columns = dated_columns(layout) if is_dated else undated_columns(layout)
    for block in blocks_of(columns):
        give_roles(layout, block.columns)
        give_rating_roles(layout, block.columns)
        if layout.grid.turned:
            require_whole_debt(layout, Block(block.columns))
    if not is_dated:
        require_details(layout, set(Block(columns)), titles, purpose)
    if overrides.value_column:
        keep_only(columns, columns[layout.column_called(overrides.value_column, "value_column")])
    else:
        require_clear_figures(layout, columns, is_debt)
    unlabelled = [b["value"] for b in blocks_of(columns) if b.keys() & FIGURES == {"value"}]
    if unlabelled and (is_debt or layout.grid.turned):
        require_no_ratios(layout, columns, unlabelled)
    subject = subject_of(layout, unlabelled[0], titles, overrides, purpose) if unlabelled else ""
    for column in unlabelled:
        column.role = subject
    blocks, wanted = blocks_of(columns), {*FIGURES, "shares", "default_date"}
    if is_debt:
        wanted.add("current_liabilities")  # another table may have the long-term debt
    if not is_dated:
        wanted |= {*DETAIL_FIELDS, "company", "currency", "unit"}
    elif (
        not is_debt and not blocks[0].keys() & FIGURES and other_figures(layout, blocks[0].columns)
    ):
        wanted = FIGURES  # they may be the prices that a column of shares stands beside
    for block in blocks:
        settle_equity(block, is_debt, overrides.value_kind)
        for column in block.all(*block) if not block.all(*wanted) else ():
            column.leave("Its issuer has no figure to read", is_doubtful=True)
    if not any(column.role for column in columns):
        raise ask_for_column(layout, is_debt)
    if not is_dated and not having(columns, *DEBT_FIELDS):
        for column in other_figures(layout, columns):  # one of them may be the debt
            column.is_doubtful = not column.term.field
    return columns


def roles_of_dated_ratings(layout: Layout) -> list[Column]:
    """There are none unless the table's dates are those of ratings, and not of amounts."""
    columns = columns_of_ratings(layout)
    for block in blocks_of(columns):
        give_roles(layout, block.columns)
        give_rating_roles(layout, block.columns)
    unknown = [column for column in other_figures(layout, columns) if not column.term.field]
    unknown = [column for column in unknown if not says(column.label, "not_the_rating")]
    if any(moves_daily(layout, column) for column in unknown[:10]):
        return []
    for column in unknown:  # one of them may be the debt
        column.is_doubtful = True
    date_by_ratings(columns)
    return columns


def require_details(layout: Layout, roles: set[str], titles: Titles, purpose: Purpose) -> None:
    """With no dates, the table has to show that it is one of details."""
    is_a_list = "issuer" in roles and roles & {"company", "currency", "unit"}
    if roles & DETAIL_FIELDS or purpose == "issuers" or titles.subject in DEBT_FIELDS:
        if "issuer" not in roles and len(layout.rows) > 1:
            cause = f"No column names the issuers. {layout.seen}"
            raise NoTable(cause, 'Head one "issuer", or say which it is.', choice="columns")
    elif not is_a_list or roles & set(EQUITY_FIELDS):
        raise NoTable(
            f"No dates were found. {layout.seen}",
            'A table of details needs the columns "issuer" and "debt", and a history a column '
            "of dates.",
            choice="columns",
        )


def require_clear_figures(layout: Layout, columns: list[Column], is_debt: bool) -> None:
    if rival := next((column for column in columns if column.why == RIVAL), None):
        raise ask_for_column(layout, is_debt, f"Several columns are like {rival.header}.")
    figures, others = having(columns, *FIGURES), other_figures(layout, columns)
    if any(column.owner for column in figures):
        series = [column.index for column in having(figures, "value")]
        has_items = layout.grid.turned and any(layout.fields[each] == "other" for each in series)
        is_open = (has_items or not is_debt) and "series" not in layout.chosen.values()
        if is_open and (clue := resemblance(layout, series)):
            raise NothingToRead(
                f"{layout.seen} They may all be one issuer's, since {clue}.",
                "Say what they hold, or that they are issuers.",
                "columns",
                answers={"They are issuers": (("series", layout.labels[series[0]]),)},
            )
    elif len(figures) == 1 and layout.fields[figures[0].index] == figures[0].role == "value":
        # Beside a volume that is the value traded, and beside net debt it may be an exposure.
        if others or (is_debt and "equity" in figures[0].header.lower()):
            raise ask_for_column(layout, is_debt)
    elif not is_debt and not having(figures, *EQUITY_FIELDS):
        unknown = [column for column in others if not column.term.field]
        # Where the debt itself is new in most rows, they are many issuers' reports.
        are_reports = any(moves_daily(layout, column) for column in figures)
        if not are_reports and any(moves_daily(layout, column) for column in unknown[:10]):
            raise ask_for_column(layout, is_debt)


def require_no_ratios(layout: Layout, columns: list[Column], unlabelled: list[Column]) -> None:
    """Growth rates and margins by period have the shape of issuers' debts by period."""
    if layout.chosen:
        return
    names = [layout.labels[column.index] for column in unlabelled if column.owner]
    for column in having(columns, "issuer"):
        names += layout.values(column.index)
    if ratio := next(filter(RATIO.fullmatch, names), None):
        role = "series" if unlabelled[0].owner else "total_debt"
        raise NothingToRead(
            f"{ratio} is a ratio, not an issuer, and no line is headed debt.",
            "Give the balance sheet, or say that these are issuers.",
            "columns",
            answers={"They are issuers": ((role, unlabelled[0].header),)},
        )


def other_figures(layout: Layout, columns: list[Column]) -> list[Column]:
    """Unused numbers. A row number has no header, and a year or a quarter is no figure."""
    return [
        column
        for column in columns[: len(layout.examined)]
        if not column.role
        and column.index != column.dates
        and layout.header_cells[column.index]
        and layout.fields[column.index] not in ("date", "ignore")
        and layout.holds_numbers(column.index)
    ]


def keep_only(columns: list[Column], chosen: Column) -> None:
    """The figures come from this column, or from those like it of each issuer."""
    field = chosen.term.field
    if chosen.owner and field in set(EQUITY_FIELDS) - {"value"}:
        others = having(columns, *set(EQUITY_FIELDS) - {field})
    else:
        kinds = FIGURES if field in DEBT_FIELDS or chosen.dates is None else EQUITY_FIELDS
        others = [c for c in columns if c.role in kinds or (c.role and c.owner != chosen.owner)]
    for column in others:
        column.leave(f"You chose {chosen.header}")
    # Open, High and Bid beside a Close are prices too; nothing else is known.
    is_quote = field == "other" and QUOTE.match(chosen.label)
    chosen.role = field if field in FIGURES else "price" if is_quote else "value"


def settle_equity(block: Block, is_debt: bool, kind: str | None) -> None:
    equity = [block[field] for field in EQUITY_FIELDS if field in block]
    if is_debt or (not equity and block.keys() & FIGURES):
        for column in equity:
            column.leave("The file was given for its debt and details")
        for column in block.all("share_number") if "shares" not in block else ():
            column.role = "shares"
    elif kind and equity:
        kept = block[kind] if kind in block else equity[0]
        for column in equity:
            column.leave(f"You chose {kept.header}")
        kept.role = kind
    for column in block.all("share_number"):
        column.leave(NOT_NEEDED)


def ask_for_column(layout: Layout, is_debt: bool, cause: str = "") -> NoTable:
    indexes = [index for index in layout.examined if index != layout.date_column]
    choices = [layout.labels[index] for index in indexes if layout.holds_numbers(index)]
    has_names = bool({"issuer", "company"} & set(layout.fields))
    if not choices and has_names and layout.date_column is not None:
        cause = f"{layout.seen} They hold names and dates, and no figures."
        return NothingToRead(cause, "Say so if they are defaults.", "purpose", ("defaults",))
    cause = cause or f"No column is headed {'debt' if is_debt else 'market cap or close'}."
    cause = f"{cause} {layout.seen}"
    if not choices:
        return NoTable(cause, "None has figures, so check the export.")
    if is_debt:
        return NothingToRead(cause, 'Head one of these "debt", or say which hold it.', "columns")
    return NothingToRead(cause, "Choose the value column.", "value_column", choices)


def subject_of(
    layout: Layout, first: Column, titles: Titles, overrides: Overrides, purpose: Purpose
) -> str:
    """The field of figures whose own header does not say what they are."""
    subject, is_said = titles.subject, purpose == "history" or overrides.value_kind
    goes_by_its_name = layout.grid.sheet and not overrides.purpose
    # A sheet called "Shares" may hold their number or their prices.
    is_count = subject == "shares" and first.dates is not None and not is_said
    if is_count and not moves_daily(layout, first):
        return subject
    if purpose == "issuers" or layout.date_column is None:
        if subject in EQUITY_FIELDS and goes_by_its_name:
            raise NoTable("It holds histories, not debt.")
        return subject if subject in (*DEBT_FIELDS, "current_liabilities") else "total_debt"
    if subject in EQUITY_FIELDS:
        return subject
    if is_said:
        return "value"
    if subject in ("other", "shares") and goes_by_its_name:
        raise NoTable("By its name, it holds neither market caps, prices nor debt.")
    if subject in DEBT_FIELDS and not moves_daily(layout, first):
        return subject
    periods = layout.sample(layout.date_column)
    is_by_quarter = re.search(r"(?i)\b[cf]?[qy] ?\d|\dq", " ".join(periods))
    are_reports = len(layout.rows) < FEWEST_MONTHS and all(map(is_month_end, periods))
    if subject in DEBT_FIELDS or is_by_quarter or are_reports:
        raise ChoiceNeeded(
            "The figures could be market caps or debt.",
            "Say which. If the headers are not issuers, say what each holds.",
            "purpose",
            ("history", "issuers"),
        )
    return "value"


def moves_daily(layout: Layout, column: Column) -> bool:
    """Debt and share counts change a few times a year, and the market every day."""
    rows, own = layout.rows[:20_000], column.dates or 0
    dates, values = (len(layout.grid.column(c, rows).unique()) for c in (own, column.index))
    is_daily = dates > MORE_THAN_QUARTERS or not all(map(is_month_end, layout.sample(own)))
    return is_daily and dates > 5 * FEWEST_MONTHS and values > len(rows) / 2
