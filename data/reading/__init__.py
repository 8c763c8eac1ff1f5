"""Reads the files that analysts bring. docs/inputs.md says which, and how.

`reader` takes a file through four steps, a folder each: `formats`, `cells`, `shape` and
`extraction`. It gives the file's `contents`, which `data.importing` brings into a book.
"""

from .contents import Details, Dropped, Equity, Reading, Table
from .formats.encoding import ENCODINGS
from .overrides import ChoiceNeeded, Overrides, Role, Unread
from .reader import read_file

__all__ = [
    "ENCODINGS",
    "ChoiceNeeded",
    "Details",
    "Dropped",
    "Equity",
    "Overrides",
    "Reading",
    "Role",
    "Table",
    "Unread",
    "read_file",
]
