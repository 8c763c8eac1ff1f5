"""A zip or gzip archive of tables."""

import gzip
import io
import re
import zipfile
import zlib

from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.reading.knowledge import NAMES, any_of

from .grid import check_bytes

OF_AN_OFFICE_FILE = re.compile(r"(?i)\.xml$|^mimetype$")
BESIDE_A_TABLE = any_of(NAMES["beside_a_table"])
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)
MOST_TABLES = 200


def unpacked(name: str, content: bytes) -> tuple[dict[str, bytes], list[str]]:
    """Returns an archive's tables by name, and the names of its other files.

    A file that is no archive is returned as the one table.
    """
    try:
        if content.startswith(b"\x1f\x8b"):
            packed = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
            check_bytes(len(packed), MAX_FILE_BYTES)
            return {name.removesuffix(".gz"): packed}, []
        if not content.startswith(b"PK\x03\x04") or not zipfile.is_zipfile(io.BytesIO(content)):
            return {name: content}, []
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = [each for each in archive.namelist() if not each.endswith("/")]
        if any(map(OF_AN_OFFICE_FILE.search, names)):
            return {name: content}, []
        tables = [each for each in names if not BESIDE_A_TABLE.search(each)]
        if not 0 < len(tables) <= MOST_TABLES:
            raise InputError(
                f"This is a zip archive of {len(tables):,} tables.",
                f"Give one of 1 to {MOST_TABLES}.",
            )
        # zipfile reads no more of a member than the size that the archive declares for it.
        sizes = {each: archive.getinfo(each).file_size for each in tables}
        check_bytes(sum(sizes.values()), MAX_FILE_BYTES)
        files = {each: archive.open(each).read(size) for each, size in sizes.items()}
        return files, [each for each in names if each not in files]
    except DAMAGE:
        raise InputError("The archive is damaged.", "Download it again.") from None
    except RuntimeError:
        raise InputError("The archive has a password.", "Unpack it first.") from None
