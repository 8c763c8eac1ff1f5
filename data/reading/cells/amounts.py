"""Numbers as people and vendors write them. The decimal mark is decided from whole columns."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.reading.formats.grid import CHUNK_ROWS, Grid, Mask, Rows, Values, pieces, quoted
from data.reading.overrides import ChoiceNeeded, DecimalMark

from .units import CURRENCY_CODES, SCALES

MISSING = r"(?i)^(|[-–—.]+|n\.?/?[adm]\.?|nan|nat|null|none|nil|<na>|#n/?[av].*|\$\$er.*)$"
CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₹₩₽₺]|{'|'.join(CURRENCY_CODES)}|GB[pX]|kr\.?|zł)"
DECORATION = rf"""^=?["']|"$|^\+|{CURRENCY}|\x00|(?i: ?(?:y|yrs?|years?|ans?)$)"""
SUFFIXES = {word: scale for word, scale in SCALES.items() if word.isalpha() and scale > 1}
SUFFIXES["t"] = 1e12
SUFFIX = rf"(?i)^(?P<number>.*\d) ?(?P<suffix>{'|'.join(SUFFIXES)})$"
LOOKS_NUMERIC = re.compile(rf"(?i)[-−( ]*[.,]?\d[\d.,'’ ]*(e[+-]?\d+|%|{'|'.join(SUFFIXES)})?[) ]*")
SPACES = r"[ \x{a0}\x{202f}\x{2009}'’]"
SCIENTIFIC = r"\d+(?:[.,]\d+)?[eE][+-]?\d{1,3}"


def number_pattern(mark: DecimalMark) -> str:
    group = "," if mark == "." else r"\."
    # Groups of two are Indian: 12,34,567.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d\d)*(?:{group}\d{{3}})+|\d{{1,3}}(?:{SPACES}\d{{3}})+"
    return rf"^-?(?:(?:{whole})(?:\{mark}\d*)?|\{mark}\d+|{SCIENTIFIC})$"


PATTERNS = {mark: number_pattern(mark) for mark in (".", ",")}


class Amounts(NamedTuple):
    """A column read as numbers, with NaN where a cell is blank or `unreadable`.

    `whole_units` is true if the cells carry their own scale, as "1.2bn" does.
    """

    values: Values
    unreadable: Mask
    whole_units: bool = False
    plain: bool = False  # no cell has a currency sign

    def on(self, rows: Rows) -> "Amounts":
        return Amounts(self.values[rows], self.unreadable[rows], self.whole_units, self.plain)


def matches(cells: pa.Array, pattern: str) -> Mask:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


@lru_cache(maxsize=2**15)
def is_missing(text: str) -> bool:
    return bool(re.match(MISSING, text))


def is_number(text: str) -> bool:
    bare = re.sub(DECORATION, "", unicodedata.normalize("NFKC", text))
    return bool(LOOKS_NUMERIC.fullmatch(bare))


def undecorated(cells: pa.Array) -> pa.Array:
    """Strips currency signs and quotes, and writes "(5)" and "−5" as "-5"."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFKC")
    cells = pc.utf8_trim_whitespace(pc.replace_substring_regex(cells, DECORATION, ""))
    return pc.replace_substring_regex(cells, r"^(?:− ?(.*)|\((.*)\))$", r"-\1\2")


def amounts_in(grid: Grid, column: int, rows: Rows, mark: DecimalMark) -> Amounts:
    numbers = grid.numbers(column, rows)
    return read_amounts(grid.column(column, rows), mark) if numbers is None else finite(numbers)


def finite(values: Values) -> Amounts:
    infinite = np.isinf(values)
    values[infinite] = np.nan
    return Amounts(values, infinite, plain=True)


def read_amounts(cells: pa.Array, mark: DecimalMark) -> Amounts:
    if (plain := read_plain(cells, mark)) is not None:
        return finite(plain)
    values = parse(cells, mark)
    odd = np.flatnonzero(np.isnan(values))
    odd = odd[~matches(cells.take(odd), MISSING)]
    whole_units = False
    if len(odd):
        bare = undecorated(cells.take(odd))
        values[odd] = parse(bare, mark)
        # "1.2bn" beside a bare 500 leaves the unit of the 500 unknown, so it is all or none.
        if not (values > 0).any():
            values[odd] = np.where(np.isnan(values[odd]), parse_suffixed(bare, mark), values[odd])
            whole_units = bool((values > 0).any())
    values[np.isinf(values)] = np.nan
    unreadable = np.zeros(len(values), bool)
    unreadable[odd] = np.isnan(values[odd])
    return Amounts(values, unreadable, whole_units)


