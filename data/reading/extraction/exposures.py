"""A table's positions. A cell that cannot be used stops the import, since totals rest on all."""

import math
import re
from collections import Counter
from statistics import median
from typing import Any

import numpy as np

from data.errors import InputError
from data.issuers.units import UNIT_OF_SCALE
from data.notices import Kind, Notice
from data.portfolio.holdings import Holdings, Position
from data.reading.cells.amounts import is_missing
from data.reading.cells.units import Money, currency_code, money_in_label, money_in_unit_cell
from data.reading.cells.vocabulary import SUMMARY
from data.reading.formats.grid import quoted
from data.reading.knowledge import EXPOSURES
from data.reading.overrides import ChoiceNeeded, NoTable
from data.reading.roles.column import Column, having
from data.reading.roles.exposures import IDENTIFIERS, SHARE_UNITS, SHARES
from data.reading.shape.layout import listed
from data.reference.ratings import worst_of

from .parsing import OF_POSITIONS, Cells

MOST_POSITIONS = 100_000
DEFAULTED = EXPOSURES["defaulted"].items()
Row = dict[str, Any]


def read_positions(cells: Cells) -> None:
    if len(cells.rows) > MOST_POSITIONS:
        cause = f"It has {len(cells.rows):,} rows, and the limit is {MOST_POSITIONS:,} positions."
        raise InputError(cause, "Add up each issuer's positions first.")
    columns = [column for column in cells.columns if column.role]
    rows = without_remarks(cells, rows_of(cells, columns))
    if not rows:
        raise NoTable("No row has both a name and an exposure.", "Check the export.")
    require_each_once(rows, columns)
    money = money_of(cells, having(columns, "exposure")[0])
    currency = money.currency or base_currency(rows)
    of_limits = money_in_label(" ".join(column.label for column in having(columns, "limit")))
    for row in rows:
        in_cell = money_in_label(row["exposure text"][:50]).currency
        own = in_cell or currency or currency_code(row.get("currency", ""))
        row["currency"] = own or cells.titles.money.currency
    positions = [position_of(row, of_limits, money) for row in rows]
    require_clear_currencies(rows, positions)
    cells.log.use(cells.rows[[row["at"] for row in rows]], columns)
    for column in having(columns, "currency") if currency else ():
        del cells.log.columns[column.index]
        column.leave(f"Every amount is already in {currency}")
    unit = UNIT_OF_SCALE.get(money.scale or 0, "")
    cells.table.holdings = Holdings(tuple(positions), unit, cells.titles.origin)
    unknown = {text for row in rows for text in row["kind"] if not first_match("kinds", [text])}
    if unknown:
        cause = f"Positions of the kinds {listed(sorted(unknown))} count as bonds or loans."
        cells.table.warnings.append(Notice(Kind.UNCLEAR_HEADER, cause, "Remove any that are not."))


def rows_of(cells: Cells, columns: list[Column]) -> list[Row]:
    """Each row's cells by role, with None for a figure that is blank."""
    rows: list[Row] = [
        {
            "at": at,
            "place": cells.place(at),
            "kind": [],
            "rating": [],
            "filled": 0,
            "unreadable": [],
        }
        for at in range(len(cells.rows))
    ]
    for column in sorted(columns, key=lambda column: column.term.rank):
        texts, codes = cells.texts(column.index)
        numbers = numbers_in(cells, column) if column.role in OF_POSITIONS else None
        role = "issuer" if column.role == "alias" else column.role
        for row, text in zip(rows, (texts[code] for code in codes), strict=True):
            if is_missing(text) and not (role == "issuer" and text.isalpha()):
                continue
            row["filled"] += 1
            if role in ("kind", "rating"):
                row[role].append(text)
            elif numbers is None:
                row.setdefault(role, text)
            elif math.isnan(numbers[row["at"]]):
                row["unreadable"] += [(column.header, text)] if role != "weight" else []
            else:
                row[role], row[f"{role} text"] = float(numbers[row["at"]]), text
    return rows


