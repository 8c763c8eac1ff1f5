"""Which book a link opens, and whether its holder may change it.

A book's first token names its folder. Each later one has a file in `links/` that names the folder,
and `links/<folder>.json` says which two hold now. They lie outside the book's folder, so that to
restore it revives no link. A copy inside it serves only if they are lost.
"""

from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

import msgspec

from data.errors import InputError

from .data_folder import BOOKS, LINKS, data_folder, make_folder
from .safe_files import patiently, write_atomically
from .tokens import is_token

Right = Literal["edit", "view"]
SPARE_LINKS = "links.json"
_T = TypeVar("_T")


class DeadLink(InputError):
    """It opens nothing."""


class Link(NamedTuple):
    """`folder` may be the token that edits, so a viewer must never see it."""

    folder: str
    right: Right | Literal["replaced", "damaged"]

    def require(self, *rights: Right) -> None:
        if self.right == "replaced":
            raise DeadLink("The book's owner has replaced this link.", "Ask them for the new one.")
        if self.right == "damaged":
            raise DeadLink(
                "The server's record of this link cannot be read. The book is unharmed.",
                f"Have the folder “{LINKS}” restored from a backup.",
            )
        if self.right not in rights:
            raise InputError("This link is view-only.", "Ask the book's owner to make the change.")


def link_of(token: str) -> Link:
    if not is_token(token):
        raise InputError("The book link is incomplete.", "Copy the whole address again.")
    try:
        folder = _read(_path(token), token)
        if is_token(folder):
            rights = {held: right for right, held in tokens_of(folder).items()}
            return Link(folder, rights.get(token, "replaced"))
    except (OSError, ValueError, msgspec.DecodeError):
        pass
    return Link(token, "damaged")


def tokens_of(folder: str) -> dict[Right, str]:
    record = _read(_path(f"{folder}.json"), None)
    if record is None:
        record = _read(_spare(folder), f'{{"edit": "{folder}"}}')
    return msgspec.json.decode(record, type=dict[Right, str])


def set_token(folder: str, right: Right, token: str) -> None:
    """Under the book's lock. The last write starts this link and ends the old one."""
    _point(token, folder)
    record = msgspec.json.encode(tokens_of(folder) | {right: token})
    write_atomically(_path(f"{folder}.json"), record)
    with suppress(OSError):  # the link has changed, and its owner must get the new one
        write_atomically(_spare(folder), record)


def find_lost_link(token: str) -> None:
    """If the token leads nowhere, and some book's copy holds it, make it lead there again."""
    books = data_folder() / BOOKS
    if not (books / link_of(token).folder).exists():
        for spare in books.glob(f"*/{SPARE_LINKS}"):
            with suppress(OSError):
                if is_token(spare.parent.name) and token.encode() in spare.read_bytes():
                    _point(token, spare.parent.name)


def _point(token: str, folder: str) -> None:
    make_folder(_path(token).parent)
    write_atomically(_path(token), folder.encode())


def _path(name: str) -> Path:
    return data_folder() / LINKS / name


def _spare(folder: str) -> Path:
    return data_folder() / BOOKS / folder / SPARE_LINKS


def _read(path: Path, if_absent: _T) -> str | _T:
    try:
        return patiently(path.read_bytes).decode()
    except (FileNotFoundError, NotADirectoryError):
        return if_absent
