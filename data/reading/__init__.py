"""Reads the files that analysts bring. docs/inputs.md says which, and how.

A file becomes grids of text (`reader`), each grid gets a layout (`layout`, `columns`), and its
columns become histories and details (`table`). `merge` joins those into issuers.
"""

from .encoding import ENCODINGS
from .merging import Merged, merge
from .overrides import ChoiceNeeded, Overrides, Role
from .reader import read_file
from .results import Details, Dropped, Equity, Reading, Table
from .template import template

__all__ = [
    "ENCODINGS",
    "ChoiceNeeded",
    "Details",
    "Dropped",
    "Equity",
    "Merged",
    "Overrides",
    "Reading",
    "Role",
    "Table",
    "merge",
    "read_file",
    "template",
]
