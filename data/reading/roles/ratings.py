"""The columns of ratings, with their agencies and dates, and the tables that hold nothing else."""

import re
from functools import lru_cache

from data.reading.cells.glossary import BY_HAND, Term
from data.reading.cells.vocabulary import FIGURES
from data.reading.knowledge import RATINGS
from data.reading.overrides import ChoiceNeeded
from data.reading.shape.layout import Layout
from data.reference.agencies import agency_in, plain_words, without_agencies
from data.reference.notches import is_on_scale, is_short_term, may_be_short_term, notch_of

from .column import NOT_NEEDED, Column, columns_of, having
from .owners import date_columns, filled_rightwards

RATING_WORDS = set(RATINGS["rating_words"])
HEADER_WORDS = RATING_WORDS | set(RATINGS["other_words"])
OF_OTHER_TABLES = {*FIGURES, "shares", "default_date", "default_flag"}
NOT_LONG_TERM = "It is not the long-term rating"


def says(text: str, *entries: str) -> bool:
    """Whether the text has words of these entries of knowledge/ratings.toml."""
    patterns = "|".join(pattern for entry in entries for pattern in RATINGS[entry])
    return bool(re.search(rf"\b(?:{patterns})\b", plain_words(text)))


@lru_cache(maxsize=2**15)
def heads_a_rating(label: str) -> bool:
    words = set(without_agencies(label))
    return words <= HEADER_WORDS and bool(words & RATING_WORDS or agency_in(label))


def holds_ratings(layout: Layout, column: Column) -> bool:
    if layout.holds_numbers(column.index):
        return False
    cells = layout.values(column.index, 40)
    ratings = list(filter(is_on_scale, cells))
    return bool(ratings) and 2 * len(ratings) >= len(cells)


def is_rating(layout: Layout, column: Column) -> bool:
    """Whether a column holds long-term ratings.

    A header that is known may stand over a lender's own grades. Any other must stand over the
    agencies' ratings.
    """
    if column.term.rank == BY_HAND:
        return column.term.field == "rating"
    if column.term.field == "rating":
        return not says(column.label, "not_the_rating") and not holds_short_term(layout, column)
    if column.term.field or not heads_a_rating(column.label):
        return False
    return holds_ratings(layout, column) and not holds_short_term(layout, column)


def holds_short_term(layout: Layout, column: Column) -> bool:
    """Whether a column's ratings are short-term. B and C are on both scales, so others decide."""
    cells = layout.values(column.index, 40)
    return any(map(is_short_term, cells)) and all(map(may_be_short_term, filter(notch_of, cells)))


def give_rating_roles(layout: Layout, columns: list[Column]) -> None:
    """Finds the ratings, agencies and their dates among one issuer's columns.

    The columns must have their other roles already.
    """
    ratings = [column for column in columns if is_rating(layout, column)]
    for column in having(columns, "rating"):
        column.leave(NOT_LONG_TERM)
    if not ratings:
        return
    keep_one_an_agency(layout, ratings)
    unused = [c for c in columns[: len(layout.examined)] if not c.role and c not in ratings]
    unused = [column for column in unused if column.term.rank != BY_HAND]
    for column in unused:
        if "agency" not in layout.chosen.values() and names_agencies(layout, column):
            column.role = "agency"
        elif says(column.label, "kind") and has_other_kinds(layout, column):
            column.role = "rating_kind"
        elif not column.term.field and says(column.label, "not_the_rating"):
            column.why = NOT_LONG_TERM
    if not having(columns, "rating_date"):
        for column in dates_of_ratings(layout, columns, unused):
            column.role = "rating_date"
    for column in columns:
        if column.term.field == "rating_date":
            column.role = "rating_date"


def keep_one_an_agency(layout: Layout, ratings: list[Column]) -> None:
    """Gives the role to the best column of each agency, and to the best that names no agency.

    A column that the user chose, or one of the lender's own grades, replaces all the others.
    """
    ratings = sorted(ratings, key=preference)
    first = ratings[0]
    has_own_grades = not agency_in(first.label) and not holds_ratings(layout, first)
    replaces_all = first.term.rank == BY_HAND or has_own_grades
    best_by_agency: dict[str, Column] = {}
    for column in ratings:
        agency = agency_in(column.label)
        best = first if replaces_all else best_by_agency.setdefault(agency, column)
        if best is column or column.term.rank == BY_HAND:
            column.role = "rating"
        else:
            loses_to_grades = bool(agency) and has_own_grades and first.term.rank != BY_HAND
            column.leave(f"{best.header} is used instead", is_doubtful=loses_to_grades)


def preference(column: Column) -> tuple[bool, bool, bool, int]:
    """Sorts the user's choice first, then a new rating before an old, then the best spelt."""
    is_later = says(column.label, "later_words")
    return column.term.rank != BY_HAND, not is_later, not column.term.field, column.term.rank


def names_agencies(layout: Layout, column: Column) -> bool:
    if re.fullmatch("|".join(RATINGS["agency"]), plain_words(column.label)):
        return True
    if column.term.field or not layout.holds_text(column.index):
        return False
    cells = layout.values(column.index)
    # A remark such as "Cut by Fitch" mentions an agency, and is not its name.
    names = [c for c in cells if agency_in(c) and set(without_agencies(c)) <= HEADER_WORDS]
    return 2 * len(names) > len(cells)


def has_other_kinds(layout: Layout, column: Column) -> bool:
    return any(says(cell, "other_kinds") for cell in layout.values(column.index, 200))


