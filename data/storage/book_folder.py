"""The files of one stored book.

The folder holds `book.json`, its copy `spare.json`, `undo-<number>.json`,
`histories-<digest>.msgpack`, `curves-<digest>.msgpack`, `changes.jsonl`, `view.json`, `name.txt`
and `links.json`. Histories and curves are large and seldom change, so most changes rewrite only
the manifest. An undo step keeps the histories of the issuers that it touched, and no others.
"""

import hashlib
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from data.books.book import Book
from data.errors import InputError
from data.issuers.history import History
from data.memory import needs_memory
from data.rates.curve import Curve

from . import book_file
from .book_file import Damaged
from .data_folder import make_folder
from .links import SPARE_LINKS
from .safe_files import UNFINISHED, locked, patiently, write_atomically
from .tokens import new_token

UNDO_DEPTH = 50
UNDO_BYTES = 500_000_000
_FIRST_FORMAT_WITH_CHANGES = 3


class Record(msgspec.Struct, omit_defaults=True, kw_only=True):
    """The book, or an undo step.

    The book names its `last_step`, so a step whose change was never saved does not count. A step
    holds the issuers that its change touched as they were, and `positions` says where they stood:
    None for one that the change added. Format 1 has neither, and its steps hold every issuer.
    A step `of_curves` also holds the rate curves as they were, and any step the book's `fields`.
    """

    format_version: int
    # `tidy` looks for these two names at the head of a file.
    histories: str
    curves: str = ""
    manifest: msgspec.Raw
    change: str = ""
    whole_book: bool = False
    of_curves: bool = False
    fields: tuple[str, ...] = ()
    last_step: int | None = None
    positions: dict[str, int | None] | None = None


class BookFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.changes = path, path / "changes.jsonl"
        self._book, self._view = path / "book.json", path / "view.json"
        self._name, self._spare = path / "name.txt", path / "spare.json"
        self._checked: dict[Path, tuple[int, int]] = {}

    def is_empty(self) -> bool:
        """Whether the folder holds no work. A visit to the sample may leave choices of view."""
        return set(self.path.glob("*")) <= {self._view, self.path / "lock"}

    def read_book(self) -> bytes | None:
        """The content of `book.json`, or None if the book has never been saved."""
        if self._book.exists():
            return self._read(self._book)
        if self._spare.exists() or self.steps() or any(self.path.glob("*.msgpack")):
            raise Damaged("book.json is missing")
        return None

    def write_book(self, book: Book, last_step: int) -> bytes:
        content = self._write(self._book, book, last_step=last_step)
        try:
            write_atomically(self._spare, content)
        except OSError:  # the book is saved, and an older spare would pass for it
            with suppress(OSError):
                self._spare.unlink()
        return content

    def has_lost_its_changes(self) -> bool:
        """Whether the record of changes is absent or empty, though a save has written to it."""
        if self.changes.exists() and self.changes.stat().st_size > 0:
            return False
        formats = (copy.format_version for copy in self.readable_copies())
        return any(version >= _FIRST_FORMAT_WITH_CHANGES for version in formats)

    def readable_copies(self) -> Iterator[Record]:
        """The book and its spare, where they can be read. A newer version's is refused."""
        for path in (self._book, self._spare):
            with suppress(Damaged):
                yield parse(self._read(path))

    @needs_memory("recover the book")
    def series(self, only_unaltered: bool = False) -> dict[str, History | Curve]:
        """Every history and curve that can be read, by digest.

        An altered one has a digest that no record names.
        """
        series: dict[str, History | Curve] = {}
        decoders: dict[str, Callable[[bytes], Mapping[str, History | Curve]]] = {
            "histories": book_file.decode_histories,
            "curves": book_file.decode_curves,
        }
        for kind, decode in decoders.items():
            for path in sorted(self.path.glob(f"{kind}-*.msgpack")):
                with suppress(Damaged):
                    found = decode(self._read(path))
                    if not only_unaltered or path.name == _file_name(kind, found):
                        series.update(found)
        return series

    def set_aside(self, keep: bool = False) -> None:
        """Move the files to a new folder beside this one, or with `keep`, copy them there."""
        aside = self.path.with_name(f"{self.path.name}.set-aside-{new_token()[:8]}")
        make_folder(aside)
        # The lock stays, since other tabs may be waiting on it, and so do the book's links.
        for path in set(self.path.iterdir()) - {self.path / "lock", self.path / SPARE_LINKS}:
            (shutil.copy2 if keep else shutil.move)(path, aside)

    def steps(self) -> list[int]:
        files = self.path.glob("undo-" + "[0-9]" * 9 + ".json")
        return sorted(int(path.stem.removeprefix("undo-")) for path in files)

    def last_step(self, record: Record) -> int:
        """The number of a book's last undo step. Format 1 did not store it."""
        return max(self.steps(), default=0) if record.last_step is None else record.last_step

    def read_step(self, number: int) -> Record:
        return parse(self._read(self._step(number)))

    def write_step(self, number: int, part: Book, **about: Any) -> None:
        self._write(self._step(number), part, **about)

    def delete_step(self, number: int) -> None:
        self._step(number).unlink(missing_ok=True)

    @needs_memory("open the book")
    def open(self, record: Record, at_hand: Book) -> Book:
        """A record's book. The histories' file is read only if `at_hand` lacks one of them."""
        manifest = bytes(record.manifest)
        curves = {curve.digest: curve for curve in at_hand.settings.rate_curves}
        if record.curves not in ("", _file_name("curves", curves)):
            curves = book_file.decode_curves(self._read(self.path / Path(record.curves).name))
        with suppress(InputError):
            return book_file.decode_manifest(manifest, {**at_hand.histories, **curves})
        histories = book_file.decode_histories(self._read(self.path / Path(record.histories).name))
        return book_file.decode_manifest(manifest, {**histories, **curves})

    def read_view(self) -> dict[str, Any] | None:
        with suppress(OSError, ValueError, msgspec.DecodeError):
            return msgspec.json.decode(self._view.read_bytes(), type=dict[str, Any])
        return None

    def write_view(self, view: dict[str, Any]) -> None:
        make_folder(self.path)
        write_atomically(self._view, msgspec.json.encode(view))

    def read_name(self) -> str:
        with suppress(OSError, ValueError):
            return self._name.read_text("utf-8").strip()
        return ""

    def write_name(self, name: str) -> None:
        with locked(self.path, "this book"):  # or `tidy` could take the unfinished file
            write_atomically(self._name, name.encode())

    def changed(self) -> float | None:
        """When the book was last saved."""
        with suppress(OSError):
            return self._book.stat().st_mtime
        return None

    def tidy(self, last_step: int) -> None:
        """Clear away old steps, what a killed save left, and series that nothing names."""
        unused = {*self.path.glob("histories-*.msgpack"), *self.path.glob("curves-*.msgpack")}
        unused -= _named_in(self._book, unused)
        saved = [number for number in self.steps() if number <= last_step][-UNDO_DEPTH:]
        kept: set[int] = set()
        size = 0
        for number in reversed(saved):
            series = _named_in(self._step(number), unused)
            size += sum(path.stat().st_size for path in (self._step(number), *series))
            if kept and size > UNDO_BYTES:  # the last change can be undone, however large
                break
            kept.add(number)
            unused -= series
        for number in sorted(set(self.steps()) - kept):
            self.delete_step(number)
        for path in (*unused, *self.path.glob(f"*{UNFINISHED}")):
            path.unlink(missing_ok=True)

    def _step(self, number: int) -> Path:
        return self.path / f"undo-{number:09}.json"

    def _read(self, path: Path) -> bytes:
        try:
            return patiently(path.read_bytes)
        except FileNotFoundError as error:
            raise Damaged(f"{path.name} is missing") from error
        except OSError as error:
            raise Damaged(f"{path.name}: {error.strerror}") from error

    def _write(self, path: Path, part: Book, **about: Any) -> bytes:
        # Series go first, so that no manifest ever names a file that is not there.
        histories = self.path / _file_name("histories", part.histories)
        self._keep_whole(histories, lambda: book_file.encode_histories(part))
        if digests := [curve.digest for curve in part.settings.rate_curves]:
            about["curves"] = _file_name("curves", digests)
            self._keep_whole(self.path / about["curves"], lambda: book_file.encode_curves(part))
        record = Record(
            format_version=book_file.FORMAT_VERSION,
            histories=histories.name,
            manifest=msgspec.Raw(book_file.encode_manifest(part)),
            **about,
        )
        content = msgspec.json.encode(record)
        write_atomically(path, content)
        return content

    def _keep_whole(self, path: Path, encode: Callable[[], bytes]) -> None:
        """Write a file of series, unless it is already there and undamaged.

        It is compared once, and again whenever its size or time changes.
        """
        if path.exists() and self._checked.get(path) == _stamp(path):
            return
        content = encode()
        if not path.exists() or patiently(path.read_bytes) != content:
            write_atomically(path, content)
        self._checked[path] = _stamp(path)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def parse(content: bytes) -> Record:
    book_file.require_known_version(content)
    try:
        return msgspec.json.decode(content, type=Record)
    except msgspec.DecodeError as error:
        raise Damaged(error) from error


def _named_in(record: Path, series: set[Path]) -> set[Path]:
    """Those files of series that a record names."""
    if not record.exists():
        return set()
    with record.open("rb") as file:
        head = file.read(200)
    return {each for each in series if each.name.encode() in head}


def _file_name(kind: str, digests: Iterable[str]) -> str:
    return f"{kind}-{hashlib.sha256(''.join(sorted(digests)).encode()).hexdigest()[:32]}.msgpack"
