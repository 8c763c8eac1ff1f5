"""Whether a table holds histories or debt, and which of its columns has the figures."""

import re
from dataclasses import replace

from data.reading.cells.dates import is_month_end
from data.reading.cells.vocabulary import DEBT_FIELDS, DETAIL_FIELDS, EQUITY_FIELDS
from data.reading.overrides import ChoiceNeeded, Overrides, Role

from .blocks import FIGURES, Block, Plan
from .columns import NoValueColumn
from .layout import Layout, NoTable
from .lookalikes import moves_like_a_price
from .titles import Titles

ROLES = ("history", "issuers")
MORE_THAN_QUARTERS, FEWEST_MONTHS = 170, 12


def settle(plan: Plan, layout: Layout, titles: Titles, overrides: Overrides, role: Role) -> Plan:
    """The plan with the user's choices applied, and unlabelled figures given their field."""
    is_debt = role == "issuers" or layout.date_column is None
    no_column = f"No column is headed {'debt' if is_debt else 'market cap or close'}."
    if layout.date_column is None:
        check_details(plan, layout, titles, role)
    if overrides.value_column:
        plan = with_value_column(plan, layout, overrides.value_column)
    elif plan.rivals:
        raise ask_for_column(
            layout, role, f"Several columns are like {layout.labels[plan.rivals[0]]}."
        )
    elif is_vague(plan, layout, is_debt) or (not is_debt and hides_a_history(plan, layout)):
        raise ask_for_column(layout, role, no_column)
    subject = subject_of_values(plan, layout, titles, overrides, role)
    for block in plan.blocks:
        if "value" in block.columns and not block.columns.keys() & FIGURES - {"value"}:
            rename(block, "value", subject)
        if is_debt:
            drop(block, *EQUITY_FIELDS)
        if is_debt or (
            not block.columns.keys() & set(EQUITY_FIELDS) and block.columns.keys() & FIGURES
        ):
            if "share_number" in block.columns and "shares" not in block.columns:
                rename(block, "share_number", "shares")
        elif overrides.value_kind and (fields := [f for f in EQUITY_FIELDS if f in block.columns]):
            if overrides.value_kind not in fields:
                rename(block, fields[0], overrides.value_kind)
            drop(block, *set(EQUITY_FIELDS) - {overrides.value_kind})
    wanted = {*FIGURES, "shares", "default_date"}
    if layout.date_column is None:
        wanted |= {*DETAIL_FIELDS, "company", "currency", "unit"}
    elif len(plan.blocks) == 1 and not is_debt and other_figures(plan.blocks[0], layout):
        wanted = FIGURES  # they may be the prices that a column of shares stands beside
    plan.blocks = [block for block in plan.blocks if block.columns.keys() & wanted]
    if not plan.blocks:
        raise ask_for_column(layout, role, no_column)
    return plan


def is_vague(plan: Plan, layout: Layout, is_debt: bool) -> bool:
    """Whether the figures would come from a column such as "Value", though others could hold them.

    Beside a volume that is the value traded, and beside net debt it may be an exposure.
    """
    if len(plan.blocks) != 1 or plan.blocks[0].columns.keys() & FIGURES != {"value"}:
        return False
    (block,) = plan.blocks
    label = layout.labels[block.columns["value"]]
    if layout.words.field(label) != "value":
        return False
    return bool(other_figures(block, layout)) or (is_debt and "equity" in label.lower())


def hides_a_history(plan: Plan, layout: Layout) -> bool:
    """Whether a table would pass for debt alone, although an unknown column moves every day."""
    if len(plan.blocks) != 1 or plan.blocks[0].columns.keys() & set(EQUITY_FIELDS):
        return False
    unknown = [c for c in other_figures(plan.blocks[0], layout) if not layout.fields[c]]
    is_daily = (
        len(layout.grid.column(layout.date_column or 0, layout.rows).unique()) > MORE_THAN_QUARTERS
    )
    return is_daily and any(moves_like_a_price(layout, column) for column in unknown[:10])


def other_figures(block: Block, layout: Layout) -> list[int]:
    taken = {*block.fields, *block.aliases, layout.date_column}
    columns = (column for column in layout.examined if column not in taken)
    return [
        column for column in columns if is_telling(layout, column) and layout.holds_numbers(column)
    ]


def is_telling(layout: Layout, column: int) -> bool:
    """Not a row number, which has no header, nor a year or a quarter."""
    return bool(layout.header_cells[column]) and layout.fields[column] not in ("date", "ignore")


def rename(block: Block, old: str, new: str) -> None:
    block.add(new, block.columns.pop(old), block.labels.pop(old), block.terms.pop(old))


def drop(block: Block, *fields: str) -> None:
    for field in fields:
        block.columns.pop(field, None)


