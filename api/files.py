"""Reads a caller's files, each with the answers that concern it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from data.books.book import Book
from data.books.column_choices import remembered
from data.errors import InputError
from data.reading import ChoiceNeeded, Overrides, Purpose, Reading, read_file
from data.reading.answers import address_key, meaning_in
from data.reading.cells.vocabulary import DEBT_FIELDS, EQUITY_FIELDS
from data.reading.formats.grid import tidy
from data.reading.formats.sheets import WORKBOOK_SIGNATURES, sheets_of
from data.reading.overrides import AMOUNTS_IN, Choices, roles_for
from data.reading.shape.layout import listed
from data.storage.book_file import SUFFIX, is_book, read_book

from .caller import Caller
from .inputs import Files
from .sources import Source, content

_PLACEHOLDERS = {
    "default_flag:": "default_flag:VALUE,VALUE",
    "rate:": "rate:TENOR",
    "exposure:": "exposure:CODE",
}


class Read(NamedTuple):
    """The saved book or an empty one, the files of issuers and positions, and those of rates."""

    book: Book
    readings: list[Reading]
    rates: list[Reading]


def read_files(files: Files, caller: Caller) -> Read:
    given = [(source, content(source)) for source in files.histories]
    book = _saved_book(given)
    tables = [(source, data) for source, data in given if not is_book(data)]
    contents = dict(tables)
    units = _units_of([*contents, *files.issuers, *files.exposures], files, caller)
    with_sheet = _files_for_sheet(files, list(contents))
    columns = files.overrides.columns or ()
    of_others = replace(
        files.overrides, header_row=None, date_column=None, value_column=None, value_kind=None
    )

    def read(source: Source, purpose: Purpose, but: set[tuple[str, str]]) -> Reading:
        own = [pair for pair in columns if pair[0].partition(":")[0] in roles_for(purpose)]
        overrides = replace(
            files.overrides if purpose == "auto" else of_others,
            sheet=files.overrides.sheet if source in with_sheet else None,
            columns=tuple(pair for pair in own if pair not in but) or None,
            remembered=remembered(book, purpose),
            unit=files.rates_unit if purpose == "rates" else units.get(source),
            labels=files.overrides.labels if purpose == "exposures" else (),
        )
        data = contents.get(source) or content(source)
        try:
            return _read_with_mark(source.name, data, overrides, purpose)
        except ChoiceNeeded as question:
            raise _with_answers(question, overrides, caller) from None

    # One header, such as "Value", may be the market cap in one file and the debt in another.
    of_equity = {pair for pair in columns if pair[0] in EQUITY_FIELDS}
    details = [read(source, "issuers", of_equity) for source in files.issuers]
    of_debt = {pair for pair in _used(details) if pair[0] in DEBT_FIELDS}
    details += [read(source, "defaults", of_equity) for source in files.defaults]
    readings = [read(source, "auto", of_debt) for source, _ in tables] + details
    readings += [read(source, "exposures", set()) for source in files.exposures]
    rates = [read(each.path, "rates", set()) for each in files.rates]
    _require_used(columns, readings + rates, caller)
    _warn_of_unused(files.overrides.labels, readings, caller)
    return Read(book, readings, rates)


def _saved_book(given: list[tuple[Source, bytes]]) -> Book:
    books = [
        read_book(data)
        for source, data in given
        if is_book(data) or Path(source.name).suffix == SUFFIX
    ]
    if len(books) > 1:
        raise InputError("Two saved books were given, each with its own settings.", "Give one.")
    return books[0] if books else Book()


def _files_for_sheet(files: Files, histories: list[Source]) -> list[Source]:
    """The workbooks that the sheet is for: those of histories that have it, or else any others."""
    sheet = files.overrides.sheet
    if not sheet:
        return []
    tables = replace(files, histories=histories).sources
    workbooks = [each for each in tables if content(each).startswith(WORKBOOK_SIGNATURES)]
    owners = workbooks
    if len(workbooks) > 1:
        # If none has it, reading the first says which sheets there are.
        owners = [each for each in workbooks if _has_sheet(each, sheet)] or workbooks
    return [each for each in owners if each in histories] or owners


def _has_sheet(source: Source, name: str) -> bool:
    try:
        sheets, _ = sheets_of(source.name, content(source), None)
    except InputError:  # which is reported when the file is read
        return False
    return any(tidy(sheet.label).casefold() == tidy(name).casefold() for sheet in sheets)


def _read_with_mark(name: str, data: bytes, overrides: Overrides, purpose: Purpose) -> Reading:
    """Reads a file with the given decimal mark, or without it if that fails.

    The decimal mark may be meant for another file, if this one reads only without it.
    """
    try:
        return read_file(name, data, overrides, purpose)
    except InputError:
        if overrides.decimal_mark:
            with suppress(InputError):
                return read_file(name, data, replace(overrides, decimal_mark=None), purpose)
        raise


def _with_answers(question: ChoiceNeeded, given: Overrides, caller: Caller) -> ChoiceNeeded:
    """The question with each of its answers as the caller would give it."""
    remedy = question.notice.remedy
    if question.override == "labels":
        remedy += f" A meaning is one of {', '.join(question.choices)}."
    if question.override == "unit":
        remedy = f"{remedy.removesuffix('.')} ({caller.setting('rates_unit', *question.choices)})."
    elif question.answers:
        chosen = question.table.chosen if question.table else ()
        stated = (*(given.columns or ()), *given.labels)
        from_book = tuple(pair for pair in chosen if pair not in stated and pair[0] != AMOUNTS_IN)
        answers = [
            f"{words}: {caller.answer(_choices_to_give(own, from_book))}"
            for words, own in question.answers.items()
        ]
        remedy += f" ({'; '.join(answers)})"
    else:
        return question
    question.notice = replace(question.notice, remedy=remedy, choice="")
    return question


def _choices_to_give(answer: Choices, from_book: Choices) -> Choices:
    """Returns all that a caller must give for an answer, with placeholders for what to fill in.

    Choosing any column replaces all that a book remembers of the table, so an answer that does so
    repeats the choices `from_book`.
    """
    sets_a_column = any(not meaning_in(role) for role, _ in answer)  # only a label has a meaning
    choices = (*from_book, *answer) if sets_a_column else answer
    return tuple((_PLACEHOLDERS.get(role, role), header) for role, header in choices)


def _units_of(tables: list[Source], files: Files, caller: Caller) -> dict[Source, str]:
    """Returns the unit that the caller gave for each table, by its path or else its bare name."""
    units = {}
    paths = [each for each in tables if isinstance(each, Path)]
    for name, unit in files.amounts_in:
        found: set[Source] = {path for path in paths if path.resolve() == name.resolve()}
        found = found or {each for each in tables if each.name == str(name)}
        if len(found) != 1:
            raise InputError(
                f"{caller.name('amounts_in')} names {name}, which is not one of the tables given.",
                f"Name one of {listed([str(each) for each in tables])}." if tables else "",
            )
        units[found.pop()] = unit
    return units


def _warn_of_unused(answers: Choices, readings: list[Reading], caller: Caller) -> None:
    """Warns of the answers about labels that no file needed.

    It is no error, since next month's file may lack one of a script's labels.
    """
    labels = (label for each in readings for table in each.tables for label in table.labels)
    used = {address_key(label.address) for label in labels if label.is_answered}
    if unused := [address for _, address in answers if address_key(address) not in used]:
        caller.warn(
            f"{caller.name('labels')} changed nothing for {listed(unused)}. "
            "Check the spelling and the meaning."
        )


def _used(readings: list[Reading]) -> set[tuple[str, str]]:
    return {
        (role, header)
        for reading in readings
        for table in reading.tables
        for role, header in table.chosen
        if tidy(header).casefold() in (heading.header.casefold() for heading in table.headings)
    }


def _require_used(columns: Choices, readings: list[Reading], caller: Caller) -> None:
    if lost := [header for _, header in set(columns) - _used(readings)]:
        seen = [h.header for each in readings for table in each.tables for h in table.headings]
        raise InputError(
            f"No file has a column {min(lost)} of that kind. The columns are "
            f"{listed(list(dict.fromkeys(seen)), 20)}.",
            f"Check its spelling in {caller.name('columns')}.",
        )
