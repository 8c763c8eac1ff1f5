"""Files that a command writes."""

from argparse import Namespace
from pathlib import Path

from api import sources
from api.sources import write

from .loading import files_of

__all__ = ["require_writable", "write"]


def require_writable(out: Path, options: Namespace, flag: str) -> None:
    """Checks the path before the long work starts."""
    sources.require_writable(out, files_of(options).paths, flag)
