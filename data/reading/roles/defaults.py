"""The roles in a list of defaults, and which of its rows are defaults."""

from dataclasses import replace

from data.reading.cells.amounts import is_number
from data.reading.cells.vocabulary import FIGURES, RATING, yes_or_no
from data.reading.formats.grid import quoted
from data.reading.knowledge import DEFAULTS, any_of
from data.reading.overrides import ChoiceNeeded, NoTable, Purpose
from data.reading.shape.layout import Layout, listed
from data.reading.shape.titles import Titles

from .column import NOT_NEEDED, Column, having
from .fields import give_roles
from .owners import undated_columns

TITLE, REASON = any_of(DEFAULTS["titles"]), any_of(DEFAULTS["reasons"])
DEFAULT_WORD, OTHER_WORD = any_of(DEFAULTS["default_words"]), any_of(DEFAULTS["other_words"])
AFTER_DEFAULT = any_of(DEFAULTS["after_default"])
KEPT = ("issuer", "company", "alias", "default_date", "default_flag")


def lists_defaults(layout: Layout, titles: Titles, purpose: Purpose) -> bool:
    """Whether the table is a list of defaults.

    If the user has not said, it must be one of names and dates whose title or headers speak of
    defaults.
    """
    if purpose in ("defaults", "history"):
        return purpose == "defaults"
    fields = set(layout.fields)
    return bool(
        layout.date_column is not None
        and fields & {"issuer", "company"}
        and not fields & {*FIGURES, "shares", "rating", "default_date"}
        and ("default_flag" in fields or TITLE.search(titles.origin))
    )


def default_roles(layout: Layout) -> list[Column]:
    undated = replace(layout, date_column=None)
    columns = undated_columns(undated)
    give_roles(undated, columns)
    for column in columns:
        if column.role and column.role not in KEPT:
            column.leave(NOT_NEEDED)
    if not having(columns, "default_date") and (dates := date_of_default(layout, columns)):
        dates.role = "default_date"
    if not (having(columns, "issuer") and having(columns, "default_date")):
        raise NoTable(
            f"A list of defaults needs names and dates. {layout.seen}",
            'Head them "issuer" and "default date", or say which they are.',
            choice="columns",
        )
    return columns


def date_of_default(layout: Layout, columns: list[Column]) -> Column | None:
    """Returns the column that dates the defaults. Of several, a header or the user decides."""
    free = unused(layout, columns)
    dated = [c for c in free if c.index == layout.date_column or layout.holds_dates(c.index)]
    dated = [column for column in dated if column.index in layout.chosen] or dated
    if len(dated) <= 1:
        return next(iter(dated), None)
    for words in DEFAULTS["dates"]:
        if found := [column for column in dated if any_of([words]).fullmatch(column.header)]:
            return found[0]
    raise ChoiceNeeded(
        f"There are dates under {listed([column.header for column in dated])}.",
        "Say which is the date of default.",
        "columns",
        answers={column.header: (("default_date", column.header),) for column in dated},
    )


def require_clear_defaults(layout: Layout, columns: list[Column]) -> None:
    """Asks about any unused column that might tell defaults from other exits."""
    if flags := having(columns, "default_flag"):
        values = layout.values(flags[0].index, 30)
        are_yes_or_no = all(yes_or_no(value) is not None for value in values)
        if not flags[0].term.qualifiers and not are_yes_or_no:
            raise which_values(flags[0], values)
        return
    if having(columns, *FIGURES):
        return
    cells = {column: layout.values(column.index, 30) for column in unused(layout, columns)}
    # Under any other header, the dates may be those of every rating action.
    is_headed = having(columns, "default_date")[0].term.field == "default_date"
    for column, values in cells.items():
        if not is_headed and mixes_ratings_and_defaults(values):
            raise which_values(column, values)
    for column, values in cells.items():
        if not column.term.field:
            column.is_doubtful = set(map(yes_or_no, values)) == {True, False}
            if may_sort_rows(column, values):
                raise which_values(column, values)


def unused(layout: Layout, columns: list[Column]) -> list[Column]:
    """Returns the columns that have no role, and that the user has not set to be ignored."""
    examined = columns[: len(layout.examined)]
    return [column for column in examined if not column.role and column.term.field != "ignore"]


def mixes_ratings_and_defaults(values: list[str]) -> bool:
    has_other_ratings = any(RATING.fullmatch(value) and not is_default(value) for value in values)
    return has_other_ratings and any(map(is_default, values))


def is_default(value: str) -> bool:
    return bool(DEFAULT_WORD.search(value)) and not AFTER_DEFAULT.search(value)


def may_sort_rows(column: Column, values: list[str]) -> bool:
    """Whether a column's values may tell defaults from takeovers and other exits."""
    marks = set(map(yes_or_no, values))
    are_zeros_and_ones = marks in ({False}, {False, True}) and any(map(is_number, values))
    if are_zeros_and_ones:
        return True
    verdicts = set(map(is_default, values))
    are_all_defaults, are_mixed = verdicts == {True}, len(verdicts) > 1
    names_other_exits = any(map(OTHER_WORD.search, values))
    are_codes = len(values) > 1 and all(len(value) <= 3 or is_number(value) for value in values)
    if REASON.search(column.header):
        return names_other_exits or are_mixed or (are_codes and not are_all_defaults)
    are_a_few_reasons = names_other_exits and are_mixed and len(values) < 15
    has_leading_zero = any(len(value) == 2 and value.startswith("0") for value in values)
    return are_a_few_reasons or (are_codes and has_leading_zero)


def which_values(column: Column, values: list[str]) -> ChoiceNeeded:
    """Returns the question of which of a column's values mean a default."""
    likely = [v for v in values if yes_or_no(v) or (is_default(v) and "," not in v)]
    answers = {"Only some values": (("default_flag:", column.header),)}
    if likely:
        answers[f"Only {listed(likely)}"] = ((f"default_flag:{','.join(likely)}", column.header),)
    answers["Every row is a default"] = (("ignore", column.header),)
    return ChoiceNeeded(
        f"The column {quoted(column.header)} holds {listed(list(map(quoted, values)), 12)}, and "
        "may say which rows are defaults.",
        "Say which of its values mean a default.",
        "columns",
        answers=answers,
    )
