"""Users' text, made fit for a file."""

import re
import unicodedata

# XML allows none of the controls but white space, and no font draws them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """Turn unprintable characters and runs of white space into one space, and compose accents."""
    printable = _UNPRINTABLE.sub(" ", text)
    return " ".join(unicodedata.normalize("NFC", printable).split())
