"""A zip or gzip archive of one table."""

import gzip
import io
import re
import zipfile
import zlib

from data.errors import InputError
from data.limits import MAX_FILE_BYTES

OF_AN_OFFICE_FILE = re.compile(r"(?i)\.xml$|^mimetype$")
# Vendors pack a description of the fields with the table.
BESIDE_A_TABLE = re.compile(r"(?i)/$|^__macosx/|(^|/)\.|\[des\]|read.?me|licen[cs]e|\.(pdf|md)$")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


def unpacked(name: str, content: bytes) -> tuple[str, bytes]:
    """The file inside, with its name. Any other file comes back as it is."""
    try:
        if content.startswith(b"\x1f\x8b"):
            packed = gzip.GzipFile(fileobj=io.BytesIO(content))
            return name.removesuffix(".gz"), within_limit(packed.read(MAX_FILE_BYTES + 1))
        if not content.startswith(b"PK\x03\x04") or not zipfile.is_zipfile(io.BytesIO(content)):
            return name, content
        archive = zipfile.ZipFile(io.BytesIO(content))
        if any(map(OF_AN_OFFICE_FILE.search, archive.namelist())):
            return name, content
        tables = [each for each in archive.namelist() if not BESIDE_A_TABLE.search(each)]
        if len(tables) != 1:
            raise InputError(
                f"This is a zip archive of {len(tables):,} tables.",
                "Unpack it, and give the files inside.",
            )
        return tables[0], within_limit(archive.open(tables[0]).read(MAX_FILE_BYTES + 1))
    except DAMAGE:
        raise InputError("The archive is damaged.", "Download it again.") from None
    except RuntimeError:
        raise InputError("The archive has a password.", "Unpack it first.") from None


def within_limit(content: bytes) -> bytes:
    if len(content) > MAX_FILE_BYTES:
        raise InputError(
            f"The file unpacks to over {MAX_FILE_BYTES / 1e6:,.0f} MB, which is the limit.",
            "Split it.",
        )
    return content
