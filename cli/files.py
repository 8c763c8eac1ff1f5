"""Reads the files that a command is given, with the flags that say how."""

import shlex
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from data.books.book import Book
from data.books.column_choices import remembered
from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.reading import ChoiceNeeded, Overrides, Purpose, Reading, read_file
from data.reading.answers import address_key, meaning_in
from data.reading.cells.vocabulary import DEBT_FIELDS, EQUITY_FIELDS, field_of
from data.reading.formats.grid import tidy
from data.reading.formats.sheets import WORKBOOK_SIGNATURES, sheets_of
from data.reading.overrides import AMOUNTS_IN, RATE_UNITS, ROLES, Choices, roles_for
from data.reading.roles.exposures import QUALIFIERS, is_currency
from data.reading.roles.rates import tenor_in
from data.reading.shape.layout import listed
from data.storage.book_file import SUFFIX, is_book, read_book

from .messages import warn

_FOR_EVERY_FILE = ("date_order", "decimal_mark", "encoding", "share_classes")
_FOR_HISTORIES = ("header_row", "date_column", "value_column", "value_kind")
_PLACEHOLDERS = {
    "default_flag:": "default_flag:VALUE,VALUE",
    "rate:": "rate:TENOR",
    "exposure:": "exposure:CODE",
}


def read_files(options: Namespace) -> tuple[Book, list[Reading], list[Reading]]:
    """The saved book if one is given, the files of issuers and positions, and those of rates."""
    given = [(path, content(path)) for path in options.files]
    books = [read_book(each) for path, each in given if is_book(each) or path.suffix == SUFFIX]
    if len(books) > 1:
        raise InputError("Two saved books were given, each with its own settings.", "Give one.")
    book = books[0] if books else Book()
    tables = [(path, data) for path, data in given if not is_book(data)]
    units = _units_of([*dict(tables), *options.issuers, *options.exposures], options.amounts_in)
    columns = tuple(map(_role_and_header, options.column))
    common = Overrides(**{name: getattr(options, name) for name in _FOR_EVERY_FILE})
    of_histories = replace(common, **{name: getattr(options, name) for name in _FOR_HISTORIES})
    others = [*options.issuers, *options.defaults, *options.exposures]
    others += [flag.path for flag in options.rates]
    with_sheet = _files_for_sheet(options.sheet, [path for path, _ in tables], others)

    def read(path: Path, purpose: Purpose, but: set[tuple[str, str]]) -> Reading:
        own = [(r, h) for r, h in columns if r.partition(":")[0] in roles_for(purpose)]
        flags = replace(
            of_histories if purpose == "auto" else common,
            sheet=options.sheet if path in with_sheet else None,
            columns=tuple(pair for pair in own if pair not in but) or None,
            remembered=remembered(book, purpose),
            unit=options.rates_unit if purpose == "rates" else units.get(path),
            labels=tuple(options.label) if purpose == "exposures" else (),
        )
        data = dict(tables).get(path) or content(path)
        try:
            return _read_with_mark(path.name, data, flags, purpose)
        except ChoiceNeeded as question:
            raise _with_flags(question, flags) from None

    # One header, such as "Value", may be the market cap in one file and the debt in another.
    of_equity = {pair for pair in columns if pair[0] in EQUITY_FIELDS}
    details = [read(path, "issuers", of_equity) for path in options.issuers]
    of_debt = {pair for pair in _used(details) if pair[0] in DEBT_FIELDS}
    details += [read(path, "defaults", of_equity) for path in options.defaults]
    readings = [read(path, "auto", of_debt) for path, _ in tables] + details
    readings += [read(path, "exposures", set()) for path in options.exposures]
    rates = [read(flag.path, "rates", set()) for flag in options.rates]
    _require_used(columns, readings + rates)
    _warn_of_unused(options.label, readings)
    return book, readings, rates


def _files_for_sheet(sheet: str | None, histories: list[Path], others: list[Path]) -> list[Path]:
    """The workbooks that --sheet is for: those of histories that have it, or else any that have."""
    if not sheet:
        return []
    workbooks = [p for p in (*histories, *others) if content(p).startswith(WORKBOOK_SIGNATURES)]
    owners = workbooks
    if len(workbooks) > 1:
        # If none has it, reading the first says which sheets there are.
        owners = [path for path in workbooks if _has_sheet(path, sheet)] or workbooks
    return [path for path in owners if path in histories] or owners


def _has_sheet(path: Path, name: str) -> bool:
    try:
        sheets, _ = sheets_of(path.name, content(path), None)
    except InputError:  # which is reported when the file is read
        return False
    return any(tidy(sheet.label).casefold() == tidy(name).casefold() for sheet in sheets)


def _read_with_mark(name: str, data: bytes, flags: Overrides, purpose: Purpose) -> Reading:
    """The decimal mark may be meant for another file, if this one reads only without it."""
    try:
        return read_file(name, data, flags, purpose)
    except InputError:
        if flags.decimal_mark:
            with suppress(InputError):
                return read_file(name, data, replace(flags, decimal_mark=None), purpose)
        raise


