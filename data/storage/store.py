"""One tab's hold on a stored book: the only way to change it, and the way back."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from data.books.book import Book
from data.books.conflicts import Conflict, Place, differences, require_no_conflict
from data.books.editing import Edit, set_settings
from data.books.sample import sample_book
from data.errors import InputError

from .book_file import Damaged
from .book_folder import BookFolder, Record, parse
from .changes import LOST_RECORD, Change, changes_between, read_changes, recording
from .data_folder import BOOKS, data_folder, make_private
from .links import Right, find_lost_link, link_of, set_token, tokens_of, unreadable_link
from .safe_files import locked, remedy_for
from .salvage import Salvage, salvage
from .tokens import new_token


class UndoStep(NamedTuple):
    number: int
    label: str


def folder_of(token: str) -> BookFolder:
    return BookFolder(data_folder() / BOOKS / link_of(token).folder)


class Store:
    """The book behind one secret token. Until its first change it is the sample, unsaved.

    With a view-only token it writes nothing, and its changes last only as long as it does.
    """

    def __init__(self, token: str, who: str = "") -> None:
        make_private()
        find_lost_link(token)
        self.token, self.who, self._folder = token, who, folder_of(token)
        self._link = link_of(token)
        self._tried: list[Change] = []
        self._book = sample_book()
        self._saved: bytes | None = None
        self._last_step = 0
        # What others have changed since `load`; None until this tab has been shown anything.
        self._unseen: set[Place] | None = None

    @property
    def book(self) -> Book:
        """The book as last loaded or changed through this store."""
        return self._book

    @property
    def path(self) -> Path:
        self._require("edit")
        return self._folder.path

    @property
    def can_edit(self) -> bool:
        return self._link.right == "edit"

    @property
    def is_linked(self) -> bool:
        """Whether the token still does what it did when this store was opened."""
        return link_of(self.token) == self._link

    @property
    def is_on_trial(self) -> bool:
        """Whether a viewer has tried changes. The book then no longer follows the stored one."""
        return bool(self._tried)

    def load(self) -> Book:
        """The book as it is stored, to be shown. Later edits count as made in sight of it."""
        self._require("edit", "view")
        if self._tried:
            return self._book
        self._unseen = None
        try:
            self._catch_up()
        except Damaged:
            # Another tab's save looks like damage while it lasts.
            with ExitStack() as waiting:
                with suppress(OSError):  # nobody saves in a folder that cannot be locked
                    waiting.enter_context(locked(self._folder.path, "this book"))
                self._catch_up()
        self._unseen = set()
        return self._book

    def change(self, edit: Edit, undo: str = "", whole_book: bool = False) -> None:
        """Apply `edit` to the stored book and save it, unless it overwrites an unseen change.

        With an `undo` label, the issuers, curves and portfolio that it touches can return.
        """
        if not self.can_edit:
            self._try(edit, undo or "Edit")
            return
        with self._saving():
            before = self._book
            after = edit(before)
            if after == before:
                return
            require_no_conflict(before, after, self._unseen or set())
            if undo:
                self._keep_for_undo(before, after, undo, whole_book)
                self._save(after, self._last_step + 1, undo)
            else:
                self._save(after, self._last_step, "Edit")

    def begin(self, book: Book) -> None:
        """Save a new book's first content, without recording the sample's removal."""
        if book != self._book:
            with self._saving():
                self._book = Book()
                self._save(book, 0, "Start the book")

    def changes(self) -> list[Change]:
        """All that was ever saved, oldest first. Undo adds to it. A viewer's trials come last."""
        self._require("edit", "view")
        try:
            if self._folder.has_lost_its_changes():
                return [LOST_RECORD, *self._tried]
            return read_changes(self._folder.changes) + self._tried
        except OSError as error:
            raise InputError(
                f"The record of changes cannot be read: {error.strerror}.", "Try again."
            ) from error

    def tokens(self) -> dict[Right, str]:
        self._require("edit")
        return tokens_of(self._link.folder)

    def share(self) -> None:
        """Give the book a view-only link, unless it has one."""
        with self._locked():
            if "view" not in self.tokens():
                with self._recording("Make a view-only link"):
                    set_token(self._link.folder, "view", new_token())

    def replace_link(self, right: Right, token: str) -> None:
        with self._locked(), self._recording(f"Replace the link to {right}"):
            set_token(self._link.folder, right, token)

    def last_change(self) -> UndoStep | None:
        """What `undo` would take back. A step that cannot be read is passed over."""
        for number in reversed(self._folder.steps()):
            if self.can_edit and number <= self._last_step:
                with suppress(InputError):
                    return UndoStep(number, self._folder.read_step(number).change)
        return None

    def undo(self, step: UndoStep) -> None:
        with self._saving():
            if step != self.last_change():
                raise Conflict("made or undone a change")
            record = self._folder.read_step(step.number)
            try:
                earlier = self._folder.open(record, self._book)
            except Damaged:
                self._folder.delete_step(step.number)
                raise InputError(
                    f"“{step.label}” cannot be undone, because its record is damaged. The book is "
                    "unharmed, and earlier changes can still be undone."
                ) from None
            restored = _restored(self._book, earlier, record)
            require_no_conflict(self._book, restored, self._unseen or set())
            self._save(restored, step.number - 1, f"Undo: {step.label}")

    def last_view(self) -> dict[str, Any]:
        """The choices that a new tab starts from."""
        return dict(self._folder.read_view() or self._book.view)

    def keep_view(self, view: dict[str, Any]) -> None:
        """Save the choices of view for the next visit. A failure is ignored: no work is lost."""
        with suppress(OSError, InputError):
            self._require("edit")
            self._folder.write_view(view)

    def salvage(self) -> Salvage | None:
        """What `recover` would save. None if it would be refused, as for a newer version's book."""
        with suppress(InputError):
            self._require("edit")
            return self._salvage()
        return None

    def recover(self) -> None:
        """Save what is left of a book that cannot be opened, and keep a copy of its files."""
        with self._mending():
            found = self._salvage()
            self._folder.set_aside(keep=True)
            self._book = self._book if self._saved else Book()
            self._save(found.book, found.last_step, "Recover the damaged book")

    def set_aside(self) -> None:
        """Keep a book that cannot be opened under another name, and free the token."""
        with self._mending():
            self._folder.set_aside()
            with self._recording("Set the damaged book aside"):
                self._book, self._saved, self._last_step = sample_book(), None, 0

    def _require(self, *rights: Right) -> None:
        """Refuse unless the link still has one of these rights. It may have been replaced."""
        self._link.require(*rights)
        now = link_of(self.token)
        if now.right == "replaced":
            now.require(*rights)
        if now != self._link:
            raise unreadable_link()

    def _keep_for_undo(self, before: Book, after: Book, label: str, whole_book: bool) -> None:
        """Write the next undo step, which holds what the change touches as it was before."""
        if whole_book:
            positions, part = None, before
        else:
            positions = _touched(before, after)
            part = Book(tuple(before.named(list(positions))))
        changes_curves = before.settings.rate_curves != after.settings.rate_curves
        if changes_curves:
            part = set_settings(rate_curves=before.settings.rate_curves)(part)
        portfolio = _changed_portfolio(before, after)
        self._folder.write_step(
            self._last_step + 1,
            replace(part, **portfolio),
            change=label,
            whole_book=whole_book,
            positions=positions,
            of_curves=changes_curves,
            fields=tuple(portfolio),
        )

    def _try(self, edit: Edit, action: str) -> None:
        self._require("view")
        if (after := edit(self._book)) != self._book:
            self._tried += changes_between(self._book, after, "A viewer, not saved", action)
            self._book = after

    def _recording(self, action: str, after: Book | None = None) -> AbstractContextManager[None]:
        """Record an action round its save. `after` is the new book, if the action changes it."""
        changes = changes_between(self._book, after or self._book, self.who, action)
        if self._folder.has_lost_its_changes():
            changes.insert(0, LOST_RECORD)
        return recording(self._folder.changes, changes)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Hold the book's lock, as every write but that of the view must."""
        with saying_why_not(), locked(self.path, "this book"):
            self._require("edit")  # it may have been replaced while we waited
            yield

    def _salvage(self) -> Salvage:
        return salvage(self._folder, Salvage(self._book, self._last_step) if self._saved else None)

    @contextmanager
    def _mending(self) -> Iterator[None]:
        """Hold the lock for a recovery, and refuse if another tab has mended the book already."""
        with self._locked():
            try:
                self._catch_up()
            except InputError:
                pass
            else:
                raise Conflict("recovered or replaced the damaged book")
            yield

    @contextmanager
    def _saving(self) -> Iterator[None]:
        with self._locked():
            self._catch_up()
            try:
                yield
            finally:
                with suppress(OSError):  # the next save tries again
                    self._folder.tidy(self._last_step)

    def _catch_up(self) -> None:
        saved = self._folder.read_book()
        if saved is None or saved == self._saved:
            return
        record = parse(saved)
        book = self._folder.open(record, self._book)
        if self._unseen is not None:
            self._unseen |= differences(self._book, book).keys()
        self._book, self._saved, self._last_step = book, saved, self._folder.last_step(record)

    def _save(self, book: Book, last_step: int, action: str) -> None:
        with self._recording(action, after=book):
            self._saved = self._folder.write_book(book, last_step)
        self._book, self._last_step = book, last_step


