"""A file's bytes to a Reading: tell the format, then read each sheet."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.memory import needs_memory
from data.notices import Kind, Notice

from .cells.vocabulary import field_of
from .contents import Reading, Table
from .extraction.table_reader import read_table
from .formats import markup
from .formats.archive import unpacked
from .formats.delimited import read_delimited
from .formats.encoding import to_utf8
from .formats.grid import Grid, quoted, tidy
from .formats.parquet import read_parquet
from .formats.spreadsheet import read_spreadsheet
from .overrides import ChoiceNeeded, Overrides, Role
from .shape.layout import NoSuchColumn, NoTable, listed

NO_OVERRIDES = Overrides()
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
OTHER_SIGNATURES = (b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff", b"7z\xbc", b"Rar!")


def read_file(
    name: str, content: bytes, overrides: Overrides = NO_OVERRIDES, role: Role = "auto"
) -> Reading:
    """Raises InputError, which names the file; ChoiceNeeded if an override would help."""
    name = bare_name(name)
    try:
        return reading_of(name, content, overrides, role)
    except InputError as error:
        raise located(error, name) from None


def bare_name(path: str) -> str:
    return tidy(re.split(r"[/\\]", path)[-1].encode(errors="replace").decode())


@needs_memory("read it")
def reading_of(name: str, content: bytes, overrides: Overrides, role: Role) -> Reading:
    inner_name, content = unpacked(name, content)
    grids, encoding = grids_of(content, overrides)
    if not overrides.sheet and is_pack(grids):
        raise InputError(
            "This is a committee pack that Jumpcredit wrote, so it holds results and not inputs.",
            "Give the files or the saved book that it was made from.",
        )
    tables, warnings = read_workbook(grids, bare_name(inner_name), overrides, role)
    sheets = tuple(grid.sheet for grid in grids if grid.sheet)
    reading = Reading(name, tuple(tables), sheets, encoding)
    if encoding and not overrides.encoding:
        warnings += guessed_encoding(reading)
    return replace(reading, warnings=tuple(warning.about(name) for warning in warnings))


def located(error: InputError, where: str) -> InputError:
    error.notice = error.notice.about(where)
    return error


def grids_of(content: bytes, overrides: Overrides) -> tuple[list[Grid], str | None]:
    """The sheets that have anything in them. The content tells the format; names often lie."""
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"The file has {len(content) / 1e6:,.0f} MB, and the limit is "
            f"{MAX_FILE_BYTES / 1e6:,.0f} MB.",
            "Split it.",
        )
    encoding = None
    if content.startswith(WORKBOOK_SIGNATURES):
        grids = read_spreadsheet(content)
    elif content.startswith(b"PAR1"):
        grids = [read_parquet(content)]
    elif content.startswith(OTHER_SIGNATURES):
        raise InputError("This is not a table.", "Give a CSV, xlsx, xls, ods or Parquet file.")
    else:
        text, encoding = to_utf8(content, overrides.encoding, known_words)
        grids = markup.read_markup(text) if markup.START.match(text) else [read_delimited(text)]
    grids = [grid for grid in grids if grid.top]
    if not grids:
        raise InputError("The file is empty.", "Export it again.")
    return grids, encoding


def known_words(text: str) -> int:
    cells = set(re.split(r"[,;\t\r\n]", text))
    return sum(bool(field_of(cell)) for cell in cells if not cell.isascii())


def is_pack(grids: list[Grid]) -> bool:
    """Each sheet of a pack is headed by its title, and then by the product's name."""
    heads = [" ".join(grid.row(row)[0] for row in grid.top[:3]) for grid in grids]
    return "Ranking" in (grid.sheet for grid in grids) and sum("Jumpcredit" in h for h in heads) > 2


