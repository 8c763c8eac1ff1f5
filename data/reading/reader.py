"""A file's bytes to a Reading: which of its sheets are read, and why the others are not."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from data.errors import InputError
from data.memory import needs_memory
from data.notices import Kind, Notice

from .contents import Entry, Reading, Table
from .filings import is_json, read_filings
from .formats.grid import quoted, tidy
from .formats.sheets import Sheet, bare_name, sheets_of
from .knowledge import NAMES, any_of
from .overrides import ChoiceNeeded, NoTable, Overrides, Purpose, Unread
from .shape.layout import NoSuchColumn, listed
from .shape.titles import STATEMENT_WORDS
from .table import read_table
from .workbooks import (
    guesses_its_debt,
    labels_its_debt,
    names_on_cover,
    rest_of_filing,
    under_names,
)

NO_OVERRIDES = Overrides()
HIDDEN = "It is hidden"
OTHER_STATEMENT = any_of(NAMES["other_statements"])
USES = {"history": "Histories", "issuers": "Debt and details", "defaults": "Defaults"}
USES |= {"rates": "Rates", "exposures": "Positions"}
Outcomes = dict[str, Table | InputError | str]  # by sheet; a text says why it is left out


def read_file(
    name: str, content: bytes, overrides: Overrides = NO_OVERRIDES, purpose: Purpose = "auto"
) -> Reading:
    """Reads a file of any kind.

    It raises InputError, which names the file, or ChoiceNeeded if an override would help.
    """
    name = bare_name(name)
    try:
        return reading_of(name, content, overrides, purpose)
    except InputError as error:
        error.notice = error.notice.about(name)
        raise error from None


@needs_memory("read it")
def reading_of(name: str, content: bytes, overrides: Overrides, purpose: Purpose) -> Reading:
    """Reads a file as `read_file` does, but its errors do not name the file."""
    if is_json(content):
        return read_filings(name, content, purpose)
    sheets, left_out = sheets_of(name, content, overrides.encoding)
    if not overrides.sheet and is_pack(sheets):
        raise InputError(
            "This is a committee pack that Jumpcredit wrote, so it holds results and not inputs.",
            "Give the files or the saved book that it was made from.",
        )
    outcomes = read_workbook(sheets, overrides, purpose) | left_out
    account, warnings = [], []
    for place, (label, outcome) in enumerate(outcomes.items()):
        if isinstance(outcome, Table):
            used, what = True, USES[outcome.purpose]
            warnings += [warning.about(where(label, sheets)) for warning in outcome.warnings]
        elif isinstance(outcome, InputError):
            used, what = False, outcome.notice.cause.removesuffix(".")
            warnings.append(outcome.notice.led_by("Not read.", Kind.NOT_USED))
        else:
            used, what = False, outcome
        account.append(Entry("sheet", used, what, np.array([place]), (label,)))
    tables, encoding = tables_in(outcomes), sheets[0].encoding
    if names := names_on_cover(sheets):
        for table in tables:
            table.details = [under_names(details, names) for details in table.details]
    if encoding and not encoding.startswith("utf") and not overrides.encoding:
        warnings += guessed_encoding(tables, encoding)
    return Reading(
        name, tuple(tables), tuple(account), encoding, tuple(w.about(name) for w in warnings)
    )


def where(label: str, sheets: list[Sheet]) -> str:
    return f"Sheet {tidy(label)}" if len(sheets) > 1 else ""


def is_pack(sheets: list[Sheet]) -> bool:
    """Whether the workbook is a committee pack that Jumpcredit wrote.

    Each sheet of a pack is headed by its title, and then by the product's name.
    """
    heads = [" ".join(each.grid.row(row)[0] for row in each.grid.top[:3]) for each in sheets]
    return (
        "Ranking" in (each.label for each in sheets) and sum("Jumpcredit" in h for h in heads) > 2
    )


def tables_in(outcomes: Outcomes) -> list[Table]:
    return [outcome for outcome in outcomes.values() if isinstance(outcome, Table)]


def read_workbook(sheets: list[Sheet], overrides: Overrides, purpose: Purpose) -> Outcomes:
    """Returns the outcome of each sheet, and asks which to read if several rival each other.

    A kind of value that is given for the whole must not relabel a sheet that it was not for.
    """
    if len(sheets) == 1 or overrides.sheet:
        return read_sheets(sheets, overrides, purpose)
    if kind := overrides.value_kind:
        with suppress(InputError):
            outcomes = read_sheets(sheets, replace(overrides, value_kind=None), purpose)
            kinds = {table.sheet: table.value_kind for table in tables_in(outcomes)}
            if kind in kinds.values():
                others = [label for label in kinds if kinds[label] not in (None, "price", kind)]
                return outcomes | dict.fromkeys(others, "Another sheet has what you asked for")
    outcomes = read_sheets(sheets, overrides, purpose)
    tables = tables_in(outcomes)
    found = {table.value_kind for table in tables}
    is_in_doubt = kind or ("unlabelled" in found and "market_cap" not in found)
    if is_in_doubt and (rivals := sheets_that_share_issuers(tables)):
        cause = f"The sheets {listed(rivals)} all have figures for the same issuers."
        raise ChoiceNeeded(cause, "Choose the one to read.", "sheet", rivals)
    return outcomes


def sheets_that_share_issuers(tables: list[Table]) -> list[str]:
    counts = Counter(equity.name for table in tables for equity in table.histories)
    return [
        table.sheet
        for table in tables
        if any(counts[equity.name] > 1 for equity in table.histories)
    ]


def read_sheets(sheets: list[Sheet], overrides: Overrides, purpose: Purpose) -> Outcomes:
    """Reads each sheet, the chosen one first.

    An error is raised if the user asked for its sheet, or if it is a question. Any other becomes
    that sheet's outcome.
    """
    chosen = chosen_sheet(sheets, overrides.sheet)
    outcomes: Outcomes = dict.fromkeys((sheet.label for sheet in sheets), "You left it out")
    beside_balance_sheet = rest_of_filing(sheets)
    sheets_without_column, unasked = 0, []
    for sheet in sorted(sheets, key=lambda sheet: sheet is not chosen):
        own = overrides_for(sheet, overrides, chosen)
        if own.purpose == "skip":
            continue
        insisted = sheet is chosen or len(sheets) == 1 or sheet.label in dict(overrides.per_sheet)
        if sheet.label in beside_balance_sheet and not insisted:
            outcomes[sheet.label] = "Of a filing, only the balance sheet is read"
            continue
        try:
            if not insisted:
                require_worth_reading(sheet)
                unasked.append(sheet)
            try:
                table = read_table(sheet, own, own.purpose or purpose)
            except NoSuchColumn:
                if insisted:
                    raise
                own = replace(own, date_column=None, value_column=None)
                table = read_table(sheet, own, purpose)
                sheets_without_column += 1
            if not insisted:
                require_new_rates(table, tables_in(outcomes))
        except InputError as error:
            if isinstance(error, Unread):
                error.sheet = sheet.label
            error.notice = error.notice.about(where(sheet.label, sheets))
            is_question = isinstance(error, ChoiceNeeded) and not isinstance(error, NoTable)
            # Quarterly figures may be debt or anything else, so they hold no other sheet back.
            if insisted or (is_question and error.notice.choice != "purpose"):
                raise
            outcomes[sheet.label] = error
            continue
        first = outcomes[chosen.label] if chosen and sheet is not chosen else None
        is_rival = isinstance(first, Table) and first.purpose == table.purpose
        outcomes[sheet.label] = "You chose another sheet" if is_rival else table
    outcomes |= refusals_of_guessed_debt(unasked, outcomes)
    require_a_table(outcomes)
    if sheets_without_column == len(tables_in(outcomes)):
        column = quoted(overrides.date_column or overrides.value_column or "")
        raise InputError(f"No sheet has a column {column}.", "Check its spelling.")
    return outcomes


def require_worth_reading(sheet: Sheet) -> None:
    if sheet.grid.hidden:
        raise NoTable(f"{HIDDEN}.")
    # In an archive, "ACME_income.csv".
    name = sheet.label if sheet.grid.sheet else re.sub(r"^[A-Z\d.]+_|\.\w+$", "", sheet.file)
    if OTHER_STATEMENT.fullmatch(STATEMENT_WORDS.sub("", name)):
        raise NoTable("By its name, it is a statement with no debt.")


def refusals_of_guessed_debt(sheets: list[Sheet], outcomes: Outcomes) -> Outcomes:
    """Returns a refusal for each sheet whose debt is a guess, if another sheet labels its debt."""
    if not any(map(labels_its_debt, tables_in(outcomes))):
        return {}
    refusals: Outcomes = {}
    for sheet in sheets:
        table = outcomes[sheet.label]
        if isinstance(table, Table) and guesses_its_debt(table, sheet.file):
            headers = listed([each.header for each in table.headings if each.role == "series"])
            refusals[sheet.label] = NoTable(
                f"Sheet {sheet.label}: Nothing says which of {headers} is debt.",
                'If they are issuers, put "debt" in the name of the sheet. Otherwise say which.',
                choice="columns",
            )
    return refusals


def require_new_rates(table: Table, earlier: list[Table]) -> None:
    """Refuses a table that repeats the currency, a tenor and a date of an earlier one.

    A second sheet on the same dates is as likely to hold forward rates or spreads.
    """
    for other, old in ((each, curve) for each in earlier for curve in each.curves):
        for new in table.curves:
            is_rival = np.isin(new.dates, old.dates).any() and np.isin(new.tenors, old.tenors).any()
            if is_rival and new.currency == old.currency:
                raise NoTable(f"{other.sheet} has rates for the same currency, tenor and dates.")


def require_a_table(outcomes: Outcomes) -> None:
    """Raises the error that matters most, if no sheet gave anything to use.

    A table that is faulty comes first, then one that could be set by hand.
    """
    errors = [outcome for outcome in outcomes.values() if isinstance(outcome, InputError)]
    errors.sort(key=lambda error: (isinstance(error, NoTable), type(error) is NoTable))
    tables = tables_in(outcomes)
    has_figures = any(t.histories or t.curves or t.purpose == "defaults" for t in tables)
    if errors and (not tables or not (has_figures or isinstance(errors[0], NoTable))):
        raise errors[0]
    if not tables:
        raise InputError("Every sheet is left out.", "Choose one to read.")


def chosen_sheet(sheets: list[Sheet], wanted: str | None) -> Sheet | None:
    labels = [sheet.label for sheet in sheets]
    if not wanted or not any(labels):
        return None
    for sheet in sheets:
        if tidy(sheet.label).casefold() == tidy(wanted).casefold():
            return sheet
    cause = f"There is no sheet {quoted(wanted)}."
    raise ChoiceNeeded(cause, f"Choose one of {listed(labels)}.", "sheet", labels)


def overrides_for(sheet: Sheet, overrides: Overrides, chosen: Sheet | None) -> Overrides:
    if own := dict(overrides.per_sheet).get(sheet.label):
        return replace(own, remembered=overrides.remembered)
    if chosen is None or sheet is chosen:
        return overrides
    return replace(overrides, date_column=None, value_column=None, value_kind=None, header_row=None)


def guessed_encoding(tables: list[Table], encoding: str) -> list[Notice]:
    """Returns a warning that the encoding was guessed, if any name could show it.

    A wrong code page changes no figure, but it garbles names.
    """
    names = [each.name for table in tables for each in table.histories if each.named]
    names += [each.name for table in tables for each in table.details if each.named]
    names += [each.name for table in tables if table.holdings for each in table.holdings.positions]
    name = next((each for each in names if not each.isascii()), "")
    remedy = f"If {quoted(name)} looks wrong, choose the encoding."
    notice = Notice(Kind.ENCODING, f"The text was read as {encoding}.", remedy, choice="encoding")
    return [notice] if name else []