def read_plain(cells: pa.Array, mark: DecimalMark) -> Values | None:
    """Quickly reads a column of only digits, the decimal mark and blanks, or returns None."""
    if mark == ",":
        if pc.any(pc.match_substring(cells, ".")).as_py():
            return None
        cells = pc.replace_substring(cells, ",", ".")
    try:
        return as_floats(cells, pc.not_equal(cells, ""))
    except pa.ArrowInvalid:
        return None


def as_floats(cells: pa.Array, valid: pa.Array) -> Values:
    if not pc.all(valid).as_py():
        cells = pc.if_else(valid, cells, pa.scalar(None, pa.string()))
    return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)


def parse(cells: pa.Array, mark: DecimalMark) -> Values:
    valid = pc.match_substring_regex(cells, PATTERNS[mark])
    # In "1.5e3" and "1,5E+03" either mark is decimal.
    scientific = pc.match_substring(pc.ascii_lower(cells), "e")
    thousands_mark = "." if mark == "," else ","
    digits = pc.if_else(scientific, cells, pc.replace_substring(cells, thousands_mark, ""))
    digits = pc.replace_substring(pc.replace_substring_regex(digits, SPACES, ""), ",", ".")
    return as_floats(digits, valid)


def parse_suffixed(cells: pa.Array, mark: DecimalMark) -> Values:
    parts = pc.extract_regex(cells, SUFFIX)
    which = pc.index_in(pc.utf8_lower(pc.struct_field(parts, "suffix")), pa.array(list(SUFFIXES)))
    scales = pa.array(list(SUFFIXES.values())).take(which).to_numpy(zero_copy_only=False)
    with np.errstate(over="ignore"):
        return parse(pc.struct_field(parts, "number").fill_null(""), mark) * scales


def decide_mark(grid: Grid, rows: Rows, columns: Iterable[int]) -> DecimalMark:
    """Returns the decimal mark that these columns prove, or else that the others prove.

    It asks the user if a cell could be read both ways and nothing settles it.
    """
    used = list(columns)
    mark, doubtful = find_mark(grid, rows, used)
    if mark or not doubtful:
        return mark or "."
    mark, _ = find_mark(grid, rows, sorted(set(range(grid.width)) - set(used))[:50])
    if mark:
        return mark
    text, row = doubtful
    if grid.separator == "," and "." in text:
        return "."
    raise ChoiceNeeded(
        f"In {quoted(text)} ({grid.place(row)}) the mark could be decimal or group thousands.",
        "Choose the decimal mark.",
        "decimal_mark",
        (".", ","),
    )


def find_mark(
    grid: Grid, rows: Rows, columns: list[int]
) -> tuple[DecimalMark | None, tuple[str, int] | None]:
    """The mark that most cells prove, and the first cell that could be read both ways."""
    doubtful = None
    points = commas = 0
    columns = [column for column in columns if grid.numbers(column, rows[:0]) is None]
    for chunk, cells in chunks(grid, rows, columns):
        telling = np.flatnonzero(matches(cells, r"[.,]") & ~matches(cells, "e0$"))
        chunk, cells = chunk[telling], cells.take(telling)
        bare = pc.replace_substring_regex(undecorated(cells), r" ?(\pL+|%)$", "")
        with_point, with_comma = (matches(bare, PATTERNS[mark]) for mark in (".", ","))
        points += int((with_point & ~with_comma).sum())
        commas += int((with_comma & ~with_point).sum())
        both = np.flatnonzero(with_point & with_comma & matches(bare, r"^[^eE]*[.,][^eE]*$"))
        if len(both) and not doubtful:
            doubtful = cells[both[0]].as_py(), int(chunk[both[0]])
        # From here on, a cell in the other style is reported as unreadable.
        if abs(points - commas) > 1000:
            break
    if points == commas:
        return ("." if points and not doubtful else None), doubtful
    return ("." if points > commas else ","), doubtful


def chunks(grid: Grid, rows: Rows, columns: list[int]) -> Iterator[tuple[Rows, pa.Array]]:
    """Yields the columns' cells in pieces, each with its rows.

    Short columns go together, as each call to Arrow has a fixed cost.
    """
    together = max(1, min(50, CHUNK_ROWS // max(1, len(rows))))
    for first in range(0, len(columns), together):
        group = columns[first : first + together]
        for chunk in pieces(rows):
            cells = pa.concat_arrays([grid.column(column, chunk) for column in group])
            yield np.tile(chunk, len(group)), cells
