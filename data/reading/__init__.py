"""Reads the files that analysts bring. docs/inputs.md says which, and how.

Every table takes one path, in `table`, with a folder for each step: `formats`, `shape`, `roles`
and `extraction`. `data.importing` brings what was found into a book.
"""

from .contents import Details, Entry, Equity, Heading, Reading, Table
from .formats.encoding import ENCODINGS
from .overrides import ChoiceNeeded, Overrides, Purpose, Unread
from .reader import read_file

__all__ = [
    "ENCODINGS",
    "ChoiceNeeded",
    "Details",
    "Entry",
    "Equity",
    "Heading",
    "Overrides",
    "Purpose",
    "Reading",
    "Table",
    "Unread",
    "read_file",
]
