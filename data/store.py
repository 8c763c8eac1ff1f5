"""Books on disk, saved on every change, with the states to go back to.

A book's folder holds `book.json`, `undo-<number>.json` and `histories-<digest>.msgpack`.
Histories are large and seldom change, so a change of settings rewrites only the small manifest.
"""

import hashlib
import os
import re
import secrets
import tempfile
import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import msgspec
import platformdirs

from . import book_file
from .book import Book
from .errors import InputError
from .sample import sample_book

UNDO_DEPTH = 50
# One lock for the process: two tabs on one book must not interleave a read and a write.
_lock = threading.RLock()


class _Record(msgspec.Struct):
    format_version: int
    histories: str
    manifest: msgspec.Raw
    change: str = ""
    whole_book: bool = False


def data_folder() -> Path:
    chosen = os.environ.get("JUMPCREDIT_DATA")
    return Path(chosen) if chosen else platformdirs.user_data_path("jumpcredit", appauthor=False)


def new_token() -> str:
    return secrets.token_hex(16)


def is_token(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch(r"[0-9a-f]{32}", text) is not None


class Store:
    """The book behind one secret token. Until its first change it is the sample, unsaved."""

    def __init__(self, token: str) -> None:
        if not is_token(token):
            raise InputError("The book link is incomplete. Copy the whole address again.")
        self.token = token
        self._folder = data_folder() / "books" / token
        self._current = self._folder / "book.json"
        self._book = sample_book()
        self._saved: bytes | None = None

    @property
    def book(self) -> Book:
        """The book as last loaded or changed through this store."""
        return self._book

    def load(self) -> Book:
        """Pick up what another tab, or an earlier visit, saved."""
        with _lock:
            saved = self._read(self._current) if self._current.exists() else self._saved
            if saved is not None and saved != self._saved:
                self._book, self._saved = self._open(_parse(saved)), saved
            return self._book

    def change(
        self, edit: Callable[[Book], Book], undo: str = "", whole_book: bool = False
    ) -> None:
        """Apply `edit` and save. With an `undo` label, the issuers or the whole book can return."""
        with _lock:
            before = self.load()
            after = edit(before)
            if after == before:
                return
            try:
                self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
                if undo:
                    numbers = [int(path.stem.removeprefix("undo-")) for path in self._undo_files()]
                    path = self._folder / f"undo-{max(numbers, default=0) + 1:09}.json"
                    self._write(path, before, undo, whole_book)
                self._saved, self._book = self._write(self._current, after), after
                if undo:
                    self._tidy()
            except OSError as error:
                raise InputError(
                    f"The change was not saved in {data_folder()}: {error.strerror}. "
                    "Free some space, or set JUMPCREDIT_DATA to a folder that you can write to."
                ) from error

    def last_change(self) -> str:
        """The label of what `undo` would take back; "" when there is nothing."""
        with _lock:
            files = self._undo_files()
            return _parse(self._read(files[-1])).change if files else ""

    def undo(self) -> None:
        with _lock:
            files = self._undo_files()
            if not files:
                return
            record = _parse(self._read(files[-1]))
            earlier = self._open(record)
            self.change(
                lambda now: earlier if record.whole_book else replace(now, issuers=earlier.issuers)
            )
            files[-1].unlink()

    def set_aside(self) -> None:
        """Keep a book that cannot be opened under another name, and free the token."""
        with _lock:
            self._folder.rename(self._folder.with_name(f"{self.token}.set-aside-{new_token()[:8]}"))
            self._book, self._saved = sample_book(), None

    def _undo_files(self) -> list[Path]:
        return sorted(self._folder.glob("undo-" + "[0-9]" * 9 + ".json"))

    def _read(self, path: Path) -> bytes:
        try:
            return path.read_bytes()
        except OSError as error:
            raise book_file.damaged(f"{path.name}: {error.strerror}") from error

    def _open(self, record: _Record) -> Book:
        if record.histories == _histories_name(self._book):
            histories = {i.history.digest: i.history for i in self._book.issuers if i.history}
        else:
            path = self._folder / Path(record.histories).name
            histories = book_file.decode_histories(self._read(path))
        return book_file.decode_manifest(bytes(record.manifest), histories)

    def _write(self, path: Path, book: Book, change: str = "", whole_book: bool = False) -> bytes:
        # Histories go first, so that no manifest ever names a file that is not there.
        histories = self._folder / _histories_name(book)
        if not histories.exists():
            write_atomically(histories, book_file.encode_histories(book))
        manifest = msgspec.Raw(book_file.encode_manifest(book))
        record = _Record(book_file.FORMAT_VERSION, histories.name, manifest, change, whole_book)
        content = msgspec.json.encode(record)
        write_atomically(path, content)
        return content

    def _tidy(self) -> None:
        for path in self._undo_files()[:-UNDO_DEPTH]:
            path.unlink()
        unused = {path.name for path in self._folder.glob("histories-*.msgpack")}
        for path in (self._current, *self._undo_files()):
            with path.open("rb") as file:
                head = file.read(200)
            unused = {name for name in unused if name.encode() not in head}
        for name in unused:
            (self._folder / name).unlink()


def _parse(content: bytes) -> _Record:
    book_file.require_known_version(content)
    try:
        return msgspec.json.decode(content, type=_Record)
    except msgspec.DecodeError as error:
        raise book_file.damaged(error) from error


def _histories_name(book: Book) -> str:
    digests = sorted({each.history.digest for each in book.issuers if each.history})
    return f"histories-{hashlib.sha256(''.join(digests).encode()).hexdigest()[:32]}.msgpack"


def write_atomically(path: Path, content: bytes) -> None:
    """After a crash the file is whole: either as it was, or as it should be."""
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
