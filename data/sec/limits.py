"""Limits on the SEC's JSON, which are checked before it is parsed."""

import re

from data.errors import InputError

MOST_BYTES = 100_000_000  # once decompressed
_MOST_LEVELS = 20  # a company's facts have seven
_AS_PARENTHESES = bytes.maketrans(b"[{]}", b"(())")
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'[]{}"')
_TEXT = re.compile(rb'"[^"]*"')
_REMEDY = "It is unlike what the SEC publishes. Fetch it again, or give the debt in a table."


def check_json(content: bytes, what: str) -> None:
    """Refuses JSON that is too large or too deeply nested. `what` opens the message."""
    if len(content) > MOST_BYTES:
        raise InputError(f"{what} is over the limit of {MOST_BYTES / 1e6:g} MB, unpacked.", _REMEDY)
    if _is_too_deep(content):
        raise InputError(f"{what} is nested over {_MOST_LEVELS} levels deep.", _REMEDY)


def _is_too_deep(content: bytes) -> bool:
    without_escapes = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    structure = without_escapes.translate(_AS_PARENTHESES, delete=_NOT_STRUCTURE)
    brackets = _TEXT.sub(b"", structure.replace(b'""', b""))
    for _ in range(_MOST_LEVELS):
        brackets = brackets.replace(b"()", b"")  # takes away the innermost level
    # Brackets that were never closed are those of a file that is cut short.
    return b"()" in brackets or b"(" * (_MOST_LEVELS + 1) in brackets
