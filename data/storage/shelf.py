"""A visitor's list of books.

It is a folder under `lists/`, named by a secret that no link carries, or after the person who
has signed in. Each book has one small file there, named by its token, and its name is kept with the
book. So tabs do not overwrite each other's changes, and a damaged file loses no book.
"""

import hashlib
import shutil
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec

from data.books.book import Book
from data.books.sample import sample_book
from data.errors import InputError

from .data_folder import LISTS, data_folder, make_folder
from .links import Right, link_of
from .safe_files import locked, write_atomically
from .store import Store, folder_of, saying_why_not
from .tokens import is_token, new_token

KEPT_DAYS = 30
LONGEST_NAME = 60
FIRST_NAME, _LINKED_NAME = "My book", "Shared book"
_Time = Annotated[float, msgspec.Meta(gt=0, lt=3e10)]


class _Entry(msgspec.Struct):
    """A book's file in a list.

    The defaults stand in for a damaged file, so they must never lead to an erasure.
    """

    own: bool = False
    added: _Time | None = None
    deleted: _Time | None = None


class Listed(NamedTuple):
    """A book as its list shows it.

    It is `own` unless it came by a link. Only a deleted one has `kept_until`.
    """

    token: str
    name: str
    own: bool
    changed: date | None
    kept_until: date | None