@contextmanager
def saying_why_not() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = remedy_for(error, "Set JUMPCREDIT_DATA to a folder that you can write to.")
        raise InputError(
            f"The change was not saved in {data_folder()}: {error.strerror}.", remedy
        ) from error


def _touched(before: Book, after: Book) -> dict[str, int | None]:
    """Where each changed or removed issuer stood before, and None for each added one."""
    remaining = {issuer.name: issuer for issuer in after.issuers}
    positions: dict[str, int | None] = {}
    for position, issuer in enumerate(before.issuers):
        kept = remaining.pop(issuer.name, None)
        if kept is not issuer and kept != issuer:  # the first test is only for speed
            positions[issuer.name] = position
    return positions | dict.fromkeys(remaining)


def _changed_portfolio(before: Book, after: Book) -> dict[str, Any]:
    names = ("holdings", "matches", "overrides", "losses", "thresholds")
    earlier = {name: getattr(before, name) for name in names}
    return {name: value for name, value in earlier.items() if value != getattr(after, name)}


def _restored(book: Book, earlier: Book, step: Record) -> Book:
    if step.whole_book:
        return earlier
    book = replace(book, **{name: getattr(earlier, name) for name in step.fields})
    if step.of_curves:
        book = set_settings(rate_curves=earlier.settings.rate_curves)(book)
    if step.positions is None:
        return replace(book, issuers=earlier.issuers)
    issuers = [each for each in book.issuers if each.name not in step.positions]
    for issuer in earlier.issuers:
        issuers.insert(step.positions.get(issuer.name) or 0, issuer)
    return replace(book, issuers=tuple(issuers))