def read_workbook(
    grids: list[Grid], name: str, overrides: Overrides, role: Role
) -> tuple[list[Table], list[Notice]]:
    """A kind of value that is given for the whole must not relabel a sheet that it was not for."""
    if len(grids) == 1 or overrides.sheet:
        return read_sheets(grids, name, overrides, role)
    if overrides.value_kind:
        with suppress(InputError):
            tables, warnings = read_sheets(grids, name, replace(overrides, value_kind=None), role)
            if any(table.value_kind == overrides.value_kind for table in tables):
                wanted = {None, "price", overrides.value_kind}
                return [table for table in tables if table.value_kind in wanted], warnings
    tables, warnings = read_sheets(grids, name, overrides, role)
    kinds = {table.value_kind for table in tables}
    is_in_doubt = overrides.value_kind or ("unlabelled" in kinds and "market_cap" not in kinds)
    counts = Counter(e.name for table in tables for e in table.histories if is_in_doubt)
    if sheets := [t.sheet for t in tables if any(counts[e.name] > 1 for e in t.histories)]:
        cause = f"The sheets {listed(sheets)} all have figures for the same issuers."
        raise ChoiceNeeded(cause, "Choose the one to read.", "sheet", sheets)
    return tables, warnings


def read_sheets(
    grids: list[Grid], name: str, overrides: Overrides, role: Role
) -> tuple[list[Table], list[Notice]]:
    chosen = chosen_sheet(grids, overrides.sheet)
    several = len(grids) > 1
    tables: list[Table] = []
    skipped: list[InputError] = []
    found_columns = False
    for grid in sorted(grids, key=lambda grid: grid is not chosen):
        own = overrides_for(grid, overrides, chosen)
        if own.role == "skip":
            continue
        insisted = grid is chosen or not several or grid.sheet in dict(overrides.per_sheet)
        try:
            if grid.hidden and not insisted:
                raise NoTable("It is hidden.")
            try:
                table = read_table(grid, name, several, own, own.role or role)
                found_columns = True
            except NoSuchColumn:
                if insisted:
                    raise
                without_columns = replace(own, date_column=None, value_column=None)
                table = read_table(grid, name, several, without_columns, own.role or role)
        except InputError as error:
            located(error, f"Sheet {tidy(grid.sheet)}" if several else "")
            is_question = isinstance(error, ChoiceNeeded) and not isinstance(error, NoTable)
            # Quarterly figures may be debt or anything else, so they hold no other sheet back.
            if insisted or (is_question and error.notice.choice != "role"):
                raise
            skipped.append(error)
            continue
        if chosen is None or grid is chosen or not tables or table.role != tables[0].role:
            tables.append(table)
    faults = [error for error in skipped if not isinstance(error, NoTable)]
    if faults and not any(table.histories for table in tables):
        raise faults[0]
    if not tables:
        skipped.sort(key=lambda error: type(error) is NoTable)
        raise (
            skipped[0] if skipped else InputError("Every sheet is skipped.", "Choose one to read.")
        )
    if not found_columns:
        column = quoted(overrides.date_column or overrides.value_column or "")
        raise InputError(f"No sheet has a column {column}.", "Check its spelling.")
    warnings = [error.notice.led_by("Not read.", Kind.NOT_USED) for error in skipped]
    for table in tables:
        where = f"Sheet {tidy(table.sheet)}" if several else ""
        warnings += [warning.about(where) for warning in table.warnings]
    return tables, warnings


def chosen_sheet(grids: list[Grid], wanted: str | None) -> Grid | None:
    sheets = [grid.sheet for grid in grids]
    if not wanted or not any(sheets):
        return None
    for grid in grids:
        if tidy(grid.sheet).casefold() == tidy(wanted).casefold():
            return grid
    raise ChoiceNeeded(
        f"There is no sheet {quoted(wanted)}.",
        f"Choose one of {listed(sheets)}.",
        "sheet",
        sheets,
    )


def overrides_for(grid: Grid, overrides: Overrides, chosen: Grid | None) -> Overrides:
    if own := dict(overrides.per_sheet).get(grid.sheet):
        return replace(own, remembered=overrides.remembered)
    if chosen is None or grid is chosen:
        return overrides
    return Overrides(
        date_order=overrides.date_order,
        decimal_mark=overrides.decimal_mark,
        columns=overrides.columns,
        remembered=overrides.remembered,
        scale=overrides.scale,
    )


def guessed_encoding(reading: Reading) -> list[Notice]:
    """A wrong code page changes no figure, but it garbles names."""
    if (reading.encoding or "").startswith("utf"):
        return []
    names = [found.name for found in reading.histories if found.named]
    names += [found.name for found in reading.details if found.named]
    return [
        Notice(
            Kind.ENCODING,
            f"The text was read as {reading.encoding}.",
            f"If {quoted(name)} looks wrong, choose the encoding.",
            choice="encoding",
        )
        for name in [name for name in names if not name.isascii()][:1]
    ]
