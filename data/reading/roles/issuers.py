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
    """Returns the table's columns with their roles, or asks where those are in doubt."""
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
    if unlabelled := unlabelled_figures(columns):
        if is_debt or layout.grid.turned:
            require_no_ratios(layout, columns, unlabelled)
        subject = subject_of(layout, unlabelled[0], titles, overrides, purpose)
        for column in unlabelled:
            column.role = subject
    blocks = blocks_of(columns)
    wanted = roles_worth_reading(layout, blocks[0], is_debt)
    for block in blocks:
        settle_equity(block, is_debt, overrides.value_kind)
        if not block.all(*wanted):
            for column in block.all(*block):
                column.leave("Its issuer has no figure to read", is_doubtful=True)
    if not any(column.role for column in columns):
        raise ask_for_column(layout, is_debt)
    if not is_dated and not having(columns, *DEBT_FIELDS):
        for column in other_figures(layout, columns):  # one of them may be the debt
            column.is_doubtful = not column.term.field
    return columns


def unlabelled_figures(columns: list[Column]) -> list[Column]:
    """Returns the columns that are their issuer's only figure, and do not say what it is."""
    return [block["value"] for block in blocks_of(columns) if block.keys() & FIGURES == {"value"}]


def roles_worth_reading(layout: Layout, first: Block, is_debt: bool) -> set[str]:
    """Returns the roles of which an issuer's columns need one. `first` is the first issuer's."""
    wanted = {*FIGURES, "shares", "default_date"}
    if is_debt:
        wanted.add("current_liabilities")  # another table may have the long-term debt
    if layout.date_column is None:
        return wanted | {*DETAIL_FIELDS, "company", "currency", "unit"}
    has_figure = bool(first.keys() & FIGURES)
    if not is_debt and not has_figure and other_figures(layout, first.columns):
        return FIGURES  # the unread ones may be the prices that a column of shares stands beside
    return wanted


def roles_of_dated_ratings(layout: Layout) -> list[Column]:
    """Returns the columns of a table of dated ratings, with roles. Any other table gives none."""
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
    """Refuses a table with no dates, unless it shows itself to be one of issuers' details."""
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
    """Asks which column holds the figures, if another could as well be meant."""
    if rival := next((column for column in columns if column.why == RIVAL), None):
        raise ask_for_column(layout, is_debt, f"Several columns are like {rival.header}.")
    figures, others = having(columns, *FIGURES), other_figures(layout, columns)
    if any(column.owner for column in figures):
        series = [column.index for column in having(figures, "value")]
        has_items = layout.grid.turned and any(layout.fields[each] == "other" for each in series)
        is_in_doubt = (has_items or not is_debt) and "series" not in layout.chosen.values()
        if is_in_doubt and (clue := resemblance(layout, series)):
            raise NothingToRead(
                f"{layout.seen} They may all be one issuer's, since {clue}.",
                "Say what they hold, or that they are issuers.",
                "columns",
                answers={"They are issuers": (("series", layout.labels[series[0]]),)},
            )
    elif len(figures) == 1 and is_headed_value(layout, figures[0]):
        # Beside a volume that is the value traded, and beside net debt it may be an exposure.
        if others or (is_debt and "equity" in figures[0].header.lower()):
            raise ask_for_column(layout, is_debt)
    elif not is_debt and not having(figures, *EQUITY_FIELDS):
        unknown = [column for column in others if not column.term.field]
        # Where the debt itself is new in most rows, they are many issuers' reports.
        are_reports = any(moves_daily(layout, column) for column in figures)
        if not are_reports and any(moves_daily(layout, column) for column in unknown[:10]):
            raise ask_for_column(layout, is_debt)


def is_headed_value(layout: Layout, column: Column) -> bool:
    """Whether the column's own header is a word such as "Value", which says nothing more."""
    return column.role == "value" and layout.fields[column.index] == "value"


def require_no_ratios(layout: Layout, columns: list[Column], unlabelled: list[Column]) -> None:
    """Refuses growth rates and margins by period, which look like issuers' debts by period."""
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
    """Returns the unused columns of numbers, other than row numbers and parts of the date."""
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
    """Takes the figures from the `chosen` column, or from those like it of each issuer."""
    field = chosen.term.field
    if chosen.owner and field in set(EQUITY_FIELDS) - {"value"}:
        others = having(columns, *set(EQUITY_FIELDS) - {field})
    else:
        kinds = FIGURES if field in DEBT_FIELDS or chosen.dates is None else EQUITY_FIELDS
        others = [c for c in columns if c.role in kinds or (c.role and c.owner != chosen.owner)]
    for column in others:
        column.leave(f"You chose {chosen.header}")
    # Open, High and Bid beside a Close are prices too; nothing else is known.
    if field in FIGURES:
        chosen.role = field
    elif field == "other" and QUOTE.match(chosen.label):
        chosen.role = "price"
    else:
        chosen.role = "value"


def settle_equity(block: Block, is_debt: bool, kind: str | None) -> None:
    """Leaves out the equity of a file of debt, or else keeps the `kind` that the user chose."""
    equity = [block[field] for field in EQUITY_FIELDS if field in block]
    if is_debt or (not equity and block.keys() & FIGURES):
        for column in equity:
            column.leave("The file was given for its debt and details")
        if "shares" not in block:
            for column in block.all("share_number"):
                column.role = "shares"
    elif kind and equity:
        kept = block[kind] if kind in block else equity[0]
        for column in equity:
            column.leave(f"You chose {kept.header}")
        kept.role = kind
    for column in block.all("share_number"):
        column.leave(NOT_NEEDED)


def ask_for_column(layout: Layout, is_debt: bool, cause: str = "") -> NoTable:
    """Returns the error for a table whose column of figures is missing or in doubt."""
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
    subject = titles.subject
    is_said = purpose == "history" or overrides.value_kind  # by the user, to be a history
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
    """Whether a column changes as a market does, and not a few times a year as debt does."""
    rows, dates = layout.rows[:20_000], column.dates or 0
    date_count = len(layout.grid.column(dates, rows).unique())
    value_count = len(layout.grid.column(column.index, rows).unique())
    is_daily = date_count > MORE_THAN_QUARTERS or not all(map(is_month_end, layout.sample(dates)))
    return is_daily and date_count > 5 * FEWEST_MONTHS and value_count > len(rows) / 2