def _with_flags(question: ChoiceNeeded, given: Overrides) -> ChoiceNeeded:
    """The question with each of its answers as the flags that give it."""
    notice = question.notice
    remedy = notice.remedy
    if question.override == "labels":
        remedy += f" A meaning is one of {', '.join(question.choices)}."
    if question.override == "unit":
        remedy = f"{remedy.removesuffix('.')} (--rates-unit {' or '.join(question.choices)})."
    elif question.answers:
        chosen = question.table.chosen if question.table else ()
        in_flags = (*(given.columns or ()), *given.labels)
        from_book = tuple(pair for pair in chosen if pair not in in_flags and pair[0] != AMOUNTS_IN)
        answers = [f"{words}: {_flags(own, from_book)}" for words, own in question.answers.items()]
        remedy += f" ({'; '.join(answers)})"
    else:
        return question
    question.notice = replace(notice, remedy=remedy, choice="")
    return question


def _flags(answer: Choices, from_book: Choices) -> str:
    """A --column replaces all that a saved book remembers of a table, so that is repeated."""
    sets_a_column = not all(meaning_in(role) for role, _ in answer)
    choices = (*from_book, *answer) if sets_a_column else answer
    return " ".join(_flag(role, header) for role, header in choices)


def _flag(role: str, header: str) -> str:
    if meaning := meaning_in(role):
        return "--label " + shlex.quote(f"{header}={meaning}")
    return "--column " + shlex.quote(f"{_PLACEHOLDERS.get(role, role)}={header}")


def _units_of(paths: list[Path], stated: list[tuple[Path, str]]) -> dict[Path, str]:
    """A file goes by its path, or else by its bare name."""
    units = {}
    for name, unit in stated:
        found = {path for path in paths if path.resolve() == name.resolve()}
        found = found or {path for path in paths if path.name == str(name)}
        if len(found) != 1:
            raise InputError(
                f"--amounts-in names {name}, which is not one of the tables given.",
                f"Name one of {listed([str(path) for path in paths])}." if paths else "",
            )
        units[found.pop()] = unit
    return units


def _role_and_header(written: str) -> tuple[str, str]:
    """A field goes by its own name or by any header for it, so "debt" is the total debt."""
    role, _, header = written.partition("=")
    name, colon, rest = role.partition(":")
    name = name.strip().lower().replace("-", "_")
    field = name if name in ROLES else field_of(name)
    if field not in ROLES or not header.strip():
        raise InputError(
            f"--column {written} is not FIELD=HEADER.", f"FIELD is one of {', '.join(ROLES)}."
        )
    if colon:
        for qualifier in rest.split(","):
            if remedy := _remedy_for(field, qualifier):
                what = "neither a tenor nor a unit" if field == "rate" else "not understood"
                raise InputError(f"In --column {written}, {qualifier!r} is {what}.", remedy)
    return field + colon + rest, header


def _remedy_for(field: str, qualifier: str) -> str:
    """What to write after a field's colon, or "" if this qualifier can stand there."""
    known = QUALIFIERS.get(field, ())
    if field == "default_flag" or qualifier in known:
        return ""
    if field == "rate":
        is_known = qualifier in RATE_UNITS or tenor_in(qualifier)
        return "" if is_known else "Write it as in rate:5Y=HEADER or rate:3M,bp=HEADER."
    if field == "exposure":
        return "" if is_currency(qualifier) else "Write a currency such as USD, or own."
    return f"Write one of {', '.join(known)}." if known else f"Write {field}=HEADER."


def _warn_of_unused(answers: Choices, readings: list[Reading]) -> None:
    """It is no error, since next month's file may lack one of a script's labels."""
    labels = (label for each in readings for table in each.tables for label in table.labels)
    used = {address_key(label.address) for label in labels if label.is_answered}
    if unused := [address for _, address in answers if address_key(address) not in used]:
        warn(f"--label changed nothing for {listed(unused)}. Check the spelling and the meaning.")


def _used(readings: list[Reading]) -> set[tuple[str, str]]:
    return {
        (role, header)
        for reading in readings
        for table in reading.tables
        for role, header in table.chosen
        if tidy(header).casefold() in (heading.header.casefold() for heading in table.headings)
    }


def _require_used(columns: Choices, readings: list[Reading]) -> None:
    if lost := [header for _, header in set(columns) - _used(readings)]:
        seen = [h.header for each in readings for table in each.tables for h in table.headings]
        raise InputError(
            f"No file has a column {min(lost)} of that kind. The columns are "
            f"{listed(list(dict.fromkeys(seen)), 20)}.",
            "Check its spelling in --column.",
        )


def content(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_FILE_BYTES and path.suffix != SUFFIX:
            raise InputError(
                f"{path} is over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB.", "Split it."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check the path.") from error
