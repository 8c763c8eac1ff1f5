"""Files that a command writes. The path is checked before the long work starts."""

from argparse import Namespace
from pathlib import Path

from data.errors import InputError
from data.storage.safe_files import remedy_for, write_atomically


def require_writable(out: Path, options: Namespace, flag: str) -> None:
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {out.parent}.", f"Make it, or change {flag}.")
    inputs = (*options.files, *options.issuers, *options.defaults, *options.exposures)
    inputs += tuple(each.path for each in options.rates)
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise InputError(
            f"{out} is one of the inputs, and would be overwritten.", f"Change {flag}."
        )


def write(out: Path, content: bytes, flag: str) -> None:
    try:
        write_atomically(out, content)
    except OSError as error:
        remedy = remedy_for(error, f"Change {flag}.")
        raise InputError(f"{out} cannot be written: {error.strerror}.", remedy) from error
