"""What is kept in the data folder between visits: the SEC's list, and the contact address."""

import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import msgspec

from data.sec import download as sec
from data.storage.data_folder import CACHE, data_folder, make_folder
from data.storage.safe_files import write_atomically
from data.web import is_offline

from .companies import Companies

_CONTACT, _LIST = "sec-contact.txt", "sec-tickers.json"
# Tickers change hands, so an older list could name another company's share.
_FRESH_SECONDS = 24 * 60 * 60


def saved_contact() -> str:
    """Returns the e-mail address that was last given for the SEC, or ""."""
    try:
        return _path(_CONTACT).read_text(encoding="ascii")
    except (OSError, ValueError):
        return ""


def save_contact(text: str) -> str:
    """Checks an e-mail address, keeps it for the next time and returns it."""
    address = sec.checked_contact(text)
    _keep(_CONTACT, address.encode())
    return address


def companies(contact: str) -> Companies:
    """Returns the SEC's list of companies, which is fetched at most once a day."""
    if saved := saved_companies():
        return saved
    listed = sec.listed_tickers(sec.checked_contact(contact))
    _keep(_LIST, msgspec.json.encode(listed))
    return saved_companies() or Companies(listed)


def saved_companies() -> Companies | None:
    """Returns the list if it was fetched within a day. Offline, one of any age will do."""
    path = _path(_LIST)
    with suppress(OSError, msgspec.DecodeError, UnicodeDecodeError):
        written = path.stat().st_mtime
        if is_offline() or time.time() - written < _FRESH_SECONDS:
            return _read(path, written)
    return None


@lru_cache(maxsize=1)
def _read(path: Path, _written: float) -> Companies:
    return Companies(msgspec.json.decode(path.read_bytes(), type=list[sec.ListedTicker]))


def _keep(name: str, content: bytes) -> None:
    with suppress(OSError):  # it is then asked for again
        make_folder(_path(name).parent)
        write_atomically(_path(name), content)


def _path(name: str) -> Path:
    return data_folder() / CACHE / name
