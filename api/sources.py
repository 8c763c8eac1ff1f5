"""Where tables come from, and where results are written."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.storage.book_file import SUFFIX
from data.storage.safe_files import remedy_for, write_atomically


@dataclass(frozen=True, eq=False)
class InMemory:
    """A DataFrame or a book as the bytes of a file, so that it is read as any file is."""

    name: str
    content: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


Source = Path | InMemory


def content(source: Source) -> bytes:
    if isinstance(source, InMemory):
        return source.content
    try:
        if source.stat().st_size > MAX_FILE_BYTES and source.suffix != SUFFIX:
            raise InputError(
                f"{source} is over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB.", "Split it."
            )
        return source.read_bytes()
    except OSError as error:
        cause = f"{source} cannot be read: {error.strerror}."
        raise InputError(cause, "Check the path.") from error


def require_writable(out: Path, inputs: Iterable[Path], argument: str) -> None:
    """Checks a path before the long work starts. `argument` is what the caller gave it as."""
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {out.parent}.", f"Make it, or change {argument}.")
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise InputError(
            f"{out} is one of the inputs, and would be overwritten.", f"Change {argument}."
        )


def write(out: Path, data: bytes, argument: str) -> None:
    try:
        write_atomically(out, data)
    except OSError as error:
        remedy = remedy_for(error, f"Change {argument}.")
        raise InputError(f"{out} cannot be written: {error.strerror}.", remedy) from error