def ask_for_column(layout: Layout, role: Role, cause: str) -> NoTable:
    columns = [column for column in layout.examined if column != layout.date_column]
    choices = [layout.labels[column] for column in columns if layout.holds_numbers(column)]
    if (
        not choices
        and {"issuer", "company"} & set(layout.fields)
        and layout.date_column is not None
    ):
        cause = f"{layout.seen} They hold names and dates, and no figures."
        return NoValueColumn(cause, "Say so if they are defaults.", "role", ("defaults",))
    cause = f"{cause} {layout.seen}"
    if not choices:
        return NoTable(cause, "None has figures, so check the export.")
    if role == "issuers" or layout.date_column is None:
        remedy = 'Head one of these "debt", or say which hold it.'
        return NoValueColumn(cause, remedy, "columns", choices)
    return NoValueColumn(cause, "Choose the value column.", "value_column", choices)


def check_details(plan: Plan, layout: Layout, titles: Titles, role: Role) -> None:
    """With no dates, the table has to show that it is one of details."""
    columns = plan.blocks[0].columns
    is_a_list = "issuer" in columns and columns.keys() & {"company", "currency", "unit"}
    if columns.keys() & set(DETAIL_FIELDS) or role == "issuers" or titles.subject in DEBT_FIELDS:
        if "issuer" not in columns and len(layout.rows) > 1:
            cause = f"No column names the issuers. {layout.seen}"
            raise NoTable(cause, 'Head one "issuer", or say which it is.', choice="columns")
    elif not is_a_list or columns.keys() & set(EQUITY_FIELDS):
        raise NoTable(
            f"No dates were found. {layout.seen}",
            'A table of details needs the columns "issuer" and "debt", and a history a column '
            "of dates.",
            choice="columns",
        )


def with_value_column(plan: Plan, layout: Layout, name: str) -> Plan:
    column = layout.column_called(name, "value_column")
    label = layout.labels[column]
    found = layout.fields[column]
    owners = [block for block in plan.blocks if column in block.columns.values()]
    if len(plan.blocks) > 1 and owners and found in EQUITY_FIELDS:
        for block in plan.blocks:
            drop(block, *set(EQUITY_FIELDS) - {found})
        return plan
    if len(plan.blocks) > 1 and owners:
        block = owners[0]
        found, label = next((f, block.labels[f]) for f, c in block.columns.items() if c == column)
    elif len(plan.blocks) == 1:
        block = plan.blocks[0]
        label = next((block.labels[f] for f, c in block.columns.items() if c == column), label)
    else:
        block = Block("", layout.date_column)
    if found not in FIGURES:
        # Open, High and Bid beside a Close are prices too; nothing else is known.
        is_quote = re.match(r"(?i)(px.)?(open|high|low|bid|ask|vwap)", label) and found == "other"
        found = "price" if is_quote else "value"
    kept = {f: c for f, c in block.columns.items() if c != column and f not in EQUITY_FIELDS}
    if found in DEBT_FIELDS or layout.date_column is None:
        kept = {f: c for f, c in kept.items() if f not in DEBT_FIELDS}
    block = replace(block, columns=kept)
    block.add(found, column, label, layout.words.term(layout.header_cells[column]))
    return Plan([block])


def subject_of_values(
    plan: Plan, layout: Layout, titles: Titles, overrides: Overrides, role: Role
) -> str:
    """The field of figures whose own header does not say what they are."""
    unlabelled = [b for b in plan.blocks if b.columns.keys() & FIGURES == {"value"}]
    if not unlabelled:
        return "value"
    # A sheet called "Shares" may hold their number or their prices.
    first, is_dated = unlabelled[0].columns["value"], layout.date_column is not None
    is_free = role != "history" and not overrides.value_kind
    if (
        titles.subject == "shares"
        and is_dated
        and is_free
        and not moves_like_a_price(layout, first)
    ):
        return "shares"
    if role == "issuers" or layout.date_column is None:
        if titles.subject in EQUITY_FIELDS and layout.grid.sheet and not overrides.role:
            raise NoTable("It holds histories, not debt.")
        return titles.subject if titles.subject in DEBT_FIELDS else "total_debt"
    if titles.subject in EQUITY_FIELDS:
        return titles.subject
    if role == "history" or overrides.value_kind:
        return "value"
    if titles.subject in ("other", "shares") and layout.grid.sheet and not overrides.role:
        raise NoTable("By its name, it holds neither market caps, prices nor debt.")
    if titles.subject in DEBT_FIELDS and not moves_daily(layout, unlabelled[0]):
        return titles.subject
    periods = layout.sample(layout.date_column)
    is_by_quarter = re.search(r"(?i)\b[cf]?[qy] ?\d|\dq", " ".join(periods))
    are_reports = len(layout.rows) < FEWEST_MONTHS and all(map(is_month_end, periods))
    if titles.subject in DEBT_FIELDS or is_by_quarter or are_reports:
        raise ChoiceNeeded(
            "The figures could be market caps or debt.",
            "Say which. If the headers are not issuers, say what each holds.",
            "role",
            ROLES,
        )
    return "value"


def moves_daily(layout: Layout, block: Block) -> bool:
    """Debt changes a few times a year; "high_debt_names.csv" may well hold market caps."""
    assert layout.date_column is not None
    rows = layout.rows[:20_000]
    dates = len(layout.grid.column(layout.date_column, rows).unique())
    values = len(layout.grid.column(block.columns["value"], rows).unique())
    return min(dates, values) > MORE_THAN_QUARTERS and values > len(rows) / 2