def dates_of_ratings(layout: Layout, columns: list[Column], unused: list[Column]) -> list[Column]:
    """The columns that date the ratings, other than that which dates the whole row."""
    dated = [c for c in unused if not c.role and c.index != c.dates]
    dated = [c for c in dated if not says(c.label, "other_dates")]
    dated = [c for c in dated if not layout.holds_numbers(c.index) and layout.holds_dates(c.index)]
    named = [c for c in dated if agency_in(c.label) or says(c.label, "rating_words")]
    if named or having(columns, *FIGURES):
        return named
    if starts := [column for column in dated if says(column.label, "starts")]:
        return starts[:1]
    if layout.date_column is None and len(dated) == 1 and repeats_issuers(layout, columns):
        return dated
    return []


def repeats_issuers(layout: Layout, columns: list[Column]) -> bool:
    names = (layout.grid.column(each.index, layout.rows) for each in having(columns, "issuer"))
    return any(len(each.unique()) < len(each) for each in names)


def columns_of_ratings(layout: Layout) -> list[Column]:
    """Returns the columns of a dated table of ratings and no amounts. Any other gives none."""
    columns = [column for column in columns_of(layout) if column.index != layout.date_column]
    examined = columns[: len(layout.examined)]
    headed = [column for column in examined if is_rating(layout, column)]
    if layout.header is None and not headed:
        return columns_with_no_header(layout)
    has_names = any(column.term.field in ("issuer", "company") for column in columns)
    if not has_names and is_side_by_side(layout, examined, headed):
        return one_issuer_each(layout)
    if not headed or OF_OTHER_TABLES & set(layout.fields):
        return []
    columns = columns_of(layout)
    if has_names:
        return columns
    if owners := names_above(layout):
        for column, dates in zip(columns, date_columns(layout), strict=True):
            column.owner, column.dates = owners[column.index], dates
    elif names := unheaded_names(layout, columns[: headed[0].index]):
        names.term = Term("issuer")
    return columns


def columns_with_no_header(layout: Layout) -> list[Column]:
    """Returns the columns of a bare list of names, dates and ratings. Any other gives none."""
    columns = columns_of(layout)
    examined = [c for c in columns[: len(layout.examined)] if c.index != layout.date_column]
    rated = [c for c in examined if not c.term.field and holds_ratings(layout, c)]
    if not rated or any(layout.holds_numbers(column.index) for column in examined):
        return []
    if len(rated) > 1:
        raise ChoiceNeeded(
            "There is no header row, and several columns hold ratings.",
            "Add a row of headers, or say which column has the rating.",
            "columns",
            answers={column.header: (("rating", column.header),) for column in rated},
        )
    rated[0].term = Term("rating")
    has_names = any(column.term.field == "issuer" for column in examined)
    if not has_names and (names := unheaded_names(layout, examined)):
        names.term = Term("issuer")
    return columns


def is_side_by_side(layout: Layout, columns: list[Column], headed: list[Column]) -> bool:
    """Whether the headers over the ratings are issuers' names."""
    others = [c for c in columns if c not in headed and c.term.field not in ("date", "ignore")]
    if any(layout.holds_numbers(column.index) for column in others):
        return False
    others = [column for column in others if column.label and holds_ratings(layout, column)]
    others = [column for column in others if not says(column.label, "not_the_rating")]
    labelled = [column for column in others if name_and_label(column.label)[1]]
    named = [column for column in others if not says(column.label, "rating_words")]
    return len(named) > len(headed) or (not headed and len(labelled) > 1)


def one_issuer_each(layout: Layout) -> list[Column]:
    """Returns the columns of a wide table, each as the ratings of the issuer in its header."""
    columns = columns_of(layout)
    for column, dates in zip(columns, date_columns(layout), strict=True):
        name = layout.header_cells[column.index]
        if column.index == dates or column.term.field == "ignore":
            continue
        column.term = Term()
        if name and any(map(is_on_scale, layout.values(column.index, 40))):
            column.owner, column.label = name_and_label(name)
            column.term, column.dates = Term("rating"), dates
        else:
            column.leave("It holds no ratings", is_doubtful=bool(layout.values(column.index, 1)))
    return columns


def name_and_label(header: str) -> tuple[str, str]:
    """The two parts of "Acme rating" or "Acme (Moody's)". A bare name has no label."""
    for cut in re.finditer(r"[\s_(:|-]+", header):
        name, label = header[: cut.start()], header[cut.end() :]
        first = "".join(plain_words(label).split()[:1])
        opens_a_label = first in (*RATING_WORDS, "credit", "lt") or first not in HEADER_WORDS
        if name and opens_a_label and heads_a_rating(label) and not agency_in(name):
            return name, label
    return header, ""


def names_above(layout: Layout) -> list[str]:
    """Each column's issuer, if a row of several names stands over the headers."""
    for row in layout.headers:
        cells = layout.grid.row(row)
        names = {cell for cell in cells if cell and not layout.words.field(cell)}
        if row != layout.header and len(names) > 1 and not any(map(agency_in, names)):
            return filled_rightwards(cells)
    return []


def unheaded_names(layout: Layout, before_ratings: list[Column]) -> Column | None:
    """Returns the first column of text that is no remark or agency, as the issuers' names."""
    for column in before_ratings:
        is_remark = says(column.label, "not_the_rating", "remarks", "kind")
        if column.term.field or is_remark or names_agencies(layout, column):
            continue
        if layout.holds_text(column.index):
            return column
    return None


def date_by_ratings(columns: list[Column]) -> None:
    """Drops the rows' own date, such as a last day, where the ratings have dates of their own."""
    own = having(columns, "rating_date")
    if own and not any(agency_in(column.label) for column in own):
        for column in columns:
            if column.index == column.dates:
                column.leave(NOT_NEEDED)
            column.dates = None
