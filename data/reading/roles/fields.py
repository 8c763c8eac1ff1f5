"""Among one issuer's columns: the best for each field, and the lines of debt that are added up."""

import re

import numpy as np

from data.reading.cells.amounts import amounts_in, find_mark
from data.reading.cells.debt_lines import sounds_like_debt
from data.reading.cells.glossary import BY_HAND, OF_LINE, Term, common_term, key_of
from data.reading.cells.vocabulary import DEBT_FIELDS, FIGURES
from data.reading.formats.grid import Values
from data.reading.knowledge import DEBT, any_of
from data.reading.overrides import ChoiceNeeded
from data.reading.shape.layout import Layout

from .column import Block, Column

TERMS = ("short_term_debt", "long_term_debt")
NO_ROLE = ("", "other", "date", "ignore", "series")
SELDOM_DEBT, OF_A_HEADING = any_of(DEBT["seldom_debt"]), any_of(DEBT["of_a_heading"])
RIVAL, HEADING = "Another column has the same header", "A heading"
MOST_COMPARED = 500  # rows
ROUNDING = 1e-3


def give_roles(layout: Layout, columns: list[Column]) -> None:
    """Gives each field's role to its best column, and to any that are added to that one."""
    in_context(layout, columns)
    prefer_total_with_leases(layout, columns)
    best: dict[str, Column] = {}
    parts: set[tuple[str, str]] = set()
    for column in sorted(columns, key=lambda column: column.term.rank):
        term = column.term
        if term.field in NO_ROLE:
            continue
        first = best.setdefault(term.field, column)
        if first is column or (adds_to(column, first) and (term.field, term.part) not in parts):
            column.role = term.field
        elif term.field in ("issuer", "company") and first.term.rank != BY_HAND:
            column.role = "alias"
        elif term == first.term and term.field in FIGURES and not term.part:
            one, other = (layout.grid.column(c.index, layout.rows) for c in (column, first))
            column.leave(RIVAL if one != other else f"It repeats {first.header}")
        else:
            column.leave(f"{first.header} is used instead")
        parts.add((term.field, term.part))
    if "issuer" not in best and "company" in best:
        best["company"].role = "issuer"


def prefer_total_with_leases(layout: Layout, columns: list[Column]) -> None:
    """Prefers Refinitiv's "Total Long Term Debt", with leases, to its "Long Term Debt".

    In a note to the accounts the same words include the current portion, so the sums decide.
    """
    long = [c for c in columns if c.term.field == "long_term_debt" and not c.term.part]
    if len(long) != 2 or any(c.term.rank == BY_HAND or c.term.vendor for c in long):
        return
    part, total = sorted(long, key=lambda column: column.term.rank)
    if not key_of(total.label).startswith("total"):
        return
    rows = layout.rows[:MOST_COMPARED]
    mark = find_mark(layout.grid, rows, [part.index, total.index])[0] or "."

    def sum_of(*lines: Column) -> Values:
        return np.nansum([amounts_in(layout.grid, c.index, rows, mark).values for c in lines], 0)

    def add_up(parts: list[Column], whole: Column) -> bool:
        return np.allclose(sum_of(*parts), sum_of(whole), rtol=ROUNDING)

    leases = [column for column in columns if "lease" in column.label.lower()]
    short = [column for column in columns if column.term.field == "short_term_debt"]
    debts = [column for column in columns if column.term.field == "total_debt"]
    adds_leases = any(add_up([part, each], total) for each in leases if each not in short)
    if adds_leases or any(add_up([*short, total], each) for each in debts):
        total.term = total.term._replace(rank=part.term.rank)
        part.term, part.why = Term("other"), f"It is part of {total.header}"


def adds_to(column: Column, first: Column) -> bool:
    """Whether a column is a further part of the field whose best column is `first`."""
    term, best = column.term, first.term
    if term.part == "current portion" and not best.part and not best.vendor:
        # "Current debt" includes it, and "Short-term debt" stands beside it.
        return bool(re.fullmatch(r"(?i)(short.?term|st).?debt\W*(\(.*)?", first.label))
    same_source = term.rank == BY_HAND or (best.rank != BY_HAND and term.vendor == best.vendor)
    return bool(term.field in DEBT_FIELDS and term.part and best.part and same_source)


def uncounted_debt(layout: Layout, block: Block) -> list[Column]:
    """The columns that are not part of the debt, and might have to be."""
    counted = block.all("total_debt") or block.all(*TERMS)
    others = [c for c in block.columns if c not in counted and (not c.role or c.role in TERMS)]
    others = [c for c in others if c.term.field != "ignore" and c.index != block.dates]
    if "total_debt" in block and counted[0].term.rank != BY_HAND:
        # Some statements list their bonds beside their borrowings, and some within them.
        if not key_of(counted[0].label).startswith(("borrowings", "emprestimose")):
            return []
        others = [column for column in others if column.term.part == "bonds"]
    elif counted and all(is_whole(column) for column in counted):
        return []
    likely = [
        column
        for column in others
        if column.term.field in ("total_debt", *TERMS)
        or (not column.term.field and sounds_like_debt(column.label))
    ]
    if not counted:
        likely += [c for c in others if c.label and not c.term.field and c not in likely][:20]
    return [column for column in likely if layout.holds_numbers(column.index)]