def numbers_in(cells: Cells, column: Column) -> np.ndarray:
    """A share is a fraction, unless its cell or header says percent or basis points."""
    if column.role in ("exposure", "limit"):
        return cells.amounts([column]).values
    (values, *_), has_sign = cells.percentages(column.index)
    chosen = (unit for unit in column.term.qualifiers if unit in SHARE_UNITS)
    unit = next(chosen, "") or unit_of_shares(cells, column, values[~has_sign], any(has_sign))
    return values / np.where(has_sign, 100, SHARE_UNITS[unit])


def unit_of_shares(cells: Cells, column: Column, bare: np.ndarray, has_signs: bool) -> str:
    """A workbook stores 2% as 0.02, whatever its header says, so small figures may be either."""
    units = {c.role: first_match("share_units", [c.label]) for c in cells.columns if c.role}
    unit = units[column.role] or "fraction"
    is_beside_percent = column.role == "pd" and "percent" in map(units.get, SHARES)
    is_doubtful = unit == "percent" or has_signs or is_beside_percent
    if column.role in SHARES and unit != "bp" and is_doubtful and 0 < np.nanmax([0, *bare]) <= 1:
        example = bare[bare > 0][0]
        answers = {f"{example:g}%": "percent", f"{100 * example:g}%": "fraction"}
        raise ChoiceNeeded(
            f"{example:g} under {column.header} may be {' or '.join(answers)}.",
            "Say which.",
            "columns",
            answers={a: ((f"{column.role}:{u}", column.header),) for a, u in answers.items()},
        )
    return unit


def without_remarks(cells: Cells, rows: list[Row]) -> list[Row]:
    """Headings, footers and totals are no positions. "Total SA" is, as it is no sum."""
    kept: list[Row] = []
    whole = part = 0.0
    for row in rows:
        name, amount, why = row.get("issuer", ""), row.get("exposure"), ""
        if amount is None and (row["filled"] <= 1 or name in cells.layout.header_cells):
            why = "A heading or a remark"
        elif row["unreadable"]:
            header, text = row["unreadable"][0]
            cause = f"{quoted(text)} under {header} in {row['place']} is not a number."
            raise InputError(cause, "Correct it, or leave it empty.")
        elif amount is None:
            why = "No exposure"
            cause = f"{name or 'The position'} in {row['place']} has no exposure, and was left out."
            cells.table.warnings.append(Notice(Kind.SKIPPED_CELLS, cause))
        elif is_total(row, (whole, part), cells):
            why, part = "A total", 0.0
        if why:
            cells.drop(why, [row["at"]])
        else:
            kept.append(row)
            whole, part = whole + row["exposure"], part + row["exposure"]
    return kept


def is_total(row: Row, sums: tuple[float, float], cells: Cells) -> bool:
    name = row.get("issuer", "")
    is_sum = any(math.isclose(row["exposure"], each, rel_tol=1e-3) for each in sums)
    is_named_so = SUMMARY.fullmatch(name) or (is_sum and re.search(r"(?i)^$|total\b", name))
    if not is_named_so or row.keys() & IDENTIFIERS:
        return False
    if not is_sum or re.match(r"(?i)total \w", name):
        cause = f"{name} in {row['place']} was taken for a total, and left out."
        cells.table.warnings.append(
            Notice(Kind.SKIPPED_CELLS, cause, "Rename it if it is a borrower.")
        )
    return True


def require_each_once(rows: list[Row], columns: list[Column]) -> None:
    dates, names = ({row.get(role) for row in rows} for role in ("as_of", "issuer"))
    loans = Counter((row["loan_id"], row.get("issuer")) for row in rows if "loan_id" in row)
    doubts = {}
    if len(dates - {None}) > 1 and len(names) < len(rows):
        doubts["as_of"] = "several dates"
    elif repeated := [loan for (loan, _), count in loans.items() if count > 1]:
        doubts["loan_id"] = f"{quoted(repeated[0])} more than once"
    for column in having(columns, *doubts):
        raise ChoiceNeeded(
            f"{column.header} has {doubts[column.role]}, so a position may be listed twice.",
            "Keep one row for each, or say that all are held.",
            "columns",
            answers={"All are held": (("ignore", column.header),)},
        )


