"""The roles that the analyst gave to columns, which a book keeps for files with the same headers.

Each kind of upload has its own, since "Date, Value" may head market caps as well as rates.
"""

from collections.abc import Mapping
from dataclasses import replace

from .book import Book

Choices = tuple[tuple[str, str], ...]


def remembered(book: Book, purpose: str) -> tuple[tuple[str, Choices], ...]:
    """Returns the choices kept for this kind of upload, each with its headers' signature."""
    prefix = _prefix(purpose)
    return tuple(
        (key.removeprefix(prefix), choices)
        for key, choices in book.column_choices.items()
        if key.startswith(prefix)
    )


def remembering(book: Book, purpose: str, by_signature: Mapping[str, Choices]) -> Book:
    """Returns the book with these choices kept. Empty choices clear those of their headers."""
    new = {_prefix(purpose) + key: choices for key, choices in by_signature.items() if key}
    kept = {key: choices for key, choices in (book.column_choices | new).items() if choices}
    return replace(book, column_choices=kept)


def _prefix(purpose: str) -> str:
    return "" if purpose in ("auto", "history", "issuers", "defaults") else f"{purpose} "
