"""The currency that each amount is in. A fund lists a bond's own beside a value in the fund's."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from data.errors import InputError
from data.reading.cells.amounts import is_number
from data.reading.cells.glossary import key_of
from data.reading.cells.units import (
    CURRENCY_CODES,
    Money,
    currency_code,
    money_in_label,
    money_in_unit_cell,
)
from data.reading.extraction.parsing import Cells
from data.reading.knowledge import EXPOSURES
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import ask_whether_to_use, is_currency, qualified

from .rows import Row

_MOST_OFFERED = 4
# Weights may be of values with accrued interest, or of another day's.
_SLACK = 0.01
_OF_FUNDS = re.compile("marketvalue|mktval|mv$|fairvalue|marktwert|valeurdemarche")
_CODE_OF_NAME = {
    key_of(name): code
    for code, names in EXPOSURES["currencies"].items()
    for name in names.split(",")
}


def money_of(cells: Cells, column: Column) -> Money:
    """The unit and the currency that the user or the header gives to all the exposures."""
    is_whole = cells.amounts([column]).whole_units
    scale = 1.0 if is_whole else money_in_unit_cell(cells.overrides.unit or "").scale
    chosen = Money(scale, next(filter(is_currency, column.term.qualifiers), ""))
    own = money_in_label(re.sub(r"(?<=[a-z])(?=[A-Z]{3}$)", " ", column.label))  # as in valUSD
    # The SEC's tables of N-PORT give this name to valUSD.
    of_nport = "USD" if column.header.upper() == "CURRENCY_VALUE" else ""
    return chosen | own | Money(cells.titles.money.scale, of_nport)


def set_currencies(cells: Cells, rows: list[Row], common: str) -> None:
    """Gives each row the currency in its amount's cell, or the `common` one, or that beside it."""
    beside = {}
    for row in rows:
        row.currency = money_in_label(row.texts["exposure"][:50]).currency or common
        if not row.currency and "currency" in row.texts:
            beside[row] = _code_of(row.texts["currency"])
    if beside:
        _require_own_currencies(cells, beside)
    for row in rows:
        row.currency = row.currency or beside.get(row) or cells.titles.money.currency
    _require_clear_signs(rows)
    if not any(row.currency for row in rows):
        _require_no_unread_currencies(cells)


def _code_of(cell: str) -> str:
    """The code of a currency that is given by its code, its name or its ISO number."""
    name = re.sub(r"(\.0)?(e0)?$", "", cell).lstrip("0")
    return _CODE_OF_NAME.get(key_of(name).removesuffix("s")) or currency_code(cell)


def _require_no_unread_currencies(cells: Cells) -> None:
    """Asks about a column of currencies whose header is not known."""
    for column in cells.columns[: len(cells.layout.examined)]:
        if column.term.field:
            continue
        codes = cells.layout.values(column.index)
        known = [code for code in codes if _code_of(code).upper() in CURRENCY_CODES]
        if not re.search(EXPOSURES["clues"]["currency"], key_of(column.header)):
            # A bare 840 may be anything.
            known = [code for code in known if not is_number(code)]
        if len(known) > len(codes) / 2:
            cause = f"{column.header} has {known[0]}, so it may say what the amounts are in."
            raise ask_whether_to_use(column, "currency", cause)


def _require_own_currencies(cells: Cells, beside: dict[Row, str]) -> None:
    """Asks, if anything suggests that the amounts are not in the currencies beside them."""
    amounts, codes = (having(cells.columns, role)[0] for role in ("exposure", "currency"))
    if "own" in amounts.term.qualifiers:
        return
    of_title = cells.titles.money.currency
    weights = _weights_of_money(beside)
    # Weights can only compare currencies, so they say nothing of a fund that holds just one.
    is_unchecked = len(weights) < 2 and set(beside.values()) != {of_title or "USD"}
    if any(next_low <= high for (_, high), (next_low, _) in pairwise(weights)):
        reason = "The weights suggest that"
    elif of_title and set(beside.values()) != {of_title}:
        reason = f"The title names {of_title}, which suggests that"
    elif re.search("base|currencyvalue", key_of(amounts.label)):
        reason = "The header suggests that"
    elif is_unchecked and _OF_FUNDS.match(key_of(amounts.label)):
        reason = "In many funds' files,"
    else:
        return
    commonest = [code for code, _ in Counter(beside.values()).most_common(_MOST_OFFERED)]
    offered = sorted(filter(is_currency, {of_title, "USD", *commonest}))
    answers = {f"All in {code}": qualified(amounts, code) for code in offered}
    answers["All in another currency"] = (("exposure:", amounts.header),)
    answers["Each in its row's currency"] = qualified(amounts, "own")
    raise ChoiceNeeded(
        f"{reason} all the amounts under {amounts.header} are in one currency, whatever "
        f"stands under {codes.header}.",
        "Say what they are in.",
        "columns",
        answers=answers,
    )


def _weights_of_money(beside: dict[Row, str]) -> list[tuple[float, float]]:
    """For each currency, the least and the most that one unit can weigh in the fund, in order.

    The ranges allow for rounding. Where two overlap, the amounts may be in one currency.
    """
    by_currency = defaultdict(list)
    for row, code in beside.items():
        if "weight" in row.figures and row.amount:
            by_currency[code].append(row)
    weights = {row.figures["weight"] for rows in by_currency.values() for row in rows}
    decimals = next((n for n in range(8) if all(round(w, n) == w for w in weights)), 8)
    ranges = []
    for rows in by_currency.values():
        weight = sum(abs(row.figures["weight"]) for row in rows)
        error = _SLACK * weight + len(rows) * 0.5 / 10**decimals
        amount = sum(abs(row.amount) for row in rows)
        ranges.append(((weight - error) / amount, (weight + error) / amount))
    return sorted(ranges)


def _require_clear_signs(rows: list[Row]) -> None:
    """Many currencies are written "$", so beside another sign it needs its code."""
    signs = {row: set(re.findall("[$¥€£]", row.texts["exposure"])) for row in rows}
    unclear = [row for row in rows if signs[row] and not row.currency]
    if unclear and len(set().union(*signs.values())) > 1:
        first = unclear[0]
        cause = f"The sign of {first.name} in {first.place} may stand for several currencies."
        raise InputError(cause, "Add a column of currency codes, such as USD.")