def money_of(cells: Cells, column: Column) -> Money:
    is_whole = cells.amounts([column]).whole_units
    chosen = Money(1.0) if is_whole else money_in_unit_cell(cells.overrides.unit or "")
    own = money_in_label(re.sub(r"(?<=[a-z])(?=[A-Z]{3}$)", " ", column.label))  # as in valUSD
    return chosen | own | Money(cells.titles.money.scale)


def base_currency(rows: list[Row]) -> str:
    """A fund lists each bond's own currency beside values in the fund's. Its weights show that."""
    ratios: dict[str, list[float]] = {}
    for row in rows:
        if row.get("currency") and row.get("weight"):
            ratios.setdefault(currency_code(row["currency"]), []).append(
                row["exposure"] / row["weight"]
            )
    medians = [median(each) for each in ratios.values()]
    is_one = len(ratios) > 1 and max(medians) < 1.02 * min(medians)
    return max(ratios, key=lambda code: len(ratios[code])) if is_one else ""


def first_match(table: str, texts: list[str], whole: bool = False) -> Any:
    match = re.fullmatch if whole else re.search
    patterns = EXPOSURES[table].items()
    return next((name for name, words in patterns for t in texts if match(words, t, re.I)), None)


def rank_in(name: str) -> str:
    """In a name, "Subaru" or "Hybrid" is no rank."""
    return " ".join(re.findall(r"(?i)\bsubordinated\b|\bjr sub", name))


def position_of(row: Row, of_limits: Money, money: Money) -> Position:
    name, amount = row.get("issuer", ""), row["exposure"]
    kind = first_match("kinds", row["kind"])
    if kind in (None, "credit") and "pd" not in row:
        kind = first_match("kinds_of_sectors", [row.get("sector", "")], whole=True)
        kind = kind or first_match("kinds_of_names", [name], whole=True)
    said = [row["seniority"]] if "seniority" in row else [*row["kind"], rank_in(name), "senior"]
    seniority = first_match("seniorities", said)
    if seniority is None and kind in (None, "credit") and "lgd" not in row:
        raise InputError(
            f"The seniority {quoted(row['seniority'])} in {row['place']} is not known.",
            'Write "senior" or "subordinated", or give an LGD.',
        )
    if "limit" in row and len({of_limits.currency, row["currency"]} - {""}) > 1:
        cause = f"The limit in {row['place']} is in {of_limits.currency}, not {row['currency']}."
        raise InputError(cause, "Give both in one currency.")
    return Position(
        name=name or next((row[scheme] for scheme in IDENTIFIERS if scheme in row), ""),
        amount=-abs(amount) if row.get("side", "").lower() in ("short", "s") else amount,
        currency=row["currency"],
        kind=kind or "credit",
        seniority=seniority or "senior",
        lgd=row.get("lgd", 1 - row["recovery"] if "recovery" in row else None),
        pd=row.get("pd"),
        limit=row["limit"] * of_limits.to(money.scale) if "limit" in row else None,
        rating=worst_of(row["rating"]),
        sector=row.get("sector", ""),
        defaulted=any(re.fullmatch(words, row.get(role, ""), re.I) for role, words in DEFAULTED),
        identifiers=tuple((scheme, row[scheme]) for scheme in IDENTIFIERS if scheme in row),
        place=row["place"],
    )


def require_clear_currencies(rows: list[Row], positions: list[Position]) -> None:
    """Many currencies are written "$", so beside another sign it needs its code."""
    signs = [set(re.findall("[$¥€£]", row["exposure text"])) for row in rows]
    unclear = [
        each for each, own in zip(positions, signs, strict=True) if own and not each.currency
    ]
    if unclear and len(set().union(*signs)) > 1:
        cause = f"The sign of {unclear[0]} may stand for several currencies."
        raise InputError(cause, "Add a column of currency codes, such as USD.")
