"""The one client for the files that Jumpcredit downloads itself. Yahoo's is yfinance."""

import http.client
import os
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any

import certifi

from .errors import InputError
from .notices import Kind

OFFLINE = "JUMPCREDIT_OFFLINE"
_MOST_BYTES = 20_000_000
# One lost or unreadable reply may be that issuer's alone. This many in a row are not.
_OUTAGES_TO_GIVE_UP = 3
# Some public sites refuse Python's own name.
_HEADERS = {"User-Agent": "Jumpcredit", "Accept": "*/*"}

Progress = Callable[[int, int, str], None]  # how many are done, of how many, and which is next


class DownloadFailed(InputError):
    kind = Kind.DOWNLOAD


class Blocked(DownloadFailed):
    """The site limits our requests, and asking on would prolong that."""


class _TooLarge(http.client.HTTPException):
    """The reply has passed the limit on its size."""


class _Redirects(urllib.request.HTTPRedirectHandler):
    """Follows a redirect without reading its body, which Python would read to any length."""

    def redirect_request(
        self, req: urllib.request.Request, fp: IO[bytes], *rest: Any, **named: Any
    ) -> urllib.request.Request | None:
        fp.close()
        return super().redirect_request(req, fp, *rest, **named)


def is_offline() -> bool:
    """Whether outside requests are turned off. A page then hides the controls that make them."""
    return os.environ.get(OFFLINE, "") not in ("", "0")


def download(
    url: str, what: str, by_hand: str, seconds: float, headers: Mapping[str, str] = _HEADERS
) -> bytes:
    """Fetches a file, or raises DownloadFailed.

    For the error's wording, `what` names the file ("the workbook"), and `by_hand` says how else to
    get it ("upload it").
    """
    if is_offline():
        raise DownloadFailed(
            f"Jumpcredit is set to work offline, so {what} was not fetched.", f"Instead, {by_hand}."
        )
    try:
        return _fetch(url, seconds, headers)
    except (OSError, http.client.HTTPException) as error:
        cause, remedy = _diagnosis(error, what, seconds)
        raise DownloadFailed(cause[0].upper() + cause[1:], f"{remedy}, or {by_hand}.") from error


def in_turn(
    names: Sequence[str], fetch: Callable[[str], None], progress: Progress | None
) -> dict[str, InputError]:
    """Calls `fetch` for each name, and returns the errors by name.

    It goes on after an error. If the site is down or blocks us, the rest fail with the same error.
    """
    failures = {}
    outages: list[InputError] = []
    for done, name in enumerate(names):
        if progress:
            progress(done, len(names), name)
        try:
            fetch(name)
            outages = []
        except InputError as error:
            failures[name] = error
            outages = [*outages, error] if isinstance(error, DownloadFailed) else []
            if gives_up(outages):
                return failures | dict.fromkeys(names[done:], error)
    return failures


def gives_up(outages: Sequence[InputError]) -> bool:
    """Whether to ask a site no more, after these failures in a row."""
    return len(outages) >= _OUTAGES_TO_GIVE_UP or any(isinstance(e, Blocked) for e in outages)


def _ssl_context() -> ssl.SSLContext:
    """Trusts the system's authorities and certifi's, as Python's macOS build has none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _fetch(url: str, seconds: float, headers: Mapping[str, str]) -> bytes:
    deadline = time.monotonic() + seconds
    content = bytearray()
    request = urllib.request.Request(url, headers={**_HEADERS, **headers})
    opener = urllib.request.build_opener(
        urllib.request.HTTPSHandler(context=_ssl_context()), _Redirects
    )
    with opener.open(request, timeout=seconds) as reply:
        while piece := reply.read1(65_536):
            content += piece
            # The socket's own time-out would never stop a reply that trickles.
            if time.monotonic() > deadline:
                raise TimeoutError
            if len(content) > _MOST_BYTES:
                raise _TooLarge
        # A table that is cut short would still read, with a wrong last figure.
        if reply.length:
            raise http.client.IncompleteRead(b"")
    return bytes(content)


def _diagnosis(error: Exception, what: str, seconds: float) -> tuple[str, str]:
    """The cause of a failed download, and the first half of a sentence that gives the remedy."""
    if isinstance(error, urllib.error.HTTPError):
        error.close()
        return f"The address of {what} answered {error.code}.", "Try again later"
    reason = error.reason if isinstance(error, urllib.error.URLError) else error
    if isinstance(reason, ssl.SSLCertVerificationError):
        return (
            f"The site of {what} was reached, but its certificate is not trusted: "
            f"{reason.verify_message.rstrip('.')}.",
            "If your network inspects secure traffic, set SSL_CERT_FILE to its certificate",
        )
    if isinstance(reason, _TooLarge):
        return (
            f"{what} is over the limit of {_MOST_BYTES / 1e6:g} MB for a download.",
            "Try again later",
        )
    if isinstance(reason, TimeoutError):
        return f"{what} did not arrive within {seconds:g} seconds.", "Try again"
    if isinstance(reason, ssl.SSLError):
        return f"No secure connection could be made to the site of {what}.", "Try again"
    if isinstance(reason, http.client.HTTPException | ConnectionResetError):
        return f"{what} did not arrive whole.", "Try again"
    return f"The address of {what} cannot be reached: you may be offline.", "Try again"
