"""Questions about columns whose header is not known, but whose cells look like ones that count."""

import re
from statistics import median

from data.reading.cells.labels import flag_in, known_meaning, words_in_header
from data.reading.extraction.parsing import Cells
from data.reading.knowledge import EXPOSURES
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import MAY_HOLD, ask_whether_to_use

from .rows import Row, filled_cells

_CLUES = EXPOSURES["clues"]
_LEI = re.compile(r"[A-Z0-9]{18}\d\d")
# Coupons, yields and PDs are mostly under this many percent, and LGDs and recoveries over it.
_LOW_LGD = 20


def require_no_unread_columns(cells: Cells, rows: list[Row]) -> None:
    for column in having(cells.columns[:200], ""):
        if column.term.field:
            continue
        filled = filled_cells(cells, column)
        texts = {row: filled[row.at] for row in rows if row.at in filled}
        if not texts:
            continue
        _ask_about_defaults(column, texts)
        if not having(cells.columns, "lei"):
            _ask_about_leis(column, texts)
        if not having(cells.columns, "lgd", "recovery"):
            _ask_about_losses(cells, column, texts)
            if not having(cells.columns, "seniority"):
                _ask_about_subordination(column, texts)


def _header_has(column: Column, words: str) -> bool:
    return bool(re.search(rf"\b({words})\b", words_in_header(column.header)))


def _are_flags(texts: dict[Row, str]) -> bool:
    return all(flag_in(text) is not None for text in set(texts.values()))


def _ask_about_defaults(column: Column, texts: dict[Row, str]) -> None:
    """Asks about stages, flags and days past due, if they would put a position in default."""
    is_flag = _header_has(column, _CLUES["default"]) and _are_flags(texts)
    if _header_has(column, _CLUES["stage"]) and not is_flag:
        role = "stage"
    elif is_flag or _header_has(column, _CLUES["days_past_due"]):
        role = "in_default"
    else:
        return
    for row, text in texts.items():
        label = re.sub(r"(\.0)?(e0)?$", "", text)  # a workbook's 3 comes as "3.0" or "3e0"
        says_default = known_meaning(role, label, column.header) == "defaulted"
        if says_default and "defaulted" not in row.meanings:
            cause = f"{column.header} has {label} in {row.place}, which may mean a default."
            raise ask_whether_to_use(column, role, cause)


def _ask_about_subordination(column: Column, texts: dict[Row, str]) -> None:
    if not (_header_has(column, _CLUES["subordination"]) and _are_flags(texts)):
        return
    for row, text in texts.items():
        if flag_in(text) and "subordinated" not in row.meanings:
            cause = f"{column.header} has {text} in {row.place}, which may mean subordinated."
            raise ask_whether_to_use(column, "seniority", cause)


def _ask_about_leis(column: Column, texts: dict[Row, str]) -> None:
    if _header_has(column, MAY_HOLD["lei"]["unless"]):
        return
    codes = set(texts.values())
    if sum(map(_is_lei, codes)) > len(codes) / 2:
        raise ask_whether_to_use(column, "lei", f"{column.header} may hold the borrower's LEI.")


def _is_lei(text: str) -> bool:
    """Whether a code has an LEI's shape and check digits."""
    if not _LEI.fullmatch(text):
        return False
    digits = "".join(str(int(character, 36)) for character in text)
    return int(digits) % 97 == 1


def _ask_about_losses(cells: Cells, column: Column, texts: dict[Row, str]) -> None:
    """Asks about percentages of the size of LGDs, unless they add up to 100 as weights do."""
    if _header_has(column, _CLUES["other_percentages"]):
        return
    if not all(text.endswith("%") for text in texts.values()):
        return
    amounts, _ = cells.percentages(column.index)
    figures = [float(amounts.values[row.at]) for row in texts]
    are_shares = all(0 <= figure <= 100 for figure in figures)
    are_weights = abs(sum(figures) - 100) < 1
    if not are_shares or are_weights or median(figures) < _LOW_LGD:
        return
    roles = {"The LGD": "lgd", "The recovery": "recovery", "Neither": "ignore"}
    raise ChoiceNeeded(
        f"{column.header} has percentages that may be LGDs or recoveries.",
        "Say what it holds.",
        "columns",
        answers={words: ((role, column.header),) for words, role in roles.items()},
    )
