"""Where books are kept. The names in it are secrets, so no other account may look inside."""

import os
from contextlib import suppress
from pathlib import Path

import platformdirs

PRIVATE = 0o700
BOOKS, LISTS, LINKS, CACHE = "books", "lists", "links", "cache"


def data_folder() -> Path:
    chosen = os.environ.get("JUMPCREDIT_DATA")
    return Path(chosen) if chosen else platformdirs.user_data_path("jumpcredit", appauthor=False)


def make_folder(path: Path) -> None:
    """Make a folder and its parents, all private. `mkdir` would make only the last one so."""
    if not path.parent.exists():
        make_folder(path.parent)
    path.mkdir(PRIVATE, exist_ok=True)


def make_private() -> None:
    """Close a data folder that an earlier version, or a restore, has left open."""
    root = data_folder()
    ours = [root / name for name in (BOOKS, LISTS, LINKS, CACHE)]
    with suppress(OSError):
        # A folder with other uses, such as /tmp, is not ours to close. We keep nothing at its top.
        if set(root.iterdir()) <= set(ours):
            ours.append(root)
    for folder in ours:
        with suppress(OSError):  # it is not there yet, or its file system has no modes
            if folder.stat().st_mode & 0o077:
                folder.chmod(PRIVATE)
