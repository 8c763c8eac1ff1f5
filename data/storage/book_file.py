"""A book as bytes: a JSON manifest, and the histories and curves that it names by digest.

A later version must go on opening every earlier one. The file is a zip archive of these entries:

- `jumpcredit-book.json` has `format_version`, and under `book` the fields of `Book`. Each history
  and curve is named by its SHA-256 digest.
- `histories.msgpack` lists the histories. Each has its kind, its dates (days since 1970, as
  little-endian int32) and its values (little-endian float64).
- `curves.msgpack` has any risk-free curves. Each has its currency, dates, tenors in years, rates
  (a row a date, NaN where there is none), sources, and each rate's source (little-endian uint16).
"""

import io
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, TypeVar

import msgspec
import numpy as np

from data.books.book import Book
from data.errors import InputError
from data.issuers.history import History, ValueKind
from data.limits import MAX_UNPACKED_BYTES
from data.memory import needs_memory
from data.rates.curve import Curve

from .migration import from_format_1

FORMAT_VERSION = 4
SUFFIX = ".jumpcredit"
_MANIFEST, _HISTORIES = "jumpcredit-book.json", "histories.msgpack"
_CURVES = "curves.msgpack"
_FIRST_DAY, _LAST_DAY = np.datetime64("0001-01-01"), np.datetime64("9999-12-31")
_Series = TypeVar("_Series", History, Curve)


class _Version(msgspec.Struct):
    format_version: int


class _Manifest(_Version):
    book: Book


class Damaged(InputError):
    def __init__(self, detail: object) -> None:
        super().__init__(
            f"The book is damaged ({detail}). It was left untouched.", "Open another copy."
        )


def encode_manifest(book: Book) -> bytes:
    return msgspec.json.encode(_Manifest(FORMAT_VERSION, book), enc_hook=_plain)


def _plain(value: Any) -> Any:
    return value.digest if isinstance(value, History | Curve) else value.item()


def _version(manifest: bytes) -> int:
    try:
        return msgspec.json.decode(manifest, type=_Version).format_version
    except (msgspec.DecodeError, UnicodeError) as error:
        raise Damaged(error) from error


def require_known_version(manifest: bytes) -> None:
    if (version := _version(manifest)) > FORMAT_VERSION:
        raise InputError(
            f"The book has format version {version}, and this Jumpcredit reads up to "
            f"{FORMAT_VERSION}. It was left untouched.",
            "Update Jumpcredit to open it.",
        )


def decode_manifest(manifest: bytes, series: Mapping[str, History | Curve]) -> Book:
    def look_up(kind: type, digest: str) -> History | Curve:
        if not isinstance(series.get(digest), kind):
            raise ValueError(f"a {kind.__name__.lower()} is missing or altered")
        return series[digest]

    decode = msgspec.json.Decoder(_Manifest, dec_hook=look_up).decode
    try:
        # Today's format is tried first, so that it costs one pass.
        try:
            if (current := decode(manifest)).format_version > 1:
                return current.book
        except msgspec.ValidationError:
            if _version(manifest) > 1:
                raise
        return decode(from_format_1(manifest)).book
    except (msgspec.DecodeError, ValueError, InputError) as error:
        raise Damaged(error) from error


def encode_histories(book: Book) -> bytes:
    return msgspec.msgpack.encode(
        [
            (each.kind, each.dates.astype("<i4").tobytes(), each.values.astype("<f8").tobytes())
            for each in book.histories.values()
        ]
    )


def decode_histories(content: bytes) -> dict[str, History]:
    try:
        records = msgspec.msgpack.decode(content, type=list[tuple[ValueKind, bytes, bytes]])
        histories = [
            History(np.frombuffer(days, "<i4"), np.frombuffer(values, "<f8"), kind)
            for kind, days, values in records
        ]
    except (msgspec.DecodeError, ValueError) as error:
        raise Damaged(error) from error
    return _by_digest(histories)


def encode_curves(book: Book) -> bytes:
    return msgspec.msgpack.encode(
        [
            (
                each.currency,
                each.dates.astype("<i4").tobytes(),
                each.tenors.tolist(),
                each.values.astype("<f8").tobytes(),
                each.sources,
                each.origins.astype("<u2").tobytes(),
            )
            for each in book.settings.rate_curves
        ]
    )


def decode_curves(content: bytes) -> dict[str, Curve]:
    layout = list[tuple[str, bytes, list[float], bytes, list[str], bytes]]
    try:
        curves = [
            Curve(
                currency,
                np.frombuffer(days, "<i4"),
                tenors,
                np.frombuffer(values, "<f8").reshape(-1, len(tenors)),
                sources,
                np.frombuffer(origins, "<u2").reshape(-1, len(tenors)),
            )
            for currency, days, tenors, values, sources, origins in msgspec.msgpack.decode(
                content, type=layout
            )
        ]
    except (msgspec.DecodeError, ValueError) as error:
        raise Damaged(error) from error
    return _by_digest(curves)


def _by_digest(series: list[_Series]) -> dict[str, _Series]:
    if any(each.dates[0] < _FIRST_DAY or each.dates[-1] > _LAST_DAY for each in series):
        raise Damaged("a date is outside the calendar")
    return {each.digest: each for each in series}


def is_book(content: bytes) -> bool:
    """Whether a file is a book, by its first entry's name, which a cut-off book still has."""
    return content[:2] == b"PK" and content[30:].startswith(_MANIFEST.encode())


def write_book(book: Book) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, encode_manifest(book))
        archive.writestr(_HISTORIES, encode_histories(book))
        if book.settings.rate_curves:
            archive.writestr(_CURVES, encode_curves(book))
    return buffer.getvalue()


@needs_memory("open the book")
def read_book(content: bytes) -> Book:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"The book unpacks to more than {MAX_UNPACKED_BYTES / 1e9:g} GB.",
                    "Split it into smaller books.",
                )
            manifest = archive.read(_MANIFEST)
            require_known_version(manifest)
            histories = archive.read(_HISTORIES)
            curves = decode_curves(archive.read(_CURVES)) if _CURVES in archive.namelist() else {}
    # zipfile reports a broken archive in all of these ways.
    except (
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        raise Damaged("it is incomplete, or is not a Jumpcredit book") from error
    return decode_manifest(manifest, {**decode_histories(histories), **curves})
