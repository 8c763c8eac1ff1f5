"""Writing a file so that a crash leaves it whole, and taking turns to write."""

import errno
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from data.errors import InputError

from .data_folder import make_folder

T = TypeVar("T")

UNFINISHED = ".part"
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_LOCK_SECONDS = 120


class FileInUse(PermissionError):
    """A new file could be written, but not put in the old one's place."""


def patiently(action: Callable[[], T]) -> T:
    """Do something to a file, and try again for a while if permission is refused.

    Windows refuses a file for a moment while a virus scanner or an indexer has it open.
    """
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


@contextmanager
def locked(folder: Path, what: str) -> Iterator[None]:
    """Hold a folder's lock, so that tabs take turns, also when two servers share the folder."""
    make_folder(folder)
    try:
        with FileLock(folder / "lock", timeout=_LOCK_SECONDS):
            yield
    except Timeout:
        raise InputError(f"Another tab is still saving {what}.", "Try again shortly.") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that a crash leaves it either as it was, or as it should be."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, suffix=UNFINISHED)
    temporary = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        try:
            patiently(lambda: temporary.replace(path))
        except PermissionError as error:
            raise FileInUse(error.errno, f"another program is holding {path.name}") from error
    finally:
        temporary.unlink(missing_ok=True)


def remedy_for(error: OSError, otherwise: str) -> str:
    if isinstance(error, FileInUse):
        return "Close that program, or wait a moment, and try again."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "Free some space, and try again."
    return otherwise
