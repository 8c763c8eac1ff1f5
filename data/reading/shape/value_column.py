"""Whether a table holds histories or debt, and which of its columns has the figures."""

import re
from dataclasses import replace

from data.reading.cells.vocabulary import DEBT_FIELDS, DETAIL_FIELDS, EQUITY_FIELDS, field_of
from data.reading.overrides import ChoiceNeeded, Overrides, Role

from .columns import FIGURES, Block, Plan
from .headers import Layout, NoTable, listed
from .titles import Titles

ROLES = ("history", "issuers")
MORE_THAN_QUARTERS, FEWEST_PRICES = 170, 60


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
    elif is_vague(plan, layout, is_debt):
        raise ask_for_column(layout, role, no_column)
    subject = subject_of_values(plan, layout, titles, overrides, role)
    for block in plan.blocks:
        if "value" in block.columns and not block.columns.keys() & FIGURES - {"value"}:
            rename(block, "value", subject)
        if is_debt:
            drop(block, *EQUITY_FIELDS)
            if "share_number" in block.columns and "shares" not in block.columns:
                rename(block, "share_number", "shares")
        elif overrides.value_kind and (fields := [f for f in EQUITY_FIELDS if f in block.columns]):
            if overrides.value_kind not in fields:
                rename(block, fields[0], overrides.value_kind)
            drop(block, *set(EQUITY_FIELDS) - {overrides.value_kind})
    wanted = {*FIGURES, "shares", "default_date"}
    if layout.date_column is None:
        wanted |= {*DETAIL_FIELDS, "company", "currency"}
    elif len(plan.blocks) == 1 and has_other_figures(plan.blocks[0], layout):
        wanted = FIGURES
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
    if field_of(label) != "value":
        return False
    return has_other_figures(block, layout) or (is_debt and "equity" in label.lower())


def has_other_figures(block: Block, layout: Layout) -> bool:
    taken = {*block.columns.values(), *block.aliases, layout.date_column}
    columns = (column for column in range(min(layout.grid.width, 200)) if column not in taken)
    return any(layout.holds_numbers(column) and is_telling(layout, column) for column in columns)


def is_telling(layout: Layout, column: int) -> bool:
    """Not a row number, which has no header, nor a year or a quarter."""
    header = "" if layout.header is None else layout.grid.cell(layout.header, column)
    return bool(header) and field_of(header) != "date"


def rename(block: Block, old: str, new: str) -> None:
    block.add(new, block.columns.pop(old), block.labels.pop(old))


def drop(block: Block, *fields: str) -> None:
    for field in fields:
        block.columns.pop(field, None)


class NoValueColumn(ChoiceNeeded, NoTable):
    """Alone in its file, the table is asked about; in a workbook, it is skipped."""


def ask_for_column(layout: Layout, role: Role, cause: str) -> NoTable:
    columns = [c for c in range(min(layout.grid.width, 200)) if c != layout.date_column]
    choices = [layout.labels[column] for column in columns if layout.holds_numbers(column)]
    has_names = {"issuer", "company"} & set(map(field_of, layout.labels[:200]))
    if not choices and has_names and layout.date_column is not None:
        cause = f"The columns are {listed(layout.labels)}: names and dates, with no figures."
        return NoValueColumn(cause, "Say so if they are defaults.", "role", ("defaults",))
    if not choices:
        return NoTable(f"{cause} The columns are {listed(layout.labels)}, and none has figures.")
    if role != "issuers":
        remedy = f"Choose the value column: {listed(choices)}."
        return NoValueColumn(cause, remedy, "value_column", choices)
    remedy = f'Head one of these "debt", and rename any like it: {listed(choices)}.'
    error = NoValueColumn(cause, remedy, "value_column", choices)
    error.notice = replace(error.notice, choice="")  # the remedy lies in the file
    return error


def check_details(plan: Plan, layout: Layout, titles: Titles, role: Role) -> None:
    """With no dates, the table has to show that it is one of details."""
    columns = plan.blocks[0].columns
    if columns.keys() & set(DETAIL_FIELDS) or role == "issuers" or titles.subject in DEBT_FIELDS:
        if "issuer" not in columns and len(layout.rows) > 1:
            raise NoTable("No column names the issuers.", 'Head one "issuer".')
    elif not columns.keys() >= {"issuer", "company"} or columns.keys() & set(EQUITY_FIELDS):
        raise NoTable(
            f"No dates were found in the columns {listed(layout.labels)}.",
            'A table of details needs the columns "issuer" and "debt", and a history a column '
            "of dates.",
            choice="date_column",
        )


def with_value_column(plan: Plan, layout: Layout, name: str) -> Plan:
    column = layout.column_called(name, "value_column")
    label = layout.labels[column]
    found = field_of(re.sub(r" \((Column|Row) \w+\)$", "", label))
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
    block.add(found, column, label)
    return Plan([block])


def subject_of_values(
    plan: Plan, layout: Layout, titles: Titles, overrides: Overrides, role: Role
) -> str:
    """The field of figures whose own header does not say what they are."""
    unlabelled = [b for b in plan.blocks if b.columns.keys() & FIGURES == {"value"}]
    if not unlabelled:
        return "value"
    is_dated = layout.date_column is not None
    is_free = role != "history" and not overrides.value_kind
    if titles.subject == "shares" and is_dated and is_free and is_steady(layout, unlabelled[0]):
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
    is_by_quarter = re.search(
        r"(?i)\b[cf]?[qy] ?\d|\dq", " ".join(layout.sample(layout.date_column))
    )
    if titles.subject in DEBT_FIELDS or is_by_quarter:
        raise ChoiceNeeded(
            "The figures could be market caps or debt.",
            "Say which.",
            "role",
            ROLES,
        )
    return "value"


def is_steady(layout: Layout, block: Block) -> bool:
    """A file called "shares" may hold their number, or their prices, which move every day."""
    assert layout.date_column is not None
    rows = layout.rows[:20_000]
    dates = len(layout.grid.column(layout.date_column, rows).unique())
    values = len(layout.grid.column(block.columns["value"], rows).unique())
    return dates < FEWEST_PRICES or values < len(rows) / 10


def moves_daily(layout: Layout, block: Block) -> bool:
    """Debt changes a few times a year; "high_debt_names.csv" may well hold market caps."""
    assert layout.date_column is not None
    rows = layout.rows[:20_000]
    dates = len(layout.grid.column(layout.date_column, rows).unique())
    values = len(layout.grid.column(block.columns["value"], rows).unique())
    return min(dates, values) > MORE_THAN_QUARTERS and values > len(rows) / 2
