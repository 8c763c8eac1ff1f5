"""Fetches the authors' workbook. Its Bloomberg data has no licence, so it is never shipped."""

import hashlib
import http.client
import time
import urllib.error
import urllib.request

from data.errors import InputError

NAME = "Data issuers.xlsx"
URL = (
    "https://raw.githubusercontent.com/Voxinat/CreditRiskModels/"
    "7635d8991569e55f0f6208e669bb53efb842aa5f/Classic%20Merton/Data%20issuers.xlsx"
)
SHA256 = "2f90f1289f3de9e319d2eacbe37a67b35ab349c47da20071248a46f8fe46f48f"
TIMEOUT_SECONDS = 20.0
_MOST_BYTES = 5_000_000
_REMEDY = "Try again, or download it from github.com/Voxinat/CreditRiskModels and upload it here."


def fetch_workbook() -> bytes:
    deadline, content = time.monotonic() + TIMEOUT_SECONDS, b""
    try:
        with urllib.request.urlopen(URL, timeout=TIMEOUT_SECONDS) as reply:
            while len(content) < _MOST_BYTES and (piece := reply.read1(65_536)):
                content += piece
                # The socket's own time-out would never stop a reply that trickles.
                if time.monotonic() > deadline:
                    raise TimeoutError
    except urllib.error.HTTPError as error:
        raise InputError(f"The workbook's address answered {error.code}.", _REMEDY) from error
    except (OSError, http.client.HTTPException) as error:
        if isinstance(getattr(error, "reason", error), TimeoutError):
            cause = f"The workbook did not arrive within {TIMEOUT_SECONDS:g} seconds."
        else:
            cause = "The workbook's address cannot be reached: you may be offline."
        raise InputError(cause, _REMEDY) from error
    if hashlib.sha256(content).hexdigest() != SHA256:
        raise InputError(
            "What arrived is not the authors' workbook: its checksum differs.", _REMEDY
        )
    return content
