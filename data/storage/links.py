"""Which book a link opens, and whether its holder may change it.

A book's first token names its folder. Each later one has a file in `links/` that names the folder,
and `links/<folder>.json` says which two hold now. They lie outside the book's folder, so that to
restore it revives no link. A copy inside it serves only if they are lost or damaged.
"""

import os
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec

from data.errors import InputError

from .data_folder import BOOKS, LINKS, data_folder, make_folder
from .safe_files import patiently, write_atomically
from .tokens import is_token

Right = Literal["edit", "view"]
SPARE_LINKS = "links.json"
_ABSENT = (FileNotFoundError, NotADirectoryError)
_UNREADABLE = (OSError, ValueError, msgspec.DecodeError)


class DeadLink(InputError):
    """A link that opens nothing, because it was replaced or its record is damaged."""


class Link(NamedTuple):
    """The folder that a token leads to, and what its holder may do there.

    `folder` may be the token that edits, so a viewer must never see it.
    """

    folder: str
    right: Right | Literal["replaced", "damaged"]

    def require(self, *rights: Right) -> None:
        if self.right == "replaced":
            raise DeadLink("The book's owner has replaced this link.", "Ask them for the new one.")
        if self.right == "damaged":
            raise unreadable_link()
        if self.right not in rights:
            raise InputError("This link is view-only.", "Ask the book's owner to make the change.")


def link_of(token: str) -> Link:
    if not is_token(token):
        raise InputError("The book link is incomplete.", "Copy the whole address again.")
    try:
        folder = _folder_named_by(token)
        rights = {held: right for right, held in tokens_of(folder).items()}
    except DeadLink:
        return Link(token, "damaged")
    return Link(folder, rights.get(token, "replaced"))


def tokens_of(folder: str) -> dict[Right, str]:
    """The tokens that now open a book, from the first whole copy of their record."""
    is_damaged = False
    for path in (_path(f"{folder}.json"), _spare(folder)):
        try:
            return _read_tokens(path)
        except _ABSENT:
            continue
        except _UNREADABLE:
            is_damaged = True
    if is_damaged:
        raise unreadable_link()
    return {"edit": folder}  # it has never been shared


def set_token(folder: str, right: Right, token: str) -> None:
    """Start a link and end the one that it replaces. The caller holds the book's lock."""
    _point(token, folder)
    record = msgspec.json.encode(tokens_of(folder) | {right: token})
    write_atomically(_path(f"{folder}.json"), record)
    try:
        write_atomically(_spare(folder), record)
    except OSError:  # the link has changed all the same, and an older spare would revive the old
        with suppress(OSError):
            os.truncate(_spare(folder), 0)


def find_lost_link(token: str) -> None:
    """If the token leads nowhere, and some book's copy holds it, make it lead there again."""
    if (data_folder() / BOOKS / link_of(token).folder).exists():
        return
    if folder := _folder_whose_spare_holds(token):
        with suppress(OSError):
            _point(token, folder)


def _folder_named_by(token: str) -> str:
    try:
        folder = patiently(_path(token).read_bytes).decode()
    except _ABSENT:
        return token  # a book's first token
    except _UNREADABLE:
        folder = ""
    if is_token(folder):
        return folder
    if found := _folder_whose_spare_holds(token):
        return found
    raise unreadable_link()


def _folder_whose_spare_holds(token: str) -> str | None:
    for spare in (data_folder() / BOOKS).glob(f"*/{SPARE_LINKS}"):
        with suppress(OSError):
            if is_token(spare.parent.name) and token.encode() in spare.read_bytes():
                return spare.parent.name
    return None


def _read_tokens(path: Path) -> dict[Right, str]:
    tokens = msgspec.json.decode(patiently(path.read_bytes), type=dict[Right, str])
    if "edit" not in tokens or not all(is_token(token) for token in tokens.values()):
        raise ValueError(f"{path.name} lacks a token")
    return tokens


def unreadable_link() -> DeadLink:
    return DeadLink(
        "The server's record of this link cannot be read. The book is unharmed.",
        f"Have the folder “{LINKS}” restored from a backup.",
    )


def _point(token: str, folder: str) -> None:
    make_folder(_path(token).parent)
    write_atomically(_path(token), folder.encode())


def _path(name: str) -> Path:
    return data_folder() / LINKS / name


def _spare(folder: str) -> Path:
    return data_folder() / BOOKS / folder / SPARE_LINKS