class Shelf:
    """One visitor's books. `first` is the book that a browser is given on its first visit."""

    def __init__(self, secret: str, first: str, who: str = "") -> None:
        self._path, self._first, self._who = data_folder() / LISTS / secret, first, who
        # Books that this tab has opened, and that are not stored yet or could not be listed.
        self._unlisted: set[str] = set()
        self._open: set[str] = set()  # listed even if another tab erases it meanwhile

    def handed_to(self, person: str, who: str) -> "Shelf":
        """The list of someone who has signed in. This browser's books move there."""
        # No cookie can name it, since it is not a token.
        theirs = Shelf(f"person-{hashlib.sha256(person.encode()).hexdigest()}", new_token(), who)
        with suppress(InputError), theirs._changing():
            first = theirs._path / "first"
            if first.exists() and is_token(known := first.read_text("ascii", "replace")):
                theirs._first = known
            else:
                write_atomically(first, theirs._first.encode())
            for token, entry in self._entries().items():
                if entry.own or not theirs._file(token).exists():
                    theirs._write(token, entry)
                self._file(token).unlink(missing_ok=True)
        return theirs

    def books(self) -> list[Listed]:
        """The books in the order they came, deleted ones too. The rest have distinct names."""
        books: list[Listed] = []
        taken: set[str] = set()
        for token, entry in self._entries().items():
            folder, expiry = folder_of(token), _expiry(token, entry)
            name = folder.read_name() or (FIRST_NAME if entry.own else _LINKED_NAME)
            if not entry.deleted:
                name = _free(name, taken)
                taken.add(name)
            books.append(Listed(token, name, entry.own, _day(folder.changed()), _day(expiry)))
        return books

    def last_chosen(self) -> str:
        """The book that a new tab opens. Following a link does not change it."""
        entries, wanted = self._entries(), [self._first]
        with suppress(OSError, ValueError):
            wanted.insert(0, (self._path / "last").read_text("ascii"))
        kept = [token for token, entry in entries.items() if not entry.deleted]
        own = [token for token in kept if entries[token].own]
        chosen = next((token for token in (*wanted, *own) if token in kept), self._first)
        if link_of(chosen).right == "replaced":
            return self.add(FIRST_NAME, sample_book()).token
        return chosen

    def misses(self, token: str) -> bool:
        """Whether nothing is stored under a token that is not just this visitor's new book."""
        is_new = token == self._first and not self._file(token).exists()
        return not is_new and folder_of(token).is_empty()

    def choose(self, token: str) -> None:
        with suppress(InputError):
            link_of(token).require("edit")
            with self._changing():
                write_atomically(self._path / "last", token.encode())

    def note(self, token: str) -> None:
        """List a book that has been opened. A visit that stores nothing leaves no file."""
        self._open = {token}
        with suppress(InputError, OSError):
            link_of(token).require("edit")
            self._unlisted.add(token)
            if self._file(token).exists():
                self._unlisted.remove(token)
            elif not folder_of(token).is_empty():
                with self._changing():
                    self._write(token, self._entries()[token])

    def add(self, name: str, book: Book) -> Store:
        """Store a new book, and list it once it is whole."""
        taken = {each.name for each in self.books() if not each.kept_until}
        name = _free(_tidied(name)[:LONGEST_NAME] or FIRST_NAME, taken)
        store = Store(new_token(), self._who)
        try:
            store.begin(book)
            with self._changing():
                folder_of(store.token).write_name(name)
                for token, entry in self._entries().items():
                    if token in self._unlisted:
                        if token == self._first and folder_of(token).is_empty():
                            folder_of(token).write_name(FIRST_NAME)  # or it would seem lost
                        self._write(token, entry)
                self._write(store.token, _Entry(own=True, added=time.time()))
        except InputError:
            shutil.rmtree(folder_of(store.token).path, ignore_errors=True)
            raise
        return store

    def rename(self, token: str, name: str) -> None:
        link_of(token).require("edit")
        name = _tidied(name)
        if not name or len(name) > LONGEST_NAME:
            raise InputError(f"A book's name needs 1 to {LONGEST_NAME} characters.")
        others = [book for book in self.books() if book.token != token and not book.kept_until]
        if any(book.name == name for book in others):
            raise InputError(f"You already have a book called “{name}”.", "Choose another name.")
        with saying_why_not():
            folder_of(token).write_name(name)

    def replace_link(self, token: str, right: Right) -> str:
        """Replace a link, and return its new token.

        A book whose edit link is replaced leaves every list but this one.
        """
        link_of(token).require("edit")
        with self._changing():
            entry = self._entries().get(token, _Entry())
            if not entry.own:
                raise InputError("Only the book's owner can replace its links.", "Ask them.")
            new = new_token()
            if right == "edit":  # listed first, so that a crash cannot shut the owner out
                self._write(new, entry)
            try:
                Store(token, self._who).replace_link(right, new)
            except InputError:
                self._file(new).unlink(missing_ok=True)
                raise
        return new

    def delete(self, token: str) -> None:
        """Take a book off this list. It stays whole for whoever else has it."""
        self._mark(token, time.time())

    def restore(self, token: str) -> None:
        self._mark(token, None)

    def erase_expired(self) -> None:
        """Erase the visitor's own books that were deleted long ago, and that no other list has."""
        for token, entry in self._entries().items():
            if _has_expired(token, entry):
                with suppress(InputError), self._changing():
                    self._erase(token)

    def _erase(self, token: str) -> None:
        entry = _read(self._file(token))
        if not _has_expired(token, entry):
            return
        if entry.own:
            link_of(token).require("edit")
            if not all(_has_expired(token, held) for held in self._in_every_list(token)):
                return
            with suppress(FileNotFoundError):
                shutil.rmtree(folder_of(token).path)
        self._file(token).unlink()

    def _mark(self, token: str, deleted: float | None) -> None:
        link_of(token).require("edit")
        with self._changing():
            if (entry := self._entries().get(token)) is None:
                raise InputError(f"That book was erased, {KEPT_DAYS} days after its deletion.")
            entry.deleted = deleted
            self._write(token, entry)

    def _entries(self) -> dict[str, _Entry]:
        entries = {
            token: _Entry(added=time.time()) for token in sorted(self._unlisted | self._open)
        }
        with suppress(OSError):
            files = sorted(self._path.glob("*.json"))
            entries |= {path.stem: _read(path) for path in files if is_token(path.stem)}
            first = entries.get(self._first)
            if (first or folder_of(self._first).path.exists()) and self._owns_the_first(first):
                entries[self._first] = _Entry(own=True, deleted=first.deleted if first else None)
        ordered = sorted(entries.items(), key=lambda item: item[1].added or 0)
        return {token: entry for token, entry in ordered if link_of(token).right != "replaced"}

    def _owns_the_first(self, entry: _Entry | None) -> bool:
        """Whether this visitor owns the book that their cookie names.

        The cookie holds no more than the book's link does, so another list's claim comes first.
        """
        if entry and entry.own:
            return True
        is_claimed = any(held.own for held in self._in_every_list(self._first))
        return not is_claimed and link_of(self._first).right == "edit"

    def _in_every_list(self, token: str) -> Iterator[_Entry]:
        return map(_read, self._path.parent.glob(f"*/{token}.json"))

    def _file(self, token: str) -> Path:
        return self._path / f"{token}.json"

    def _write(self, token: str, entry: _Entry) -> None:
        write_atomically(self._file(token), msgspec.json.encode(entry))

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """Hold the one lock of all lists, since an erasure rests on what each of them holds."""
        with saying_why_not(), locked(self._path.parent, "a list of books"):
            make_folder(self._path)
            yield


def _read(path: Path) -> _Entry:
    with suppress(OSError, ValueError, msgspec.DecodeError):
        return msgspec.json.decode(path.read_bytes(), type=_Entry)
    return _Entry()


def _expiry(token: str, entry: _Entry) -> float | None:
    """When a deleted book may be erased. A save by a tab that is still open puts that off."""
    if entry.deleted is None:
        return None
    return max(entry.deleted, folder_of(token).changed() or 0) + KEPT_DAYS * 86_400


def _has_expired(token: str, entry: _Entry) -> bool:
    last_day = _day(_expiry(token, entry))
    return last_day is not None and last_day < date.fromtimestamp(time.time())


def _day(moment: float | None) -> date | None:
    return date.fromtimestamp(moment) if moment else None


def _tidied(name: str) -> str:
    return " ".join(name.encode(errors="replace").decode().split())


def _free(name: str, taken: Collection[str]) -> str:
    """The name, with a number after it if it is taken."""
    if name not in taken:
        return name
    numbered = (f"{name[: LONGEST_NAME - 5]} ({number})" for number in count(2))
    return next(each for each in numbered if each not in taken)
