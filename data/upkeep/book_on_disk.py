"""A book file that is changed in memory and then replaced in one step."""

import stat
from pathlib import Path

from data.books.book import Book
from data.books.editing import Edit
from data.errors import InputError
from data.storage.book_file import SUFFIX, write_book
from data.storage.safe_files import remedy_for, write_atomically


class BookOnDisk:
    """Nothing reaches the file before `save`, so a failure or a kill leaves the old book whole."""

    def __init__(self, path: Path) -> None:
        if path.suffix != SUFFIX:
            raise InputError(f"{path} is not a book.", f"Name one first, as in loans{SUFFIX}.")
        if not path.parent.is_dir():
            raise InputError(f"There is no folder {path.parent}.", "Make it first.")
        self.path = path
        self.book = Book()
        self._stamp = self._stamp_now()

    @property
    def is_new(self) -> bool:
        return self._stamp is None

    def change(self, edit: Edit, undo: str = "") -> None:
        self.book = edit(self.book)

    def save(self) -> None:
        content = write_book(self.book)
        if self._stamp_now() != self._stamp:
            raise InputError(
                f"{self.path} was changed meanwhile, so nothing was saved.", "Run this again."
            )
        target = self.path.resolve()  # a link must stay a link
        try:
            mode = None if self.is_new else stat.S_IMODE(target.stat().st_mode)
            write_atomically(target, content)
            if mode is not None:
                target.chmod(mode)
        except OSError as error:
            remedy = remedy_for(error, "Choose a folder that you can write to.")
            raise InputError(f"{self.path} cannot be written: {error.strerror}.", remedy) from error

    def _stamp_now(self) -> tuple[int, int, int] | None:
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"{self.path} cannot be read: {error.strerror}.") from error
        return status.st_ino, status.st_size, status.st_mtime_ns