def require_whole_debt(layout: Layout, block: Block) -> None:
    """Asks about the lines of a printed balance sheet that may be borrowings.

    Such a sheet names its borrowings as it likes, and gives them no total.
    """
    counted = block.all(*TERMS)
    headings = [column for column in block.columns if column.why == HEADING]
    # A vendor's has both terms and no headings for them, and its other lines are their parts.
    has_both_terms = all(term in block for term in TERMS)
    is_printed = any(column.heading in TERMS or not has_both_terms for column in headings)
    is_vouched_for = any(column.term.rank < 0 for column in counted)  # by the user or a vendor
    if not is_printed or "total_debt" in block or is_vouched_for:
        return
    owed = [column for column in uncounted_debt(layout, block) if sounds_like_debt(column.label)]
    lines = [column for column in owed if not SELDOM_DEBT.fullmatch(column.label)]
    if not lines:
        return
    roles = {c.header: c.role or c.heading or term_by_place(c, block) for c in counted + lines}
    raise ChoiceNeeded(
        f"These lines may be debt: {'; '.join(column.header for column in lines)}.",
        "Say whether to add them.",
        "columns",
        answers={
            "Add them": tuple((role, header) for header, role in roles.items()),
            "Leave them out": tuple(("ignore", column.header) for column in lines),
        },
    )


def term_by_place(line: Column, block: Block) -> str:
    """Returns a line's field: long-term debt if it comes after the current liabilities' total."""
    parting = block["current_liabilities"].index if "current_liabilities" in block else 0
    return "long_term_debt" if line.index > parting else "short_term_debt"


def is_whole(column: Column) -> bool:
    """Whether a vendor, or a header that the user confirms, says that nothing is missing."""
    if column.term.vendor:
        return True
    if column.term.rank != BY_HAND:
        return False
    known = common_term(column.label)
    return (known.field in TERMS and not known.part) or "total" in column.label.lower()


def in_context(layout: Layout, columns: list[Column]) -> None:
    """Corrects each column's term in the light of the columns around it."""
    own_date = "" if layout.date_column is None else layout.header_cells[layout.date_column]
    has_chosen_parts = bool(set(TERMS) & set(layout.chosen.values()))
    columns = sorted(columns, key=lambda column: column.index)
    leading = leading_totals(layout, columns) if layout.grid.turned else []
    heading = ""
    for column in columns:
        term, label = column.term, column.label
        if column in leading:
            heading = field_under(label)
        elif layout.grid.turned and OF_A_HEADING.search(label):
            heading = heading_in(layout, column, heading)
        column.heading = heading
        if term.rank == BY_HAND or (term.vendor and not has_chosen_parts):
            continue
        if term.field == "default_flag" and layout.holds_dates(column.index):
            column.term = Term("default_date")
        elif column.index == column.dates:
            column.term = term if term.field == "published" else Term()
        elif key_of(label) == "reportdate" and re.search(r"(?i)fiscal|period|end", own_date):
            column.term = Term("published", OF_LINE)
        elif term.field == "total_debt" and has_chosen_parts:
            column.term, column.why = Term("other"), "You chose the lines of the debt"
        elif heading == "other" and (term.field in DEBT_FIELDS or not term.field):
            column.term, column.why = Term("other"), "It is listed among the assets"
        elif heading and (term.part or term.field == "total_debt") and "total" not in label.lower():
            column.term = Term(heading, OF_LINE + 1, term.part or "loans")
    if leading and not has_chosen_parts:
        leave_breakdowns(columns)


def leading_totals(layout: Layout, columns: list[Column]) -> list[Column]:
    """The totals of current and other liabilities, if one line of debt is listed under each."""
    totals = [c for c in columns if field_under(c.label) in TERMS and layout.sample(c.index)]
    if len(totals) != 2:
        return []
    first, second = (total.index for total in totals)
    lines = [c for c in columns if c.term.part or c.term.field == "total_debt"]
    between = {line.label for line in lines if first < line.index < second}
    after = {line.label for line in lines if line.index > second}
    return totals if between & after else []


def leave_breakdowns(columns: list[Column]) -> None:
    """Leaves out the parts of a line of debt that is listed first as their total.

    Such a total has the same label as the line after it.
    """
    for field in TERMS:
        lines = [c for c in columns if c.heading == field and c.term.field == field]
        if len(lines) > 1 and lines[0].label == lines[1].label:
            for column in lines[1:]:
                column.term, column.why = Term("other"), f"It is part of {lines[0].header}"


def heading_in(layout: Layout, column: Column, current: str) -> str:
    """Returns the heading in force after this line, and marks the line if it is a heading.

    A statement may list "Borrowings" twice, and only the headings tell which is which.
    """
    if layout.sample(column.index):
        return "" if re.match(r"(?i)total|(non.?)?current", column.label) else current
    column.term, column.why = Term("other"), HEADING
    return field_under(column.label)


def field_under(heading: str) -> str:
    """The field that a heading gives the lines of debt under it, or ""."""
    known = DEBT["headings"].items()
    return next((field for words, field in known if re.fullmatch(f"(?i)({words}):?", heading)), "")
