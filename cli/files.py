"""Reads the files that a command is given, with the flags that say how."""

from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

from data.books.book import Book
from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.reading import Overrides, Reading, Role, read_file
from data.reading.cells.vocabulary import DEBT_FIELDS, EQUITY_FIELDS, field_of
from data.reading.formats.grid import tidy
from data.reading.overrides import FIELDS, Choices
from data.reading.shape.layout import listed
from data.storage.book_file import SUFFIX, is_book, read_book


def read_files(options: Namespace) -> tuple[Book, list[Reading]]:
    given = [(path, content(path)) for path in options.files]
    books = [read_book(each) for path, each in given if is_book(each) or path.suffix == SUFFIX]
    if len(books) > 1:
        raise InputError("Two saved books were given, each with its own settings.", "Give one.")
    book = books[0] if books else Book()
    common = replace(spelling(options), remembered=tuple(book.column_choices.items()))
    tables = [path for path, data in given if not is_book(data)]
    scales = scales_of([*tables, *options.issuers], options.amounts_in)

    def read(path: Path, data: bytes, flags: Overrides, role: Role, columns: Choices) -> Reading:
        flags = replace(flags, columns=columns or None, scale=scales.get(path))
        return read_file(path.name, data, flags, role)

    # One header, such as "Value", may be the market cap in one file and the debt in another.
    columns = tuple(map(field_and_header, options.column))
    of_details = tuple(pair for pair in columns if pair[0] not in EQUITY_FIELDS)
    details = [read(path, content(path), common, "issuers", of_details) for path in options.issuers]
    placed = {pair for pair in used(details) if pair[0] in DEBT_FIELDS}
    details += [read(p, content(p), common, "defaults", of_details) for p in options.defaults]
    flags = replace(
        common, **{f.name: getattr(options, f.name) for f in fields(Overrides) if f.name in options}
    )
    histories = [
        read(path, data, flags, "auto", tuple(pair for pair in columns if pair not in placed))
        for path, data in given
        if not is_book(data)
    ]
    readings = histories + details
    if lost := [header for _, header in set(columns) - used(readings)]:
        seen = [c.header for each in readings for table in each.tables for c in table.columns]
        raise InputError(
            f"No file has a column {min(lost)} of that kind. The columns are "
            f"{listed(list(dict.fromkeys(seen)), 20)}.",
            "Check its spelling in --column.",
        )
    return book, readings


def scales_of(paths: list[Path], stated: list[tuple[Path, float]]) -> dict[Path, float]:
    """A file goes by its path, or else by its bare name."""
    scales = {}
    for name, scale in stated:
        found = {path for path in paths if path.resolve() == name.resolve()}
        found = found or {path for path in paths if path.name == str(name)}
        if len(found) != 1:
            raise InputError(
                f"--amounts-in names {name}, which is not one of the tables given.",
                f"Name one of {listed([str(path) for path in paths])}." if paths else "",
            )
        scales[found.pop()] = scale
    return scales


def field_and_header(written: str) -> tuple[str, str]:
    """A field goes by its own name or by any header for it, so "debt" is the total debt."""
    name, _, header = written.partition("=")
    name = name.strip().lower().replace("-", "_")
    field = name if name in FIELDS else field_of(name)
    if field not in FIELDS or not header.strip():
        raise InputError(
            f"--column {written} is not FIELD=HEADER.", f"FIELD is one of {', '.join(FIELDS)}."
        )
    return field, header


def used(readings: list[Reading]) -> set[tuple[str, str]]:
    return {
        (field, header)
        for reading in readings
        for table in reading.tables
        for field, header in table.chosen
        if tidy(header).casefold() in (column.header.casefold() for column in table.columns)
    }


def spelling(options: Namespace) -> Overrides:
    """The reading flags that hold for every file, not only for histories."""
    return Overrides(
        date_order=options.date_order, decimal_mark=options.decimal_mark, encoding=options.encoding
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
